"""Which types a reproducer can print, given the `Show` instances that it may derive."""

from stmcheck.features.reproduce.spelling import Spelling
from stmcheck.features.reproduce.world import CONTAINERS
from stmcheck.logic import sorts
from stmcheck.names.scope import Entity, Scope
from stmcheck.symbolic.representation import TIMES, Layout, field_types
from stmcheck.syntax import ast
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type, TypeVariable

_NEVER_SHOWN = (types.ARROW, types.IO, types.STM, types.TBQUEUE)


class Showing:
    """`derived` grows with the module's own types that lack an instance and can be given one."""

    def __init__(self, spelling: Spelling, layout: Layout) -> None:
        self.derived: dict[Entity, None] = {}
        self._spelling, self._layout = spelling, layout

    def can_show(self, type_: Type) -> bool:
        """False when in doubt."""
        derived = dict(self.derived)
        if not self._can_show(type_, derived):
            return False
        self.derived = derived
        self._spelling.used.update(derived)
        return True

    def instances(self) -> str:
        show = self._spelling.standard("Show", is_type=True) if self.derived else ""
        return "\n".join(f"deriving instance {show} {each.name}" for each in self.derived)

    def _can_show(self, type_: Type, derived: dict[Entity, None]) -> bool:
        if isinstance(type_, TypeVariable):
            return not type_.arguments
        if type_.name in _NEVER_SHOWN or types.cell_content(type_) is not None:
            return False
        if not all(self._can_show(each, derived) for each in type_.arguments):
            return False
        if type_.name.startswith(types.PRIM) or type_.name in (*CONTAINERS, sorts.SET_MEMBER):
            return True
        if self._layout.is_real(type_) or type_.name in TIMES:
            return True
        scope, (module, name) = self._spelling.scope, ast.split_name(type_.name)
        homes = (scope, *scope.project_imports())
        home = next((each for each in homes if each.prefix == module), None)
        entity = home.defined_type(name) if home else None
        if entity is None or entity.declaration is None:
            return False
        data = entity.declaration.syntax
        if entity in derived or _has_instance(data, homes):
            return True
        if home is not scope or not _is_plain(data):
            return False
        derived[entity] = None
        constructors = self._layout.constructors(type_)
        fields = (field for each in constructors for field in field_types(each, type_))
        return all(self._can_show(field, derived) for field in fields)


def _head(type_: ast.Type) -> str:
    while isinstance(type_, ast.TypeApply):
        type_ = type_.function
    return ast.split_name(type_.name)[1] if isinstance(type_, ast.TypeConstructor) else ""


def _has_instance(data: ast.Node, homes: tuple[Scope, ...]) -> bool:
    if not isinstance(data, ast.Data):
        return False
    instances = (each.syntax for home in homes for each in home.instances())
    return any(_head(each.class_) == "Show" for each in data.deriving) or any(
        isinstance(each, ast.Instance)
        and ast.split_name(each.class_name)[1] == "Show"
        and data.name in map(_head, each.arguments)
        for each in instances
    )


def _is_plain(data: ast.Node) -> bool:
    return (
        isinstance(data, ast.Data)
        and not data.parameters
        and not any(each.variables or each.context or each.result for each in data.constructors)
    )
