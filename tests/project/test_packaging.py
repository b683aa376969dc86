"""A wheel and a git URL each install a stmcheck that works away from the checkout.

Each goes into an empty environment, so a dependency that is not declared shows up here.
"""

import asyncio
import json
import os
import subprocess
import sys
import venv

import pytest
from lsprotocol import types
from pytest_lsp import ClientServerConfig, client_capabilities

from folders import ROOT

CLEAN_ENVIRONMENT = {
    name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "GIT_"))
}


def run(*command, folder):
    return subprocess.run(
        command, cwd=folder, env=CLEAN_ENVIRONMENT, capture_output=True, text=True, timeout=600
    )


def succeed(*command, folder):
    finished = run(*command, folder=folder)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


def wheel(folder):
    succeed(sys.executable, "-m", "build", "--outdir", folder, ROOT, folder=folder)
    (built,) = folder.glob("*.whl")
    return built


def git_url(folder):
    """A repository of the working tree as it stands, committed or not."""
    repository = folder / "stmcheck.git"
    succeed("git", "init", "--bare", repository, folder=folder)
    git = ["git", f"--git-dir={repository}", f"--work-tree={ROOT}"]
    git += ["-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    succeed(*git, "add", "--all", folder=ROOT)
    succeed(*git, "commit", "--no-verify", "--message=Snapshot", folder=ROOT)
    return f"git+{repository.as_uri()}"


def install(requirement, environment):
    venv.create(environment, symlinks=os.name != "nt")
    programs = environment / ("Scripts" if os.name == "nt" else "bin")
    pip = [sys.executable, "-m", "pip", "--python", environment]
    succeed(*pip, "install", "--no-compile", requirement, folder=environment)
    return programs


def package_files(package):
    files = (path for path in package.rglob("*") if path.is_file())
    return {path.relative_to(package) for path in files if "__pycache__" not in path.parts}


def assert_complete(environment):
    site_packages = next(environment.rglob("site-packages"))
    top_level = {path.name for path in site_packages.iterdir()}
    assert not top_level & {"core", "server", "tests"}
    shipped = package_files(site_packages / "stmcheck")
    assert {path.suffix for path in shipped} >= {".py", ".hs", ".peg"}
    assert shipped == package_files(ROOT / "core" / "stmcheck")


def assert_command_checks(programs, source):
    finished = run(programs / "stmcheck", "check", source, "--format", "json", folder=source.parent)
    assert (finished.returncode, finished.stderr) == (1, "")
    verdicts = {(each["name"], each["verdict"]) for each in json.loads(finished.stdout)["checks"]}
    assert verdicts >= {("addInTwoSteps", "violated"), ("add", "proved")}


async def assert_server_checks(programs, source):
    config = ClientServerConfig([str(programs / "stmcheck-lsp")], server_env=CLEAN_ENVIRONMENT)
    client = await config.start()
    capabilities = client_capabilities("visual-studio-code")
    document = types.TextDocumentItem(source.as_uri(), "haskell", 1, source.read_text())
    async with asyncio.timeout(120):
        await client.initialize_session(types.InitializeParams(capabilities=capabilities))
        client.text_document_did_open(types.DidOpenTextDocumentParams(document))
        while not client.diagnostics.get(document.uri):
            await client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        codes = {each.code for each in client.diagnostics[document.uri]}
        await client.shutdown_session()
        await client.stop()
    assert codes == {"invariant-broken"}


@pytest.mark.parametrize("make", [wheel, pytest.param(git_url, marks=pytest.mark.needs("git"))])
async def test_pip_installs_both_commands(make, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    environment = tmp_path / "environment"
    programs = install(make(tmp_path), environment)
    source = tmp_path / "Ledger.hs"
    source.write_bytes((ROOT / "examples" / "Ledger.hs").read_bytes())

    assert_complete(environment)
    assert_command_checks(programs, source)
    await assert_server_checks(programs, source)
