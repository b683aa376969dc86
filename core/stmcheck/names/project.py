"""Finds, reads and caches modules."""

from collections.abc import Mapping, Sequence

from stmcheck.names.scope import Scope


def library_scope(module_name: str) -> Scope | None:
    """A model, such as `Model.Prim` or `Data.List`. Cached for the life of the process."""
    raise NotImplementedError


class Project:
    def __init__(
        self,
        buffers: Mapping[str, str] | None = None,
        source_folders: Sequence[str] = (),
        macros: Mapping[str, str] | None = None,
    ) -> None:
        """`buffers` maps paths to unsaved texts, which win over the disk."""
        raise NotImplementedError

    def scope(self, path: str) -> Scope:
        """The same object until the file, or one that it imports at any depth, changes.

        Raises `syntax.source.SourceError` if the file cannot be read or is past a limit.
        """
        raise NotImplementedError

    def set_buffer(self, path: str, text: str | None) -> None:
        """None closes the buffer, so that the disk counts again."""
        raise NotImplementedError

    def file_changed(self, path: str) -> None:
        """A file on disk was created, changed or deleted."""
        raise NotImplementedError

    def source_files(self, path: str) -> Sequence[str]:
        """All those of the cabal or hpack project around a file; none without a project file."""
        raise NotImplementedError
