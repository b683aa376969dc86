"""Skips tests whose outside tool is absent, or fails them when STMCHECK_NO_SKIP=1."""

import os
import shutil

import pytest

PROGRAMS_BY_TOOL = {
    "chromium": ["chromium"],
    "ghc": ["ghc"],
    "git": ["git"],
    "node": ["node", "npm"],
    "nvim": ["nvim"],
}


@pytest.fixture(autouse=True, scope="session")
def cache_of_the_tests(tmp_path_factory):
    """So that no test reads or writes the user's own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STMCHECK_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


def pytest_configure(config):
    tools = ", ".join(PROGRAMS_BY_TOOL)
    config.addinivalue_line("markers", f"needs(*tools): skip unless these are installed ({tools})")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    for marker in item.iter_markers("needs"):
        for tool in marker.args:
            if tool not in PROGRAMS_BY_TOOL:
                pytest.fail(f"needs({tool!r}) names no known tool", pytrace=False)
            for program in PROGRAMS_BY_TOOL[tool]:
                if shutil.which(program) is None:
                    pytest.skip(f"needs {program}, which is not on PATH")


def fail_if_skipping_is_forbidden(report):
    is_skip = report.skipped and not hasattr(report, "wasxfail")
    if is_skip and os.environ.get("STMCHECK_NO_SKIP") == "1":
        _, _, reason = report.longrepr
        report.outcome = "failed"
        report.longrepr = f"STMCHECK_NO_SKIP=1 permits no skip. {reason}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return fail_if_skipping_is_forbidden((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return fail_if_skipping_is_forbidden((yield))
