-- Control.Category and Control.Arrow, whose one modelled instance is that of functions.
module Model.Category where

import Model.Base hiding (id, (.))

infixr 9 .
infixr 3 ***, &&&
infixr 2 +++, |||
infixr 1 >>>, <<<

class Category c where
  id :: c a a
  (.) :: c y z -> c x y -> c x z

instance Category (->) where
  id = \x -> x
  f . g = \x -> f (g x)

(>>>) :: Category c => c x y -> c y z -> c x z
(>>>) f g = g . f

(<<<) :: Category c => c y z -> c x y -> c x z
(<<<) f g = f . g

class Category c => Arrow c where
  arr :: (x -> y) -> c x y
  first :: c x y -> c (x, z) (y, z)
  second :: c x y -> c (z, x) (z, y)
  (***) :: c x y -> c v w -> c (x, v) (y, w)
  (&&&) :: c x y -> c x z -> c x (y, z)

instance Arrow (->) where
  arr f = f
  first f = f *** id
  second f = id *** f
  f *** g = \pair -> (f (fst pair), g (snd pair))
  f &&& g = \x -> (f x, g x)

class Arrow c => ArrowChoice c where
  left :: c x y -> c (Either x z) (Either y z)
  right :: c x y -> c (Either z x) (Either z y)
  (+++) :: c x y -> c v w -> c (Either x v) (Either y w)
  (|||) :: c x z -> c y z -> c (Either x y) z

instance ArrowChoice (->) where
  left f = f +++ id
  right f = id +++ f
  f +++ g = either (\x -> Left (f x)) (\x -> Right (g x))
  f ||| g = either f g
