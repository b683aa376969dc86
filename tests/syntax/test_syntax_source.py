import contextlib
import random
import subprocess

import pytest

from haskell_text import body_of, parse, places_of, show
from stmcheck.syntax.module import parse_module
from stmcheck.syntax.options import Dialect
from stmcheck.syntax.source import MAX_FILE_SIZE, SourceError, decode, read_source

CPP = "{-# LANGUAGE CPP #-}\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1"]
)
def test_decoding_round_trips(encoding):
    text = "-- café\r\nf = 1"
    decoded = decode(text.encode(encoding))
    assert decoded.text == text
    assert decoded.encode(text) == text.encode(encoding)


def test_files_that_cannot_be_read(tmp_path):
    (tmp_path / "Big.hs").write_bytes(b" " * (MAX_FILE_SIZE + 1))
    for data in (b"\x7fELF\0\0", b"\0abc", bytes(range(1, 256))):
        (tmp_path / "Binary.hs").write_bytes(data)
        with pytest.raises(SourceError, match="not a text file"):
            read_source(str(tmp_path / "Binary.hs"))
    for name, message in [("Big.hs", "limit"), ("No.hs", "No such file"), (".", "regular file")]:
        with pytest.raises(SourceError, match=message):
            read_source(str(tmp_path / name))


@pytest.mark.parametrize(
    ("source", "line", "column"),
    [
        ("f = do\ta\n        x", 2, 9),
        ("f = do\r\n\ta\r\n        x\r\n", 3, 9),
        ('f = g "😀" {- é -} é\tx', 1, 21),
        ("\ufefff = x", 1, 6),
        ("a = 1 -- \u2028 \f\n\f\nf = x", 3, 5),
        ("#!/usr/bin/env runghc\nf = x", 2, 5),
        (CPP + "#define LONG a b c d\nf = LONG x", 3, 10),
        (CPP + "#define CALL(a, b) \\\n  b a\nf = CALL(1,\n  x)", 5, 3),
    ],
)
def test_positions_are_those_of_the_original(source, line, column):
    module = parse_module("M.hs", source)
    assert not module.problems
    assert places_of(module, "x") == [(line, column, "x")]


@pytest.mark.parametrize(
    ("source", "place"),
    [
        ("Prose x.\n\n> f = do\n>   x\n\nMore.", (4, 5, "x")),
        ("x = 1\n\\begin{code}\nf = x\n\\end{code}\ng = x", (3, 5, "x")),
    ],
)
def test_literate_files(source, place):
    module = parse_module("M.lhs", source)
    assert [each.names for each in module.declarations] == [("f",)]
    assert places_of(module, "x") == [place]


@pytest.mark.parametrize(
    ("condition", "macros", "holds"),
    [
        ("if __GLASGOW_HASKELL__ >= 800 && MIN_VERSION_base(4,18,0)", {}, True),
        ("if MIN_VERSION_base(4,18,0)", {"MIN_VERSION_base": "0"}, False),
        ("if MIN_VERSION_base(4,18,0)", {"MIN_VERSION_base(a,b,c)": "((b) <= 15)"}, False),
        ("if defined(mingw32_HOST_OS) || UNSET", {}, False),
        ("if !defined DEBUG /* why */", {"DEBUG": ""}, False),
        ("ifdef DEBUG", {"DEBUG": "0"}, True),
        ("ifndef MIN_VERSION_stm", {}, False),
        ("if MIN_VERSION_GLASGOW_HASKELL(9,12,1,0) && !MIN_VERSION_ghc(9,13,0)", {}, True),
        ("if 0 && 1 / 0", {}, False),
        ("if (1 + 2 * 3 == 7 ? -7 / 2 : 0) == -3", {}, True),
    ],
)
def test_conditions(condition, macros, holds):
    source = f"{CPP}#{condition}\nf = 1\n#elif 0\n#if 1\nf = 2\n#endif\n#else\nf = 3\n#endif"
    assert show(body_of(parse(source, dialect=Dialect(macros)), "f")) == ("1" if holds else "3")


MACROS = """\
#define ONE 1
#define TWICE(x) (x + x)
#define APPLY(f, x) f(x)
#define GLUE(a,b) a/**/b
#define PRIMED(a) g' a (h a)
#define QUOTED(a) g "a" a
#define GONE 5
#define UNBOXED(a,b) a +## \\\x20
  b
#undef GONE
"""
EXPANSIONS = [
    ("TWICE(TWICE(ONE))", "((1 + 1) + (1 + 1))"),
    ("UNBOXED(p,q)", "p +## q"),
    ("APPLY(TWICE,2)", "(2 + 2)"),
    ("GLUE(fo,o) GONE TWICE", "foo GONE TWICE"),
    ('g "ONE" ONE_ /* c */', 'g "ONE" ONE_'),
    ("g ONE x' ONE y' ONE", "g 1 x' ONE y' 1"),
    ("g 'x' ONE '\\'' ONE x' ONE", "g 'x' 1 '\\'' 1 x' ONE"),
    ("PRIMED(p)", "g' p (h p)"),
    ("QUOTED(p)", 'g "p" p'),
    ("p -- reads logs/*\n  + q\n  -- and */tmp\n  + r", "p + r"),
]


@pytest.mark.parametrize(("use", "expansion"), EXPANSIONS)
def test_macros(use, expansion):
    expected = show(body_of(parse(f"f = {expansion}"), "f"))
    assert show(body_of(parse(f"{CPP}{MACROS}f = {use}"), "f")) == expected


@pytest.mark.needs("ghc")
def test_macros_expand_as_under_ghc(tmp_path):
    source = CPP + MACROS + "".join(f"f{i} = {use}\n" for i, (use, _) in enumerate(EXPANSIONS))
    (tmp_path / "M.hs").write_text(source)
    subprocess.run(["ghc", "-E", "M.hs", "-o", "M.out"], cwd=tmp_path, check=True)
    theirs, ours = (
        [show(each.syntax) for each in parse(text).declarations]
        for text in ((tmp_path / "M.out").read_text(), source)
    )
    assert len(ours) == len(EXPANSIONS)
    assert ours == theirs


def test_a_recursive_macro_stops():
    assert show(body_of(parse(CPP + "#define A B x\n#define B A\nf = A"), "f")) == "(A x)"


def test_macros_that_explode_are_refused():
    definitions = "".join(f"#define M{n} M{n + 1} M{n + 1}\n" for n in range(40))
    with pytest.raises(SourceError, match=r"M\.hs:42: macros and headers expand past the limit"):
        parse(CPP + definitions + "f = M0")


def test_headers(tmp_path):
    (tmp_path / "a.h").write_text("/* A\n * header */\n#define N 7\ng = x\n")
    (tmp_path / "loop.h").write_text('#include "loop.h"\n')
    path = str(tmp_path / "M.hs")
    module = parse(CPP + '#include "a.h"\n#include <absent.h>\nf = N', path)
    assert show(body_of(module, "f")) == "7"
    assert places_of(module, "x") == [(2, 1, "#include")]
    with pytest.raises(SourceError, match="include one another"):
        parse(CPP + '#include "loop.h"', path)


def test_code_under_a_faulty_condition_is_not_trusted():
    module = parse(CPP + "f = do\n  a\n#if 1 +\n  b\n#define N 1\n#endif\ng = N\nh = 2")
    assert [each.is_broken for each in module.declarations] == [True, True, False]
    assert 4 in [problem.span.line for problem in module.problems]


ABSENT = '#include "absent.h"\n'


@pytest.mark.parametrize(
    ("before", "condition", "is_known"),
    [
        (ABSENT, "defined X", False),
        (ABSENT, "X > 1", False),
        (ABSENT, "defined(mingw32_HOST_OS) && X", True),
        (ABSENT + "#undef X\n", "defined X", True),
        (ABSENT + "#define X 1\n", "X", True),
        (ABSENT + "#define Y 1\n#ifdef X\n#undef Y\n#endif\n", "defined Y", False),
        (ABSENT + "#ifndef X\n#define X 1\n#endif\n", "X", False),
        ("#if 0\n" + ABSENT + "#endif\n", "defined X", True),
        ('#include "MachDeps.h"\n', "defined X || SIZEOF_HSCHAR == 4", True),
        ("#include <ghcconfig.h>\n", "HAVE_EVENTFD", False),
        ("{-# OPTIONS_GHC -optP-ansi #-}\n", "X", False),
        ("{-# OPTIONS_GHC -mavx2 #-}\n", "__AVX__", False),
        ("", "defined VERSION_lens", False),
        ("", "__LINE__ > 1", False),
        ("", "-1 < 0u", False),
    ],
)
def test_macros_that_cannot_be_known(before, condition, is_known):
    module = parse(f"{CPP}{before}#if {condition}\nf = 1\n#else\nf = 2\n#endif\ng = 3")
    assert {each.names: each.is_broken for each in module.declarations} == {
        ("f",): not is_known,
        ("g",): False,
    }


@pytest.mark.parametrize(
    "source",
    [
        "#ifdef X\n{-# LANGUAGE Strict #-}\n#endif\nf = 1",
        "f = do\n  a\n#ifdef X\ng = do\n#endif\n  b",
    ],
)
def test_doubt_reaches_code_outside_the_conditional(source):
    assert parse(CPP + ABSENT + source).declarations[0].is_broken


@pytest.mark.parametrize(("line", "message"), [(ABSENT, "not found"), ("#error no", "`#error`")])
def test_signs_of_another_configuration_are_reported(line, message):
    (problem,) = parse(CPP + line).problems
    assert (problem.span.line, message in problem.reason) == (2, True)


def test_mangled_files_give_problems_and_never_an_exception():
    source = (
        CPP + MACROS + "module M (f, T(..)) where\nimport A (b)\n#if ONE\n"
        "data T = T {a :: !Int} deriving Eq\n#endif\nclass C a where { m :: a }\n"
        "{- STM invariant T{a} | a > TWICE(0) -}\n"
        "{- STM contract f :: x:{y | y} -> || Ok <> Any || (Ok, Just Ok) -}\n"
        "f (T a) | a > 0 = do\n  {- STM ignore it -}\n  let b = ['x']\n  g \"s\" $ \\c -> c\n"
    )
    pieces = [*"(){}[]\"'`|=;,#\\\n\t\0é→>", "{-", "-}", "\n#else\n", " where ", "/*", "\n> "]
    chance = random.Random(1)
    broken = 0
    for _ in range(400):
        text = source
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(pieces) + text[at + chance.randint(0, 5) :]
        with contextlib.suppress(SourceError):
            module = parse_module(chance.choice(["M.hs"] * 5 + ["M.lhs"]), text)
            broken += bool(module.problems)
            for node in (*module.problems, *module.annotations, *module.declarations):
                assert 1 <= node.span.line <= node.span.end_line <= text.count("\n") + 1
    assert broken > 100
