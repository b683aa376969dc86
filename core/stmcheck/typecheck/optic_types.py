"""The types of van Laarhoven optics, which are of a higher rank.

Note [Packed optics]
`forall f. Functor f => (a -> f b) -> s -> f t` is read as that type at one functor, `OneFocus a b`,
from which every other instance can be had again. A traversal, a getter and a fold each have such a
functor. So an optic can be an argument or a field with no type left unknown, and each use *unpacks*
it. At the end of a signature the quantifier just moves out, and nothing is packed.
"""

from collections.abc import Callable, Collection, Sequence

from stmcheck.typecheck.modules import BASE
from stmcheck.typecheck.types import ARROW, Type, TypeConstructor, function, substitute

OPTIC = "Model.Optic."
_FUNCTOR, _APPLICATIVE, _CONTRAVARIANT = (
    BASE + "Functor",
    BASE + "Applicative",
    OPTIC + "Contravariant",
)
_PROFUNCTORS = {OPTIC + "Profunctor", OPTIC + "Choice"}
_CLASSES = {
    OPTIC + "OneFocus": (_FUNCTOR,),
    OPTIC + "ManyFoci": (_APPLICATIVE,),
    OPTIC + "OneView": (_FUNCTOR, _CONTRAVARIANT),
    OPTIC + "ManyViews": (_APPLICATIVE, _CONTRAVARIANT),
}
_PLAIN = ("Model.Functors.Const", "Model.Identity.Identity")


def _sides(type_: Type, resolve: Callable[[Type], Type] = lambda each: each) -> Sequence[Type]:
    """`a`, `f b`, `s` and `f t`, of an optic; else nothing."""
    if type_.name != ARROW or len(type_.arguments) != 2:
        return ()
    halves = [resolve(each) for each in type_.arguments]
    if any(each.name != ARROW or len(each.arguments) != 2 for each in halves):
        return ()
    a, inner, s, outer = (resolve(each) for half in halves for each in half.arguments)
    is_same = inner.name == outer.name and len(inner.arguments) == len(outer.arguments) > 0
    return (a, inner, s, outer) if is_same else ()


def packed(variables: Sequence[str], context: Sequence[Type], body: Type) -> Type | None:
    """For a `forall`; None if it is no optic. The profunctor of a prism or an iso is the arrow."""
    classes = {
        v: {c.name for c in context if c.arguments[:1] and c.arguments[0].name == v}
        for v in variables
    }
    arrows = {
        v: TypeConstructor(ARROW) for v in variables if classes[v] and classes[v] <= _PROFUNCTORS
    }
    sides = _sides(body := substitute(body, arrows))
    if not sides or [v for v in variables if v not in arrows] != [sides[1].name]:
        return None
    a, inner = sides[:2]
    wanted = classes[inner.name] - ({_FUNCTOR} if _APPLICATIVE in classes[inner.name] else set())
    name = next((name for name, each in _CLASSES.items() if wanted == set(each)), None)
    if name is None:
        return None
    return substitute(body, {inner.name: TypeConstructor(name, (a, inner.arguments[-1]))})


def opened(type_: Type, invent: Callable[[], Type]) -> tuple[Type, tuple[Type, ...]]:
    """A signature, with a variable for the functor of an optic at its end, and the constraints."""
    if (sides := _sides(type_)) and sides[1].name in _CLASSES:
        a, inner, s, outer = sides
        f = invent()
        ends = [type(f)(f.name, each.arguments[-1:]) for each in (inner, outer)]
        classes = tuple(TypeConstructor(each, (f,)) for each in _CLASSES[inner.name])
        return function(function(a, ends[0]), function(s, ends[1])), classes
    if type_.name != ARROW or len(type_.arguments) != 2:
        return type_, ()
    result, context = opened(type_.arguments[1], invent)
    return (function(type_.arguments[0], result) if context else type_), context


def unpacker(type_: Type, resolve: Callable[[Type], Type]) -> str | None:
    """The function of the library that unpacks a value of this type, if it is a packed optic."""
    sides = _sides(resolve(type_), resolve)
    if not sides or sides[1].name not in _CLASSES:
        return None
    return f"{OPTIC}from{sides[1].name.removeprefix(OPTIC)}"


def is_lens(type_: Type, context: Sequence[Type]) -> bool:
    sides = _sides(type_)
    on_it = (c.name for c in context if sides and any(a.name == sides[1].name for a in c.arguments))
    return list(on_it) == [_FUNCTOR]


def is_optic(type_: Type, classes_of: Callable[[str], Collection[str]]) -> bool:
    """Whether a function gives an optic. `classes_of` has the constraints on a type variable."""
    while type_.name == ARROW and len(type_.arguments) == 2:
        if sides := _sides(type_):
            classes = set(classes_of(name := sides[1].name))
            if name in _PLAIN or (classes and classes <= {_FUNCTOR, _APPLICATIVE, _CONTRAVARIANT}):
                return True
        type_ = type_.arguments[1]
    return False
