"""The fixities of well-known operators, for when their source is out of reach."""

from collections.abc import Sequence
from functools import cache

from stmcheck.names.fixity import DEFAULT_FIXITY, Fixity

_ASSOCIATIVITIES = {"l": "left", "r": "right", "n": "none"}

# By the beginnings of module names. `l1 & <&>` says `infixl 1 &, <&>`.
_DECLARED = {
    "": """
        r0 $ $! $!! seq deepseq par pseq; l0 on; l1 & <&> >>= >>; r1 =<< >=> <=< >>> <<< ^>> >>^;
        r2 || +++; r3 && *** &&&; l3 <|>; n4 == /= < <= > >= elem notElem;
        l4 <$> <$ $> <*> <* *> <**> <$!> >$< >$ $< >$$<; r5 ++ :|; l5 .|.; l6 + - xor; r6 <>;
        l7 * / div mod quot rem % .&.; r8 ^ ^^ **; r9 .; l9 !!;
        l8 shift shiftL shiftR rotate rotateL rotateR unsafeShiftL unsafeShiftR
    """,
    "Control.Arrow": "r2 |||; r5 <+>",
    "Data.List": r"n5 \\; l9 !?",
    "Data.List.NonEmpty": "r5 <|",
    "Data.Map Data.IntMap Data.Set Data.IntSet Data.HashMap": r"l9 \\ ! !?",
    "Data.Array Data.Vector": "l9 ! // !?",
    "Data.Sequence": "r5 <| >< :<| :<; l5 |> :|> :>",
    "Data.ByteString": "r5 cons cons'; l5 snoc",
    "Data.Text": "r5 cons",
    "Data.Strict": "n2 :!:",
    "System.FilePath": "r5 </>; r7 <.> -<.>",
    "Control.Monad.Class.MonadTime": "r9 addTime",
    "Control.Lens Lens.Micro Optics": """
        l8 ^. ^.. ^? ^?! ^@..; r4 .~ %~ ?~ +~ -~ *~ <>~ ||~ &&~ %%~; r8 #;
        n4 .= %= ?= += -= *= <>= ||= &&= %%= <%= <+= <-= <.= <<.= <<%=; r2 <~
    """,
    "Control.Lens Lens.Micro": "l5 failing; r2 zoom magnify",
    "Optics": "l9 %",
    "Data.Aeson Data.Yaml": "r8 .= .?=; l9 .: .:? .:! .!=",
    "Prettyprinter Data.Text.Prettyprint": "r6 <+>",
    "Text.PrettyPrint": "l5 $$ $+$",
    "Text.Parsec Text.Megaparsec Data.Attoparsec": "n0 <?>",
    "Text.Parsec Text.ParserCombinators.Parsec": "r1 <|>",
    "Test.QuickCheck Test.Tasty.QuickCheck": "r0 ==>; r1 .&&. .||. .&.; n4 === =/=",
    "Test.Hspec": """
        n1 shouldBe shouldSatisfy shouldReturn shouldThrow shouldContain shouldMatchList
        shouldStartWith shouldEndWith shouldNotBe shouldNotSatisfy shouldNotReturn shouldNotContain
    """,
    "Test.HUnit Test.Tasty.HUnit": "n1 @? @=? @?= ~? ~=? ~?=; r0 ~:",
    "Servant": "r3 :<|>",
    "Data.Conduit Conduit": "r2 .|",
    "Pipes": "l7 >->",
    "Database.PostgreSQL.Simple Database.SQLite.Simple": "r3 :.",
}


@cache
def _by_name() -> dict[str, dict[str, Fixity]]:
    table: dict[str, dict[str, Fixity]] = {}
    for homes, text in _DECLARED.items():
        for code, *names in map(str.split, text.split(";")):
            fixity = Fixity(_ASSOCIATIVITIES[code[0]], int(code[1]))
            for name in names:
                table.setdefault(name, {}).update(dict.fromkeys(homes.split(" "), fixity))
    return table


def known_fixity(name: str, modules: Sequence[str]) -> Fixity | None:
    """Of an unqualified name that one of the modules supplies; None if it is in doubt."""
    homes = _by_name().get(name, {})
    found = {
        fixity
        for home, fixity in homes.items()
        if any(module.startswith(home) for module in modules)
    }
    if not found and (name[0].isalpha() or name[0] == "_"):
        return DEFAULT_FIXITY
    found = found or set(homes.values())
    return found.pop() if len(found) == 1 else None
