# ruff: noqa: F811
import json
import re

import pytest
from lsprotocol import types

from editor_kit import client, editor, on_line  # noqa: F401
from folders import VERDICTS
from stmcheck.analysis import Analysis, apply_edits, insertions
from stmcheck.cli.main import main
from stmcheck.guessing.exploring import null_space

HEADER = """\
module M where
import Control.Concurrent.STM
import qualified Data.Set as S
"""
STACK = """\
data Stack a = Stack {items :: TVar [a], depth :: TVar Integer}
new = Stack <$> newTVarIO [] <*> newTVarIO 0
push s x = modifyTVar (items s) (x :) >> modifyTVar (depth s) (+ 1)
pop s = readTVar (items s) >>= \\xs -> case xs of
  [] -> retry
  y : ys -> y <$ (writeTVar (items s) ys >> modifyTVar (depth s) (subtract 1))
dup s = modifyTVar (items s) (\\xs -> take 1 xs ++ xs)
"""
DEPTH = "Stack{items, depth} | toInteger (length items) == depth"


@pytest.fixture(scope="module")
def analysis():
    with Analysis(workers=2, remember=False) as made:
        yield made


def suggested(analysis, path, text):
    analysis.set_text(path, text)
    return analysis.suggest(path)


def predicate(suggestion):
    return suggestion.annotation.partition("STM invariant ")[2].removesuffix(" -}")


def verdicts(analysis, path, text):
    analysis.set_text(path, text)
    report = analysis.check([path])
    assert not [each for each in report.diagnostics if each.code in ("annotation", "vacuous")]
    return [(c.name, c.kind, c.verdict, c.code) for c in report.checks]


@pytest.mark.parametrize(
    "case",
    ["paper/Intro", "records/Ledger", "prover/Buffer", "haskell/Channels", "haskell/Locals"],
)
def test_the_suggestions_together_give_the_verdicts_of_the_real_invariants(
    analysis, tmp_path, case
):
    source = VERDICTS / f"{case}.hs"
    path, original = tmp_path / source.name, source.read_text()
    bare = re.sub(r"\{- STM .*?-\}", "", original)
    found = suggested(analysis, path, bare)
    assert 1 <= len(found) <= 3
    expected = verdicts(analysis, path, re.sub(r"\{- STM ignore .*?-\}", "", original))
    assert verdicts(analysis, path, apply_edits(bare, insertions(bare, found))) == expected
    failing = {name for name, _, _, code in expected if code}
    assert {each.name for suggestion in found for each in suggestion.exceptions} == failing


PROGRAMS = {
    "a length of another type": (STACK, {DEPTH: {"dup": "breaks"}}),
    "what is stated is not suggested": (STACK + f"{{- STM invariant {DEPTH} -}}\n", {}),
    "nothing writes it": (
        """\
data R = R {a :: TVar Int, b :: TVar Int}
new = R <$> newTVarIO 0 <*> newTVarIO 0
look r = (+) <$> readTVar (a r) <*> readTVar (b r)
""",
        {},
    ),
    "independent counters are not made equal": (
        """\
data R = R {hits :: TVar Int, calls :: TVar Int}
new = R <$> newTVarIO 0 <*> newTVarIO 0
hit r = modifyTVar (hits r) (+ 1) >> modifyTVar (calls r) (+ 1)
miss r = modifyTVar (calls r) (+ 1)
zero r = writeTVar (hits r) 0 >> writeTVar (calls r) 0
""",
        {"R{hits} | hits >= 0": {}, "R{hits, calls} | hits <= calls": {}},
    ),
    "a subset": (
        """\
data R = R {users :: TVar (S.Set Int), admins :: TVar (S.Set Int)}
new = R <$> newTVarIO S.empty <*> newTVarIO S.empty
enter r u = modifyTVar (users r) (S.insert u)
promote r u = readTVar (users r) >>= check . S.member u >> modifyTVar (admins r) (S.insert u)
leave r u = modifyTVar (users r) (S.delete u) >> modifyTVar (admins r) (S.delete u)
kick r u = modifyTVar (users r) (S.delete u)
""",
        {"R{users, admins} | admins `S.isSubsetOf` users": {"kick": "breaks"}},
    ),
    "bounds on fields with no labels": (
        """\
data G = G Int (TVar Int)
new n = G (abs n) <$> newTVarIO (abs n)
pass (G _ v) = readTVar v >>= \\n -> check (n > 0) >> writeTVar v (n - 1)
back (G m v) = readTVar v >>= \\n -> check (n < m) >> writeTVar v (n + 1)
""",
        {"G _ v | v >= 0": {}, "G m v | v <= m": {}},
    ),
    "flags": (
        """\
data C = C {open :: TVar Bool, known :: TVar Bool}
new = C <$> newTVarIO False <*> newTVarIO False
connect c = writeTVar (open c) True
login c = readTVar (open c) >>= check >> writeTVar (known c) True
close c = writeTVar (open c) False >> writeTVar (known c) False
""",
        {"C{open, known} | known ==> open": {}},
    ),
    "a counter": (
        """\
data N = N {serial :: TVar Int}
new n = N <$> newTVarIO n
next c = modifyTVar (serial c) (+ 1)
""",
        {"N{serial} | serial >= old serial": {}},
    ),
    "a total that the construction does not fix": (
        """\
data P = P {a :: TVar Int, b :: TVar Int}
new n = P <$> newTVarIO n <*> newTVarIO 0
send p n = modifyTVar (a p) (subtract n) >> modifyTVar (b p) (+ n)
fetch p n = modifyTVar (a p) (+ n) >> modifyTVar (b p) (subtract n)
lose p n = modifyTVar (a p) (subtract n)
""",
        {"P{a, b} | a + b == old (a + b)": {"lose": "breaks"}},
    ),
    "a coefficient, and a split": (
        """\
data L = L {cars :: TVar Int, wheels :: TVar Int}
new = L <$> newTVarIO 0 <*> newTVarIO 0
park l = modifyTVar (cars l) succ >> modifyTVar (wheels l) (+ 4)
go l = atomically (modifyTVar (cars l) pred) >> atomically (modifyTVar (wheels l) (subtract 4))
""",
        {"L{cars, wheels} | 4 * cars == wheels": {"go": "split"}},
    ),
    "what only the sample runs keep is dropped": (
        """\
data R = R {n :: TVar Int}
new = R <$> newTVarIO 0
step r k = modifyTVar (n r) (\\x -> if k * 7 == (8638 :: Int) then -1 else x + 1)
""",
        {},
    ),
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_what_is_suggested(analysis, tmp_path, name):
    source, expected = PROGRAMS[name]
    found = suggested(analysis, tmp_path / "M.hs", HEADER + source)
    assert {predicate(s): {e.name: e.fault for e in s.exceptions} for s in found} == expected


def test_literate_files_and_windows_line_ends(analysis, tmp_path):
    path = tmp_path / "M.lhs"
    text = "".join(f"> {line}\r\n" for line in (HEADER + STACK).splitlines())
    inserted = apply_edits(text, insertions(text, suggested(analysis, path, text)))
    assert f"\r\n> {{- STM invariant {DEPTH} -}}\r\n> new" in inserted
    assert [name for name, _, _, code in verdicts(analysis, path, inserted) if code] == ["dup"]


def test_a_record_on_a_last_line_with_no_end(analysis, tmp_path):
    record, *rest = STACK.splitlines(keepends=True)
    text = HEADER + "".join(rest) + record.rstrip()
    found = suggested(analysis, tmp_path / "M.hs", text)
    assert apply_edits(text, insertions(text, found)) == f"{text}\n{found[0].annotation}\n"


def test_the_null_space():
    rows = [(1, 2, 3, 1), (2, 0, 2, 1), (0, 5, 5, 1), (4, 4, 8, 1)]
    assert null_space(rows, [3, 0, 1, 2]) == [(1, 1, -1, 0)]
    assert null_space(rows, [0, 1]) == []


def test_the_command(tmp_path, capfd, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "M.hs").write_text(HEADER + STACK)
    assert main(["suggest", "M.hs", "--format", "json"]) == 0
    place = {"path": "M.hs", "line": 10, "column": 1}
    assert json.loads(capfd.readouterr().out)["suggestions"] == [
        {
            "path": "M.hs",
            "line": 5,
            "annotation": f"{{- STM invariant {DEPTH} -}}",
            "subject": "Stack",
            "proved_transactions": 2,
            "proved_constructions": 1,
            "exceptions": [{**place, "name": "dup", "kind": "operation", "fault": "breaks"}],
        }
    ]
    assert main(["suggest", "M.hs"]) == 0
    assert "suspect line 10: `dup` can break it" in capfd.readouterr().out
    assert main(["suggest", "Missing.hs"]) == 2
    assert "Missing.hs" in capfd.readouterr().err


async def test_the_code_action_inserts_them(editor, tmp_path):
    edits, messages = [], []

    @editor.client.feature(types.WORKSPACE_APPLY_EDIT)
    def apply(params):
        edits.extend(params.edit.document_changes[0].edits)
        return types.ApplyWorkspaceEditResult(True)

    @editor.client.feature(types.WINDOW_SHOW_MESSAGE)
    def show(params):
        messages.append(params.message)

    async def actions_on(line):
        return await editor.actions(uri, types.Diagnostic(on_line(line, 0, 0), ""))

    await editor.start()
    uri = (tmp_path / "M.hs").as_uri()
    editor.open(uri, HEADER + STACK)
    assert not await actions_on(5)
    (action,) = await actions_on(3)
    assert action.title == "Suggest invariants for Stack"
    await editor.client.workspace_execute_command_async(
        types.ExecuteCommandParams(action.command.command, action.command.arguments)
    )
    assert edits == [types.TextEdit(on_line(4, 0, 0), f"{{- STM invariant {DEPTH} -}}\n")]
    assert messages == ["Inserted 1 invariant. Exceptions: `dup` can break it."]
