"""What the code lenses do, for clients that have no commands of their own for them."""

import os
import re

from lsprotocol import types
from pygls import uris

from stmcheck_lsp.server import Server
from stmcheck_lsp.stages import stages_at


async def show_stages(server: Server, uri: str, position: types.Position) -> dict[str, str] | None:
    """Opens them as a temporary file, if the client can be asked to."""
    stages = await stages_at(server, uri, position)
    if stages and shows_documents(server):
        name = re.sub(r"[^A-Za-z0-9]+", "-", stages["title"])[:100] + ".stages"
        path = os.path.join(server.scratch_folder(), name)
        with open(path, "w", encoding="utf-8", errors="replace") as file:
            file.write(stages["text"])
        target = uris.from_fs_path(path) or path
        await server.window_show_document_async(types.ShowDocumentParams(target, take_focus=True))
    return stages


async def show_locations(
    server: Server, uri: str, position: types.Position, locations: list[types.Location]
) -> None:
    """Goes to the one that the user picks."""
    if not locations or not shows_documents(server):
        return
    choices = {_label(number, each): each for number, each in enumerate(locations, 1)}
    chosen = locations[0]
    if len(locations) > 1:
        actions = [types.MessageActionItem(label) for label in choices]
        answer = await server.window_show_message_request_async(
            types.ShowMessageRequestParams(types.MessageType.Info, "Go to a transaction", actions)
        )
        if answer is None or answer.title not in choices:
            return
        chosen = choices[answer.title]
    await server.window_show_document_async(
        types.ShowDocumentParams(chosen.uri, take_focus=True, selection=chosen.range)
    )


def _label(number: int, location: types.Location) -> str:
    name = os.path.basename(uris.to_fs_path(location.uri) or location.uri)
    return f"{number}. {name}, line {location.range.start.line + 1}"


def shows_documents(server: Server) -> bool:
    window = server.client_capabilities.window
    return bool(window and window.show_document and window.show_document.support)
