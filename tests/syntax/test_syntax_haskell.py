import pytest

from haskell_text import body_of, parse, places_of, show
from stmcheck.syntax import ast
from stmcheck.syntax.options import Dialect
from stmcheck.syntax.walk import do_blocks


def with_extensions(extensions, source):
    return parse(source, dialect=Dialect(extensions=tuple(extensions.split())))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("f x (M.g y)", "((f x) (M.g y))"),
        ("- a + b `div` (c - 1)", "Chain([- a + b div Chain([c - 1])])"),
        ("(+ 1) (a `f`) (:) (,,) ()", "((((RightSection(+ 1) LeftSection(a f)) :) (,,)) ())"),
        ("(, a)", "Tuple([None a])"),
        ("[a, b .. c]", "Range(a b c)"),
        ("[x|x<-xs, p x]", "Comprehension(x [BindStatement(x xs) (p x)])"),
        ("f @Int x :: [a]", "Typed((ApplyType(f Int) x) ([] a))"),
        ("\\case { A -> 1 }", "Lambda([Clause([ConstructorPattern(A)] [1])])"),
        ("if | a -> b", "MultiIf([Guarded([a] b)])"),
        ("when a do b", "((when a) Do([b]))"),
        ("A {a, b = 1, ..}", "RecordConstruction(A [FieldValue(a a) FieldValue(b 1)] True)"),
        ("r {M.a = 1}", "RecordUpdate(r [FieldValue(M.a 1)])"),
        ("[0x1F, 0b11, 0o17, 1_000, 1.5e3]", "List([31 3 15 1000 '1.5e3'])"),
        ("['\\'', '\"', '\\SOH', '\\^A']", "List([\"'\" '\"' '\\x01' '\\x01'])"),
        ('"a--{-\\SO\\&H\\65\\\n\\b"', "'a--{-\\x0eHAb'"),
        ("a --> b |-- c -- d", "Chain([a --> b |-- c])"),
        ("f x.g y", "Chain([(f x) . (g y)])"),
        ("(.g x)", "RightSection(. (g x))"),
        ("M.f.g.N.h", "Chain([M.f . g . N.h])"),
        ("f $g ?h #i", "Chain([f $ g ? h # i])"),
        ("do { rec <- a; pattern rec }", "Do([BindStatement(rec a) (pattern rec)])"),
        ("größe ∘ λ'", "Chain([größe ∘ λ'])"),
    ],
)
def test_expressions(source, expected):
    assert show(body_of(parse(f"it = {source}"), "it")) == expected


@pytest.mark.parametrize(
    ("extensions", "source", "expected"),
    [
        ("OverloadedRecordDot", "f x.g", "(f GetField(x g))"),
        ("TemplateHaskell", "f $(g x)", "(f <a Template Haskell splice>)"),
        ("QuasiQuotes", 'f [q|"{-\nx = 1|] y', "((f <a quasi-quote>) y)"),
        ("RecursiveDo", "f (mdo a)", "(f <an `mdo` or qualified `do` block>)"),
        ("MagicHash", "f 1#", "(f <an unboxed literal>)"),
        ("NegativeLiterals", "f -1", "<a minus sign under NegativeLiterals or LexicalNegation>"),
        ("Strict", "\\x ~y -> x", "Lambda([Clause([BangPattern(x) y] [x])])"),
    ],
)
def test_extensions_change_the_reading(extensions, source, expected):
    assert show(body_of(with_extensions(extensions, f"it = {source}"), "it")) == expected


def test_what_is_unsupported_says_what_it_mentions():
    module = with_extensions(
        "TemplateHaskell Arrows", "a = $(g M.v)\nb = proc x -> f -< w\nrun ''T"
    )
    assert {"g", "M.v", "v"} <= body_of(module, "a").mentions
    assert "w" in module.declarations[1].syntax.mentions
    assert [d.kind for d in module.declarations] == ["value", "value", "other"]
    assert not module.problems


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("(-1)", "-1"),
        ("[a]", "ConstructorPattern(: [a ConstructorPattern([])])"),
        ("(a, _)", "ConstructorPattern((,) [a WildcardPattern()])"),
        ("x@(a : b `C` c)", "AsPattern(x ChainPattern([a : b C c]))"),
        ("!a", "BangPattern(a)"),
        ("(g -> ~a)", "ViewPattern(g LazyPattern(a))"),
        ("A{M.a, ..}", "RecordPattern(A [FieldPattern(M.a a)] True)"),
    ],
)
def test_patterns(source, expected):
    (declaration,) = parse(f"f {source} = 1").declarations
    assert show(declaration.syntax.clauses[0].patterns[0]) == expected


@pytest.mark.parametrize(
    ("source", "kind", "names", "expected"),
    [
        ("a, (+) :: T", "signature", "a +", "Signature([a +] T)"),
        ("f :: forall a.a", "signature", "f", "Signature([f] TypeForall([a] a))"),
        ("f ∷ C a ⇒ a → b", "signature", "f", "Signature([f] TypeForall([(C a)] ((-> a) b)))"),
        ("a <+> b = a", "value", "<+>", "Function(<+> [Clause([a b] [a])])"),
        ("(a `o` b) c = a", "value", "o", "Function(o [Clause([a b c] [a])])"),
        ("x :: T = 1", "value", "x", "PatternBinding(TypedPattern(x T) [1])"),
        ("a : b = c", "value", "a b", "PatternBinding(ChainPattern([a : b]) [c])"),
        ("infixr 5 +, `a`", "fixity", "+ a", "FixityDeclaration(right 5 [+ a])"),
        ("type S a = (a, ())", "synonym", "S", "Synonym(S [a] (((,) a) ()))"),
        (
            "data T a = A {x, y :: !a} deriving stock Eq deriving Ord via X",
            "data",
            "T",
            "Data(T [a] [ConstructorDeclaration(A [Field(x a True) Field(y a True)])]"
            " [Deriving(Eq stock) Deriving(Ord via X)])",
        ),
        (
            "data T a where A :: Eq b => !b -> T b",
            "data",
            "T",
            "Data(T [a] [ConstructorDeclaration(A [Field(b True)] [(Eq b)] (T b))])",
        ),
        ("class B a => C a where m :: a", "class", "C", "Class(C [a] [(B a)] [Signature([m] a)])"),
        ("instance B a => M.C [a]", "instance", "M.C", "Instance(M.C [([] a)] [(B a)])"),
        ("deriving newtype instance C T", "instance", "C", "Instance(C [T] Deriving(C newtype))"),
        ('foreign import ccall "s" f :: T', "foreign", "f", "Foreign(f T)"),
        ("type family F a", "other", "F", "<a type family>"),
    ],
)
def test_declarations(source, kind, names, expected):
    (declaration,) = parse(source).declarations
    assert (declaration.kind, declaration.names) == (kind, tuple(names.split()))
    assert show(declaration.syntax) == expected


def test_header_and_imports():
    module = parse("""
        {-# LANGUAGE LambdaCase,
                     NoImplicitPrelude #-}
        module A.B (f, T(.., (:+)), module X, (M.<+>),) where
        import safe qualified "p" C.D as E hiding (x)
        import F qualified
    """)
    assert module.name == "A.B"
    assert module.extensions == {"LambdaCase", "NoImplicitPrelude"}
    assert show(module.exports) == (
        "[Item(value f) Item(type T [:+] True) Item(module X) Item(value M.<+>)]"
    )
    assert show(module.imports) == "[Import(C.D E True True [Item(value x)] p) Import(F F True)]"


@pytest.mark.parametrize(
    "source",
    [
        "module M where { import A; f 0 = let a = 1; b = 2 in a; f n =\nn\n; g = do { x; y } }",
        "module M where {\n  import A;\n  f 0 = 1;\n  f n =\n n;\n  g = do x\n         y\n}",
        "module M where\n  import A\n  f 0 = 1; f n = n\n  g = do\n    x\n    y",
        "import A\nf 0 = R {\na = 1\n}\nf n = n\ng = do x; y",
    ],
)
def test_explicit_braces_and_semicolons(source):
    module = parse(source)
    assert not module.problems
    assert [each.module for each in module.imports] == ["A"]
    assert len(module.declarations[0].syntax.clauses) == 2
    assert show(body_of(module, "g")) == "Do([x y])"


def test_statement_and_comment_spans():
    module = parse("""
        f = do
          a <- (g 1)  -- one
          when a $ do
            h "é" {- two -}

        g = 1
    """)
    outer, inner = do_blocks(module.declarations[0].syntax)
    statements = [module.source_text(each.span) for each in outer.statements]
    assert statements == ["a <- (g 1)", 'when a $ do\n    h "é"']
    assert [module.source_text(span) for span in module.comments] == ["-- one", "{- two -}"]
    assert module.declaration_at(inner.span) is module.declarations[0]
    assert module.declarations[0].mentions == {"f", "a", "g", "when", "$", "h"}


@pytest.mark.parametrize(
    "equation",
    [
        "f",
        "f n",
        "f n =",
        "f n = (n +",
        "f n n + 1",
        "f + 1",
        "f (n = 1",
        'f n = "open',
        "f n = do",
        "f n = do\n  x <- n",
        "f n = R {a =",
        "f n = if n then",
        "f n = 1 {- open",
        "f n m = 1",
        "f n | n = 1\n| otherwise = 2",
        "f n = let a = 1; a = 2 in a",
    ],
)
@pytest.mark.parametrize("extensions", ["", "TemplateHaskell"])
def test_one_broken_equation_breaks_its_function_and_nothing_else(equation, extensions):
    module = with_extensions(extensions, f"a = 1\nf 0 = 0\n{equation}\nb = x\n")
    states = [(d.names, d.is_broken) for d in module.declarations]
    assert states == [(("a",), False), (("f",), True), (("b",), False)]
    assert places_of(module, "x") == [(4 + equation.count("\n"), 5, "x")]
    assert len(module.problems) == 1


def test_typing_a_declaration_never_disturbs_its_neighbours():
    typed = [
        "-- a comment",
        "{- STM invariant T{a} | a > 0 -}",
        "instance C T where\n  m (T a) = a",
        "deriving instance Eq T",
        "data T = T {a :: Int} deriving (Eq)",
        'double x\n  | x > 0 = do\n      y <- g "s"\n      pure [y]\n  where g = id',
    ]
    for text in typed:
        for length in range(len(text) + 1):
            module = parse(f"before = 1\n{text[:length]}\nafter = 2\n")
            assert show(body_of(module, "before")) == "1", text[:length]
            assert show(body_of(module, "after")) == "2", text[:length]


def test_equations_that_stand_apart_conflict():
    module = parse("f 0 = 1\ng = 2\nf n = 3")
    assert [each.is_broken for each in module.declarations] == [True, False, True]


@pytest.mark.parametrize(
    "body", ["(" * 5000 + "x" + ")" * 5000, "do " * 5000 + "x", "\\x -> " * 5000 + "x"]
)
def test_deep_nesting_is_refused(body):
    module = parse(f"f = {body}\ng = 1")
    assert ["limit of 100" in problem.reason for problem in module.problems] == [True]


def test_a_long_chain_is_not_deep():
    chain = body_of(parse("f = " + " + ".join("x" * 2000)), "f")
    assert isinstance(chain, ast.Chain)
    assert len(chain.items) == 3999
