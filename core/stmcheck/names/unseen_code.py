"""Notices code that bears on a module, and that GHC would compile but stmcheck cannot see."""

import os
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from stmcheck.names.project import Project

_REWRITER_HINT = re.compile(r"-(?:pgm[FPL]|fplugin)")
_IMPORT = re.compile(r'\bimport\s+(?:(?:safe|qualified|"[^"\n]*")\s+)*+([A-Z][\w.\']*)')


class UnseenCode:
    """For one state of the files. It searches texts first, which is far quicker than parsing."""

    def __init__(self, project: "Project") -> None:
        self._project = project
        self._hints: dict[tuple[str, ...], bool] = {}
        self._imports: dict[str, frozenset[str]] = {}

    def rewritten(self, path: str) -> Iterator[str]:
        """Of the module, and of those that it imports at any depth."""
        files = tuple(self._project.source_files(path))
        if files not in self._hints:
            self._hints[files] = not files or any(map(self._may_be_rewritten, files))
        if not self._hints[files] and path in files:
            return
        scope, seen = self._project.scope(path), set[str]()
        for each in (scope, *scope.project_imports()):
            subject = "this module" if each is scope else f"the module `{each.module.name}`"
            for rewriter in each.module.rewriters:
                if rewriter not in seen:
                    seen.add(rewriter)
                    yield f"{rewriter} may change {subject}, and the checks are of what is written"

    def importers(self, name: str, generated: tuple[str, ...]) -> Iterator[str]:
        """Those of the files, which are written for a preprocessor, that import the module."""
        for file in generated:
            if file not in self._imports:
                self._imports[file] = frozenset(_IMPORT.findall(self._project.text_if_any(file)))
            if name in self._imports[file]:
                suffix = os.path.splitext(file)[1]
                yield (
                    f"`{os.path.basename(file)}` imports this module, "
                    f"and code in a `{suffix}` file is not checked"
                )

    def _may_be_rewritten(self, path: str) -> bool:
        dialect = self._project.dialect(path)
        texts = (self._project.text_if_any(path), *dialect.options, *dialect.doubtful_options)
        return any(map(_REWRITER_HINT.search, texts))
