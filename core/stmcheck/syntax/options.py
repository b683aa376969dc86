"""The options with which GHC is run on a file, and what they mean for how it is read."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from stmcheck.syntax.versions import Range

_WORD = re.compile(r'"((?:[^"\\]|\\.)*+)"|(?:"(?:[^"\\]|\\.)*+"|\S)++')
_GHC_FLAG = re.compile(r"(-optP|-pgm[FPL]|-fplugin(?!-)|-fplugin-library)=?(.*)", re.DOTALL)
_CPP_FLAG = re.compile(r"(-[DUI]|-include|-imacros|-isystem|-iquote|-idirafter)(.*)", re.DOTALL)
_HARMLESS_TO_CPP = re.compile(r"-(?:W.*|[wPE]|undef|traditional(?:-cpp)?|-cpp)")
_PROCESSOR_FEATURE = re.compile(r"-m(?:sse|avx|bmi|fma).*|-fllvm")


@dataclass(frozen=True, slots=True)
class Dialect:
    """What the project files and the settings say about a file."""

    # From the settings. A key is a name, or a name with parameters: `MIN_VERSION_base(a,b,c)`.
    macros: Mapping[str, str] = field(default_factory=dict)
    extensions: tuple[str, ...] = ()
    options: tuple[str, ...] = ()  # for GHC
    doubtful_options: tuple[str, ...] = ()  # those that it may or may not be given
    folder: str | None = None  # where GHC is run
    include_folders: tuple[str, ...] = ()
    packages: Mapping[str, Range] | None = None  # those in use; None outside a package


@dataclass(slots=True)
class Options:
    macros: list[tuple[str, str | None]] = field(default_factory=list)  # None for `-U`
    include_folders: list[str] = field(default_factory=list)
    headers: list[tuple[str, bool]] = field(default_factory=list)  # and whether its text is kept
    not_understood: list[str] = field(default_factory=list)  # of those for CPP
    picks_processor_features: bool = False
    programs: dict[str, str] = field(default_factory=dict)  # by flag, as in `-pgmF`
    plugins: list[str] = field(default_factory=list)

    def rewriters(self, is_preprocessed: bool, is_literate: bool) -> list[str]:
        """What may make GHC compile other code than is written."""
        runs = {"-pgmF": "-F" in self.programs, "-pgmP": is_preprocessed, "-pgmL": is_literate}
        programs = (name for flag, name in self.programs.items() if runs.get(flag))
        return [
            *(f"the preprocessor `{name}`" for name in programs),
            *(f"the plugin `{name}`" for name in dict.fromkeys(self.plugins)),
        ]


def split_options(text: str) -> list[str]:
    """At spaces. A word that begins with a quotation mark is a Haskell string."""
    return [
        found[0] if found[1] is None else re.sub(r"\\(.)", r"\1", found[1])
        for found in _WORD.finditer(text)
    ]


def extensions_in_options(options: Iterable[str]) -> list[str]:
    flags = ("-XCPP" if option == "-cpp" else option for option in options)
    return [flag[2:] for flag in flags if flag.startswith("-X")]


def read_options(words: Iterable[str]) -> Options:
    options, for_cpp, passed_last = Options(), list[str](), list[str]()
    for flag, value in _with_values(_GHC_FLAG, words):
        if flag == "-optP" and value.startswith("-Wp,"):
            passed_last += value.split(",")[1:]
        elif flag == "-optP":
            for_cpp.append(value)
        elif flag.startswith(("-D", "-U", "-I")):
            for_cpp.append(flag)
        elif flag == "-F" or flag.startswith("-pgm"):
            options.programs[flag] = value
        elif flag in ("-fplugin", "-fplugin-library"):
            options.plugins.append(value)
        elif flag == "-fclear-plugins":
            options.plugins.clear()
        elif _PROCESSOR_FEATURE.fullmatch(flag):
            options.picks_processor_features = True
    for flag, value in _with_values(_CPP_FLAG, for_cpp + passed_last):
        if not value:
            options.not_understood += [] if _HARMLESS_TO_CPP.fullmatch(flag) else [flag]
        elif flag == "-D":
            name, has_body, body = value.partition("=")
            options.macros.append((name, body if has_body else "1"))
        elif flag == "-U":
            options.macros.append((value, None))
        elif flag in ("-include", "-imacros"):
            options.headers.append((value, flag == "-include"))
        else:
            options.include_folders.append(value)
    return options


def _with_values(flags: re.Pattern[str], words: Iterable[str]) -> Iterator[tuple[str, str]]:
    """The value of one of the flags is the rest of its word, or else the next word."""
    rest = iter(words)
    for word in rest:
        found = flags.fullmatch(word)
        yield (found[1], found[2] or next(rest, "")) if found else (word, "")
