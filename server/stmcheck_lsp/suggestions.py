"""The code action that proposes invariants. The search starts only once the user picks it."""

from lsprotocol import types

from stmcheck.analysis import SuggestError, Suggestion, insertions
from stmcheck.features.suggest.wording import describe
from stmcheck_lsp.server import Server

COMMAND = "stmcheck.server.suggest"
KIND = types.CodeActionKind.RefactorRewrite

_MOST_EXCEPTIONS = 4


async def offers(server: Server, params: types.CodeActionParams) -> list[types.CodeAction]:
    document = server.documents.get(params.text_document.uri)
    only = params.context.only
    if document is None or (only and not {KIND, types.CodeActionKind.Refactor} & set(only)):
        return []
    at, analysis = document.lines.span(document.path, params.range), server.documents.analysis
    subjects = await server.documents.in_thread(lambda _: analysis.subjects(at))
    actions: dict[int, types.CodeAction] = {}
    for subject in subjects:
        title = f"Suggest invariants for {subject.title}"
        place = subject.spans[0]
        arguments = [document.uri, document.lines.range(place).start]
        command = types.Command(title, COMMAND, arguments=arguments)
        actions.setdefault(place.line, types.CodeAction(title, kind=KIND, command=command))
    return list(actions.values())


async def suggest(server: Server, uri: str, position: types.Position) -> None:
    """Inserts the suggestions for what is declared there, and tells of their exceptions."""
    if (document := server.documents.get(uri)) is None:
        return
    path, version, analysis = document.path, document.version, server.documents.analysis
    at, text = document.lines.span(path, types.Range(position, position)), analysis.text(path)
    skipped: list[str] = []
    try:
        found = await server.documents.in_thread(
            lambda cancel: analysis.suggest(path, at=at, skipped=skipped.append, cancel=cancel)
        )
    except SuggestError as error:
        _tell(server, f"No invariant could be looked for: {error}", types.MessageType.Warning)
        return
    if server.documents.get(uri) is not document or document.version != version:
        _tell(server, "The file changed while invariants were looked for, so none was inserted.")
    elif not found:
        _tell(server, "; ".join(["No invariant to suggest", *skipped]) + ".")
    else:
        edits = [
            types.TextEdit(document.lines.range(edit.span), edit.new_text)
            for edit in insertions(text, found)
        ]
        is_inserted = await _apply(server, uri, version, edits)
        _tell(server, _summary(found, is_inserted))


async def _apply(server: Server, uri: str, version: int, edits: list[types.TextEdit]) -> bool:
    workspace = server.client_capabilities.workspace
    if not (workspace and workspace.apply_edit):
        return False
    edit = types.WorkspaceEdit(changes={uri: edits})
    if workspace.workspace_edit and workspace.workspace_edit.document_changes:
        identifier = types.OptionalVersionedTextDocumentIdentifier(uri, version)
        edit = types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(identifier, edits)])
    params = types.ApplyWorkspaceEditParams(edit, "Suggest invariants")
    return bool((await server.workspace_apply_edit_async(params)).applied)


def _summary(found: list[Suggestion], is_inserted: bool) -> str:
    if not is_inserted:
        return "Suggested, but not inserted: " + " ".join(each.annotation for each in found)
    text = f"Inserted {len(found)} invariant{'' if len(found) == 1 else 's'}."
    remarks = list(dict.fromkeys(describe(one) for each in found for one in each.exceptions))
    more = "; and more" if len(remarks) > _MOST_EXCEPTIONS else ""
    return f"{text} Exceptions: {'; '.join(remarks[:_MOST_EXCEPTIONS])}{more}." if remarks else text


def _tell(server: Server, text: str, kind: types.MessageType = types.MessageType.Info) -> None:
    server.window_show_message(types.ShowMessageParams(kind, text))
