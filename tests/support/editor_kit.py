"""An editor that drives a real server process."""

import asyncio
import sys
from collections import defaultdict

import pytest
import pytest_lsp
from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities

from folders import DATA

INTRO = (DATA / "Intro.hs").read_text()
# The real server, except that a check waits for as long as a file named `hold` is beside its file.
SCRIPT = """
import pathlib, time
from stmcheck.analysis import Analysis
from stmcheck_lsp.main import main

def held(self, paths, check=Analysis.check, **options):
    while pathlib.Path(paths[0]).with_name("hold").exists() and not options["cancel"].is_set():
        time.sleep(0.01)
    return check(self, paths, **options)

Analysis.check = held
raise SystemExit(main())
"""
SERVER = [sys.executable, "-c", SCRIPT]

COUNTER = """\
module Counter (Counter (..), lower) where
import Control.Concurrent.STM
newtype Counter = Counter (TVar Int)
{- STM invariant Counter n | n >= 0 -}
lower :: Counter -> STM ()
lower (Counter n) = modifyTVar n (subtract 1)
"""

USER = """\
module User (reset) where
import Control.Concurrent.STM
import Counter
reset :: Counter -> IO ()
reset (Counter n) = atomically (writeTVar n 0)
"""


class Editor:
    """Keeps every publication, so that a test can wait for the one it means."""

    def __init__(self, client, published):
        self.client = client
        self.published = published

    async def start(self, encoding="utf-16", options=None, capabilities=None):
        capabilities = capabilities or client_capabilities("visual-studio-code")
        capabilities.general.position_encodings = [encoding]
        params = types.InitializeParams(capabilities, initialization_options=options)
        result = await self.client.initialize_session(params)
        assert result.capabilities.position_encoding == encoding

    def open(self, uri, text):
        item = types.TextDocumentItem(uri, "haskell", 1, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def change(self, uri, version, text, range_=None):
        change = (
            types.TextDocumentContentChangePartial(range_, text)
            if range_
            else types.TextDocumentContentChangeWholeDocument(text)
        )
        identifier = types.VersionedTextDocumentIdentifier(version, uri)
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(identifier, [change])
        )

    async def diagnostics(self, uri, version, such_that=lambda diagnostics: True):
        async with asyncio.timeout(60):
            while True:
                for index, found in enumerate(self.published):
                    if (found.uri, found.version) == (uri, version) and such_that(
                        found.diagnostics
                    ):
                        return list(self.published.pop(index).diagnostics)
                await asyncio.sleep(0.01)

    async def status(self, uri, version, such_that=lambda status: True):
        """The first that fits."""

        def fitting():
            sent = (s for s in self.client.statuses if (s.uri, s.version) == (uri, version))
            return next(filter(such_that, sent), None)

        return await eventually(fitting)

    async def settled(self, uri, version):
        """Waits until the latest status of a document is a fresh one."""

        def latest():
            last = [status for status in self.client.statuses if status.uri == uri][-1:]
            return last and last[0].version == version and not last[0].stale and last[0]

        return await eventually(latest)

    async def lenses(self, uri):
        params = types.CodeLensParams(types.TextDocumentIdentifier(uri))
        return await self.client.text_document_code_lens_async(params)

    async def stages(self, uri, line, character):
        params = {"textDocument": {"uri": uri}, "position": {"line": line, "character": character}}
        return await self.client.protocol.send_request_async("stmcheck/stages", params)

    async def completions(self, uri, line, character):
        document, position = types.TextDocumentIdentifier(uri), types.Position(line, character)
        params = types.CompletionParams(document, position)
        found = await self.client.text_document_completion_async(params)
        return found and {item.label: item for item in found.items}

    async def definition(self, uri, line, character):
        document, position = types.TextDocumentIdentifier(uri), types.Position(line, character)
        params = types.DefinitionParams(document, position)
        return await self.client.text_document_definition_async(params)

    async def hover(self, uri, line, character):
        document, position = types.TextDocumentIdentifier(uri), types.Position(line, character)
        return await self.client.text_document_hover_async(types.HoverParams(document, position))

    async def actions(self, uri, diagnostic):
        context = types.CodeActionContext([diagnostic])
        return await self.client.text_document_code_action_async(
            types.CodeActionParams(types.TextDocumentIdentifier(uri), diagnostic.range, context)
        )


async def eventually(question):
    async with asyncio.timeout(60):
        while not (answer := question()):
            await asyncio.sleep(0.01)
    return answer


def _converter():
    """lsprotocol takes a code action that has a command for a bare command."""
    converter = pytest_lsp.client.default_converter()
    converter.register_structure_hook(
        types.Command | types.CodeAction, lambda raw, _: converter.structure(raw, types.CodeAction)
    )
    return converter


def recording_client():
    client = LanguageClient(converter_factory=_converter)
    client.published = []
    unconfirmed = {}  # a publication is the final one only if a fresh status follows it

    @client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    def on_publication(params):
        last = [status for status in client.statuses if status.uri == params.uri][-1:]
        if last and last[0].stale:
            unconfirmed[params.uri] = params
        else:
            client.published.append(params)

    @client.feature("stmcheck/status")
    def on_status(params):
        if (publication := unconfirmed.pop(params.uri, None)) and not params.stale:
            client.published.append(publication)
        client.statuses.append(params)

    client.statuses, client.heard = [], defaultdict(list)

    def listen(method, answer=lambda params: None):
        client.feature(method)(lambda params: client.heard[method].append(params) or answer(params))

    listen(types.CLIENT_REGISTER_CAPABILITY)
    listen(types.WORKSPACE_CODE_LENS_REFRESH)
    listen(types.WINDOW_WORK_DONE_PROGRESS_CREATE)
    listen(types.PROGRESS)
    listen(types.WINDOW_SHOW_DOCUMENT, lambda params: types.ShowDocumentResult(True))
    listen(types.WINDOW_SHOW_MESSAGE_REQUEST, lambda params: params.actions[-1])
    return client


@pytest_lsp.fixture(config=ClientServerConfig(SERVER, client_factory=recording_client))
async def client(lsp_client: LanguageClient):
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
def editor(client):
    return Editor(client, client.published)


def on_line(line, start, end):
    return types.Range(types.Position(line, start), types.Position(line, end))
