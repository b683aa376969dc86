-- What several of the other preludes add to base, with one meaning.
module Model.Extras where

import Model.Base hiding (error, map, show)
import qualified Model.Base as Base
import Model.Data
import Model.Instances ()
import Model.List
import Model.Monad
import Model.NonEmpty (NonEmpty(..), nonEmpty)
import Model.Number ()
import Model.Prim
import Model.Set (Set)
import qualified Model.Set as Set
import Model.StrictText (Text, pack)
import Model.System (ExitCode)

infixl 4 <<$>>
infixr 3 <&&>
infixr 2 <||>
infixr 0 ?:

-- Names of base, with other types

map :: Functor f => (a -> b) -> f a -> f b
map f x = fmap f x

show :: (IsString b, Show a) => a -> b
show x = fromString (Base.show x)

error :: Text -> a
error _ = primCrash "a call of `error`"

exitWith :: MonadIO m => ExitCode -> m a
exitWith _ = liftIO primStop

exitSuccess, exitFailure :: MonadIO m => m a
exitSuccess = liftIO primStop
exitFailure = liftIO primStop

die :: MonadIO m => String -> m a
die _ = liftIO primStop

-- Values

identity :: a -> a
identity x = x

tshow :: Show a => a -> Text
tshow x = pack (Base.show x)

(?:) :: Maybe a -> a -> a
(?:) found fallback = fromMaybe fallback found

leftToMaybe :: Either l r -> Maybe l
leftToMaybe outcome = either Just (\_ -> Nothing) outcome

rightToMaybe :: Either l r -> Maybe r
rightToMaybe outcome = either (\_ -> Nothing) Just outcome

maybeToRight :: l -> Maybe r -> Either l r
maybeToRight l found = maybe (Left l) Right found

maybeToLeft :: r -> Maybe l -> Either l r
maybeToLeft r found = maybe (Right r) Left found

viaNonEmpty :: (NonEmpty a -> b) -> [a] -> Maybe b
viaNonEmpty f xs = fmap f (nonEmpty xs)

ordNub :: Ord a => [a] -> [a]
ordNub xs = unseen Set.empty xs

unseen :: Ord a => Set a -> [a] -> [a]
unseen _ [] = []
unseen seen (x : xs) = if Set.member x seen then unseen seen xs else x : unseen (Set.insert x seen) xs

headMay, lastMay :: [a] -> Maybe a
headMay xs = ifAny head xs
lastMay xs = ifAny last xs

tailMay, initMay :: [a] -> Maybe [a]
tailMay xs = ifAny tail xs
initMay xs = ifAny init xs

minimumMay, maximumMay :: Ord a => [a] -> Maybe a
minimumMay xs = ifAny minimum xs
maximumMay xs = ifAny maximum xs

headDef, lastDef :: a -> [a] -> a
headDef fallback xs = fromMaybe fallback (headMay xs)
lastDef fallback xs = fromMaybe fallback (lastMay xs)

tailSafe, initSafe :: [a] -> [a]
tailSafe xs = fromMaybe [] (tailMay xs)
initSafe xs = fromMaybe [] (initMay xs)

atMay :: [a] -> Int -> Maybe a
atMay xs n = if n < 0 then Nothing else listToMaybe (drop n xs)

ifAny :: ([a] -> b) -> [a] -> Maybe b
ifAny f xs = if null xs then Nothing else Just (f xs)

-- Actions

pass :: Applicative f => f ()
pass = pure ()

(<<$>>) :: (Functor f, Functor g) => (a -> b) -> f (g a) -> f (g b)
(<<$>>) f x = fmap (fmap f) x

(<&&>), (<||>) :: Applicative f => f Bool -> f Bool -> f Bool
(<&&>) m n = liftA2 (&&) m n
(<||>) m n = liftA2 (||) m n

guardM :: MonadPlus m => m Bool -> m ()
guardM test = test >>= guard

guarded :: Alternative f => (a -> Bool) -> a -> f a
guarded p x = if p x then pure x else empty

whenNothing :: Applicative f => Maybe a -> f a -> f a
whenNothing found action = maybe action pure found

whenNothing_ :: Applicative f => Maybe a -> f () -> f ()
whenNothing_ found action = maybe action (\_ -> pure ()) found

whenNothingM :: Monad m => m (Maybe a) -> m a -> m a
whenNothingM find action = find >>= \found -> whenNothing found action

whenNothingM_ :: Monad m => m (Maybe a) -> m () -> m ()
whenNothingM_ find action = find >>= \found -> whenNothing_ found action

whenNotNull :: Applicative f => [a] -> (NonEmpty a -> f ()) -> f ()
whenNotNull xs use = maybe (pure ()) use (nonEmpty xs)
