"""A fix is offered where it helps, and no fix stops a program from compiling or from ending."""

import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

import pytest

from fix_programs import BLOCKING, GUARDED, MERGES, OFFERED, UNDOING, UNGUARDED
from stmcheck.analysis import Analysis, FixKind, MergeOffer, apply_edits

CASES = Path(__file__).with_name("fix_cases")
PROGRAMS = [text for _, text in MERGES.values()] + [*GUARDED.values(), *UNGUARDED.values()]
DRIVER = """\
import Control.Exception
import System.IO
import System.Timeout
{imports}
main = mapM_ run [{mains}]
run (name, program) = try (timeout 10000000 program) >>= \\outcome -> case outcome of
  Right (Just _) -> appendFile "ended" (name ++ "\\n")
  Right Nothing -> hPutStrLn stderr (name ++ " hangs")
  Left e -> hPutStrLn stderr (name ++ ": " ++ show (e :: SomeException))
"""


@pytest.fixture(scope="module")
def analysis():
    with Analysis(workers=1) as made:
        yield made


@pytest.fixture(scope="module")
def offers(analysis, tmp_path_factory):
    path = tmp_path_factory.mktemp("programs") / "Program.hs"

    @cache
    def offers(text):
        """The fixes, and the advice."""
        analysis.set_text(path, text)
        report = analysis.check([path])
        assert "invariant-broken" in {each.code for each in report.diagnostics}
        fixes = analysis.fixes(path, report)
        is_merged = any(fix.kind is FixKind.MERGE for fix in fixes)
        return fixes, [] if is_merged else list(analysis.merge_advice(path, report).values())

    return offers


def titles(fixes, kind):
    return [fix.title for fix in fixes if fix.kind is kind]


@pytest.mark.parametrize("name", MERGES)
def test_a_merge_is_offered_or_the_advice_says_why_not(offers, name):
    expected, text = MERGES[name]
    fixes, advice = offers(text)
    if expected in (OFFERED, BLOCKING, UNDOING):
        assert not advice
        [title] = titles(fixes, FixKind.MERGE)
        assert "(" not in title if expected == OFFERED else expected in title
    else:
        assert not titles(fixes, FixKind.MERGE)
        assert any(expected in each for each in advice), advice


@pytest.mark.parametrize("name", GUARDED)
def test_a_guard_that_another_thread_can_make_true_is_offered(offers, name):
    assert len(titles(offers(GUARDED[name])[0], FixKind.GUARD)) == 1


@pytest.mark.parametrize("name", UNGUARDED)
def test_no_other_guard_is(offers, name):
    assert not titles(offers(UNGUARDED[name])[0], FixKind.GUARD)


def test_a_reply_from_another_module_is_seen(analysis):
    path = CASES / "merge-request-reply" / "Client.hs"
    advice = analysis.merge_advice(path, analysis.check([path]))
    assert advice
    assert all("waits for `main` to answer in `reply`" in each for each in advice.values())


def test_the_advice_follows_an_edit_to_the_module_that_replies(analysis, tmp_path):
    folder = shutil.copytree(CASES / "merge-request-reply", tmp_path / "rpc")
    client, main = folder / "Client.hs", folder / "Main.hs"
    unasked = main.read_text().replace("readTQueue requests", "pure 21")
    for text, is_offered in [(unasked, True), (main.read_text(), False)]:
        analysis.set_text(main, text)
        advice = analysis.merge_advice(client, analysis.check([client]))
        assert {isinstance(each, MergeOffer) for each in advice.values()} == {is_offered}


def versions(text, fixes):
    """One for each fix, but the `ignore`s go in together."""
    ignores = {edit for fix in fixes if fix.kind is FixKind.IGNORE for edit in fix.edits}
    others = [fix.edits for fix in fixes if fix.kind is not FixKind.IGNORE]
    return [apply_edits(text, edits) for edits in (ignores, *others)]


@pytest.mark.needs("ghc")
def test_every_program_survives_every_fix(analysis, offers, tmp_path):
    projects = [{"Program": new} for text in PROGRAMS for new in versions(text, offers(text)[0])]
    for case in sorted(CASES.iterdir()):
        files = {path: path.read_text() for path in ([*case.glob("*.hs")] or [case])}
        modules = {path: re.search(r"^module (\w+)", t, re.M)[1] for path, t in files.items()}
        for path, text in files.items():
            for new in versions(text, analysis.fixes(path)):
                projects.append({modules[p]: t for p, t in {**files, path: new}.items()})
    mains = []
    for number, project in enumerate(projects):
        names = re.compile(rf"^(module|import) ({'|'.join(project)})\b", re.M)
        for name, text in project.items():
            (tmp_path / f"{name}{number}.hs").write_text(names.sub(rf"\1 \g<2>{number}", text))
        mains.append(f"{'Main' if 'Main' in project else 'Program'}{number}")
    driver = DRIVER.format(
        imports="\n".join(f"import qualified {name}" for name in mains),
        mains=", ".join(f'("{name}", () <$ {name}.main)' for name in mains),
    )
    (tmp_path / "Driver.hs").write_text(driver)
    done = subprocess.run(["runghc", "Driver.hs"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "ended").read_text().split() == mains, done.stderr


LIBRARY = """\
module Store where
import Control.Concurrent.STM
data Store = Store {items :: TVar [Int], count :: TVar Int, spare :: TVar Int}
{- STM invariant Store{items, count, spare} | length items <= 2 && count == spare -}
"""
PUT = "put :: Store -> Int -> IO ()\nput s x = atomically (modifyTVar (items s) (x :))\n"
SPLIT = """\
go :: Store -> TQueue Int -> TMVar Int -> IO Int
go s asks reply = do
  atomically (modifyTVar (count s) (+ 1){})
  atomically (modifyTVar (spare s) (+ 1) >> takeTMVar reply)
"""
CABAL = "name: store\nversion: 0\nlibrary\n  exposed-modules: Store, User\n"


@pytest.mark.parametrize(
    ("own", "other", "kinds"),
    [
        (PUT, "", []),
        (PUT, "get s = atomically (modifyTVar (items s) (drop 1))", [FixKind.GUARD]),
        (PUT, "turn s = atomically (modifyTVar (items s) (map negate))", []),
        (PUT, "get :: TVar [Int] -> IO ()\nget v = atomically (writeTVar v [])", []),
        (SPLIT.format(""), "", [FixKind.MERGE]),
        (SPLIT.format(""), "give r = atomically (putTMVar r (1 :: Int))", [FixKind.MERGE]),
        (SPLIT.format(" >> writeTQueue asks 1"), "", []),
        (SPLIT.format(""), "tell s r = readTVarIO (count s) >>= atomically . putTMVar r", []),
    ],
)
def test_what_nothing_calls_may_run_in_any_thread(analysis, tmp_path, own, other, kinds):
    (tmp_path / "store.cabal").write_text(CABAL)
    (tmp_path / "Store.hs").write_text(LIBRARY + own)
    imports = "module User where\nimport Control.Concurrent.STM\nimport Store\n"
    (tmp_path / "User.hs").write_text(imports + other)
    fixes = analysis.fixes(tmp_path / "Store.hs", kinds=[FixKind.MERGE, FixKind.GUARD])
    assert [fix.kind for fix in fixes] == kinds
