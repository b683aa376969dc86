import subprocess

import pytest
from lsprotocol import types

from editor_kit import COUNTER, INTRO, USER, client, editor, on_line  # noqa: F401

# ruff: noqa: F811


async def merge_the_first_example(editor, uri):
    await editor.start()
    editor.open(uri, INTRO)
    first, second, wipe = await editor.diagnostics(uri, 1)
    assert [d.range for d in (first, second)] == [on_line(22, 16, 26), on_line(23, 16, 26)]
    assert (first.code, first.severity) == ("invariant-broken", types.DiagnosticSeverity.Error)
    assert (uri, 13) in [
        (related.location.uri, related.location.range.start.line)
        for related in first.related_information
    ]

    for character in (16, 21, 26):
        hover = await editor.hover(uri, 22, character)
        assert hover.range == first.range
        assert "violated" in hover.contents.value
        assert "| `shSum` | `0` | `0` |" in hover.contents.value
        assert r"\n (shTab, shSum) -> ((), (n : shTab, shSum))" in hover.contents.value
    assert await editor.hover(uri, 22, 2) is None

    assert not [a for a in await editor.actions(uri, wipe) or () if a.title.startswith("Merge ")]
    [action] = [a for a in await editor.actions(uri, second) if a.is_preferred]
    assert action.title.startswith("Merge ")
    [change] = action.edit.document_changes
    [edit] = change.edits
    assert change.text_document.version == 1
    editor.change(uri, 2, edit.new_text, edit.range)
    [left] = await editor.diagnostics(uri, 2)
    assert left.range == on_line(37, 7, 17)
    assert "proved" in (await editor.hover(uri, 22, 20)).contents.value

    lines, start, end = INTRO.split("\n"), edit.range.start, edit.range.end
    edited = lines[start.line][: start.character] + edit.new_text + lines[end.line][end.character :]
    return "\n".join([*lines[: start.line], edited, *lines[end.line + 1 :]])


async def test_squiggles_hover_and_merge_in_an_untitled_buffer(editor):
    assert "atomically $ do" in await merge_the_first_example(editor, "untitled:Untitled-1")


@pytest.mark.needs("ghc")
async def test_ghc_accepts_the_merged_first_example(editor, tmp_path):
    file = tmp_path / "Intro.hs"
    file.write_text(INTRO)
    file.write_text(await merge_the_first_example(editor, file.as_uri()))
    ghc = subprocess.run(["ghc", "-fno-code", file], capture_output=True, text=True)
    assert ghc.returncode == 0, ghc.stderr


@pytest.mark.parametrize(("encoding", "width"), [("utf-8", 4), ("utf-16", 2), ("utf-32", 1)])
async def test_positions_after_emoji_form_feeds_and_crlf(editor, tmp_path, encoding, width):
    await editor.start(encoding)
    uri = (tmp_path / "my files" / "Counter.hs").as_uri()
    text = COUNTER.replace(", lower)", ", set)").split("lower")[0]
    text += "-- \f \u2028\nset (Counter n) =\t{- 😀 -} atomically (writeTVar n (-1))\n"
    editor.open(uri, text.replace("\n", "\r\n"))
    start = len("set (Counter n) =\t{-  -} ") + width
    [diagnostic] = await editor.diagnostics(uri, 1)
    assert diagnostic.range == on_line(5, start, start + 10)
    minus = start + len("atomically (writeTVar n (")
    editor.change(uri, 2, "", on_line(5, minus, minus + 1))
    assert await editor.diagnostics(uri, 2) == []
    assert "proved" in (await editor.hover(uri, 5, start)).contents.value


async def test_the_last_of_many_edits_is_published_last(editor, tmp_path):
    await editor.start()
    uri = (tmp_path / "Intro.hs").as_uri()
    editor.open(uri, "")
    for version in range(2, 30):
        editor.change(uri, version, INTRO[: version * 45])
    editor.change(uri, 30, INTRO)
    assert len(await editor.diagnostics(uri, 30)) == 3
    editor.published.clear()
    editor.client.text_document_did_close(
        types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(uri))
    )
    assert await editor.diagnostics(uri, None) == []
    assert {published.version for published in editor.published} <= {30}
    closed = await editor.status(uri, 30, lambda status: not status.stale and not status.checks)
    assert closed.counts.violated == 0


async def test_an_edit_rechecks_the_documents_that_import_it(editor, tmp_path):
    await editor.start()
    counter, user = tmp_path / "Counter.hs", tmp_path / "User.hs"
    counter.write_text(COUNTER)
    editor.open(user.as_uri(), USER)
    assert await editor.diagnostics(user.as_uri(), 1) == []
    editor.open(counter.as_uri(), COUNTER)
    await editor.settled(counter.as_uri(), 1)
    await editor.settled(user.as_uri(), 1)
    assert "Operation violated" in (await editor.hover(counter.as_uri(), 5, 2)).contents.value
    editor.change(counter.as_uri(), 2, COUNTER.replace(">= 0", ">= 1"))
    [diagnostic] = await editor.diagnostics(user.as_uri(), 1, such_that=bool)
    assert diagnostic.related_information[0].location.uri == counter.as_uri()


async def test_a_new_call_rechecks_the_helper(editor, tmp_path):
    await editor.start()
    helper, caller = tmp_path / "Helper.hs", tmp_path / "Counter.hs"
    helper.write_text(
        "module Helper where\nimport Control.Concurrent.STM\n"
        "spoil :: TVar Int -> IO ()\nspoil v = atomically (writeTVar v (-1))\n"
    )
    caller.write_text(COUNTER.replace("import", "import Helper\nimport"))
    (tmp_path / "p.cabal").write_text("name: p\nlibrary\n  exposed-modules: Helper, Counter\n")
    for file in (caller, helper):
        editor.open(file.as_uri(), file.read_text())
    assert await editor.diagnostics(helper.as_uri(), 1) == []
    editor.change(caller.as_uri(), 2, caller.read_text() + "go (Counter n) = spoil n\n")
    [diagnostic] = await editor.diagnostics(helper.as_uri(), 1, such_that=bool)
    assert diagnostic.code == "invariant-broken"


async def test_a_change_on_disk_rechecks(editor, tmp_path):
    await editor.start()
    counter, user = tmp_path / "Counter.hs", tmp_path / "User.hs"
    counter.write_text(COUNTER)
    editor.open(user.as_uri(), USER)
    assert await editor.diagnostics(user.as_uri(), 1) == []
    counter.write_text(COUNTER.replace(">= 0", ">= 1"))
    event = types.FileEvent(counter.as_uri(), types.FileChangeType.Changed)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
    assert len(await editor.diagnostics(user.as_uri(), 1)) == 1
    counter.write_text(COUNTER + "\n")  # unannounced, so it shows at the next edit
    editor.change(user.as_uri(), 2, USER + "\n")
    assert await editor.diagnostics(user.as_uri(), 2) == []


async def test_hover_needs_no_annotation(editor, tmp_path):
    await editor.start()
    uri = (tmp_path / "Intro.hs").as_uri()
    editor.open(uri, INTRO.replace("{- STM", "{-"))
    await editor.settled(uri, 1)
    text = (await editor.hover(uri, 22, 20)).contents.value
    assert "Not checked" in text
    assert "n : shTab" in text
