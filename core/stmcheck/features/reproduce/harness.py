"""The few functions that reproducers share. Each is written only if it is used."""

from collections.abc import Iterable

from stmcheck.features.reproduce.spelling import Spelling
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type

_FUNCTIONS = {
    "attempt": """\
-- A transaction that blocks or throws commits nothing, and so breaks nothing.
{attempt} :: %STM a -> %IO a
{attempt} action = do
  outcome <- %try (%atomically (%orElse (%fmap %Just action) (%return %Nothing)))
  case outcome of
    %Right (%Just result) -> %return result
    %Left problem | {isCrash} problem -> %throwIO problem
    _ -> %putStrLn "ok: nothing is committed" >> %exitSuccess""",
    "expect": """\
{expect} :: %String -> %STM %Bool -> %IO ()
{expect} claim test = do
  holds <- %atomically test
  if holds then %putStrLn ("ok: " ++ claim) else {failWith} (claim ++ " does not hold")""",
    "expectFinite": """\
{expectFinite} :: %Show a => %STM a -> %IO ()
{expectFinite} contents = do
  text <- %fmap %show (%atomically contents)
  {expect} "finiteness" (%return (%not (%any (`%elem` ["NaN", "Infinity"]) (go text))))
  where go text = [word | (token, rest) <- %lex text, token /= "", word <- token : go rest]""",
    "failOnCrash": """\
{failOnCrash} :: %IO () -> %IO ()
{failOnCrash} action = %catch action $ \\problem ->
  if {isCrash} problem then {failWith} ("it crashes: " ++ %show problem) else %throwIO problem""",
    "isCrash": """\
{isCrash} :: %SomeException -> %Bool
{isCrash} (%SomeException problem) = %elem (%show (%typeOf problem))
  ["ErrorCall", "PatternMatchFail", "ArithException", "AssertionFailed", "NoMethodError",
   "RecSelError", "RecConError", "RecUpdError"]""",
    "failWith": """\
{failWith} :: %String -> %IO ()
{failWith} reason = %putStrLn ("FAILED: " ++ reason) >> %exitFailure""",
    "display": """\
{display} :: %String -> (a -> %String) -> %STM a -> %IO ()
{display} label shown contents = do
  text <- %fmap shown (%atomically contents)
  %length text `%seq` %putStrLn ("  " ++ label ++ " = " ++ text)""",
    "unshown": """\
{unshown} :: a -> %String
{unshown} value = value `%seq` "<no Show instance>\"""",
    "contents": """\
-- What a variable holds, as an invariant sees it.
class HasContents variable held | variable -> held where
  {contents} :: variable -> %STM held
instance HasContents (%TVar a) a where
  {contents} = %readTVar
instance HasContents (%TMVar a) (%Maybe a) where
  {contents} = %tryReadTMVar
instance HasContents (%TQueue a) [a] where
  {contents} queue = %flushTQueue queue >>= \\items -> items <$ %mapM_ (%writeTQueue queue) items
instance HasContents (%TBQueue a) [a] where
  {contents} queue = %flushTBQueue queue >>= \\items -> items <$ %mapM_ (%writeTBQueue queue) items
instance HasContents (%TChan a) [a] where
  {contents} channel = %cloneTChan channel >>= go
    where go copy = %tryReadTChan copy >>= %maybe (%return []) (\\x -> %fmap (x :) (go copy))""",
}
IMPLICATION = "infixr 0 ==>\n(==>) :: %Bool -> %Bool -> %Bool\np ==> q = %not p || q"


class Harness(dict[str, str]):
    """`harness[name]` is what that function is called in this program."""

    def __init__(self, spelling: Spelling) -> None:
        super().__init__()
        self._spelling = spelling
        self._texts: dict[str, str] = {}

    def __missing__(self, name: str) -> str:
        self[name] = self._spelling.fresh_top_level(name)
        self._texts[name] = self._spelling.code(_FUNCTIONS[name]).format_map(self)
        return self[name]

    def reader(self, variables: Iterable[Type]) -> str:
        """A function that gives the contents of any of them."""
        if all(each.name == types.TVAR for each in variables):
            return self._spelling.standard("readTVar")
        return self["contents"]

    def extensions(self) -> set[str]:
        return (
            {"FlexibleContexts", "FlexibleInstances", "FunctionalDependencies"}
            if "contents" in self
            else set()
        )

    def texts(self) -> list[str]:
        return [self._texts[name] for name in _FUNCTIONS if name in self._texts]
