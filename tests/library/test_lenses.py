"""The models of lens libraries, and what their splices make, against the real ones under GHC."""

# ruff: noqa: E501

import pytest

from library_expressions import expressions
from library_kit import Cases, skip_without

PREAMBLE = """
import Control.Exception (Exception)
import Control.Monad.State
import qualified Data.HashMap.Lazy as H
import qualified Data.Map as M
import qualified Data.Set as S
{imports}
data Pair a = Pair {{_one :: a, _other :: !Int}}
data Shape = Dot | Line {{_size :: Int}} | Box {{_size :: Int, _full :: Bool}}
data Tag = Tag {{_tagCount :: Int, _tagSeen :: Bool}}
data Home = Home {{_rooms :: Int, _lit :: Bool}}
makeLenses ''Pair
makeLenses ''Shape
makeFields ''Tag
makeClassy ''Home
shape k = if k < 1 then Dot else if k < 3 then Line k else Box (k :: Int) True
twice :: Lens' s Int -> s -> s
twice l s = set l (s ^. l * 2) s
total :: Traversal' s Int -> s -> (Int, s)
total t s = (sum (s ^.. t), over t negate s)
every :: {prefix}Fold s a -> s -> [a]
every l s = s ^.. l
peek :: {prefix}Getter s a -> s -> a
peek l s = s ^. l
"""
MADE = {"table": "M.fromList pairs", "hashed": "H.fromList pairs"}

SHARED = expressions(r"""
    (n, m) ^. _1 ; (n, m, a) ^. _3 ; set _2 a (n, m) ; (n, m, a) & _2 %~ f ; view _1 (n, m)
    (n, m) & _1 +~ m & _2 -~ n ; (mx, n) & _1 ?~ m ; (xs, n) & _1 <>~ ys ; (n, m) ^. _1 . to f
    (n, m) & _1 <%~ f ; (n, m) & _2 <<%~ f ; (n, m) & _2 <<.~ a ; over mapped f xs ; over (sets map) f xs
    pairs ^.. each . _2 ; toListOf folded xs ; xs ^? traversed ; xs ^?! each ; preview _Just mx
    xs & each . filtered p .~ n ; has _Left ex ; ex & _Right %~ f ; ex & _Left .~ a ; has _Nothing mx
    mx ^. non 1 ; mx & non 1 %~ f ; traverseOf each (\k -> [k, n]) (take 2 xs) ; mx & each %~ f
    xs ^? ix n ; xs & ix n %~ f ; table ^. at n ; M.toList (table & at n .~ mx) ; table ^? ix n
    M.toList (table & ix n %~ f) ; M.toList (table & each %~ f) ; (hashed & at n ?~ m) ^. at 1
    (hashed & ix n %~ f) ^? ix 1 ; (n, m) ^. lens fst (\(_, k) j -> (j, k))
    runState (do { _1 += n; _2 -= 1; _1 *= 2; _2 %= f; use _1 }) (m, m)
    runState (do { _1 .= mx; _1 ?= n; assign _2 1; modifying _2 f; preuse (_1 . _Just) }) (my, m)
    runState (sequence [_1 <%= f, _2 <<%= f, _1 <<.= n]) (m, m)
    Pair n m ^. one ; _one (Pair n m & one .~ a) ; _other (Pair n m & other %~ f)
    shape n ^? size ; (shape n & size +~ m) ^.. size ; shape n ^? full
    Tag n a ^. count ; _tagSeen (Tag n a & seen %~ not) ; (Home n a & rooms +~ m) ^. home . rooms
    twice _1 (n, m) ; total each xs ; total (each . _1) pairs ; peek (_1 . to f) (n, m) ; every each xs
""")
LENS_ONLY = expressions(r"""
    (n, a) & _1 *~ m & _2 &&~ b ; (n, a) & _2 ||~ b ; (n, m) & _1 <+~ 2 ; (n, m) & _1 <<+~ 2
    (n, m) & _1 %%~ (\k -> [k, m]) ; views _1 f (n, m) ; foldMapOf each (: []) xs ; anyOf each p xs
    allOf each p xs ; n & iso f negate %~ succ ; mx & prism' Just id %~ f ; ex ^? prism Right (either (Left . Left) Right)
    runState (sequence [_1 <+= n, _1 <<+= n, uses _1 f]) (m, m) ; execState (_1 <>= ys) (xs, n)
    S.toList (S.fromList xs & contains n .~ a) ; S.fromList xs ^. at n ; dimap f negate succ n
    right' f ex ; left' f ex ; shape n ^? _Box ; has _Dot (shape n) ; (shape n & _Line %~ f) ^? size
""")
ACCESSORS = expressions(r"""
    (n, m) ^. front ; getVal front (n, m) ; setVal front 1 (n, m) ; (front ^= n) (m, m) ; (front ^: f) (n, m)
    ((n, m), a) ^. front .> front ; (front <. front ^= 1) ((n, m), a) ; ((front >>> front) ^: f) ((n, m), a)
    table ^. mapMaybe n ; M.toList ((mapMaybe n ^= mx) table) ; M.toList ((mapDefault 0 n ^: f) table)
    (f >>> negate) n ; (f <<< negate) n ; (f *** negate) (n, m) ; (f &&& negate) n ; arr f n
    first f (n, m) ; second f (n, m) ; left f ex ; right f ex ; (f +++ negate) ex ; (f ||| negate) ex
""")


def compare(preamble, table, folder, extensions=""):
    cases = Cases(preamble, MADE, extensions)
    for expression in table:
        cases.add(expression, samples=4)
    cases.assert_agreement(folder)


@pytest.mark.needs("ghc")
@pytest.mark.parametrize(
    ("module", "prefix", "more", "table"),
    [
        ("Control.Lens", "", "makePrisms ''Shape\n", SHARED + LENS_ONLY),
        ("Lens.Micro.Platform", "Simple", "", SHARED),
    ],
    ids=["lens", "microlens"],
)
def test_lenses_agree_with_ghc(module, prefix, more, table, tmp_path):
    skip_without([module])
    preamble = PREAMBLE.format(imports=f"import {module}", prefix=prefix) + more
    extensions = (
        "FlexibleContexts FlexibleInstances FunctionalDependencies RankNTypes TemplateHaskell"
    )
    compare(preamble, table, tmp_path, extensions)


@pytest.mark.needs("ghc")
def test_accessors_and_arrows_agree_with_ghc(tmp_path):
    skip_without(["Data.Accessor"])
    modules = ["Control.Arrow", "Control.Exception (Exception)", "Data.Accessor"]
    modules += ["Data.Accessor.Container", "qualified Data.Map as M"]
    front = "front :: Accessor (x, y) x\nfront = accessor fst (\\new (_, kept) -> (new, kept))\n"
    compare("".join(f"import {each}\n" for each in modules) + front, ACCESSORS, tmp_path)
