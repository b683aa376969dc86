import subprocess
import sys

import pytest

from haskell_text import parse, show
from stmcheck.syntax import ast


def only(source):
    module = parse(source)
    (annotation,) = module.annotations
    return module, annotation


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sum a == b", "Chain([(sum a) == b])"),
        ("a || b ==> c", "Chain([a || b ==> c])"),
        ("null [x | x <- a]", "(null Comprehension(x [BindStatement(x a)]))"),
        ('a == "|" -- why | not\n', "Chain([a == '|'])"),
        ("L{a, ..} | a", "a RecordPattern(L [FieldPattern(a a)] True)"),
        ("G n m\n| n <=\nm", "Chain([n <= m]) ConstructorPattern(G [n m])"),
        ("in main | a", "a main"),
        ("inRange a", "(inRange a)"),
    ],
)
def test_invariants(text, expected):
    assert show(only(f"{{- STM invariant {text} -}}")[1]) == f"InvariantAnnotation({expected})"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{x | x} -> Ok", "Function(Predicate(x x) Ok())"),
        ("p:Ok -> (Ok, Any)", "Function(p Ok() Constructor((,) [Ok() Any()]))"),
        ("(Ok -> Ok) -> Any", "Function(Function(Ok() Ok()) Any())"),
        ("Just Nothing -> Ok", "Function(Constructor(Just [Constructor(Nothing)]) Ok())"),
        ("|| {c | c || d} <> Any || Ok", "State(Predicate(c Chain([c || d])) Any() Ok())"),
        (
            "a:TVar[t,t'] -> | p || q <> (t <> t') | Any",
            "Function(a TVar(t t') BareState(Chain([p || q]) Chain([t <> t']) Any()))",
        ),
    ],
)
def test_contracts(text, expected):
    _, annotation = only(f"{{- STM contract f :: {text} -}}")
    assert show(annotation.contract).replace("Contract", "") == expected


def test_other_spellings():
    assert show(only("{-# CONTRACT (+.) :: Ok #-}")[1]) == "ContractAnnotation(+. OkContract())"
    assert show(only("{-STM assume M.f :: Ok-}")[1]) == "ContractAnnotation(M.f OkContract() True)"


def test_spans_inside_an_annotation():
    module, annotation = only("f = 1\n{- STM invariant\tT{é} |\n   g é  -}")
    assert module.source_text(annotation.pattern.span) == "T{é}"
    assert module.source_text(annotation.predicate.span) == "g é"
    assert (annotation.predicate.span.line, annotation.predicate.span.column) == (3, 4)


@pytest.mark.parametrize(
    ("text", "message", "place"),
    [
        ("invariant", "needs a predicate", ""),
        ("invariant T a |", "needs a predicate", "|"),
        ("invariant a >", "not valid Haskell", "a >"),
        ("invariant a, b", "not valid Haskell", "a, b"),
        ("invariant f x | x", "pattern is not valid Haskell", "f x"),
        ("invariant (a > 0", "`(` is never closed", "("),
        ("invariant a) && (b", "`)` closes nothing", ")"),
        ("contract f Ok", "expected `::`", "Ok"),
        ("contract f :: Ok ->", "expected a contract", ">"),
        ("contract f :: {x} -> Ok", "expected `|`", "}"),
        ("contract f :: Ok Ok", "expected the end", "Ok"),
        ("contract f :: || Ok || Ok", "expected `<>`", "||"),
        ("ignore", "needs a reason", "{- STM ignore -}"),
    ],
)
def test_errors_name_the_cause_and_place(text, message, place):
    module, problem = only(f"{{- STM {text} -}}")
    assert problem.is_error
    assert message in problem.message
    assert module.source_text(problem.span) == place


def test_limits_and_unclosed_annotations():
    assert "limit" in only("{- STM invariant " + "(" * 200 + "a" + ")" * 200 + " -}")[1].message
    first, second = parse("{- STM invariant a\nf = 1\n{- STM invariant b -}").annotations
    assert "never closed" in first.message
    assert isinstance(second, ast.InvariantAnnotation)


@pytest.mark.parametrize(
    "opening",
    ["STM invarient", "stm invariant", "STM Invariant", "STM: invariant", "STM invraiatn"],
)
def test_near_misses(opening):
    module, problem = only(f"{{- {opening} a -}}")
    assert not problem.is_error
    assert (module.source_text(problem.span), problem.replacement) == (opening, "STM invariant")


@pytest.mark.parametrize(
    "source",
    ["{- STM is handy -}", 'f = "{- STM invariant a -}"', "{- {- STM invariant a -} -}"],
)
def test_prose(source):
    assert not parse(source).has_annotations


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("a = 1\n@\nf :: T\nf 0 = 1\nf n = 2\ng = 3", "f :: T\nf 0 = 1\nf n = 2"),
        ("f :: T\n@\nf = 1\ng = 3", "f = 1"),
        ("@\nf :: T\ng = 3\nf = 1", "f = 1"),
        ("f = do\n  a\n  @\n  b $ do\n    c\n  d", "b $ do\n    c"),
        ("f = a\n  where\n    @\n    a :: T\n    a = 1\n    b = 2", "a :: T\n    a = 1"),
        ("f = @ a\ng = 1", "g = 1"),
        ("f = 1\n@", None),
    ],
)
def test_what_ignore_covers(source, target):
    module, annotation = only(source.replace("@", "{- STM ignore it's (fine -}"))
    assert annotation.reason == "it's (fine"
    assert (annotation.target and module.source_text(annotation.target)) == target


def test_a_module_without_annotations_does_not_load_their_parser():
    program = (
        "import sys; from stmcheck.syntax.module import parse_module;"
        "parse_module('M.hs', 'f = 1 {- STM is handy -}').annotations;"
        "print('parsimonious' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"
