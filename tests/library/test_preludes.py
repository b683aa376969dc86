"""What the other preludes add, against the packages of Debian that define the same functions."""

# ruff: noqa: E501

import pytest

from library_expressions import expressions
from library_kit import Cases, skip_without

SHARED = expressions(r"""
    headMay xs ; lastMay xs ; tailMay xs ; initMay xs ; minimumMay xs ; maximumMay xs ; atMay xs n
    headDef n xs ; lastDef n xs ; tailSafe xs ; initSafe xs
    C.lookup n pairs ; C.keys (M.fromList pairs) ; C.setToList (S.fromList xs)
    Short.unpack (Short.toShort (Short.fromShort (Short.pack (map toEnum (map abs xs))) <> mempty))
    (Short.length (Short.pack [1, 2]), Short.null Short.empty)
    Basic.map f mx ; mx Basic.>> Just xs Basic.++ Just ys
""")
FOLDS = expressions(r"""
    U.toList IT ; U.null IT ; U.length IT ; U.sum IT ; U.product IT ; U.elem n IT ; U.notElem n IT
    U.all p IT ; U.any p IT ; U.foldr g n IT ; U.foldl' g n IT ; U.concatMap (: [n]) IT
    U.foldM (\i j -> ([i], j)) n IT ; U.for_ IT (\i -> ([i], ())) ; U.mapM_ (\i -> ([i], ())) IT
""")
SEQUENCES = expressions(r"""
    Q.cons n IT ; Q.snoc IT n ; Q.reverse IT ; Q.take n IT ; Q.drop n IT ; Q.filter p IT ; Q.delete n IT
    Q.takeWhile p IT ; Q.dropWhile p IT ; snd (Q.splitAt n IT) ; snd (Q.partition p IT) ; fst (Q.span p IT)
    snd (Q.break p IT) ; maybe IT snd (Q.uncons IT) ; Q.catMaybes (fmap (const mx) IT)
    Q.replicate (abs n) m `asTypeOf` IT ; Q.singleton n `asTypeOf` IT ; Q.find p IT
""")
SETS = expressions(r"""
    C.insertSet n IT ; C.deleteSet n IT ; C.union IT (C.setFromList ys) ; C.difference IT (C.singletonSet n)
    C.intersection IT (C.setFromList ys)
""")
MAPS = expressions(r"""
    C.insertMap n m IT ; C.deleteMap n IT ; C.insertWith g n m IT ; C.adjustMap f n IT ; C.alterMap (const mx) n IT
    C.union (C.singletonMap n m) IT ; C.difference IT (C.mapFromList [(n, m)])
""")
IMPORTS = {
    "Basic": "BasicPrelude",
    "C": "Data.Containers",
    "H": "Data.HashMap.Strict",
    "HS": "Data.HashSet",
    "M": "Data.Map",
    "Q": "Data.Sequences",
    "S": "Data.Set",
    "Seq": "Data.Sequence",
    "Short": "Data.ByteString.Short",
    "U": "Data.MonoTraversable.Unprefixed",
}


@pytest.mark.needs("ghc")
def test_the_functions_of_other_preludes_agree_with_ghc(tmp_path):
    skip_without([*IMPORTS.values(), "Safe"])
    imports = "".join(f"import qualified {real} as {short}\n" for short, real in IMPORTS.items())
    plain = "import Control.Exception (Exception)\nimport Safe\n"
    cases = Cases(plain + imports, extensions="FlexibleContexts TypeFamilies")
    lists = ["xs", "(Seq.fromList xs)"]
    for expression in SHARED:
        cases.add(expression, samples=5)
        cases.add(expression, samples=3, holes=0.25)
    for form, group, containers in [
        ("{}", FOLDS, [*lists, "(M.fromList pairs)", "(S.fromList xs)"]),
        ("U.toList ({})", SEQUENCES, lists),
        ("map (`C.notMember` ({})) [-1 .. 4]", SETS, ["(S.fromList xs)", "(HS.fromList xs)"]),
        (
            "map (\\i -> C.findWithDefault 9 i ({})) [-1 .. 4]",
            MAPS,
            ["(M.fromList pairs)", "(H.fromList pairs)"],
        ),
    ]:
        for expression in group:
            for container in containers:
                cases.add(form.format(expression.replace("IT", container)), samples=3)
    cases.assert_agreement(tmp_path)
