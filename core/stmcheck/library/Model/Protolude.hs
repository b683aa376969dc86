-- What only protolude means by these names.
module Model.Protolude where

import Model.Base
import Model.Concurrent (ThreadId)
import qualified Model.Concurrent as IO
import Model.Data (comparing, listToMaybe)
import Model.Exception (Exception)
import qualified Model.Exception as IO
import Model.MoreList (sortBy)
import Model.MoreMonad (ifM)
import Model.Prim
import Model.StrictText (Text)

infixr 3 &&^
infixr 2 ||^

head :: Foldable f => f a -> Maybe a
head t = listToMaybe (toList t)

sortOn :: Ord b => (a -> b) -> [a] -> [a]
sortOn f xs = sortBy (comparing f) xs

panic :: Text -> a
panic _ = primCrash "a call of `panic`"

die :: Text -> IO a
die _ = primStop

throwIO :: (MonadIO m, Exception e) => e -> m a
throwIO e = liftIO (IO.throwIO e)

throwTo :: (MonadIO m, Exception e) => ThreadId -> e -> m ()
throwTo thread e = liftIO (IO.throwTo thread e)

(&&^), (||^) :: Monad m => m Bool -> m Bool -> m Bool
(&&^) m n = ifM m n (return False)
(||^) m n = ifM m (return True) n

foreach :: Functor f => f a -> (a -> b) -> f b
foreach x f = fmap f x

hush :: Alternative f => Either e a -> f a
hush outcome = either (\_ -> empty) pure outcome
