import random

import pytest
from lsprotocol import types

from stmcheck.span import Span
from stmcheck_lsp.drift import Drift
from stmcheck_lsp.markup import Paragraph, render
from stmcheck_lsp.positions import LineIndex


def test_users_text_stays_text_in_markdown():
    prose = "see [x](command:run) <b>\n# and `a * b`"
    paragraph = Paragraph(
        "Heading",
        prose,
        '"```"',
        table=[["name", "value"], ["a_b", '"x | `<i>`\\"'], ["c", "[1,\n 2]"]],
        steps=[("line 1 of *A*.hs", "![i](u)")],
    )
    assert render([paragraph], markdown=True).split("\n") == [
        r"**Heading**: see \[x\]\(command\:run\) \<b\> \# and `a * b`",
        *("````haskell", '"```"', "````", ""),
        *("| name | value |", "| :-- | :-- |"),
        r'| `a_b` | "x \| \`\<i\>\`\\" |',
        *("| `c` | `[1, 2]` |", ""),
        r"1. *line 1 of \*A\*\.hs*: \!\[i\]\(u\)",
    ]


def span_of(text, start, end):
    def place(offset):
        return text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)

    return Span("f", *place(start), *place(end))


def word_in(text):
    return span_of(text, text.index("WORD"), text.index("WORD") + 4)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("is_whole", [False, True])
def test_a_place_follows_edits_around_it(newline, is_whole):
    rng = random.Random(5)

    def noise():
        return "".join(rng.choices(["a", " ", "\t", "😀", newline], k=rng.randrange(8)))

    for _ in range(300):
        parts = [noise(), noise(), noise(), "WORD", noise(), noise(), noise()]
        original, drift = word_in("".join(parts)), Drift("f")
        for index in rng.choices([0, 1, 2, 4, 5, 6], k=4):
            old, start = "".join(parts), len("".join(parts[:index]))
            span, parts[index] = span_of(old, start, start + len(parts[index])), noise()
            if is_whole:
                drift.record((1, 1), old, "".join(parts))
            else:
                replaced = LineIndex(old, "utf-16").slice(span)
                drift.record((span.line, span.column), replaced, parts[index])
        assert drift.moved(original) == word_in("".join(parts))


def test_a_reformatted_text_keeps_its_places_and_a_deleted_one_does_not():
    old, new = "a\nb\n  f WORD x\nc\nd\n", "z\na\nb\n    f WORD y\nc\n"
    drift = Drift("f")
    drift.record((1, 1), old, new)
    assert drift.moved(word_in(old)) == word_in(new)
    assert drift.moved(Span("f", 5, 1, 5, 2)) is None
    assert drift.moved(Span("other", 5, 1, 5, 2)) == Span("other", 5, 1, 5, 2)


def test_a_position_past_the_end_is_the_end():
    beyond = types.Range(types.Position(0, 1), types.Position(9, 9))
    lines = LineIndex("ab\r\nc", "utf-8")
    assert lines.slice(lines.span("f", beyond)) == "b\r\nc"
