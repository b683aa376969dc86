{-# LANGUAGE TemplateHaskell #-}
module OwnSplices (makeLenses) where

import Language.Haskell.TH

makeLenses :: Name -> Q [Dec]
makeLenses _ = [d|$(varP (mkName "count")) = \k it -> it <$ k (0 :: Int)|]
