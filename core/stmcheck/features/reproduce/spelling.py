"""How a reproducer writes names and types, given the imports of the user's module."""

import re
from itertools import count

from stmcheck.names.fresh import FreshNames
from stmcheck.names.project import library_scope
from stmcheck.names.scope import Entity, Scope
from stmcheck.symbolic.representation import DURATION
from stmcheck.syntax import ast
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type, TypeVariable

_HOMES = {
    "Control.Concurrent.STM": r"STM|atomically|orElse|\w*T(?:Var|MVar|B?Queue|Chan)\w*'?",
    "Control.Concurrent.STM.TSem": r"\w*TSem",
    "Control.Exception": "SomeException|catch|throwIO|try|evaluate",
    "Data.Int": r"Int\d+",
    "Data.List.NonEmpty": r"NonEmpty|:\|",
    "Data.String": "fromString",
    "Data.Time.Clock.POSIX": "posixSecondsToUTCTime",
    "Data.Typeable": "typeOf",
    "Data.Word": r"Word\d+",
    "GHC.Exts": "fromList",
    "Numeric.Natural": "Natural",
    "System.Exit": "exitFailure|exitSuccess",
}
_CONTAINERS = {
    "Model.Map.Map": "Data.Map",
    "Model.Set.Set": "Data.Set",
    "Model.Sequence.Seq": "Data.Sequence",
}
_TYPES = (
    "Show",
    "STM",
    "IO",
    "String",
    "Bool",
    "Maybe",
    "TVar",
    "TMVar",
    "TQueue",
    "TBQueue",
    "TChan",
)
_PLACEHOLDER = re.compile(r"%([A-Za-z]\w*)")


class CannotReproduceError(Exception):
    """The message says why no program can be written."""


class Spelling:
    """`imports` and `used` grow with what the names handed out need."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.imports: dict[str, set[str]] = {}
        self.qualified: set[str] = set()
        self.used: dict[Entity, None] = {}  # the module's own, which must be carried
        self.hidden: set[str] = set()  # by the user's locals
        module = scope.module
        taken = {"main"}.union(
            *(each.mentions for each in module.declarations),
            *(re.findall(r"[\w']+", module.source_text(s)) for s in module.annotation_spans),
        )
        self._names = FreshNames(scope, taken)

    def fresh(self, stem: str) -> str:
        """A variable that neither hides another nor is hidden."""
        names = (f"{stem}{number if number > 1 else ''}" for number in count(1))
        return self._names.take_first(names)

    def fresh_top_level(self, stem: str) -> str:
        """With a prime where another prelude, or a module out of reach, may export the word."""
        is_plain = any(each.module.name == "Prelude" for each in self.scope.imported())
        return self.fresh(stem if is_plain and not self.scope.out_of_reach() else stem + "'")

    def code(self, template: str) -> str:
        """Each `%name` is one of base or stm."""
        return _PLACEHOLDER.sub(lambda found: self.standard(found[1]), template)

    def standard(self, name: str, is_type: bool = False) -> str:
        home = next((m for m, names in _HOMES.items() if re.fullmatch(names, name)), "Prelude")
        is_type = is_type or name in _TYPES
        library = library_scope(home)
        seen = self.scope.type(name) if is_type else self.scope.value(name)
        if name not in self.hidden:
            if isinstance(seen, Entity):
                if library and seen is (library.type(name) if is_type else library.value(name)):
                    return name
            elif home != "Prelude" and not (seen.out_of_reach or seen.candidates):
                self.imports.setdefault(home, set()).add(name)
                return name
        self.qualified.add(home)
        return f"{home}.{name}"

    def entity(self, qualified: str, is_type: bool = False) -> str:
        """A constructor, top-level variable or type, by the name that the checker knows."""
        module, name = ast.split_name(qualified)
        for home in self.scope.reachable():
            if home.prefix == module:
                entity = home.defined_type(name) if is_type else home.defined_value(name)
                if entity is not None:
                    return self._reach(entity, is_type)
        raise CannotReproduceError(f"`{types.unqualified(qualified)}` is out of reach")

    def _reach(self, entity: Entity, is_type: bool) -> str:
        name, home = entity.name, entity.scope
        if home is self.scope:
            self.used[entity] = None
            return f"Main.{name}" if name in self.hidden else name
        look_up = self.scope.type if is_type else self.scope.value
        for written in (name, *(f"{each.alias}.{name}" for each in self.scope.module.imports)):
            if written not in self.hidden and look_up(written) is entity:
                return written
        if home.is_library and (home.prefix + "." == types.PRIM or name in ("NonEmpty", ":|")):
            return self.standard(name, is_type)
        if home.is_library or not home.is_exported(entity):
            raise CannotReproduceError(f"`{name}` cannot be named in `{self.scope.module.name}`")
        self.qualified.add(home.module.name)
        return f"{home.module.name}.{name}"

    def type(self, type_: Type, is_argument: bool = False) -> str | None:
        """With Integer for each variable; None if it cannot be written for certain."""
        name, arguments = type_.name, type_.arguments
        if isinstance(type_, TypeVariable):
            return None if arguments else self.standard("Integer", is_type=True)
        is_bracketed = name == types.LIST or name.startswith(types.PRIM + "(")
        written = [self.type(each, not is_bracketed) for each in arguments]
        parts = [each for each in written if each is not None]
        if len(parts) < len(written):
            return None
        if is_bracketed:
            return f"[{parts[0]}]" if name == types.LIST and parts else f"({', '.join(parts)})"
        if name == types.ARROW:
            text = " -> ".join(parts)
        elif (head := self._type_constructor(type_)) is not None:
            text = " ".join([head, *parts])
        else:
            return None
        return f"({text})" if is_argument and parts else text

    def _type_constructor(self, type_: Type) -> str | None:
        if type_.name in _CONTAINERS and type_.arguments[:1] == (types.INT,):
            return None  # an IntMap has the same model as a Map
        if type_.name == DURATION:
            return None  # and so has a DiffTime as a NominalDiffTime
        try:
            return self.entity(type_.name, is_type=True)
        except CannotReproduceError:
            if type_.name not in _CONTAINERS:
                return None
            self.qualified.add(_CONTAINERS[type_.name])
            return f"{_CONTAINERS[type_.name]}.{types.unqualified(type_.name)}"

    def import_lines(self) -> list[str]:
        module = self.scope.module
        lines = [
            f"import {home} ({', '.join(map(_import_item, sorted(names)))})"
            for home, names in sorted(self.imports.items())
        ]
        is_implicit = "NoImplicitPrelude" not in module.extensions and all(
            each.module != "Prelude" for each in module.imports
        )
        if is_implicit and "Prelude" in self.qualified:
            lines.append("import Prelude")
        return lines + [f"import qualified {home}" for home in sorted(self.qualified)]


def _import_item(name: str) -> str:
    return {"SomeException": "SomeException (..)", ":|": "NonEmpty (..)"}.get(name, name)


def string_literal(text: str) -> str:
    """In ASCII, so that it can be printed in any locale."""
    plain = text.encode("ascii", "replace").decode()
    return '"' + " ".join(plain.split()).replace("\\", "\\\\").replace('"', '\\"') + '"'
