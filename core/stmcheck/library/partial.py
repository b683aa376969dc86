"""The functions of base and containers that can crash, by their unqualified names.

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

PARTIAL: frozenset[str] = frozenset(_BASE.split() + _CONTAINERS.split())
