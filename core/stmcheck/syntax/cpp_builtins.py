"""The macros that GHC and Cabal supply, on Linux on x86_64."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from stmcheck.syntax.versions import ANY, GHC, TIED_TO_GHC, Range, Version, both, exactly, reaches


def _set(names: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), "1")


PREDEFINED = {
    "__GLASGOW_HASKELL__": str(GHC[0] * 100 + GHC[1]),
    "__GLASGOW_HASKELL_FULL_VERSION__": '"{}.{}.{}"'.format(*GHC),
    "__GLASGOW_HASKELL_PATCHLEVEL1__": str(GHC[2]),
    **_set("__GLASGOW_HASKELL_TH__ __IO_MANAGER_MIO__ __SSE__ __SSE2__ __ASSEMBLER__"),
    **_set("linux_HOST_OS linux_BUILD_OS x86_64_HOST_ARCH x86_64_BUILD_ARCH"),
}
# These depend on the C compiler, the level of optimisation, the build tool, or the time and place.
UNKNOWABLE = re.compile(
    r"_?_STDC\w*|__has_\w+|CURRENT_(?:PACKAGE|COMPONENT)_\w+"
    r"|__(?:LINE|FILE|BASE_FILE|DATE|TIME|COUNTER|INCLUDE_LEVEL|GLASGOW_HASKELL_ASSERTS_IGNORED)__"
)
PROCESSOR_FEATURES = re.compile(r"__(?:SSE|AVX|BMI|FMA)\w*|__GLASGOW_HASKELL_LLVM__")
# No header is taken to define these.
OTHER_PLATFORMS = re.compile(
    r"\w+_(?:HOST|BUILD)_(?:OS|ARCH)|__(?:GHCJS|HUGS|NHC|MHS|UHC)__|__GLASGOW_HASKELL_\w+"
)
VERSION_MACRO = re.compile(r"(?:MIN_)?(TOOL_)?VERSION_(\w+)")

_WITH_GHC = (
    "array binary bytestring containers deepseq directory exceptions filepath mtl "
    "parsec pretty process stm text time transformers unix base ghc_prim template_haskell"
)


class Header(NamedTuple):
    macros: Mapping[str, str]
    others: re.Pattern[str] | None = None  # what else it may define, by how GHC was built


_BYTES = {
    1: "CHAR UNSIGNED_CHAR INT8 WORD8 INT8_T UINT8_T",
    2: "SHORT UNSIGNED_SHORT INT16 WORD16 INT16_T UINT16_T",
    4: "INT UNSIGNED_INT FLOAT INT32 WORD32 INT32_T UINT32_T HSCHAR HSFLOAT",
    8: "LONG UNSIGNED_LONG LONG_LONG UNSIGNED_LONG_LONG DOUBLE VOID_P INT64 WORD64 INT64_T "
    "UINT64_T HSINT HSWORD HSDOUBLE HSPTR HSFUNPTR HSSTABLEPTR",
}
_SIZES = {
    f"{measure}_{name}": str(size)
    for size, names in _BYTES.items()
    for name in names.split()
    for measure in ("SIZEOF", "ALIGNMENT")
}
_C_SIZES = {k: v for k, v in _SIZES.items() if not re.search(r"_HS|\d$", k)}
_PLATFORM = {"HOST_OS": '"linux"', "HOST_ARCH": '"x86_64"'}
_OF_THE_PLATFORM = r"(?:HOST|BUILD)_\w+|\w+_(?:HOST|BUILD)(?:_VENDOR)?|\w+Platform_TYPE|GHC_STAGE"
_CONFIGURED = re.compile(
    r"(?:HAVE|HAS|SIZEOF|ALIGNMENT|HTYPE|CONST|PACKAGE|NEED|CC|RTS|STDC|FPTOOLS)_\w+|_\w+_SOURCE"
    r"|USE_(?:LARGE_ADDRESS_SPACE|LIBDW|TIMER_CREATE)|TABLES_NEXT_TO_CODE|" + _OF_THE_PLATFORM
)
_WORDS = {
    "WORD_SIZE_IN_BITS": "64",
    "WORD_SIZE_IN_BITS_FLOAT": "64.0",
    "TAG_BITS": "3",
    "TAG_MASK": "7",
}
HEADERS = {
    "cabal_macros.h": Header({}),
    "ghcversion.h": Header({}),
    "ghcplatform.h": Header(_PLATFORM, re.compile(_OF_THE_PLATFORM)),
    "ghcautoconf.h": Header(_C_SIZES, _CONFIGURED),
    "ghcconfig.h": Header(_C_SIZES | _PLATFORM, _CONFIGURED),
    "MachDeps.h": Header(_SIZES | _PLATFORM | _WORDS, _CONFIGURED),
    "HsBaseConfig.h": Header({}, _CONFIGURED),
    "HsUnixConfig.h": Header({}, _CONFIGURED),
}


class Versions:
    """`VERSION_x`, `MIN_VERSION_x` and their like for tools, given the packages in use."""

    def __init__(self, packages: Mapping[str, Range] | None) -> None:
        self._is_in_package = packages is not None
        self._ranges = {name.replace("-", "_"): each for name, each in (packages or {}).items()}

    def is_defined(self, macro: re.Match[str]) -> bool | None:
        """Of a match of `VERSION_MACRO`. None if that depends on what is installed."""
        is_tool, name = macro.groups()
        if macro[0] == "MIN_VERSION_GLASGOW_HASKELL":
            return True
        if is_tool:
            return (self._is_in_package and name == "ghc") or None
        if self._is_in_package:
            return name in self._ranges
        if name in _WITH_GHC.split():
            return True
        return None if macro[0].startswith("MIN_") or not name.isupper() else False

    def is_at_least(self, macro: re.Match[str], version: Version) -> bool:
        """The version in use is taken to be the newest that the bounds and the compiler allow."""
        is_tool, name = macro.groups()
        allowed = ANY if is_tool else self._ranges.get(name, ANY)
        tied = GHC if name == "GLASGOW_HASKELL" else TIED_TO_GHC.get(name.replace("_", "-"))
        return reaches((tied and both(allowed, exactly(tied))) or allowed, version)
