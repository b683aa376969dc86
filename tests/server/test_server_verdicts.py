# ruff: noqa: F811
from pathlib import Path

import pytest
from lsprotocol import types
from pygls import uris
from pygls.exceptions import JsonRpcInvalidParams

from editor_kit import COUNTER, INTRO, USER, client, editor, eventually, on_line  # noqa: F401

PAIR = """\
module Pair (P (..), set, bump) where
import Control.Concurrent.STM
data P = P {a :: TVar Int, b :: TVar Int}
{- STM invariant P{a} | a >= 0 -}
{- STM invariant P{b} | b >= 0 -}
set :: P -> Int -> IO ()
set p n = atomically $ do
  x <- readTVar (a p)
  if x > 3 then writeTVar (a p) n else retry
bump :: P -> STM ()
bump p =
  modifyTVar (b p) (+ 1)
"""


def titles(lenses):
    return [(lens.range.start.line, lens.command.title) for lens in lenses]


def places(status):
    return [(c.range.start.line, c.range.start.character, c.verdict) for c in status.checks]


@pytest.mark.parametrize(("encoding", "width"), [("utf-8", 4), ("utf-16", 2), ("utf-32", 1)])
async def test_the_last_verdicts_follow_edits_while_a_check_runs(editor, tmp_path, encoding, width):
    await editor.start(encoding)
    uri, hold = (tmp_path / "Pair.hs").as_uri(), tmp_path / "hold"
    hold.touch()
    editor.open(uri, PAIR.replace("\n", "\r\n"))
    assert (await editor.status(uri, 1)).stale
    assert "Checking" in (await editor.hover(uri, 6, 12)).contents.value
    hold.unlink()
    fresh = await editor.settled(uri, 1)
    assert places(fresh) == [(6, 10, "violated"), (10, 0, "proved")]
    assert fresh.counts._asdict() == {"proved": 1, "violated": 1, "unknown": 0, "ignored": 0}
    assert [check.kind for check in fresh.checks] == ["transaction", "operation"]

    hold.touch()
    editor.client.heard.clear()
    editor.change(uri, 2, "\t{- 😀 -} ", on_line(6, 10, 10))
    editor.change(uri, 3, "-- one\r\n-- two\r\n", on_line(2, 0, 0))
    column = 10 + len("\t{-  -} ") + width
    stale = await editor.status(uri, 3)
    assert stale.stale
    assert places(stale) == [(8, column, "violated"), (12, 0, "proved")]
    hover = await editor.hover(uri, 8, column + 1)
    assert hover.range == on_line(8, column, column + 10)
    assert hover.contents.value.startswith("**Stale**")
    assert "*line 10*: reads a = 4" in hover.contents.value
    assert titles(await editor.lenses(uri)) == [
        (5, "kept by 1 of 2 transactions (stale)"),
        (6, "kept by 1 of 2 transactions (1 undecided) (stale)"),
        (8, "✗ violated (stale)"),
        (12, "✓ proved (stale)"),
    ]
    [begun] = await eventually(
        lambda: [p for p in editor.client.heard[types.PROGRESS] if p.value["kind"] == "begin"]
    )
    assert begun.value["message"] == "checking Pair.hs"

    editor.client.heard.clear()
    hold.unlink()
    assert places(await editor.settled(uri, 3)) == places(stale)
    await eventually(lambda: editor.client.heard[types.WORKSPACE_CODE_LENS_REFRESH])
    await eventually(
        lambda: any(
            (told.token, told.value["kind"]) == (begun.token, "end")
            for told in editor.client.heard[types.PROGRESS]
        )
    )
    assert "Stale" not in (await editor.hover(uri, 8, column)).contents.value


async def test_a_split_update_tells_its_story(editor, tmp_path):
    await editor.start()
    uri = (tmp_path / "Intro.hs").as_uri()
    editor.open(uri, INTRO)
    plain = await editor.diagnostics(uri, 1)
    text = (await editor.hover(uri, 22, 20)).contents.value
    parts = [
        "**Transaction violated**",
        "break the invariant `inv (shTab, shSum)`",
        "| variable | before | after |",
        "1. *this thread*: commits",
        "2. *another thread*: runs",
        "**Path taken**",
        "*line 20*: writes shTab",
        "**Pure form**",
    ]
    assert sorted(parts, key=text.index) == parts

    advised = await editor.diagnostics(uri, 1)
    assert advised[0].message.startswith(plain[0].message + "\n")
    assert "merge" in advised[0].message.removeprefix(plain[0].message).lower()
    assert advised[2].message == plain[2].message

    [invariant, first, *_] = await editor.lenses(uri)
    assert invariant.command.title == "kept by 3 of 6 transactions"
    assert invariant.command.command == "stmcheck.showLocations"
    _, _, locations = invariant.command.arguments
    assert [each["range"]["start"]["line"] for each in locations] == [22, 23, 36, 29, 33, 39]
    assert first.command.command == "stmcheck.showStages"
    assert list(first.command.arguments) == [uri, {"line": 22, "character": 16}]


async def test_the_diagnostic_says_why_no_merge_is_offered(editor, tmp_path):
    await editor.start()
    uri = (tmp_path / "Intro.hs").as_uri()
    second = " " * 16 + "atomically ( addSum n )"
    editor.open(uri, INTRO.replace(second, " " * 16 + "print n\n" + second))
    [plain, *_] = await editor.diagnostics(uri, 1)
    [advised, *_] = await editor.diagnostics(uri, 1)
    assert "IO" in advised.message.removeprefix(plain.message)
    actions = await editor.actions(uri, advised)
    assert not [action for action in actions if action.title.startswith("Merge")]
    [ignore] = [action for action in actions if action.title.startswith("Ignore")]
    assert (ignore.kind, ignore.is_preferred) == (types.CodeActionKind.QuickFix, False)


async def test_stages(editor, tmp_path):
    await editor.start()
    uri = (tmp_path / "Pair.hs").as_uri()
    editor.open(uri, PAIR)
    transaction = await editor.stages(uri, 8, 5)
    assert transaction == await editor.stages(uri, 6, 10)
    assert transaction.title == "Transaction in set, line 7"
    _, source, pure, wrapped, simplified = transaction.text.split("\n\n")
    assert source.splitlines()[1:] == PAIR.splitlines()[6:9]
    assert r"\n (a, b) -> if a > 3 then ((), (n, b)) else retry" in pure
    assert "else UNR" in wrapped
    assert "else BAD" in simplified

    operation = await editor.stages(uri, 11, 5)
    assert operation.title == "Operation bump, line 11"
    _, source, _, wrapped, _ = operation.text.split("\n\n")
    assert source.splitlines()[1:] == PAIR.splitlines()[9:]
    assert "else BAD" in wrapped
    assert await editor.stages(uri, 1, 0) is None
    assert await editor.stages("untitled:none", 0, 0) is None
    with pytest.raises(JsonRpcInvalidParams):
        await editor.stages(uri, "six", 0)

    editor.change(uri, 2, PAIR.replace("{- STM", "{-"))
    assert "There is nothing to check" in (await editor.stages(uri, 6, 10)).text


async def test_the_server_runs_the_commands_for_a_client_that_cannot(editor, tmp_path):
    await editor.start(options={"serverCommands": True})
    counter, user = tmp_path / "Counter.hs", tmp_path / "User.hs"
    (tmp_path / "p.cabal").write_text("name: p\nlibrary\n  exposed-modules: Counter, User\n")
    for file, text in ((counter, COUNTER), (user, USER)):
        file.write_text(text)
        editor.open(file.as_uri(), text)
    await editor.settled(user.as_uri(), 1)
    await editor.settled(counter.as_uri(), 1)
    lenses = await editor.lenses(counter.as_uri())
    assert lenses[0].command.title.startswith("kept by 1 of 2 transactions in open files")
    for lens in lenses:
        params = types.ExecuteCommandParams(lens.command.command, lens.command.arguments)
        await editor.client.workspace_execute_command_async(params)
    picked, stages = editor.client.heard[types.WINDOW_SHOW_DOCUMENT]
    assert (picked.uri, picked.selection) == (user.as_uri(), on_line(4, 20, 30))
    assert "subtract 1" in Path(uris.to_fs_path(stages.uri)).read_text()


async def test_a_change_of_settings_rechecks(editor, tmp_path):
    await editor.start()
    uri, settings = (tmp_path / "Counter.hs").as_uri(), tmp_path / "stmcheck.toml"
    editor.open(uri, COUNTER)
    assert len(await editor.diagnostics(uri, 1)) == 1
    [registered] = editor.client.heard[types.CLIENT_REGISTER_CAPABILITY]
    assert "**/stmcheck.toml" in str(registered)

    settings.write_text('exclude = ["Counter.hs"]\n')
    event = types.FileEvent(settings.as_uri(), types.FileChangeType.Created)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
    await editor.diagnostics(uri, 1, such_that=lambda found: not found)

    settings.write_text("\n\nbudget = [\n")  # unannounced, so it shows at the next edit
    editor.change(uri, 2, COUNTER + "\n")
    [fault] = await editor.diagnostics(uri, 2)
    assert fault.range.start == types.Position(0, 0)
    assert "stmcheck.toml" in fault.message
    assert fault.related_information[0].location.uri == settings.as_uri()


@pytest.mark.parametrize(("encoding", "width"), [("utf-8", 4), ("utf-16", 2), ("utf-32", 1)])
async def test_writing_an_annotation(editor, tmp_path, encoding, width):
    await editor.start(encoding)
    (tmp_path / "hold").touch()  # none of this may wait for a check
    types_file, uri = tmp_path / "Types.hs", (tmp_path / "Main.hs").as_uri()
    types_file.write_bytes(
        "module Types where\r\nimport Control.Concurrent.STM\r\n"
        "data Till = Till\t{ {- 😀 -} cash :: TVar Int, float :: Int }\r\n".encode()
    )
    line = "{- STM invariant\tTill{cash, } {- 😀 -} | cash >= fl"
    editor.open(uri, f"import Types\r\n{line}\r\nmain = print cash\r\n{{- STM con\r\n")
    assert list(await editor.completions(uri, 1, line.index("}"))) == ["float"]
    end = len(line) - 1 + width
    offered = await editor.completions(uri, 1, end)
    assert offered["float"].text_edit == types.TextEdit(on_line(1, end - 2, end), "float")
    assert offered["floor"].kind == types.CompletionItemKind.Function

    cash = end - len("cash >= fl")
    hover = await editor.hover(uri, 1, cash + 1)
    assert hover.range == on_line(1, cash, cash + 4)
    assert "cash :: TVar Int" in hover.contents.value
    field = len("data Till = Till\t{ {-  -} ") + width
    target = types.Location(types_file.as_uri(), on_line(2, field, field + 4))
    assert await editor.definition(uri, 1, cash + 1) == target

    forms = [item for item in (await editor.completions(uri, 3, 10)).values() if " " in item.label]
    assert {item.insert_text_format for item in forms} == {types.InsertTextFormat.Snippet}
    assert all(item.text_edit.new_text.endswith(" -}") for item in forms)
    for question in (editor.completions, editor.hover, editor.definition):
        assert await question(uri, 2, 15) is None
    (tmp_path / "hold").unlink()


async def test_a_plain_client_is_sent_only_what_it_can_take(editor, tmp_path):
    await editor.start(
        capabilities=types.ClientCapabilities(general=types.GeneralClientCapabilities())
    )
    uri = (tmp_path / "Pair.hs").as_uri()
    editor.open(uri, PAIR + "{- STM ")
    await editor.settled(uri, 1)
    text = (await editor.hover(uri, 6, 12)).contents.value
    assert "variable  before  after\na         4       -1\n" in text
    assert list(await editor.completions(uri, 12, 7)) == [
        "invariant",
        "contract",
        "assume",
        "ignore",
    ]
    assert not editor.client.heard


async def test_a_missing_clause_follows_the_diagnostic_and_is_added_in_its_own_file(
    editor, tmp_path
):
    stm = "import Control.Concurrent.STM\n"
    types_file, uri = tmp_path / "Types.hs", (tmp_path / "Use.hs").as_uri()
    types_file.write_text(
        f"module Types where\n{stm}data Jar = Jar (TVar Int) (TVar Int)\n"
        "{- STM invariant Jar cash tips | cash >= 0 -}\n"
        "new = Jar <$> newTVarIO 0 <*> newTVarIO 0\n"
    )
    await editor.start()
    editor.open(
        uri,
        f"module Use where\n{stm}import Types\n"
        "tip (Jar _ t) = atomically $ modifyTVar t (+ 1)\n"
        "share (Jar c t) = atomically $ swapTVar t 0 >>= \\n -> modifyTVar c (+ n)\n",
    )
    [plain] = await editor.diagnostics(uri, 1)
    [advised] = await editor.diagnostics(uri, 1, lambda found: "`tips >= 0`" in found[0].message)
    assert "tips >= 0" not in plain.message
    first, *_ = await editor.actions(uri, advised)
    [change] = first.edit.document_changes
    assert change.text_document.uri == types_file.as_uri()
    assert [edit.new_text for edit in change.edits] == [" && tips >= 0"]
