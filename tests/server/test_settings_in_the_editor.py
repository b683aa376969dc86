from lsprotocol import types

from editor_kit import COUNTER, client, editor  # noqa: F401

# ruff: noqa: F811


async def test_the_server_follows_the_settings_as_they_are_saved(editor, tmp_path):
    uri, settings = (tmp_path / "src" / "Counter.hs").as_uri(), tmp_path / "stmcheck.toml"

    async def after_saving(text, such_that):
        editor.published.clear()
        settings.write_text(text)
        event = types.FileEvent(settings.as_uri(), types.FileChangeType.Changed)
        editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
        return await editor.diagnostics(uri, 1, such_that)

    await editor.start()
    editor.open(uri, COUNTER)
    [usual] = await editor.diagnostics(uri, 1)
    assert usual.severity == types.DiagnosticSeverity.Error

    [fault] = await after_saving("\nbudjet = 2", lambda found: found[0].code == "settings")
    assert "line 2: there is no setting `budjet`" in fault.message
    place = fault.related_information[0].location
    assert (place.uri, place.range.start.line) == (settings.as_uri(), 1)

    text = '[severity]\ninvariant-broken = "hint"'
    [lowered] = await after_saving(text, lambda found: found[0].code == usual.code)
    assert lowered.severity == types.DiagnosticSeverity.Hint

    settings.write_text('exclude = ["src"]')  # unannounced, so it shows at the next edit
    editor.change(uri, 2, COUNTER + "\n")
    assert await editor.diagnostics(uri, 2) == []
