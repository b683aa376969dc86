"""Prints the interpreter's values as `show` would."""

from stmcheck.logic import sorts
from stmcheck.logic.notation import quoted, real
from stmcheck.logic.printer import show_value
from stmcheck.logic.reals import Real
from stmcheck.replay import times
from stmcheck.replay.interpreter import Interpreter
from stmcheck.replay.values import Cell, CrashError, Data, Native, StuckError, Thunk
from stmcheck.symbolic.representation import PICO, field_types
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type

_APPLICATION = 10
_LONGEST = 200
# Newtypes of the library that are shown as what they wrap.
_TRANSPARENT = frozenset(
    {
        sorts.HASHED_KEY,
        "Model.Set.Set",
        "Model.HashMap.HashMap",
        "Model.HashSet.HashSet",
        "Model.StrictText.Text",
        "Model.LazyText.Text",
        "Model.LazyByteString.ByteString",
    }
)
_ARRAY = "Model.Array.Array"
_BYTES = "Model.ByteString.ByteString"
_SEQUENCE = "Model.Sequence.Seq"


def show(
    interpreter: Interpreter, thunk: Thunk, type_: Type, precedence: int = 0, strict: bool = False
) -> str:
    """What crashes is `undefined`, and what cannot be had is `_`, unless `strict`."""
    try:
        return _show(interpreter, thunk, type_, precedence, strict)
    except (CrashError, StuckError, RecursionError) as error:
        if strict:
            raise
        return "undefined" if isinstance(error, CrashError) else "_"


def _show(
    interpreter: Interpreter, thunk: Thunk, type_: Type, precedence: int, strict: bool
) -> str:
    layout = interpreter.layout
    interpreter.spend()
    value = interpreter.force(thunk)
    if isinstance(value, int) and (text := times.show(value, type_)) is not None:
        return f"({text})" if precedence > 6 and value < 0 and type_.name == PICO else text
    constructors = layout.constructors(type_)
    if constructors and layout.is_erased(constructors[0]):
        value = Data(constructors[0], (thunk,))
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, int):
        if type_ == types.CHAR:
            return show_value(value, layout.sort(type_))
        return f"({value})" if value < 0 and precedence > 6 else str(value)
    if isinstance(value, Real) and layout.sort(type_).is_real():
        number, own = real(value, layout.sort(type_))
        return f"({number})" if precedence > own else str(number)
    if isinstance(value, Native):
        return f"({value.text})" if precedence else value.text
    if not isinstance(value, Data):
        return f"<{types.unqualified(type_.name)}>" if isinstance(value, Cell) else "_"
    constructor = value.constructor
    if constructor.type_name == types.LIST:
        return _list(
            interpreter,
            value,
            field_types(constructors[-1], type_)[0] if constructors else types.UNKNOWN,
            strict,
        )
    name = types.unqualified(constructor.name)
    parts = list(zip(value.fields, field_types(constructor, type_), strict=True))
    if constructor.type_name in _TRANSPARENT:
        return show(interpreter, *parts[0], precedence, strict)
    if constructor.type_name == _BYTES:
        return _bytes(interpreter, value.fields[0])
    if (text := _container(interpreter, value, type_, strict)) is not None:
        return f"({text})" if precedence > _APPLICATION else text
    if name.startswith("("):
        return f"({','.join(show(interpreter, *part, 0, strict) for part in parts)})"
    if constructor.labels:
        shown = (
            f"{label} = {show(interpreter, *part, 0, strict)}"
            for label, part in zip(constructor.labels, parts, strict=True)
        )
        text = f"{name} {{{', '.join(shown)}}}"
    else:
        words = [show(interpreter, *part, _APPLICATION + 1, strict) for part in parts]
        is_infix = name.startswith(":") and len(words) == 2
        text = f" {name} ".join(words) if is_infix else " ".join([name, *words])
    return f"({text})" if parts and precedence > _APPLICATION else text


def _container(interpreter: Interpreter, value: Data, type_: Type, strict: bool) -> str | None:
    name = value.constructor.type_name
    if name == sorts.MAP:
        return f"fromList {_entries(interpreter, value, type_, strict)}"
    if name not in (_SEQUENCE, _ARRAY):
        return None
    parts = zip(value.fields, field_types(value.constructor, type_), strict=True)
    *ends, items = (show(interpreter, *part, 0, strict) for part in parts)
    return f"listArray ({','.join(ends)}) {items}" if ends else f"fromList {items}"


def _entries(interpreter: Interpreter, value: Data, type_: Type, strict: bool) -> str:
    words: list[str] = []
    while value.fields and (strict or len(words) < _LONGEST):
        key, item, rest = value.fields
        key_type, item_type, _ = field_types(value.constructor, type_)
        word = show(interpreter, key, key_type, 0, strict)
        if item_type.name != sorts.SET_MEMBER:
            word = f"({word},{show(interpreter, item, item_type, 0, strict)})"
        words.append(word)
        value = _data(interpreter, rest)
    return f"[{','.join(words + ['...'] * bool(value.fields))}]"


def _bytes(interpreter: Interpreter, thunk: Thunk) -> str:
    codes = []
    while (value := _data(interpreter, thunk)).fields:
        code, thunk = interpreter.force(value.fields[0]), value.fields[1]
        if not isinstance(code, int):
            raise StuckError("a byte that is not known")
        codes.append(code)
    return quoted(codes, '"')


def _data(interpreter: Interpreter, thunk: Thunk) -> Data:
    interpreter.spend()
    value = interpreter.force(thunk)
    if not isinstance(value, Data):
        raise StuckError("a value that is not known")
    return value


def _list(interpreter: Interpreter, value: Data, element: Type, strict: bool) -> str:
    items: list[Thunk] = []
    ending = None
    while value.fields and ending is None:
        interpreter.spend()
        items.append(value.fields[0])
        rest = value.fields[1]
        try:
            following = interpreter.force(rest)
        except (CrashError, StuckError, RecursionError):
            ending = show(interpreter, rest, types.UNKNOWN, 0, strict)
        else:
            assert isinstance(following, Data)
            value, ending = following, "_" if len(items) >= _LONGEST and not strict else None
    words = [show(interpreter, item, element, 0, strict) for item in items]
    if ending is not None:
        return f"({' : '.join([*words, ending])})"
    if element == types.CHAR and all(item.value is not None for item in items):
        string: tuple[object, ...] = (0,)
        for item in reversed(items):
            string = (1, item.value, string)
        return show_value(string, interpreter.layout.sort(types.list_of(element)))
    return f"[{','.join(words)}]"
