"""The VS Code extension's parts that run without VS Code: package, set-up and highlighting."""

import json
import os
import shutil
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

from extension_kit import EXTENSION, ROOT, built_vsix, built_wheel, fresh_project, succeed

SERVER_NAME = "stmcheck-lsp.exe" if os.name == "nt" else "stmcheck-lsp"
MANIFEST = json.loads((EXTENSION / "package.json").read_text())
CALL = """
const [file, name, json] = process.argv.slice(1);
const observer = { step() {}, output() {} };
(async () => ({ value: (await require(file)[name](...JSON.parse(json), observer)) ?? null }))()
  .catch((error) => ({ problem: error.message }))
  .then((outcome) => console.log(JSON.stringify(outcome)));
"""


class ExtensionError(Exception):
    pass


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return fresh_project(tmp_path_factory.getbasetemp())


@pytest.fixture(scope="module")
def call(project):
    """Calls "module.function" of the extension's source."""
    names = ["environment", "lexer", "programs", "python", "tables"]
    sources = [f"src/{name}.ts" for name in names]
    options = ["--bundle", "--platform=node", "--outdir=modules"]
    succeed("npm", "exec", "--no", "--", "esbuild", *sources, *options, folder=project)
    node = succeed("node", "--print", "process.execPath", folder=project).strip()

    def call(function, *arguments):
        module, name = function.split(".")
        given = [project / "modules" / f"{module}.js", name, json.dumps(arguments, default=str)]
        outcome = json.loads(succeed(node, "--eval", CALL, *given, folder=project))
        if "problem" in outcome:
            raise ExtensionError(outcome["problem"])
        return outcome["value"]

    return call


def program(path, script=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path


@pytest.mark.needs("node")
def test_vsix_holds_the_bundle_the_wheel_and_what_the_manifest_names(tmp_path_factory):
    with zipfile.ZipFile(built_vsix(tmp_path_factory.getbasetemp())) as vsix:
        names = {name.lower() for name in vsix.namelist() if name.startswith("extension/")}
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    contributions = MANIFEST["contributes"]
    named = [each["path"] for each in contributions["grammars"] + contributions["snippets"]]
    others = ["package.json", "readme.md", f"dist/stmcheck-{version}-py3-none-any.whl"]
    expected = [MANIFEST["main"], *named, *others]
    assert names == {f"extension/{name.removeprefix('./')}" for name in expected}
    assert MANIFEST["version"] == version


def test_a_workspace_cannot_choose_a_program():
    settings = MANIFEST["contributes"]["configuration"]["properties"]
    paths = [name for name in settings if name.endswith("Path")]
    assert MANIFEST["capabilities"]["untrustedWorkspaces"]["restrictedConfigurations"] == paths
    assert {settings[name]["scope"] for name in paths} == {"machine"}


def test_nothing_overrides_the_haskell_extension():
    contributions = MANIFEST["contributes"]
    for language in contributions["languages"]:
        assert f"onLanguage:{language['id']}" in MANIFEST["activationEvents"]
        assert "configuration" not in language
    for grammar in contributions["grammars"]:
        assert "language" not in grammar
        assert grammar["scopeName"] not in grammar["injectTo"]


def test_every_setting_and_command_is_documented():
    page = (ROOT / "docs/editors.md").read_text()
    contributions = MANIFEST["contributes"]
    names = [f"`{name}`" for name in contributions["configuration"]["properties"]]
    names += [command["title"] for command in contributions["commands"]]
    assert [name for name in names if name not in page] == []


def test_lock_file_names_no_registry():
    packages = json.loads((EXTENSION / "package-lock.json").read_text())["packages"]
    assert [name for name, package in packages.items() if "resolved" in package] == []


@pytest.mark.needs("node")
def test_only_the_headings_of_a_table_are_padded(call):
    rest = "\n|---|---|\n| `x` | `1` |\n\n```\n| p | q |\n```"
    assert call("tables.padTables", f"| a | b |{rest}") == f"| a&emsp; | b |{rest}"


@pytest.mark.needs("node")
class TestFindingTheServer:
    @pytest.fixture
    def find(self, call, tmp_path, monkeypatch):
        """Searches from a home folder that holds a server in `first` and another in `second`."""
        for folder in ["first", "second"]:
            program(tmp_path / folder / SERVER_NAME)
        monkeypatch.setenv("USERPROFILE" if os.name == "nt" else "HOME", str(tmp_path))

        def find(configured, *path, untrusted=()):
            folders = call("programs.searchFolders", os.pathsep.join(map(str, path)), untrusted)
            found = call("programs.findServer", configured, folders)
            return found and Path(found).parent.name

        return find

    def test_the_first_on_path_is_taken(self, find, tmp_path):
        assert find("", tmp_path / "absent", tmp_path / "first", tmp_path / "second") == "first"

    def test_the_setting_wins_over_path(self, find, tmp_path):
        assert find(f"~/second/{SERVER_NAME}", tmp_path / "first") == "second"

    @pytest.mark.parametrize("name", ["absent", "second"])
    def test_a_wrong_setting_is_named_and_not_passed_over(self, find, tmp_path, name):
        with pytest.raises(ExtensionError, match=f'{name}", which is not a program'):
            find(tmp_path / name, tmp_path / "first")

    def test_relative_paths_are_not_tried(self, find, project, tmp_path):
        relative = os.path.relpath(tmp_path / "first", project)
        assert find("", relative) is None
        with pytest.raises(ExtensionError, match="must be an absolute path"):
            find(f"{relative}/{SERVER_NAME}")

    def test_an_untrusted_workspace_is_left_out_of_path(self, find, tmp_path):
        (tmp_path / "link").symlink_to(tmp_path / "first")
        path = [tmp_path / name for name in ["link", "first", "second"]]
        assert find("", *path, untrusted=[tmp_path / "first"]) == "second"
        assert find("", *path, untrusted=[tmp_path]) is None


@pytest.mark.needs("node")
class TestFindingPython:
    def test_an_old_python_is_passed_over(self, call, tmp_path):
        program(tmp_path / "python3", "echo Python 3.9.2")
        newer = program(tmp_path / "python3.12", "echo Python 3.12.1")
        assert call("python.findPython", "", [tmp_path]) == str(newer)

    @pytest.mark.parametrize(
        ("script", "reason"),
        [
            (None, "there is no Python on PATH"),
            ("echo Python 3.10.4", "python is Python 3.10"),
            ("echo Python 2.7.18 >&2", "python is Python 2.7"),
            ("exit 9", "python does not run as Python"),
        ],
    )
    def test_the_message_says_what_is_needed_and_what_is_there(
        self, call, tmp_path, script, reason
    ):
        if script:
            program(tmp_path / "python", script)
        with pytest.raises(ExtensionError, match=f"needs Python 3.11 or later, but .*{reason}"):
            call("python.findPython", "", [tmp_path])

    def test_the_setting_wins_over_path(self, call, tmp_path):
        program(tmp_path / "python3", "echo Python 3.12.1")
        assert call("python.findPython", sys.executable, [tmp_path]) == sys.executable


@pytest.mark.needs("node")
class TestThePrivateEnvironment:
    def test_it_serves_its_wheel_only_and_replaces_the_last(self, call, tmp_path, tmp_path_factory):
        wheel, storage = built_wheel(tmp_path_factory.getbasetemp()), tmp_path / "global storage"
        assert call("environment.wasInstalledBefore", storage) is False
        older = storage / "environment-older"
        for name in ["python", SERVER_NAME]:
            program(older / "bin" / name)
        (older / "wheel.sha256").write_text("of another wheel")
        assert call("environment.wasInstalledBefore", storage) is True
        assert call("environment.installedServer", storage, wheel) is None

        server = Path(call("environment.install", sys.executable, storage, wheel))
        assert call("environment.installedServer", storage, wheel) == str(server)
        assert list(storage.iterdir()) == [server.parent.parent]
        example = ROOT / "examples/Buffer.hs"
        assert "proved" in succeed(server.with_name("stmcheck"), "check", example, folder=tmp_path)

        server.with_name("python").unlink()
        assert call("environment.installedServer", storage, wheel) is None
        shutil.rmtree(storage)

    def test_a_failure_is_explained_and_leaves_nothing(self, call, tmp_path):
        python = program(tmp_path / "python", "echo Error: no ensurepip; echo Bye; exit 1")
        with pytest.raises(ExtensionError, match=r"python3-venv\. \(Error: no ensurepip\)"):
            call("environment.install", python, tmp_path / "storage", tmp_path / "any.whl")
        assert list((tmp_path / "storage").iterdir()) == []


@pytest.mark.needs("node")
class TestHighlighting:
    @pytest.fixture
    def scopes(self, project):
        def scopes(text, *options):
            return json.loads(
                succeed("node", "test/scopes.mjs", *options, folder=project, input=text)
            )

        return scopes

    def test_annotations_are_code_within_the_haskell_grammar(self, scopes):
        lines = scopes(
            "{- STM invariant Meter{n} |\n  n >= old n {- why -} -}\n"
            "{-# CONTRACT inc :: Ok -> {r | r > 0} #-}\n"
            "f = do\n  {- STM ignore if need be -}\n  g"
        )
        innermost = {text.strip(): names[-1] for line in lines for text, names in line}
        expected = {
            "STM invariant": "keyword.control.annotation",
            "CONTRACT": "keyword.control.annotation",
            "Meter": "entity.name.type",
            ">=": "keyword.operator",
            "old": "keyword.other",
            "why": "comment.block",
            "inc": "entity.name.function",
            "if need be": "comment.block.reason",
        }
        assert {text: innermost[text].removesuffix(".stmcheck") for text in expected} == expected

    @pytest.mark.parametrize(
        "annotation",
        ["{- STM invariant x >-}", '{- STM invariant (x == " -}', "{- STM assume f -- why -}"],
    )
    def test_other_text_keeps_its_scopes(self, scopes, annotation):
        text = (
            f"{annotation}\n{{- STM is handy -}}\n-- {{- STM invariant x -}}\n"
            's = "{- STM invariant x -}"\n{- {- STM invariant x -} -}\nf :: Int\nf = 1'
        )
        injected, plain = scopes(text), scopes(text, "--plain")
        assert injected[0] != plain[0]
        assert injected[1:] == plain[1:]

    def test_basic_highlighting(self, call):
        text = "f x' = if x' --> \"{-\" then 'a' else old -- c\n{- STM invariant old n > 0 {-d-} -}"
        tokens = call("lexer.tokenize", text, 0, False)
        assert [(text[each["start"] : each["end"]], each["kind"]) for each in tokens] == [
            ("if", "keyword"),
            ('"{-"', "string"),
            ("then", "keyword"),
            ("'a'", "string"),
            ("else", "keyword"),
            ("-- c", "comment"),
            ("{- ", "comment"),
            ("STM invariant", "keyword"),
            ("old", "keyword"),
            ("n", "variable"),
            ("0", "number"),
            ("{-d-}", "comment"),
            ("-}", "comment"),
        ]
