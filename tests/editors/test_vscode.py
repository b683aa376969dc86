"""The .vsix, installed in a real VS Code and used as a person would use it."""

import os
import re
import shutil
import sys
import sysconfig
from pathlib import Path

import dev
import pytest
from playwright.sync_api import expect

from extension_kit import ROOT, built_vsix
from vscode_kit import eventually, vscode, write_json

pytestmark = pytest.mark.needs("node", "chromium")

SPLIT = "  atomically $ modifyTVar' shTab (n :)"


@pytest.fixture
def vsix(tmp_path_factory):
    if not dev.has_code_server():
        pytest.skip("needs code-server, which `python3 dev.py code-server` installs")
    return built_vsix(tmp_path_factory.getbasetemp())


@pytest.fixture
def ledger(tmp_path):
    (tmp_path / "project").mkdir()
    return Path(shutil.copy(ROOT / "examples/Ledger.hs", tmp_path / "project"))


def open_lens(lens, view):
    """VS Code shows a lens for a moment after a refresh has disposed of its command."""
    lens.click()
    try:
        expect(view).to_be_visible(timeout=10_000)
    except AssertionError:
        lens.click()


def test_the_papers_example_from_squiggle_to_merge(tmp_path, vsix, ledger):
    before = ledger.read_text()
    search_path = os.pathsep.join([sysconfig.get_path("scripts"), os.defpath])
    with vscode(tmp_path, vsix, ledger, search_path=search_path) as code:
        page = code.page
        expect(code.squiggles).to_have_count(2)
        expect(code.status).to_contain_text(re.compile(r"2 violated, \d+ proved"))
        eventually(code.gutter, lambda marks: marks == ["violated", "violated", "proved", "proved"])

        code.go_to(before.splitlines().index(SPLIT) + 1, 5)
        hover = code.hover()
        expect(hover).to_contain_text("sum shTab == shSum")
        expect(hover.locator("table").first).to_contain_text("shTab")

        code.press("Escape", "Control+.")
        expect(page.locator(".action-widget .monaco-list-row.focused")).to_contain_text("Merge")
        code.press("Enter")
        expect(code.status).to_contain_text(re.compile(r"STM: \d+ proved"))
        expect(code.squiggles).to_have_count(0)
        eventually(code.gutter, lambda marks: set(marks) == {"proved"})
        code.press("Control+s")
        after = eventually(ledger.read_text, lambda text: text not in ["", before])
        assert after == before.replace(
            f"{SPLIT}\n  atomically $ modifyTVar' shSum (+ n)\n",
            "  atomically $ do\n    modifyTVar' shTab (n :)\n    modifyTVar' shSum (+ n)\n",
        )

        peek = page.locator(".peekview-widget")
        open_lens(code.lenses.filter(has_text=re.compile("kept by", re.IGNORECASE)), peek)
        expect(peek).to_contain_text("atomically")
        code.press("Escape")

        stages = page.locator(".editor-group-container").nth(1)
        open_lens(code.lenses.filter(has_text=re.compile("proved", re.IGNORECASE)).last, stages)
        expect(stages.locator(".view-lines")).to_contain_text("shSum")
        expect(stages.locator(".monaco-editor")).to_have_attribute(
            "data-uri", re.compile("^stmcheck-stages:")
        )

        code.status.click()
        expect(page.locator(".markers-panel")).to_contain_text("No problems")

        code.command("stmcheck: Restart the Server")
        logs = tmp_path / "data/logs"
        eventually(
            lambda: sum(log.read_text().count("Starting /") for log in logs.rglob("stmcheck*.log")),
            lambda starts: starts == 2,
        )
        expect(code.status).to_contain_text("proved")

        code.command("File: New Untitled Text File")
        expect(code.status).to_have_count(0)
        code.command("Change Language Mode")
        code.pick("haskell", "(haskell)")
        expect(code.status).to_contain_text("no checks")
        page.keyboard.type("stminvariant")
        expect(page.locator(".suggest-widget")).to_contain_text("stminvariant")
        code.press("Tab")
        page.keyboard.type("nowhere > 0")
        expect(code.squiggles).to_have_count(1)

        off = {"stmcheck.gutterMarks": False, "stmcheck.codeLens": False}
        code.command("View: Revert and Close Editor")
        page.locator(".tab", has_text="Ledger.hs").first.click()
        code.go_to(len(after.splitlines()) + 1, 1)
        eventually(lambda: code.press("Space") or code.gutter(), lambda at: "stale proved" in at)
        eventually(code.gutter, lambda marks: set(marks) == {"proved"})
        write_json(ledger.parent / ".vscode/settings.json", off)
        eventually(code.gutter, lambda marks: marks == [])
        expect(code.lenses).to_have_count(0)


def test_first_use_in_an_untrusted_workspace(tmp_path, vsix, ledger):
    """From no Python to a private server, without starting the workspace's own programs."""
    tools, local_tools, trace = tmp_path / "tools", ledger.parent / "bin", tmp_path / "started"
    tools.mkdir()
    local_tools.mkdir()
    for name in ["stmcheck-lsp", "python3"]:
        (local_tools / name).write_text(f"#!/bin/sh\n: > '{trace}'\n")
        (local_tools / name).chmod(0o755)
    chosen = {
        "stmcheck.serverPath": str(local_tools / "stmcheck-lsp"),
        "stmcheck.pythonPath": str(local_tools / "python3"),
    }
    write_json(ledger.parent / ".vscode/settings.json", chosen)

    search_path = os.pathsep.join(map(str, [local_tools, tools]))
    with vscode(tmp_path, vsix, ledger, search_path=search_path, trusted=False) as code:
        missing = code.notification("needs Python 3.11 or later, but there is no Python on PATH")
        expect(missing).to_be_visible()
        expect(code.status).to_contain_text("not running")

        (tools / "python3").symlink_to(Path(sys.executable).resolve())
        missing.get_by_role("button", name="Try Again").click()
        offer = code.notification("private Python environment")
        offer.get_by_role("button", name="Install", exact=True).click()
        expect(code.notification("Installing stmcheck")).to_be_visible()
        expect(code.status).to_contain_text("2 violated")
        expect(code.squiggles).to_have_count(2)
    assert not trace.exists()
    (environment,) = tmp_path.glob("data/User/globalStorage/stmcheck.stmcheck/environment-*")
    shutil.rmtree(environment)
