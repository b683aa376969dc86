"""What may stand at a place in an annotation, and which of its own variables are in scope there."""

from dataclasses import dataclass, field, replace
from enum import Enum, auto

from stmcheck.features.complete.answers import Meaning, NameKind
from stmcheck.features.complete.comment import CLOSERS, Comment, Token, open_brackets
from stmcheck.features.complete.entities import (
    describe,
    describe_field,
    entity_named,
    fields_of,
    locals_of,
    variable_type,
)
from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax.lexer import is_variable

Tokens = tuple[Token, ...]


class Slot(Enum):
    SUBJECT = auto()  # the start of an invariant
    FUNCTION = auto()
    PATTERN = auto()
    FIELD = auto()
    STATE_PATTERN = auto()
    CONTRACT = auto()
    PREDICATE = auto()
    PROSE = auto()


@dataclass(frozen=True, slots=True)
class Context:
    slot: Slot
    variables: dict[str, Meaning] = field(default_factory=dict)
    record: Entity | None = None  # the constructor whose field is wanted
    is_about_state: bool = False


def context_at(scope: Scope, comment: Comment, start: int) -> Context:
    """For the name that starts at an offset, or is about to."""
    before = tuple(token for token in comment.tokens if token.end <= start)
    match comment.keyword.text:
        case "invariant":
            return _in_invariant(scope, comment, before)
        case "contract" | "assume":
            return _in_contract(scope, comment, before)
    return Context(Slot.PROSE)


def _in_invariant(scope: Scope, comment: Comment, before: Tokens) -> Context:
    tokens = comment.tokens
    first = tokens[0].text if tokens else ""
    bar = next((i for i, t in enumerate(tokens) if t.text == "|" and not t.depth), None)
    bar = None if first in ("if", "case", "let") else bar
    if not before:
        variables = _pattern_variables(scope, comment, tokens[: bar or 0])
        return Context(Slot.SUBJECT, variables, is_about_state=bar is None)
    if first == "in" and (bar is None or len(before) <= bar):
        return Context(Slot.FUNCTION if len(before) == 1 else Slot.PROSE)
    if bar is None or len(before) <= bar:
        variables = _pattern_variables(scope, comment, tokens[:bar])
        if record := _record_awaiting_field(scope, before):
            return Context(Slot.FIELD, variables, record)
        if bar is not None or (first[0].isupper() and open_brackets(before)[:1] == [1]):
            return Context(Slot.PATTERN, variables)
        variables = {}
    elif first == "in":
        variables = locals_of(entity_named(scope, tokens[1].text)) if bar == 2 else {}
    else:
        variables = _pattern_variables(scope, comment, tokens[:bar])
    variables |= _inner_variables(comment, 0 if bar is None else bar + 1, len(before))
    return Context(Slot.PREDICATE, variables, is_about_state=True)


def _in_contract(scope: Scope, comment: Comment, before: Tokens) -> Context:
    tokens = comment.tokens
    if not any(token.text in ("::", "∷") for token in before):
        return Context(Slot.FUNCTION if [t.text for t in before] in ([], ["("]) else Slot.PROSE)
    variables: dict[str, Meaning] = {}
    slot, record, in_state, opened = Slot.CONTRACT, None, False, 0
    bare: int | None = None  # the depth of the bars around bare predicates
    brace: int | None = None  # the depth of the braces of a refinement
    for index, token in enumerate(tokens[: len(before) + 1]):
        following = tokens[index + 1].text if index + 1 < len(tokens) else ""
        if slot is Slot.CONTRACT and is_variable(token.text):
            if following.startswith(":") and following != "::":
                variables[token.text] = _bound(comment, token, "Names an argument.")
            elif tokens[index - 1].text in ("[", ",") and following in (",", "]", ""):
                when = "before" if tokens[index - 1].text == "[" else "after"
                prose = f"The contents of a variable {when} the action."
                variables[token.text] = _bound(comment, token, prose)
        if index == len(before):
            break
        if slot is Slot.CONTRACT and token.text == "{":
            slot, brace, opened = (
                Slot.STATE_PATTERN if in_state else Slot.PATTERN,
                token.depth,
                index,
            )
            pattern = _until(tokens[index + 1 :], token.depth + 1, ("|",))
            bound = _pattern_variables(scope, comment, pattern)
            variables |= {n: _of_state(scope, m) if in_state else m for n, m in bound.items()}
        elif brace is not None:
            if token.text == "}" and token.depth == brace:
                slot, brace = Slot.CONTRACT, None
            elif token.text == "|" and token.depth == brace + 1 and slot is not Slot.PREDICATE:
                slot, opened = Slot.PREDICATE, index
        elif token.text == "|" and bare in (None, token.depth):
            in_state = bare is None
            slot, bare = (Slot.PREDICATE, token.depth) if in_state else (Slot.CONTRACT, None)
            opened = index
        elif token.text == "||" and bare is None:
            in_state = not in_state
    if slot is Slot.PREDICATE:
        variables |= _inner_variables(comment, opened + 1, len(before))
    elif slot is Slot.PATTERN and (record := _record_awaiting_field(scope, before[opened + 1 :])):
        slot = Slot.FIELD
    return Context(slot, variables, record, in_state)


def _of_state(scope: Scope, variable: Meaning) -> Meaning:
    """In the pattern of a state part, a name is a top-level variable, perhaps with a prime."""
    for name, when in ((variable.name, "before"), (variable.name[:-1], "after")):
        entity = entity_named(scope, name) if variable.name in (name, name + "'") and name else None
        if entity and variable_type(entity):
            prose = f"The contents of `{name}` {when} the action."
            return replace(describe(name, entity), name=variable.name, prose=prose)
    return variable


def _record_awaiting_field(scope: Scope, before: Tokens) -> Entity | None:
    brace = next(reversed(open_brackets(before)), 0)
    if not brace or before[brace].text != "{" or before[-1].text not in ("{", ","):
        return None
    entity = entity_named(scope, before[brace - 1].text)
    return entity if entity and entity.kind == "constructor" else None


def _pattern_variables(scope: Scope, comment: Comment, pattern: Tokens) -> dict[str, Meaning]:
    found: dict[str, Meaning] = {}
    for index, token in enumerate(pattern):
        following = pattern[index + 1].text if index + 1 < len(pattern) else ""
        if record := _record_awaiting_field(scope, pattern[:index]):
            named = {each.name: each for each in fields_of(record) if each.name}
            if token.text == "..":
                start = open_brackets(pattern[:index])[-1]
                taken = {t.text for t in pattern[start:index] if t.depth == token.depth}
                found |= {
                    n: describe_field(record, f, n) for n, f in named.items() if n not in taken
                }
            elif token.text in named and following != "=":
                found[token.text] = describe_field(record, named[token.text], token.text)
        elif is_variable(token.text) and following != "=":
            found[token.text] = _pattern_variable(scope, comment, pattern[:index], token)
    return found


def _pattern_variable(scope: Scope, comment: Comment, before: Tokens, token: Token) -> Meaning:
    plain = _bound(comment, token, "Bound by a pattern of this annotation.")
    constructor, fields = None, []
    if before and before[-1].text == "=":
        constructor = _record_awaiting_field(scope, before[:-2])
        fields = [each for each in fields_of(constructor) if each.name == before[-2].text]
    else:
        start = next(reversed(open_brackets(before)), -1) + 1
        peers = [t.text for t in before[start:] if t.depth == token.depth and t.text not in CLOSERS]
        while "," in peers:
            del peers[: peers.index(",") + 1]
        peers = [peer for peer in peers if peer not in ("!", "~")]
        if peers and peers[0][0].isupper() and "@" not in peers:
            constructor = entity_named(scope, peers[0])
            fields = list(fields_of(constructor)[len(peers) - 1 :])
    if constructor is None or not fields:
        return plain
    return replace(describe_field(constructor, fields[0], token.text), definition=plain.definition)


def _inner_variables(comment: Comment, start: int, cursor: int) -> dict[str, Meaning]:
    """Those of the lambdas, `let`s, `case`s and generators around the token numbered `cursor`."""
    tokens, found = comment.tokens, dict[str, Meaning]()
    around = {-1, *open_brackets(tokens[:cursor])}
    for index in range(start, len(tokens)):
        token = tokens[index]
        if next(reversed(open_brackets(tokens[:index])), -1) not in around:
            continue
        binders: Tokens = ()
        if token.text in ("\\", "of", "let", ";") and index < cursor:
            binders = _until(tokens[index + 1 :], token.depth, ("->", "=", "|"))
        elif token.text in ("|", ","):
            rest = tokens[index + 1 :]
            pattern = _until(rest, token.depth, ("<-", ","))
            binders = pattern if [t.text for t in rest[len(pattern) :][:1]] == ["<-"] else ()
        for binder in binders:
            if is_variable(binder.text):
                found[binder.text] = _bound(comment, binder, "Bound in this condition.")
    return found


def _until(tokens: Tokens, depth: int, stops: tuple[str, ...]) -> Tokens:
    for index, token in enumerate(tokens):
        is_stop = token.depth == depth and token.text in stops
        if is_stop or token.depth < depth:
            return tokens[:index]
    return tokens


def _bound(comment: Comment, token: Token, prose: str) -> Meaning:
    span = comment.span(token.start, token.end)
    return Meaning(token.text, NameKind.VARIABLE, token.text, prose, span)
