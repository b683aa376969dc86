"""Reads YAML as hpack and stack do: with `!include`, and with anchors that reach across files."""

import os
from typing import Any

import yaml  # type: ignore[import-untyped, unused-ignore]

from stmcheck.names.project_files import ProjectFiles

_MAX_INCLUDES = 100


class _Loader(yaml.SafeLoader):  # type: ignore[misc, unused-ignore]
    def __init__(self, text: str, path: str, files: ProjectFiles, included: list[str]) -> None:
        super().__init__(text)
        self._path, self._files, self._included = path, files, included

    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.peek_event()
        if not isinstance(event, yaml.AliasEvent):
            self.anchors.pop(event.anchor, None)  # it may be defined again
        if not isinstance(event, yaml.ScalarEvent) or event.tag != "!include":
            return super().compose_node(parent, index)
        self.get_event()
        node = self._include(event.value) or yaml.MappingNode("tag:yaml.org,2002:map", [])
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def _include(self, name: str) -> Any:
        path = os.path.normpath(os.path.join(os.path.dirname(self._path), name))
        self._included.append(path)
        if len(self._included) > _MAX_INCLUDES:
            raise ValueError(name)
        node = None
        if (text := self._files.text(path)) is not None:
            try:
                loader = _Loader(text, path, self._files, self._included)
                loader.anchors = self.anchors
                node = loader.get_single_node()
            except yaml.YAMLError as error:
                self._files.complain(path, _reason(error))
        self._files.blame(self._path, "includes", path)
        return node


for _tag in ("int", "float"):  # the version 1.10 is not 1.1
    _Loader.add_constructor(f"tag:yaml.org,2002:{_tag}", _Loader.construct_yaml_str)


def _reason(error: Exception) -> str:
    mark = getattr(error, "problem_mark", None)
    return "cannot be read as YAML" + (f" on line {mark.line + 1}" if mark else "")


def read_yaml(path: str, files: ProjectFiles) -> dict[str, Any]:
    if (text := files.text(path)) is None:
        return {}
    try:
        content = _Loader(text, path, files, []).get_single_data()
    except Exception as error:  # PyYAML lets through whatever a tag's constructor raises
        files.complain(path, _reason(error))
        return {}
    if not isinstance(content, dict):
        files.complain(path, "has no fields")
    return mapping(content)


def mapping(value: object) -> dict[str, Any]:
    return {str(key): each for key, each in value.items()} if isinstance(value, dict) else {}


def listed(value: object) -> list[Any]:
    """One value may stand for a list of one."""
    return value if isinstance(value, list) else [] if value is None else [value]


def strings(value: object) -> list[str]:
    return [each for each in listed(value) if isinstance(each, str)]
