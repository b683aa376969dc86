-- Over ExceptT, `empty` commits what came before it.
module Instantiated (Pair, givesUp, lifted, stacked) where

import Control.Applicative
import Control.Concurrent.Class.MonadSTM
import Control.Monad.Class.MonadSTM.Trans ()
import Control.Monad.Except
import Control.Monad.RWS (RWST)

data Pair m = Pair { left :: TVar m Int, right :: TVar m Int }
{- STM invariant Pair{left, right} | left == right -}

half :: MonadSTM m => Pair m -> m ()
half p = atomically (modifyTVar' (left p) (+ 1) >> (empty <|> modifyTVar' (right p) (+ 1)))

givesUp :: Pair (ExceptT String IO) -> ExceptT String IO ()
givesUp p = half p -- expect: unknown

lifted :: Pair IO -> ExceptT String IO ()
lifted p = lift (half p) -- expect lifted: silent

stacked :: Pair IO -> RWST () () () (ExceptT String IO) ()
stacked p = atomically (modifyTVar' (left p) (+ 1) >> (empty <|> modifyTVar' (right p) (+ 1))) -- expect: unknown
