"""The VS Code extension packages to a .vsix, and finds the server or says why it cannot."""

import json
import os
import shutil
import subprocess
import tomllib
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
EXTENSION = ROOT / "vscode-extension"
SERVER_NAME = "stmcheck-lsp.exe" if os.name == "nt" else "stmcheck-lsp"


def succeed(program, *arguments, folder):
    command = [shutil.which(program), *arguments]
    finished = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A fresh copy of the extension, with its locked packages installed."""
    copy = tmp_path_factory.mktemp("extension") / "project"
    shutil.copytree(
        EXTENSION, copy, ignore=shutil.ignore_patterns("node_modules", "dist", "*.vsix")
    )
    succeed("npm", "ci", "--prefer-offline", folder=copy)
    return copy


@pytest.mark.needs("node")
def test_vsix_holds_the_bundle_and_its_manifest(project):
    succeed("npm", "run", "package", folder=project)
    with zipfile.ZipFile(project / "stmcheck.vsix") as vsix:
        names = {name.lower() for name in vsix.namelist() if name.startswith("extension/")}
        manifest = json.loads(vsix.read("extension/package.json"))
        bundle = vsix.read(f"extension/{manifest['main'].removeprefix('./')}").decode()

    assert names == {"extension/package.json", "extension/readme.md", "extension/dist/extension.js"}
    assert "stmcheck-lsp" in bundle
    assert "textDocument/publishDiagnostics" in bundle
    pyproject = tomllib.loads((ROOT / "pyproject.toml").read_text())
    assert manifest["version"] == pyproject["project"]["version"]

    contributions = manifest["contributes"]
    assert contributions["configuration"]["properties"]["stmcheck.serverPath"]["scope"] == "machine"
    languages = contributions["languages"]
    assert {each["id"]: each["extensions"] for each in languages} == {
        "haskell": [".hs"],
        "literate haskell": [".lhs"],
    }
    for language in languages:
        assert f"onLanguage:{language['id']}" in manifest["activationEvents"]
        assert "configuration" not in language, "it would override the Haskell extension's"


def test_lock_file_names_no_registry():
    packages = json.loads((EXTENSION / "package-lock.json").read_text())["packages"]
    assert [name for name, package in packages.items() if "resolved" in package] == []


@pytest.fixture(scope="module")
def module(project):
    built = project / "findServer.cjs"
    esbuild = ["esbuild", "src/findServer.ts", "--format=cjs", f"--outfile={built}"]
    succeed("npm", "exec", "--no", "--", *esbuild, folder=project)
    return built


@pytest.mark.needs("node")
class TestFindingTheServer:
    @pytest.fixture
    def find(self, module, tmp_path, monkeypatch):
        """Searches from a home folder that holds a server in `first` and another in `second`."""
        for folder in ["first", "second"]:
            (tmp_path / folder).mkdir()
            (tmp_path / folder / SERVER_NAME).touch(mode=0o755)
        node = succeed("node", "--print", "process.execPath", folder=tmp_path).strip()
        monkeypatch.setenv("USERPROFILE" if os.name == "nt" else "HOME", str(tmp_path))

        def find(configured, *search_path):
            arguments = json.dumps([str(configured), os.pathsep.join(map(str, search_path))])
            script = (
                f"JSON.stringify(require({json.dumps(str(module))}).findServer(...{arguments}))"
            )
            return json.loads(succeed(node, "--print", script, folder=tmp_path))

        return find

    def test_the_first_on_path_is_taken(self, find, tmp_path):
        found = find("", tmp_path / "absent", tmp_path / "first", tmp_path / "second")
        assert Path(found["executable"]) == tmp_path / "first" / SERVER_NAME

    def test_the_setting_wins_over_path(self, find, tmp_path):
        found = find(f"~/second/{SERVER_NAME}", tmp_path / "first")
        assert Path(found["executable"]) == tmp_path / "second" / SERVER_NAME

    @pytest.mark.parametrize("name", ["absent", "second"])
    def test_a_wrong_setting_is_named_and_not_passed_over(self, find, tmp_path, name):
        problem = find(tmp_path / name, tmp_path / "first")["problem"]
        assert f'"{tmp_path / name}", which is not a program' in problem

    def test_relative_paths_are_not_tried(self, find):
        assert "must be an absolute path" in find(f"first/{SERVER_NAME}")["problem"]
        assert "is not on PATH" in find("", "first")["problem"]
