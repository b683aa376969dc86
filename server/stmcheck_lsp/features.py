"""Which function answers each of the protocol's requests and notifications."""

from lsprotocol import types

from stmcheck.settings import FILE_NAME
from stmcheck_lsp import (
    actions,
    authoring,
    commands,
    hover,
    lenses,
    reproducers,
    stages,
    suggestions,
)
from stmcheck_lsp.server import Server

WATCHED_FILES = (
    *(f"**/*.{suffix}" for suffix in ("hs", "lhs", "h", "hsc", "chs", "x", "y", "ly", "cpphs")),
    *("**/*.cabal", "**/*.project", "**/cabal.project.*", "**/package.yaml", "**/stack.yaml"),
    f"**/{FILE_NAME}",
)


def create_server(version: str) -> Server:
    server = Server(version)
    server.feature(types.INITIALIZE)(initialize)
    server.feature(types.INITIALIZED)(initialized)
    server.feature(types.SHUTDOWN)(shutdown)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(did_open)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(did_close)
    server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(did_change_watched_files)
    server.feature(types.TEXT_DOCUMENT_HOVER)(hover.hover)
    server.feature(types.TEXT_DOCUMENT_DEFINITION)(authoring.definition)
    triggers = types.CompletionOptions(trigger_characters=authoring.TRIGGER_CHARACTERS)
    server.feature(types.TEXT_DOCUMENT_COMPLETION, triggers)(authoring.completion)
    kinds = types.CodeActionOptions([types.CodeActionKind.QuickFix, suggestions.KIND])
    server.feature(types.TEXT_DOCUMENT_CODE_ACTION, kinds)(code_actions)
    server.feature(types.TEXT_DOCUMENT_CODE_LENS)(lenses.code_lenses)
    server.feature("stmcheck/stages")(stages.stages_request)
    server.command("stmcheck.server.showStages")(commands.show_stages)
    server.command("stmcheck.server.showLocations")(commands.show_locations)
    server.command(suggestions.COMMAND)(suggestions.suggest)
    server.command(reproducers.COMMAND)(reproducers.reproduce)
    return server


async def code_actions(server: Server, params: types.CodeActionParams) -> list[types.CodeAction]:
    return [*await actions.code_actions(server, params), *await suggestions.offers(server, params)]


def initialize(server: Server, params: types.InitializeParams) -> None:
    encoding = server.workspace.position_encoding
    server.documents.encoding = types.PositionEncodingKind(encoding or "utf-16").value
    options = params.initialization_options
    server.runs_commands = isinstance(options, dict) and options.get("serverCommands") is True


def initialized(server: Server, params: types.InitializedParams) -> None:
    workspace = server.client_capabilities.workspace
    watching = workspace.did_change_watched_files if workspace else None
    if watching and watching.dynamic_registration:
        watchers = [types.FileSystemWatcher(pattern) for pattern in WATCHED_FILES]
        registration = types.Registration(
            "stmcheck-files",
            types.WORKSPACE_DID_CHANGE_WATCHED_FILES,
            types.DidChangeWatchedFilesRegistrationOptions(watchers),
        )
        server.client_register_capability(types.RegistrationParams([registration]))


def shutdown(server: Server, params: None) -> None:
    server.was_shut_down = True
    server.documents.shut_down()


def did_open(server: Server, params: types.DidOpenTextDocumentParams) -> None:
    server.documents.open(params.text_document)


def did_close(server: Server, params: types.DidCloseTextDocumentParams) -> None:
    uri = params.text_document.uri
    server.documents.close(uri)
    server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))


def did_change_watched_files(server: Server, params: types.DidChangeWatchedFilesParams) -> None:
    server.documents.files_changed(params.changes)
