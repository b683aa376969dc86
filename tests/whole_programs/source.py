"""Collects declarations, and lays them out as the modules of a cabal package.

Text between « and » is only in the copy that GHC watches. It never holds a line end.
"""

import re
from dataclasses import dataclass
from itertools import pairwise
from random import Random

PACKAGE_FILE = "app.cabal"
PACKAGES = ("base", "stm", "containers", "mtl", "async", "safe-exceptions")
PACKAGES += ("microlens", "microlens-th", "rio")
NOUNS = "ledger depot meter crate batch tally quota slot parcel ticket shelf purse".split()  # noqa: SIM905
IMPORTS = {
    "Control.Arrow": "arr",
    "Control.Concurrent": "forkIO forkFinally threadDelay newEmptyMVar newMVar newChan",
    "Control.Concurrent.Async": "async withAsync concurrently_ mapConcurrently_",
    "Control.Exception": "Exception SomeException IOException throwIO throw try catch bracket"
    " bracket_ finally mask_ onException evaluate ThreadKilled Overflow",
    "Control.Monad": "when unless forM_ replicateM_ void join foldM_ msum guard",
    "Control.Monad.Cont": "runContT",
    "Control.Monad.Except": "runExceptT",
    "Control.Monad.Reader": "ReaderT runReaderT MonadReader MonadIO",
    "Control.Monad.State": "StateT evalStateT execStateT",
    "Control.Monad.Writer": "execWriterT",
    "Data.Dynamic": "toDyn",
    "Data.Function": "fix",
    "Data.Coerce": "coerce",
    "Data.Fixed": "Centi Milli",
    "Data.Functor.Const": "getConst",
    "Data.IORef": "newIORef",
    "Data.Int": "Int8 Int16",
    "Data.List": "nub",
    "Data.Void": "Void absurd",
    "Data.Word": "Word8 Word16 Word64",
    "GHC.Exts": "inline",
    "Lens.Micro": "makeLenses makeClassy",
    "Lens.Micro.TH": "makeLenses makeClassy",
    "Numeric.Natural": "Natural",
    "System.IO.Unsafe": "unsafePerformIO",
    "System.Timeout": "timeout",
    "qualified Control.Exception.Safe as Safe": "Safe",
    "qualified Data.Map as Map": "Map",
    "qualified Data.Sequence as Seq": "Seq",
    "qualified Data.Set as Set": "Set",
}


def block(head, items, depth=2):
    margin = "\n" + " " * depth
    return head + "".join(margin + item.replace("\n", margin) for item in items)


def do(statements, depth=2):
    return block("do", statements, depth)


def plain(text):
    return re.sub("«.*?»", "", text)


def watched(text):
    return re.sub("[«»]", "", text)


def words(text):
    return set(re.findall(r"\w+", text))


@dataclass(frozen=True, slots=True)
class Declaration:
    """`pragmas` change the meaning of a whole module, so with them it gets one to itself.

    One that starts with `import` stands for the usual imports of libraries.
    """

    text: str
    pragmas: tuple[str, ...] = ()

    def exports(self, used):
        types = re.findall(r"^(?:data|newtype|class) (?:.*=> (?=.* where))?(\w+)", self.text, re.M)
        values = re.findall(r"^((?:pattern )?\w+) ::", self.text, re.M)
        values = values or re.findall(r"\A(\w+) n ", self.text)  # it has no signature
        return [f"{name} (..)" for name in types] + [v for v in values if v.split()[-1] in used]


class Source:
    """A declaration may use only those made before it."""

    def __init__(self):
        self.random = Random(0)
        self.declarations = []
        self.extensions = set()
        self.fields = []  # of the cabal file's executable
        self.stanzas = []
        self._names = 0

    def name(self, stem=""):
        self._names += 1
        noun = self.random.choice(NOUNS)
        return f"{stem}{noun.title() if stem else noun}{self._names}"

    def type_name(self):
        return self.name().title()

    def declare(self, *lines, needs="", pragmas=()):
        self.extensions.update(needs.split())
        self.declarations.append(Declaration("\n".join(lines), tuple(pragmas)))

    def function(self, stem, signature, parameters, body, contract=None, needs=""):
        name = self.name(stem)
        above = [f"{{- STM {contract.replace('::', f'{name} ::', 1)} -}}"] if contract else []
        head = " ".join(filter(None, [name, parameters]))
        self.declare(*above, f"{name} :: {signature}", f"{head} = {body}", needs=needs)
        return name

    def files(self, random, splits):
        """The last declaration is `main`."""
        count = len(self.declarations)
        cuts = {0, count, *random.sample(range(1, count), min(splits, count - 1))}
        cuts |= {i + d for i, one in enumerate(self.declarations) if one.pragmas for d in (0, 1)}
        groups = [self.declarations[start:end] for start, end in pairwise(sorted(cuts))]
        names = [f"{random.choice(NOUNS).title()}s{i}" for i in range(len(groups) - 1)] + ["Main"]
        in_package = random.random() < 0.3
        pragmas = [] if in_package else [f"{{-# LANGUAGE {e} #-}}" for e in sorted(self.extensions)]
        files, imports = {}, []
        for index, (name, group) in enumerate(zip(names, groups, strict=True)):
            used = words(" ".join(one.text for later in groups[index + 1 :] for one in later))
            exports = [export for one in group for export in one.exports(used)]
            passes_on = name != "Main" and random.random() < 0.4
            if name == "Main":
                listed = " (main)"
            elif passes_on or random.random() < 0.6:
                exports += [f"module {other}" for other in imports if passes_on]
                listed = f" ({', '.join(exports)})"
            else:
                listed = ""
            files[f"{name}.hs"] = _module(f"module {name}{listed} where", pragmas, imports, group)
            imports = [name] if passes_on else [*imports, name]
        fields = [
            "main-is: Main.hs",
            *([f"other-modules: {', '.join(names[:-1])}"] if names[:-1] else []),
            f"build-depends: {', '.join(PACKAGES)}",
            "default-language: Haskell2010",
            *self.fields,
        ]
        if in_package and self.extensions:
            fields.insert(1, f"default-extensions: {', '.join(sorted(self.extensions))}")
        stanzas = ["cabal-version: 2.4\nname: app\nversion: 0", *self.stanzas]
        return files | {
            PACKAGE_FILE: "\n\n".join([*stanzas, block("executable app", fields)]) + "\n"
        }


def _module(header, pragmas, imports, declarations):
    body = "\n\n".join(one.text for one in declarations)
    mentioned = words(body)
    libraries = [module for module, names in IMPORTS.items() if mentioned & words(names)]
    own = [pragma for one in declarations for pragma in one.pragmas]
    instead = [each.removeprefix("import ") for each in own if each.startswith("import ")]
    libraries = instead or ["Control.Concurrent.STM", *libraries]
    lines = [
        *(["{-# LANGUAGE CPP #-}"] if re.search("^#", body, re.M) else []),
        *pragmas,
        *(pragma for pragma in own if not pragma.startswith("import ")),
        header,
        "",
        *(f"import {module}" for module in [*libraries, *imports]),
    ]
    return "\n".join([*lines, "", body, ""])
