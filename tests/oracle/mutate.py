"""Small changes to Haskell text that keep it well typed."""

import re

ALIKE = [
    group.split()
    for group in (
        "+ -",
        "< <= > >= == /=",
        "&& ||",
        "div quot mod rem",
        "min max",
        "take drop",
        "takeWhile dropWhile filter",
        "head last sum length",
        "tail init reverse",
        "insert delete",
        "when unless",
        "all any",
        "abs negate",
        "elem notElem",
        "modifyTVar modifyTVar'",
        "Set.insert Set.delete",
        "Set.member Set.notMember",
        "Set.union Set.intersection Set.difference",
        "Map.member Map.notMember",
    )
]
IDLE = dict.fromkeys(["writeTVar", "modifyTVar", "modifyTVar'"], r"(\_ _ -> pure ())")
IDLE["check"] = r"(\_ -> pure ())"
TOKEN = re.compile(r"""--.*|"[^"]*"|(?:[A-Z]\w*\.)*[A-Za-z_][\w']*|\d+|[-!#$%&*+./<=>?@\\^|~:]+""")


def replacements(text, token, variables):
    word = token.group()
    if word.isdigit():
        return [str(other) for other in (int(word) - 1, int(word) + 1) if other >= 0]
    if word == "subtract":
        return ["(+)"]
    if word in ("+", "-") and text[: token.start()].endswith("(") and text[token.end()] != ")":
        return ["`subtract`"] if word == "+" else []
    group = next((group for group in (*ALIKE, *variables) if word in group), ())
    return [other for other in group if other != word]


def changes(text, variables=(), spared=()):
    """Each text with another operator, constant or variable.

    `variables` are groups of one type, and `spared` are ranges of the text to leave alone.
    """
    return [
        text[: token.start()] + other + text[token.end() :]
        for token in TOKEN.finditer(text)
        if not any(start <= token.start() < end for start, end in spared)
        for other in replacements(text, token, variables)
    ]


def droppings(text):
    """Each text in which one write or one `check` does nothing."""
    return [
        text[: token.start()] + IDLE[token.group()] + text[token.end() :]
        for token in TOKEN.finditer(text)
        if token.group() in IDLE
    ]


def change(random, text, variables=()):
    return random.choice(changes(text, variables) or [text])
