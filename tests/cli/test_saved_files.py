"""Files as people save, create, rename and delete them."""

import codecs

import pytest
from lsprotocol import types

from editor_kit import COUNTER, USER, client, editor  # noqa: F401
from folders import ROOT
from stmcheck.analysis import Analysis

# ruff: noqa: F811

BANK = (ROOT / "examples" / "Bank.hs").read_text()
ACCENTED = BANK.replace("money", "monnaie déposée")
SAVED = {
    "byte order mark": codecs.BOM_UTF8 + BANK.encode(),
    "UTF-16": ACCENTED.encode("utf-16"),
    "UTF-16, big end first": codecs.BOM_UTF16_BE + ACCENTED.encode("utf-16-be"),
    "UTF-16 without a mark": ACCENTED.encode("utf-16-le"),
    "Latin-1": ACCENTED.encode("latin-1"),
    "Windows-1252": BANK.replace("money", "money… in €").encode("cp1252"),
    "CRLF": BANK.replace("\n", "\r\n").encode(),
    "CR": BANK.replace("\n", "\r").encode(),
    "tabs": BANK.replace("\n      ", "\n\t").replace("\tcheck", "        check").encode(),
    "form feeds": BANK.replace("\n\n", "\n\f\n").encode(),
    "no final newline": BANK.rstrip().encode(),
    "Unicode names": BANK.replace("limit", "límíτ")
    .replace(" Account", " Ωμέγαλο")
    .replace("(Account", "(Ωμέγαλο")
    .encode(),
}


@pytest.fixture(scope="module")
def analysis():
    with Analysis(workers=1) as analysis:
        yield analysis


def result(analysis, file, data):
    file.parent.mkdir()
    file.write_bytes(data)
    report = analysis.check([file])
    return (
        [(c.name, c.span.line, c.span.column, c.verdict) for c in report.checks],
        [(d.code, d.span.line, d.span.column) for d in report.diagnostics],
    )


@pytest.mark.parametrize("way", SAVED)
def test_the_result_is_that_of_the_clean_file(analysis, way, tmp_path):
    clean = result(analysis, tmp_path / "clean" / "Bank.hs", BANK.encode())
    assert len(clean[1]) == 2
    assert result(analysis, tmp_path / "my filés #1" / "Bank.hs", SAVED[way]) == clean


def tell(editor, **paths):
    events = [types.FileEvent(p.as_uri(), types.FileChangeType[how]) for how, p in paths.items()]
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams(events))


async def becomes(editor, file, is_reported):
    editor.published.clear()
    await editor.diagnostics(file.as_uri(), 1, lambda found: bool(found) == is_reported)


async def test_an_import_is_created_renamed_and_deleted(editor, tmp_path):
    user, counter, other = (tmp_path / f"{name}.hs" for name in ("User", "Counter", "Other"))
    await editor.start()
    editor.open(user.as_uri(), USER.replace("n 0", "n (-1)"))
    await becomes(editor, user, is_reported=False)
    counter.write_text(COUNTER)
    tell(editor, Created=counter)
    await becomes(editor, user, is_reported=True)
    counter.rename(other)
    tell(editor, Deleted=counter, Created=other)
    await becomes(editor, user, is_reported=False)
    other.rename(counter)
    tell(editor, Deleted=other, Created=counter)
    await becomes(editor, user, is_reported=True)
    counter.unlink()
    tell(editor, Deleted=counter)
    await becomes(editor, user, is_reported=False)


TYPE = "module Type where\nimport Control.Concurrent.STM\nnewtype Counter = Counter (TVar Int)\n"
RULE = "module Rule where\nimport Type\n"
INVARIANT = "{- STM invariant Counter n | n >= 0 -}\n"


async def open_a_user_of_the_type(editor, folder):
    (folder / "p.cabal").write_text("name: p\nlibrary\n  exposed-modules: Type, Rule, User\n")
    (folder / "Type.hs").write_text(TYPE)
    user = folder / "User.hs"
    user.write_text(USER.replace("import Counter", "import Type").replace("n 0", "n (-1)"))
    await editor.start()
    editor.open(user.as_uri(), user.read_text())
    await becomes(editor, user, is_reported=False)
    return user


async def test_a_new_file_with_an_invariant_reaches_a_module_that_does_not_import_it(
    editor, tmp_path
):
    user, rule = await open_a_user_of_the_type(editor, tmp_path), tmp_path / "Rule.hs"
    rule.write_text(RULE + INVARIANT)
    tell(editor, Created=rule)
    await becomes(editor, user, is_reported=True)
    rule.unlink()
    tell(editor, Deleted=rule)
    await becomes(editor, user, is_reported=False)


async def test_a_first_invariant_reaches_a_module_that_does_not_import_it(editor, tmp_path):
    rule = tmp_path / "Rule.hs"
    rule.write_text(RULE)
    user = await open_a_user_of_the_type(editor, tmp_path)
    editor.open(rule.as_uri(), RULE)
    await editor.settled(rule.as_uri(), 1)
    editor.change(rule.as_uri(), 2, RULE + INVARIANT)
    await becomes(editor, user, is_reported=True)
    editor.change(rule.as_uri(), 3, RULE + INVARIANT.replace("0", "-1"))
    await becomes(editor, user, is_reported=False)
    editor.change(rule.as_uri(), 4, RULE + INVARIANT)
    await becomes(editor, user, is_reported=True)
    editor.change(rule.as_uri(), 5, RULE)
    await becomes(editor, user, is_reported=False)
    rule.write_text(RULE + INVARIANT)
    closed = types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(rule.as_uri()))
    editor.client.text_document_did_close(closed)
    await becomes(editor, user, is_reported=True)
