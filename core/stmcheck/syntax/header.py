"""The parts of a module that say what it sees and shows: pragmas, exports and imports."""

import re
from collections.abc import Iterable
from typing import Literal

from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.lexer import SYMBOL, lex
from stmcheck.syntax.options import extensions_in_options, split_options

_PRAGMA = re.compile(r"\{-#\s*(LANGUAGE|OPTIONS_GHC|OPTIONS)\s(.*?)#-\}", re.DOTALL | re.IGNORECASE)
_IMPLIED = {
    "TemplateHaskell": ("TemplateHaskellQuotes",),
    "Strict": ("StrictData",),
    "RebindableSyntax": ("NoImplicitPrelude",),
    "DoRec": ("RecursiveDo",),
}
_IMPORT = re.compile(
    r"""import\s+(?:safe\s+)?(?P<before>qualified\b)?\s*(?P<package>"[^"]*")?\s*
    (?P<module>[^\W\d_a-z][\w'.]*+)\s*(?P<after>qualified\b)?\s*(?:as\s+(?P<alias>[\w'.]+))?\s*
    (?P<hiding>hiding\b)?\s*(?P<rest>.*)""",
    re.DOTALL | re.VERBOSE,
)
_NAME = rf"(?:[^\W\d][\w'.#]*+|\(\s*(?:[\w']+\.)*{SYMBOL}++\s*\))"
_ITEM = re.compile(
    rf"""[\s,]*+(?:(module|type|pattern|data)\b\s*(?![\s,)']))?({_NAME})\s*
    (\((?:[^()]|\([^()]*\))*+\))?\s*(?=,|$)""",
    re.VERBOSE,
)


def extensions_of(defaults: Iterable[str], comments: Iterable[str]) -> frozenset[str]:
    """Holds `X` or `NoX`, whichever was asked for last."""
    requested = list(defaults)
    for comment in comments:
        if pragma := _PRAGMA.match(comment):
            if pragma[1].upper() == "LANGUAGE":
                requested += re.findall(r"\w+", lex(pragma[2]).skeleton)
            else:
                requested += extensions_in_options(split_options(pragma[2]))
    extensions: set[str] = set()
    for request in requested:
        for name in (request, *_IMPLIED.get(request, ())):
            extensions.discard(name[2:] if re.match("No[A-Z]", name) else "No" + name)
            extensions.add(name)
    return frozenset(extensions)


def options_of(comments: Iterable[str]) -> list[str]:
    pragmas = filter(None, map(_PRAGMA.match, comments))
    texts = (each[2] for each in pragmas if each[1].upper() != "LANGUAGE")
    return [word for text in texts for word in split_options(text)]


def parse_import(span: Span, skeleton: str, text: str) -> ast.Import | None:
    """None if not even the module's name can be read."""
    if not (found := _IMPORT.match(skeleton)):
        return None
    rest = found["rest"].strip()
    items = parse_items(span, rest) if rest else None
    is_broken = items is None and bool(rest or found["hiding"])
    return ast.Import(
        span,
        found["module"],
        found["alias"] or found["module"],
        is_qualified=bool(found["before"] or found["after"]),
        is_hiding=bool(found["hiding"]),
        items=items,
        package=text[slice(*found.span("package"))][1:-1] if found["package"] else None,
        is_broken=is_broken,
    )


def parse_items(span: Span, skeleton: str) -> tuple[ast.Item, ...] | None:
    """A list in brackets; None if it is malformed. Each item gets the span of the whole."""
    if not (skeleton.startswith("(") and skeleton.endswith(")")):
        return None
    text = skeleton[1:-1].rstrip(", \n")
    items = []
    position = 0
    while position < len(text):
        if not (found := _ITEM.match(text, position)):
            return None
        position = found.end()
        keyword, name = found[1], found[2].strip("() \n")
        namespace: Literal["value", "type", "module"] = "value"
        if keyword == "module":
            namespace = "module"
        elif keyword == "type" or (not keyword and (found[3] or ast.is_constructor_name(name))):
            namespace = "type"
        parts = found[3][1:-1].split(",") if found[3] else []
        children = [part.split()[-1] for raw in parts if (part := raw.strip("() \n"))]
        named = tuple(ast.split_name(child)[1] for child in children if child != "..")
        items.append(ast.Item(span, namespace, name, named, ".." in children))
    return tuple(items)
