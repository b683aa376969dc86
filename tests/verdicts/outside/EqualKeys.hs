-- Which of two keys is kept, where a hand-written instance takes them for equal.
module EqualKeys
  ( laterKept, earlierLost, inList, inNonEmpty, inHashSet, inHashMap, eitherWillDo, add, spend
  ) where

import Control.Concurrent.STM
import qualified Data.HashMap.Strict as HashMap
import qualified Data.HashSet as HashSet
import Data.Hashable (Hashable (..))
import Data.List.NonEmpty (NonEmpty (..))
import qualified Data.Set as Set

data Gauge = Gauge { level :: TVar Int }

{- STM invariant Gauge{level} | level >= 0 -}

data Tagged = Tagged { key :: Int, tag :: Int }

instance Eq Tagged where a == b = key a == key b
instance Ord Tagged where compare a b = compare (key a) (key b)
instance Hashable Tagged where hashWithSalt salt = hashWithSalt salt . key

good, bad :: Tagged
good = Tagged 0 1
bad = Tagged 0 (-1)

set :: Gauge -> [Tagged] -> STM ()
set g kept = writeTVar (level g) (sum (map tag kept))

laterKept, earlierLost, inList, inNonEmpty, inHashSet, inHashMap, eitherWillDo :: Gauge -> IO ()
laterKept g = atomically (set g (Set.toList (Set.fromList [bad, good]))) -- expect: proved
earlierLost g = atomically (set g (Set.toList (Set.fromList [good, bad]))) -- expect: violated
inList g = atomically (set g [maximum [bad, good]]) -- expect: proved
inNonEmpty g = atomically (set g [maximum (bad :| [good])]) -- expect: not-proved
inHashSet g = atomically $ -- expect: not-proved
  set g (HashSet.toList (HashSet.insert good (HashSet.singleton bad)))
inHashMap g = atomically $ -- expect: not-proved
  set g (HashMap.keys (HashMap.adjust not bad (HashMap.singleton good True)))
eitherWillDo g = atomically $ -- expect: proved
  set g (HashSet.toList (HashSet.fromList [good, Tagged 0 2]))

data Stock = Stock { counts :: TVar (HashMap.HashMap Tagged Int) }

{- STM invariant Stock{counts} | all (>= 0) counts -}

add, spend :: Stock -> Tagged -> IO ()
add s item = atomically (modifyTVar' (counts s) (HashMap.insert item 1)) -- expect: proved
spend s item = atomically (modifyTVar' (counts s) (HashMap.adjust pred item)) -- expect: violated
