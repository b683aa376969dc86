{-# LANGUAGE ApplicativeDo #-}
module ApplicativeOrder (Gauge, settle, plain) where

import Control.Concurrent.STM

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

newtype Back a = Back { run :: STM a }
instance Functor Back where fmap f (Back a) = Back (fmap f a)
instance Applicative Back where
  pure = Back . pure
  Back f <*> Back a = Back (a >>= \x -> fmap ($ x) f)
instance Monad Back where Back a >>= k = Back (a >>= run . k)

settle, plain :: Gauge -> IO ()
settle g = atomically $ run $ do -- expect settle: not-proved
  a <- Back (writeTVar (level g) (-1))
  b <- Back (writeTVar (level g) 0)
  pure (const a b)

plain g = atomically $ do -- expect: proved
  a <- writeTVar (level g) (-1)
  b <- writeTVar (level g) 0
  pure (const a b)
