-- Functions that change nothing at run time.
module Model.Coerce where

-- The identity, where `Layout.is_same_at_run_time` says so. Elsewhere it is out of reach.
coerce :: forall a b. a -> b

inline, lazy, noinline :: a -> a
inline x = x
lazy x = x
noinline x = x

oneShot :: (a -> b) -> a -> b
oneShot f = f
