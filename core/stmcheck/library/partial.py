"""The functions of common libraries that can crash.

One that is met without a model is not assumed to be free of crashes.
"""

from collections.abc import Iterable

_BASE = """
    error errorWithoutStackTrace errorWithStackTrace undefined throw impureThrow assert
    head tail init last cycle !! genericIndex fromJust read
    foldl1 foldl1' foldr1 maximum minimum maximumBy minimumBy
    succ pred toEnum fromEnum chr digitToInt intToDigit
    div mod quot rem divMod quotRem div' mod' divMod' ^ ^^ % recip
    divInt modInt quotInt remInt divModInt quotRemInt divZeroError overflowError underflowError
    shiftL shiftR unsafeShiftL unsafeShiftR .<<. .>>. !<<. !>>.
    bit setBit clearBit complementBit testBit bitSize
    showInt showHex showOct showBin showIntAtBase printf
    stimes stimesMonoid stimesIdempotent stimesIdempotentMonoid mtimesDefault
    index array listArray accumArray accum // ixmap
    minusNatural naturalFromInteger intToNatural powModNatural
    unsafeCoerce unsafePerformIO unsafeDupablePerformIO
"""

_CONTAINERS = """
    ! findMin findMax deleteFindMin deleteFindMax
    findIndex elemAt updateAt deleteAt chunksOf cycleTaking iterateN replicateA fromFunction
    unsafeHead unsafeTail unsafeInit unsafeLast unsafeIndex unsafeTake unsafeDrop unsafeSlice
"""

_STRINGS = """
    splitOn replace breakOn breakOnEnd breakOnAll foldr1'
    decodeUtf8 decodeASCII decodeUtf16LE decodeUtf16BE decodeUtf32LE decodeUtf32BE
"""

_OTHERS = "^?! ^@?! foldl1Of foldr1Of fromLeft' fromRight' parseTimeOrError"

# Whichever module gives them, since many re-export.
PARTIAL: frozenset[str] = frozenset(f"{_BASE} {_CONTAINERS} {_STRINGS} {_OTHERS}".split())

# Names that are total elsewhere, by module. One stands for those under it too.
_BY_MODULE = {
    "GHC.Exts": "the fromList fromListN",
    "GHC.IsList": "fromList fromListN",
    "GHC.Real": "reduce ratioZeroDenominatorError",
    "GHC.Arr Data.Array": "readArray writeArray unsafeAt unsafeReplace unsafeAccum",
    "Data.Dynamic": "dynApp",
    "Data.Data": "fromConstr fromConstrB indexConstr constrIndex dataTypeConstrs gmapQi",
    "Data.List.NonEmpty RIO.NonEmpty": "fromList",
    "Data.Sequence RIO.Seq": "replicate replicateM scanl1 scanr1",
    "Data.IntMap": "updateMin updateMax updateMinWithKey updateMaxWithKey",
    "Data.Graph": "buildG reachable dfs path",
    "Data.Text RIO.Text": """
        count decodeUtf8With decodeUtf16LEWith decodeUtf16BEWith decodeUtf32LEWith
        decodeUtf32BEWith streamDecodeUtf8 streamDecodeUtf8With strictDecode
    """,
    "Data.Vector RIO.Vector": """
        slice backpermute update update_ accumulate accumulate_ indexM headM lastM
        maxIndex minIndex maxIndexBy minIndexBy maximumOn minimumOn
        scanl1 scanl1' scanr1 scanr1' fold1M fold1M' fold1M_ fold1M'_
        unsafeUpd unsafeUpdate unsafeUpdate_ unsafeAccum unsafeAccumulate unsafeBackpermute
        write swap exchange copy move unsafeRead unsafeWrite
    """,
    "Data.Primitive": "indexArray indexSmallArray indexPrimArray indexByteArray",
    "Data.Time": "readTime",
    "Data.Binary": "decode runGet",
    "Codec.Serialise": "deserialise",
    "Data.Bimap": "!>",
    "Data.List.Extra Data.Foldable.Extra Extra": "maximumOn minimumOn",
    "Control.Lens Lens.Micro": "singular unsafeSingular",
    "Safe": """
        abort at atNote headErr tailErr headNote tailNote initNote lastNote cycleNote readNote
        fromJustNote assertNote findJust findJustNote lookupJust lookupJustNote elemIndexJust
        findIndexJust minimumNote maximumNote minimumByNote maximumByNote foldl1Note foldr1Note
        toEnumNote succNote predNote indexNote takeExact dropExact splitAtExact zipExact
        zipWithExact
    """,
    "Relude Universum": "bug at",
    "Protolude Cardano.Prelude": "panic notImplemented witness",
}


def is_partial(name: str, modules: Iterable[str] = ()) -> bool:
    """For an unqualified name, and the modules that may supply it."""
    return name in PARTIAL or any(
        f"{module}.".startswith(f"{family}.") and name in names.split()
        for module in modules
        for families, names in _BY_MODULE.items()
        for family in families.split()
    )
