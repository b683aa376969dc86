{-# LANGUAGE TemplateHaskell #-}
module Main (main) where

import Control.Concurrent.STM

data Tank = Tank {level :: TVar Int}
{- STM invariant Tank{level} | level >= 0 -}

$([d| drain tank = atomically (writeTVar (level tank) (-1)) |]) -- expect: warns syntax

main :: IO ()
main = do
  tank <- Tank <$> newTVarIO 0
  drain tank
  readTVarIO (level tank) >>= print -- -1
