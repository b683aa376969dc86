"""Checks a Haskell file against its `-- expect` comments.

`-- expect: X` is about the checks and diagnostics that start on its line, and `-- expect NAME: X`
about all those in a top-level declaration. The worst verdict counts. X is a verdict, `not-proved`
or `not-violated`, with any diagnostic codes after it; or `warns CODE`; or `silent`, for no
diagnostic and no verdict but `proved`; or `unchecked`, for no check at all.
"""

import re
from pathlib import Path

EXPECT = re.compile(r"-- expect(?: ([\w']+))?: (.+?)\s*$")
ACCEPTED = {
    "not-proved": {"violated", "unknown"},
    "not-violated": {"proved", "unknown"},
    "silent": {"proved", "unchecked"},
}


def sources(folder):
    return sorted(path for path in Path(folder).rglob("*") if path.suffix in (".hs", ".lhs"))


def unmet(analysis, path):
    """A line for each expectation that the file's report does not meet."""
    report = analysis.check([path])
    found = [f"internal error: {c.reason}" for c in report.checks if "internal error" in c.reason]
    for number, line in enumerate(Path(path).read_text("utf-8").split("\n"), 1):
        if match := EXPECT.search(line):
            name, (word, *codes) = match[1], match[2].split()
            checks, diagnostics = (
                [
                    item
                    for item in items
                    if (item.name == name if name else item.span.line == number)
                ]
                for items in (report.checks, report.diagnostics)
            )
            worst = str(max(check.verdict for check in checks)) if checks else "unchecked"
            met = word == "warns" or worst in ACCEPTED.get(word, {word})
            met &= {diagnostic.code for diagnostic in diagnostics} >= set(codes)
            if not met or (word == "silent" and diagnostics):
                messages = "; ".join(f"[{d.code}] {d.message}" for d in diagnostics)
                found.append(
                    f"{Path(path).name}:{number}: expected {match[2]}, found {worst} {messages}"
                )
    return found
