"""Writes out what `makeLenses` and its kin would generate, so that no splice has to be run.

The text names the library's functions under the qualifier `OPTIC`, which needs no import. That
has a meaning only in a module whose splices turn out to be those of a lens library.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from stmcheck.span import Span
from stmcheck.syntax import ast

OPTIC = "Model'Optic."

_SPLICE = re.compile(
    r"(?P<bracket>\$\(\s*)?(?P<maker>(?:[A-Z][\w']*\.)*(?P<name>make\w+))\s*(?P<pairs>\[[^]]*\])?"
    r"\s*''\s*(?P<type>[A-Z][\w']*)\s*(?(bracket)\))\s*"
)
_PAIR = re.compile(r'\(\s*"([\w\']+)"\s*,\s*"([\w\']+)"\s*\)')


class Splice(NamedTuple):
    maker: str  # as written
    type_name: str
    pairs: Sequence[tuple[str, str]]  # of a field and its lens, for `makeLensesFor`

    @property
    def name(self) -> str:
        return ast.split_name(self.maker)[1]


def splice_in(text: str) -> Splice | None:
    found = _SPLICE.fullmatch(text)
    if not found or bool(found["pairs"]) != (found["name"] == "makeLensesFor"):
        return None
    listed = found["pairs"] or "[]"
    if _PAIR.sub("", listed).strip("[], \n"):
        return None
    return Splice(found["maker"], found["type"], _PAIR.findall(listed))


def generated(
    splice: Splice, data: ast.Data, written: Callable[[Span], str], taken: set[str]
) -> Iterator[str]:
    """The declarations. `taken` has the classes of the module so far, and gains the new ones."""
    if any(each.result or each.variables or each.context for each in data.constructors):
        return
    types = {
        field.name: " ".join(written(field.type.span).split())
        for constructor in data.constructors
        for field in constructor.fields
        if field.name
    }
    underscored = {f: _lower(f[1:]) for f in types if f[0] == "_" and f[1:2].isalpha()}
    match splice.name:
        case "makeLenses":
            yield from (_optic(name, data, field) for field, name in underscored.items())
        case "makeLensesFor" if len({name for _, name in splice.pairs}) == len(splice.pairs):
            yield from (_optic(name, data, f) for f, name in splice.pairs if f in types)
        case "makeClassy":
            yield from _classy(data, underscored, types)
        case "makeFields":
            yield from _overloaded(data, types, taken)
        case "makePrisms":
            yield from (_prism(data, each) for each in data.constructors if each.name[0] != ":")


def prefixed(type_name: str, field: str) -> str | None:
    """What is left of a field's name after that of its type: `size` of `_poolSize`."""
    rest = field.removeprefix("_").removeprefix(_lower(type_name))
    return _lower(rest) if rest[:1].isupper() else None


def _lower(name: str) -> str:
    return name[:1].lower() + name[1:]


def _applied(constructor: ast.ConstructorDeclaration, arguments: Sequence[str]) -> str:
    name = ast.prefix_form(constructor.name)
    return f"({' '.join([name, *arguments])})"


def _optic(name: str, data: ast.Data, field: str) -> str:
    """A lens, or a traversal if some constructor lacks the field."""
    equations = []
    for constructor in data.constructors:
        old = [f"x{n}" for n in range(len(constructor.fields))]
        new = [
            "new" if f.name == field else x for f, x in zip(constructor.fields, old, strict=True)
        ]
        body = f"{OPTIC}pure {_applied(constructor, old)}"
        if "new" in new:
            body = f"{OPTIC}fmap (\\new -> {_applied(constructor, new)}) (k x{new.index('new')})"
        equations.append(f"{name} k {_applied(constructor, old)} = {body}")
    return "\n".join(equations)


def _prism(data: ast.Data, constructor: ast.ConstructorDeclaration) -> str:
    old, new = ([f"{x}{n}" for n in range(len(constructor.fields))] for x in "xy")
    build = f"\\({', '.join(new)}) -> {_applied(constructor, new)}"
    name, focus = f"_{constructor.name}", f"k ({', '.join(old)})"
    equations = [f"{name} k {_applied(constructor, old)} = {OPTIC}fmap ({build}) ({focus})"]
    for other in data.constructors:
        if other is not constructor:
            same = _applied(other, [f"x{n}" for n in range(len(other.fields))])
            equations.append(f"{name} _ {same} = {OPTIC}pure {same}")
    return "\n".join(equations)


def _kind(data: ast.Data, field: str) -> str:
    is_total = all(any(f.name == field for f in each.fields) for each in data.constructors)
    return OPTIC + ("Lens'" if is_total else "Traversal'")


def _block(head: str, items: Sequence[str]) -> str:
    return "\n  ".join([f"{head} where", *"\n".join(items).split("\n")])


def _classy(data: ast.Data, lenses: Mapping[str, str], types: Mapping[str, str]) -> Iterator[str]:
    whole, parameters = _lower(data.name), " ".join(data.parameters)
    subject = f"({data.name} {parameters})"
    members = [f"{whole} :: {OPTIC}Lens' whole' {subject}"]
    for field, name in lenses.items():
        inner = _block(f"{name} k = {whole} (inner' k)", [_optic("inner'", data, field)])
        members += [f"{name} :: {_kind(data, field)} whole' ({types[field]})", inner]
    dependency = f" {parameters} | whole' -> {parameters}" if parameters else ""
    yield _block(f"class Has{data.name} whole'{dependency}", members)
    yield _block(f"instance Has{data.name} {subject} {parameters}", [f"{whole} = {OPTIC}id"])


def _overloaded(data: ast.Data, types: Mapping[str, str], taken: set[str]) -> Iterator[str]:
    for field, type_ in types.items():
        if name := prefixed(data.name, field):
            class_ = f"Has{name[0].upper()}{name[1:]}"
            if class_ not in taken:
                taken.add(class_)
                yield _block(
                    f"class {class_} s a | s -> a", [f"{name} :: {_kind(data, field)} s a"]
                )
            head = f"instance {class_} ({' '.join([data.name, *data.parameters])}) ({type_})"
            yield _block(head, [_optic(name, data, field)])
