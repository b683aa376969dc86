"""Every `atomically` gets a pure form, and it names what has no model."""

import pytest

from stmcheck.analysis import Analysis

HEADER = """{-# LANGUAGE DerivingVia, OverloadedLists #-}
module M where
import Control.Concurrent.STM
import Control.Monad
import Control.Monad.IO.Class
import Data.List.NonEmpty (NonEmpty)
import Data.Monoid
import Network.Control
import Elsewhere (mystery)
"""
INCREMENT = r"\v -> ((), v + 1)"


@pytest.fixture(scope="module")
def analysis():
    with Analysis(workers=1) as made:
        yield made


def stages_of(analysis, path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    (found,) = analysis.explain(path)
    return found.stages


@pytest.mark.parametrize(
    "body",
    [
        "forever (return ()) >> atomically (modifyTVar v (+ 1))",
        "when False $ atomically $ modifyTVar v (+ 1)",
        "return () where unused = atomically (modifyTVar v (+ 1))",
        "liftIO . atomically . modifyTVar v $ (+ 1)",
        "case Just v of { Nothing -> return (); Just v -> atomically (modifyTVar v (+ 1)) }",
    ],
)
def test_a_transaction_is_explained_wherever_it_stands(analysis, tmp_path, body):
    text = f"{HEADER}f :: TVar Int -> IO ()\nf v = {body}\n"
    stages = stages_of(analysis, tmp_path / "M.hs", text)
    assert (stages.pure_form, stages.opaque) == (INCREMENT, ())


@pytest.mark.parametrize(
    ("body", "opaque"),
    [
        ("atomically (modifyTVar v mystery)", ("mystery",)),
        ("mystery >>= \\n -> atomically (writeTVar v n)", ()),
        ("case mystery of Just n -> atomically (writeTVar v n)", ()),
        ("mystery >>= \\action -> atomically action", ("action",)),
        ("case mystery v of Just action -> atomically action", ("action",)),
        ("mystery atomically", ("transaction",)),
        ("mapM_ (atomically . writeTVar v . mystery) (1 : [])", ("mystery",)),
    ],
)
def test_only_what_is_in_the_transaction_is_opaque(analysis, tmp_path, body, opaque):
    text = f"{HEADER}f :: TVar Int -> IO ()\nf v = {body}\n"
    stages = stages_of(analysis, tmp_path / "M.hs", text)
    assert stages.pure_form is not None
    assert stages.opaque == opaque


@pytest.mark.parametrize(
    ("code", "part"),
    [
        ("f :: TVar (NonEmpty Int) -> IO ()\nf v = atomically (writeTVar v [7])", "7 :| []"),
        ("f :: NonEmpty Int -> TVar Int -> IO ()\nf [n] v = atomically (writeTVar v n)", "n"),
        ("f v = atomically (modifyTVar v (newTxFlow . txWindowSize))", "txfLimit v - txfSent v"),
        (
            "newtype Race a = Race { race :: STM a } deriving Semigroup via (Alt STM a)\n"
            "f :: TVar Int -> IO ()\n"
            "f v = atomically (race (Race retry <> Race (modifyTVar v (+ 1))))",
            INCREMENT,
        ),
    ],
)
def test_models_leave_nothing_opaque(analysis, tmp_path, code, part):
    stages = stages_of(analysis, tmp_path / "M.hs", f"{HEADER}{code}\n")
    assert stages.opaque == ()
    assert part in stages.pure_form


def test_a_file_that_its_package_does_not_list_finds_its_neighbours(analysis, tmp_path):
    (tmp_path / "p.cabal").write_text("name: p\nlibrary\n  exposed-modules: P\n")
    (tmp_path / "bench").mkdir()
    stm = "import Control.Concurrent.STM\n"
    bump = "bump :: TVar Int -> STM ()\nbump v = modifyTVar v (+ 1)\n"
    (tmp_path / "bench" / "Bump.hs").write_text(f"module Bump where\n{stm}{bump}")
    text = f"module Spec where\n{stm}import Bump\nf v = atomically (bump v)\n"
    stages = stages_of(analysis, tmp_path / "bench" / "test" / "Spec.hs", text)
    assert (stages.pure_form, stages.opaque) == (INCREMENT, ())
