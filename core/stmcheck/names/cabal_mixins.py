"""What a component's dependencies and `mixins` do to the names of modules."""

import re
from collections.abc import Set

from stmcheck.names.cabal_fields import Fields

_MIXIN = re.compile(r"([\w-]++)(?::([\w-]++))?\s*+\(([^()]*+)\)")
_RENAMING = re.compile(r"([\w'.]++)\s++as\s++([\w'.]++)")
_PRELUDE = re.compile(r"(?<![\w.])Prelude\b(?!\.)")


def hide_prelude(fields: Fields, dependencies: Set[str]) -> bool:
    """Whether `Prelude` may be another module than base's."""
    mixins = " ".join(fields.texts("mixins") + fields.texts("mixins", is_sure=False))
    return "base-noprelude" in dependencies or bool(_PRELUDE.search(mixins))


def renamed(fields: Fields, dependencies: Set[str]) -> dict[str, tuple[str, str]]:
    """For each new name, the package or sublibrary, and the module's name there."""
    names = {"Prelude": ("rebase", "Rebase.Prelude")} if "rerebase" in dependencies else {}
    if "base" in dependencies and not hide_prelude(fields, dependencies):
        names.clear()
    for package, sublibrary, items in _MIXIN.findall(" ".join(fields.texts("mixins"))):
        if package != "requires":
            names |= {new: (sublibrary or package, old) for old, new in _RENAMING.findall(items)}
    return names
