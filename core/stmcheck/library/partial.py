"""The functions of the standard libraries that can crash, by their unqualified names.

One that is met without a model is not assumed to be free of crashes.
"""

_BASE = """
    error errorWithoutStackTrace undefined throw assert
    head tail init last cycle !! genericIndex fromJust read
    foldl1 foldl1' foldr1 maximum minimum maximumBy minimumBy
    succ pred toEnum fromEnum chr digitToInt intToDigit
    div mod quot rem divMod quotRem div' mod' divMod' ^ ^^ % recip
    shiftL shiftR unsafeShiftL unsafeShiftR bit setBit clearBit complementBit testBit bitSize
    showInt showHex showOct showBin showIntAtBase printf
    stimes stimesMonoid stimesIdempotent mtimesDefault
    index array listArray accumArray accum // ixmap
    minusNatural naturalFromInteger unsafeCoerce
"""

_CONTAINERS = """
    ! findMin findMax deleteFindMin deleteFindMax
    findIndex elemAt updateAt deleteAt chunksOf cycleTaking iterateN replicateA fromFunction
"""

_STRINGS = """
    splitOn replace breakOn breakOnEnd breakOnAll foldr1'
    decodeUtf8 decodeASCII decodeUtf16LE decodeUtf16BE decodeUtf32LE decodeUtf32BE
"""

PARTIAL: frozenset[str] = frozenset(f"{_BASE} {_CONTAINERS} {_STRINGS}".split())
