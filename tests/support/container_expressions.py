"""Expressions that exercise the models of containers and value types.

`X` stands for each of the modules that a group is run with. A line that starts with `~` is compared
on defined arguments only: where a balanced tree or a hash meets `undefined` depends on its shape.
"""

from library_expressions import expressions

EVERY_MAP = expressions(r"""
    out (X.empty `asTypeOf` one) ; out (X.singleton n m) ; out one ; X.null one ; X.size one
    out (X.fromListWith g pairs) ; X.member n one ; X.lookup n one ; one X.!? n ; one X.! n
    X.findWithDefault m n one ; out (X.insert n m one) ; out (X.insertWith g n m one)
    out (X.delete n one) ; out (X.adjust f n one) ; out (X.update (mfilter p . Just . f) n one)
    out (X.alter (const mx) n one) ; out (X.alter (fmap f) n one)
    fmap out (X.alterF (\old -> [old, mx]) n one)
    out (X.union one two) ; out (X.unionWith g one two) ; ~ out (X.unions [one, two, one])
    ~ out (X.difference one two) ; ~ out (X.intersection one two) ; ~ X.isSubmapOf one (one <> two)
    ~ X.isSubmapOf one two ; out (X.map f one) ; out (X.mapWithKey g one) ; out (fmap f one)
    out (X.mapMaybe (mfilter p . Just . f) one) ; out (X.filter p one)
    out (X.mapMaybeWithKey (\k v -> mfilter p (Just (g k v))) one)
    out (X.filterWithKey (\k v -> p (g k v)) one) ; out (two <> one <> mempty)
    ~ one == two ; ~ one == X.fromList (reverse (out one))
""")

ORDERED_MAPS = expressions(r"""
    X.toList one ; X.keys one ; X.elems one ; X.assocs one ; X.toAscList one ; X.toDescList one
    X.notMember n one ; X.lookupLT n one ; X.lookupLE n one ; X.lookupGT n one ; X.lookupGE n one
    ~ X.isSubmapOfBy (<=) one two ; ~ X.disjoint one two ; ~ out (one X.\\ two) ; ~ compare one two
    out (X.insertWithKey (\k -> g . g k) n m one) ; out (X.adjustWithKey g n one)
    fmap out (X.insertLookupWithKey (\k -> g . g k) n m one)
    out (X.updateWithKey (\k v -> mfilter p (Just (g k v))) n one)
    ~ fmap out (X.updateLookupWithKey (\k v -> mfilter p (Just (g k v))) n one)
    out (X.unionWithKey (\k -> g . g k) one two) ; out (X.unionsWith g [one, two, one])
    ~ out (X.differenceWith (\v w -> mfilter p (Just (g v w))) one two)
    ~ out (X.intersectionWith g one two) ; ~ out (X.mapKeys f one) ; ~ members (X.keysSet one)
    ~ out (X.restrictKeys one (X.keysSet two)) ; ~ out (X.withoutKeys one (X.keysSet two))
    bimap out out (X.partition p one) ; bimap out out (X.partitionWithKey (\k -> p . g k) one)
    bimap out out (X.split n one) ; (\(l, v, r) -> (out l, v, out r)) (X.splitLookup n one)
    X.foldr g n one ; X.foldl g n one ; X.foldr' g n one ; X.foldl' g n one
    out (X.fromSet f (X.keysSet one))
    X.foldrWithKey (\k -> g . g k) n one ; X.foldlWithKey (\v k -> g (g v k)) n one
    X.foldrWithKey' (\k -> g . g k) n one ; X.foldlWithKey' (\v k -> g (g v k)) n one
    X.foldMapWithKey (\k v -> [k, v]) one ; X.lookupMin one ; X.lookupMax one
    X.findMin one ; X.findMax one ; out (X.deleteMin one) ; out (X.deleteMax one)
    ~ fmap out (X.deleteFindMin one) ; ~ fmap out (X.deleteFindMax one)
    fmap (fmap out) (X.minView one) ; fmap (fmap out) (X.maxView one)
    fmap (fmap out) (X.minViewWithKey one) ; fmap (fmap out) (X.maxViewWithKey one)
    fmap out (X.traverseWithKey (\k v -> ([k], g k v)) one) ; fmap out (traverse (\v -> ([v], f v)) one)
    sum one ; length one ; all p one ; toList one ; foldr g n one
""")  # noqa: E501

MAPS_ONLY = expressions("one ; Just one ; X.elemAt n one ; X.keysSet one")

# Order shows, so these are given one entry: with more, the model says only that it is some order.
HASH_MAPS_ONLY = expressions(r"""
    X.lookupDefault m n one ; H.size (X.keysSet one) ; X.toList lone ; X.keys lone ; X.elems lone
    X.foldr g n lone ; X.foldl' g n lone ; X.foldrWithKey (\k -> g . g k) n lone ; sum lone
    X.foldlWithKey' (\v k -> g (g v k)) n lone ; X.traverseWithKey (\k v -> ([k], g k v)) lone
""")

EVERY_SET = expressions(r"""
    out (X.empty `asTypeOf` one) ; out (X.singleton n) ; out one ; X.null one ; X.size one
    X.member n one ; out (X.insert n one) ; out (X.delete n one) ; out (X.union one two)
    ~ out (X.unions [one, two]) ; ~ out (X.difference one two) ; ~ out (X.intersection one two)
    ~ X.isSubsetOf one two ; ~ X.isSubsetOf one (two <> one <> mempty) ; out (X.filter p one)
    out (X.map f one) ; one == two ; one == X.fromList (reverse xs)
""")

ORDERED_SETS = expressions(r"""
    X.toList one ; X.elems one ; X.toAscList one ; X.toDescList one ; X.notMember n one
    ~ X.isProperSubsetOf one two ; ~ X.disjoint one two ; ~ out (one X.\\ two)
    bimap out out (X.partition p one) ; bimap out out (X.split n one)
    X.foldr g n one ; X.foldl g n one ; X.foldr' g n one ; X.foldl' g n one
    X.lookupLT n one ; X.lookupLE n one ; X.lookupGT n one ; X.lookupGE n one
    X.findMin one ; X.findMax one ; out (X.deleteMin one) ; out (X.deleteMax one)
    ~ fmap out (X.deleteFindMin one) ; ~ fmap out (X.deleteFindMax one)
    fmap (fmap out) (X.minView one) ; fmap (fmap out) (X.maxView one)
""")

SETS_ONLY = expressions("""
    one ; X.lookupMin one ; X.lookupMax one ; X.elemAt n one ; sum one ; elem n one
    ~ compare one two
""")

HASH_SETS_ONLY = expressions("X.toList lone ; X.foldr g n lone ; X.foldl' g n lone ; sum lone")

SEQUENCES = expressions(r"""
    one ; X.empty `asTypeOf` one ; X.singleton n ; X.replicate n m ; n X.<| one ; one X.|> n
    one X.>< two ; X.null one ; X.length one ; X.lookup n one ; one X.!? n ; X.index one n
    case X.viewl one of { X.EmptyL -> Nothing;v X.:< rest -> Just (v, rest) }
    case X.viewr one of { X.EmptyR -> Nothing;rest X.:> v -> Just (v, rest) }
    X.take n one ; X.drop n one ; ~ X.splitAt n one ; X.deleteAt n one ; X.insertAt n m one
    X.update n m one ; X.adjust f n one ; X.adjust' f n one ; X.filter p one ; X.reverse one
    X.takeWhileL p one ; X.dropWhileL p one ; X.takeWhileR p one ; X.dropWhileR p one
    ~ X.spanl p one ; ~ X.breakl p one ; ~ X.partition p one ; X.findIndexL p one
    X.elemIndexL n one ; ~ X.sort one ; ~ X.sortBy (comparing f) one ; ~ X.sortOn f one
    X.zip one two ; one <> two <> mempty ; fmap f one ; ~ liftA2 g one two ; one <|> two
    one >>= X.replicate 2 ; sum one ; toList one ; traverse (\v -> ([v], f v)) one
    ~ one == two ; ~ compare one two
""")

NON_EMPTY = expressions(r"""
    fmap out (X.nonEmpty xs) ; out (X.fromList xs) ; X.toList one ; X.head one ; X.tail one
    X.last one ; X.init one ; out (X.singleton n) ; out (m X.<| one) ; out (X.cons m one)
    fmap (fmap out) (X.uncons one) ; X.length one ; one X.!! m ; out (X.map f one)
    out (X.reverse one) ; out (X.sort one) ; out (X.sortBy (comparing f) one)
    out (X.sortWith f one) ; out (X.nub one) ; X.take m one ; X.drop m one ; X.filter p one
    X.takeWhile p one ; X.dropWhile p one ; X.partition p one ; out (X.zip one two)
    out (X.zipWith g one two) ; map out (X.group xs) ; map out (X.groupBy (<) xs)
    out (one <> two) ; out (liftA2 g one two) ; out (one >>= (X.:| ys)) ; maximum one
    fmap out (traverse (\v -> ([v], f v)) one) ; compare one two
""")

ARRAYS = expressions(r"""
    X.range (n, m) ; X.index (n, m) 2 ; X.inRange (n, m) 2 ; X.rangeSize (n, m)
    ~ X.range ((0, a), (n, b)) ; ~ X.index ((0, a), (n, True)) (m, b) ; ~ X.rangeSize ((0, a), (n, b))
    ~ X.index ('0', 'a') c ; X.bounds one ; one X.! m ; X.elems one ; X.indices one ; X.assocs one
    ~ X.elems (one X.// pairs) ; ~ X.array (-1, 3) pairs X.! n ; X.elems (fmap f one) ; ~ sum one
    ~ fmap X.elems (traverse (\v -> ([v], f v)) one) ; ~ fmap f one == one
""")  # noqa: E501

EVERY_STRING = expressions(r"""
    one ; X.empty ; X.unpack one ; X.append one two ; X.null one ; X.length one
    ~ one <> two <> mempty ; ~ one == two ; ~ compare one two ; fromString text `asTypeOf` one
""")

STRICT_STRINGS = expressions(r"""
    X.singleton unit ; X.cons unit one ; X.snoc one unit ; X.concat [one, two, one]
    ~ X.intercalate one [two, two] ; X.head one ; X.last one ; X.tail one ; X.init one
    X.reverse one ; ~ X.take n one ; X.drop n one ; ~ X.isPrefixOf one two ; ~ X.isSuffixOf one two
""")

TEXT_ONLY = expressions(r"""
    X.uncons one ; ~ X.unwords [one, two] ; X.unlines [one, two] ; X.lines one ; X.map succ one
    X.filter (> c) one ; X.takeWhile (> c) one ; X.dropWhile (> c) one ; X.all (> c) one
    X.any (> c) one ; ~ X.isInfixOf one two ; ~ X.stripPrefix one two
    LT.toStrict (LT.fromStrict one)
""")

BYTES_ONLY = expressions(r"""
    X.uncons one ; X.index one n ; X.splitAt n one ; X.copy one ; E.decodeLatin1 one
    LB.toStrict (LB.fromStrict one) ; LB.fromChunks [one, two]
""")

BITS = expressions("""
    complement x ; shift x (20 * n - 10) ; shiftL x (21 * n) ; shiftR x n ; testBit x (20 * n)
""")

VALUES = expressions(r"""
    bimap f (g n) (n, m) ; first f ex ; second f ex ; first f (n, a) ; bimap f negate ex
    getConst (traverse (\v -> Const [f v]) xs) ; runIdentity (traverse (Identity . f) xs)
    Proxy == (Proxy :: Proxy Int) ; either absurd f (Right n) ; MkSystemTime 1 2 < MkSystemTime 1 3
    ~ compare (addUTCTime (fromIntegral n) (posixSecondsToUTCTime 1)) (posixSecondsToUTCTime 2)
    ~ diffUTCTime (posixSecondsToUTCTime (fromIntegral n)) (posixSecondsToUTCTime 1) == fromIntegral m
    ~ utcTimeToPOSIXSeconds (posixSecondsToUTCTime nominalDay) == 86400 * fromIntegral n
    ~ compare (fromIntegral n / fromIntegral m * 3) (signum nominalDay + abs (fromIntegral n) - 1)
""")  # noqa: E501

# With keys whose order ignores their second half, which shows the one that is kept.
EQUAL_KEYS = expressions(r"""
    set ; S.insert key set ; S.union set other ; S.intersection set other ; S.unions [other, set]
    S.map (\(Key k v) -> Key (f k) v) set ; S.difference set other ; S.lookupLE key set
    one ; X.insert key m one ; X.insertWith g key m one ; X.adjust f key one
    X.insertWithKey (\(Key _ v) -> g . g v) key m one ; X.adjustWithKey (\(Key _ v) -> g v) key one
    X.update (Just . f) key one ; X.alter (const mx) key one ; X.alterF (const [mx]) key one
    X.updateLookupWithKey (\(Key _ v) -> Just . g v) key one ; X.union one two
    X.unionWith g one two ; X.unionWithKey (\(Key _ v) -> g . g v) one two ; X.intersection one two
    X.intersectionWith g one two ; X.fromListWith g (zip keys xs) ; X.restrictKeys one other
    X.mapKeys (\(Key k v) -> Key (f k) v) one ; maximum keys ; minimum keys ; sort keys ; nub keys
    maximumBy compare keys ; minimumBy compare keys ; insert key keys ; union keys [key]
    map (max key) keys ; map (min key) keys ; map (getDown . max (Down key) . Down) keys
""")
