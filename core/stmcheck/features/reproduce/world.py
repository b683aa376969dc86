"""Writes the values of a counterexample, and the statements that create its variables."""

from collections.abc import Iterator
from typing import NamedTuple

from stmcheck.features.reproduce.spelling import CannotReproduceError, Spelling
from stmcheck.logic import sorts
from stmcheck.logic.reals import ZERO, Real
from stmcheck.logic.terms import Term
from stmcheck.replay import times
from stmcheck.replay.concretise import Concretiser
from stmcheck.replay.show import show
from stmcheck.replay.values import (
    Abstract,
    Cell,
    CrashError,
    Data,
    Native,
    Primitive,
    StuckError,
    Thunk,
)
from stmcheck.symbolic.representation import CELLS, MOMENT, TIMES, field_types
from stmcheck.syntax import ast
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type, TypeVariable

_TEXTS = ("Model.StrictText.Text", "Model.LazyText.Text")
_BYTES = ("Model.ByteString.ByteString", "Model.LazyByteString.ByteString")
_WRAPPERS = (sorts.HASHED_KEY, "Model.Set.Set", "Model.HashMap.HashMap", "Model.HashSet.HashSet")
_SEQUENCE = "Model.Sequence.Seq"
CONTAINERS = (*_TEXTS, *_BYTES, *_WRAPPERS, _SEQUENCE, sorts.MAP)
_DEEPEST_DEFAULT = 6


class Variable(NamedTuple):
    code: str
    type: Type


class World:
    def __init__(self, concretiser: Concretiser, spelling: Spelling) -> None:
        self.statements: list[str] = []
        self.variables: dict[Cell, Variable] = {}
        self._concretiser, self._spelling = concretiser, spelling
        self._interpreter, self._layout = concretiser.interpreter, concretiser.evaluator.layout
        self._top_level = {concretiser.cell(t): t for t in concretiser.evaluator.cells.top_level}

    def typed(self, thunk: Thunk | None, type_: Type, name: str) -> str:
        """The value, with its type where that can be written."""
        text, written = self.value(thunk, type_, name), self._spelling.type(type_)
        if written is None or (self._layout.holds(type_) & CELLS and not _has_variable(type_)):
            return bare(text)
        is_lambda = text.startswith("(\\")
        return f"{text if is_lambda else bare(text)} :: {written}"

    def value(self, thunk: Thunk | None, type_: Type, name: str, depth: int = 0) -> str:
        """An atom. With no thunk, any value will do. A new variable is called after `name`."""
        self._interpreter.refuel()
        try:
            return self._value(thunk, type_, name, depth)
        except (StuckError, CrashError) as error:
            raise _unwritable(name, type_) from error

    def _value(self, thunk: Thunk | None, type_: Type, name: str, depth: int) -> str:
        constructors = self._layout.constructors(type_)
        if thunk is None:
            thunk = self._anything(type_, name, depth)
        value = self._interpreter.force(thunk)
        if type_.name in (*_TEXTS, *_BYTES) or type_ == types.list_of(types.CHAR):
            text = show(self._interpreter, thunk, type_, strict=True)
            return text if type_.name == types.LIST else self._apply("fromString", text)
        if type_.name in TIMES and isinstance(value, int):
            return self._time(value, type_)
        if constructors and self._layout.is_erased(constructors[0]):
            value = Data(constructors[0], (thunk,))
        match value:
            case Real() if not self._layout.sort(type_).format:
                return f"({value.numerator} {self._spelling.standard('/')} {value.denominator})"
            case bool():
                return self._spelling.standard(str(value))
            case int() | Real() | Native():
                return show(self._interpreter, thunk, type_, 11)
            case Abstract(number) if isinstance(type_, TypeVariable):
                return f"({number})" if number < 0 else str(number)
            case Cell():
                return self._variable(value, type_, name)
            case Primitive(name="primReturn") if type_.name == types.STM:
                return self._apply(
                    "return", self.value(value.arguments[0], type_.arguments[0], name)
                )
            case Data():
                return self._data(value, type_, name, depth)
        raise _unwritable(name, type_)

    def _time(self, picoseconds: int, type_: Type) -> str:
        seconds = f"({times.decimal(picoseconds)})"
        return self._apply("posixSecondsToUTCTime", seconds) if type_.name == MOMENT else seconds

    def _anything(self, type_: Type, name: str, depth: int) -> Thunk:
        if self._layout.is_real(type_):
            return Thunk(value=ZERO)
        if isinstance(type_, TypeVariable) or type_.name in types.INTEGER_RANGES:
            return Thunk(value=0)
        if types.cell_content(type_) is not None:
            return Thunk(value=Cell())
        constructors = self._layout.constructors(type_)
        if not constructors or depth > _DEEPEST_DEFAULT:
            raise _unwritable(name, type_)
        simplest = min(constructors, key=lambda each: len(each.fields))

        def part(field: Type) -> Thunk:
            return Thunk(
                compute=lambda: self._interpreter.force(self._anything(field, name, depth + 1))
            )

        fields = tuple(map(part, field_types(simplest, type_)))
        if type_ == types.BOOL:
            return Thunk(value=False)
        return (
            fields[0] if self._layout.is_erased(simplest) else Thunk(value=Data(simplest, fields))
        )

    def _data(self, value: Data, type_: Type, name: str, depth: int) -> str:
        constructor = value.constructor
        parts = list(zip(value.fields, field_types(constructor, type_), strict=True))
        if type_.name == types.LIST:
            element = type_.arguments[0]
            items = (self.value(item, element, name, depth) for item, _ in self._links(value))
            return f"[{', '.join(map(bare, items))}]"
        if type_.name == sorts.MAP:
            return self._apply("fromList", f"[{', '.join(self._entries(value, type_, name))}]")
        if type_.name in _WRAPPERS:
            return self.value(*parts[0], name, depth)
        if type_.name == _SEQUENCE:
            return self._apply("fromList", self.value(*parts[0], name, depth))
        if type_.name == types.TBQUEUE:
            queue = self._interpreter.force(value.fields[0])
            assert isinstance(queue, Cell)
            return self._variable(queue, type_, name, self.value(*parts[1], name))
        if constructor.name.startswith(types.PRIM + "("):
            return f"({', '.join(bare(self.value(*part, name, depth)) for part in parts)})"
        if constructor.refined_result and _has_variable(type_):
            raise CannotReproduceError(f"the type of `{name}` depends on its constructor")
        head = ast.prefix_form(self._spelling.entity(constructor.name))
        words = []
        for position, part in enumerate(parts):
            label = constructor.labels[position] if constructor.labels else name
            try:
                words.append(self.value(*part, label, depth + 1))
            except CannotReproduceError:
                is_lazy = not (constructor.strict[position] or constructor.is_newtype)
                if not is_lazy or not self._layout.holds(type_) & CELLS:
                    raise
                words.append(self._apply("error", f'"the counterexample has no {label}"'))
        return f"({' '.join([head, *words])})" if words else head

    def _links(self, value: Data) -> Iterator[tuple[Thunk, ...]]:
        while value.fields:
            self._interpreter.spend()
            yield value.fields
            rest = self._interpreter.force(value.fields[-1])
            assert isinstance(rest, Data)
            value = rest

    def _entries(self, value: Data, type_: Type, name: str) -> Iterator[str]:
        key_type, item_type = type_.arguments
        for key, item, _ in self._links(value):
            text = bare(self.value(key, key_type, name))
            if item_type.name != sorts.SET_MEMBER:
                text = f"({text}, {bare(self.value(item, item_type, name))})"
            yield text

    def _apply(self, function: str, argument: str) -> str:
        return f"({self._spelling.standard(function)} {argument})"

    def include(self, term: Term) -> None:
        """A top-level variable is set even where nothing else names it."""
        cell = self._concretiser.cell(term)
        if cell in self._top_level:
            self._variable(cell, term.sort.type, "")

    def _variable(self, cell: Cell, type_: Type, name: str, capacity: str = "") -> str:
        if cell in self.variables:
            return self.variables[cell].code
        if type_.name == types.TSEM:
            raise CannotReproduceError("what a `TSem` holds cannot be read")
        is_new = cell not in self._top_level
        if is_new:
            code = self._spelling.fresh(f"{name if name.isidentifier() else 'some'}Var")
        else:
            code, type_ = self._named(self._top_level[cell])
        self.variables[cell] = Variable(code, type_)
        if not is_new and cell.initial is None:
            return code
        content = self.typed(cell.initial, content_type(type_), name)
        content = f"({content})" if " " in content else content
        kind = types.unqualified(type_.name)
        if is_new:
            create = {"TVar": "%newTVarIO {}", "TMVar": "%maybe %newEmptyTMVarIO %newTMVarIO {}"}
            template = create.get(kind, f"%new{kind}IO {capacity}".strip())
            self.statements.append(f"{code} <- {self._spelling.code(template).format(content)}")
            steps = [] if kind in create else [f"%mapM_ (%write{kind} {{0}}) {{1}}"]
        else:
            steps = _RESETS[kind]
        for step in steps:
            template = self._spelling.code(f"%atomically ({step})")
            self.statements.append(template.format(code, content))
        return code

    def _named(self, term: Term) -> Variable:
        """A top-level variable, or a field of a top-level record."""
        label, _, numbered = str(term.head).partition("#")
        qualified = numbered.rpartition(".")[0]
        type_ = self._layout.program.binding(qualified).type
        name = self._spelling.entity(qualified)
        if type_.name == types.TBQUEUE or types.cell_content(type_) is not None:
            return Variable(name, type_)
        for constructor in self._layout.constructors(type_):
            if label in constructor.labels:
                field = self._spelling.entity(f"{ast.split_name(constructor.name)[0]}.{label}")
                position = constructor.labels.index(label)
                return Variable(f"({field} {name})", field_types(constructor, type_)[position])
        raise CannotReproduceError(f"a variable inside `{name}` has no name")


_RESETS = {
    "TVar": ["%writeTVar {0} {1}"],
    "TMVar": ["%tryTakeTMVar {0} >> %mapM_ (%putTMVar {0}) {1}"],
    "TQueue": ["%flushTQueue {0} >> %mapM_ (%writeTQueue {0}) {1}"],
    "TBQueue": ["%flushTBQueue {0} >> %mapM_ (%writeTBQueue {0}) {1}"],
    "TChan": ["%mapM_ (%writeTChan {0}) {1}"],
}


def content_type(variable: Type) -> Type:
    return types.cell_content(variable) or types.list_of(variable.arguments[0])


def bare(atom: str) -> str:
    """Without its outer brackets, unless those of a tuple."""
    depth = 0
    for character in atom:
        depth += (character in "([") - (character in ")]")
        if character in "\"'" or (character == "," and depth == 1):
            return atom
    return atom[1:-1] if atom.startswith("(") and atom != "()" else atom


def _has_variable(type_: Type) -> bool:
    return isinstance(type_, TypeVariable) or any(map(_has_variable, type_.arguments))


def _unwritable(name: str, type_: Type) -> CannotReproduceError:
    return CannotReproduceError(
        f"no value of type `{types.show_type(type_)}` can be written for `{name}`"
    )
