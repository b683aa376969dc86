"""The pragmas that bear on what optimised code does: RULES and NOINLINE."""

import re
from collections.abc import Iterator

from stmcheck.syntax.lexer import TOKEN, is_operator, is_variable, lex

_PRAGMA = re.compile(r"\{-#\s*RULES\b(.*?)#-\}", re.DOTALL | re.IGNORECASE)
_NAME = re.compile(r'(?:^|;)\s*"[^"\n]*"\s*(?:\[[\s~\d]*\])?', re.MULTILINE)
_NOT_INLINED = re.compile(r"\{-#\s*(?i:NOT?INLINE|OPAQUE)\s+(\S+?)\s*#-\}")


def never_inlined(text: str) -> frozenset[str]:
    return frozenset(name.strip("()") for name in _NOT_INLINED.findall(text))


def rewritten_names(text: str) -> frozenset[str]:
    """Unqualified: the function at the head of each rule."""
    rules = (rule for pragma in _PRAGMA.findall(text) for rule in _NAME.split(pragma)[1:])
    return frozenset(name for rule in rules for name in _head(lex(rule).skeleton))


def _head(rule: str) -> Iterator[str]:
    left = re.sub(r"^(?:\s*(?:forall\b|∀)(?:\([^()]*(?:\([^()]*\)[^()]*)*\)|[^.(])*\.)*", "", rule)
    tokens = TOKEN.findall(re.sub(r"\b(?:[A-Z][\w']*\.)+", "", left))
    names, depth = list[str](), 0
    for before, token in zip(["", *tokens], tokens, strict=False):
        depth += (token in ("(", "[")) - (token in (")", "]"))
        if token == "=":
            break
        is_infix = (is_operator(token) and token != "@") or (before == "`" and is_variable(token))
        if depth == 0 and is_infix:
            names.insert(0, token)
        elif is_variable(token) or is_operator(token):
            names.append(token)
    yield from names[:1]
