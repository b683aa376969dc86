"""Drives a real VS Code (code-server, in Chromium) that has the .vsix installed."""

import base64
import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import time
from urllib.parse import quote, unquote, urlencode, urlsplit

import dev
from playwright.sync_api import expect, sync_playwright

PATIENCE = 120
CHROMIUM_OPTIONS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
USER_SETTINGS = {
    "editor.minimap.enabled": False,
    "files.autoSave": "off",
    "security.workspace.trust.startupPrompt": "never",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "workbench.startupEditor": "none",
}
GUTTER_IMAGES = """() => [...document.querySelectorAll(".glyph-margin-widgets > *")]
  .sort((a, b) => a.offsetTop - b.offsetTop)
  .map((mark) => getComputedStyle(mark).backgroundImage)"""


def eventually(observe, is_right=bool):
    deadline = time.monotonic() + PATIENCE
    while not is_right(seen := observe()):
        assert time.monotonic() < deadline, f"still {seen!r}"
        time.sleep(0.05)
    return seen


class Workbench:
    def __init__(self, page):
        self.page = page
        self.status = page.locator(".statusbar-item", has_text="STM:")
        self.squiggles = page.locator(".squiggly-error")
        self.lenses = page.locator(".codelens-decoration a")

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def pick(self, text, row):
        self.page.locator(".quick-input-box input").fill(text)
        self.page.locator(".quick-input-list .monaco-list-row", has_text=row).first.click()

    def command(self, title):
        self.press("F1")
        self.pick(f">{title}", title)

    def go_to(self, line, column):
        self.press("Control+g")
        self.page.locator(".quick-input-box input").fill(f":{line}:{column}")
        expect(self.page.locator(".quick-input-list")).to_contain_text(f"line {line}")
        self.press("Enter")

    def hover(self):
        self.press("Control+k", "Control+i")
        return self.page.locator(".monaco-hover:visible").first

    def notification(self, text):
        return self.page.locator(".notification-toast", has_text=text)

    def gutter(self):
        """The verdict of each mark on the screen, from the top."""
        images = re.findall(r"base64,([^\"]+)", " ".join(self.page.evaluate(GUTTER_IMAGES)))
        drawings = [base64.b64decode(unquote(image)).decode() for image in images]
        return [
            ("" if 'opacity="1"' in drawing else "stale ") + re.search(r'class="(\w+)"', drawing)[1]
            for drawing in drawings
        ]


def write_json(file, value):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(json.dumps(value))


@contextlib.contextmanager
def serving(home, vsix, search_path, trusted):
    # VS Code takes PATH from a login shell. pip keeps this machine's configuration.
    (home / ".profile").write_text(f'export PATH="{search_path}"\n')
    (home / "config.yaml").write_text("auth: none\n")
    inherited = re.compile(r"PIP_|SSL_CERT_|(https?|no)_proxy$", re.IGNORECASE)
    environment = {name: value for name, value in os.environ.items() if inherited.match(name)}
    environment |= {"HOME": str(home), "PATH": search_path, "EXTENSIONS_GALLERY": "{}"}
    folder = dev.code_server_folder()
    command = [folder / "bin/node", folder / "cs/out/node/entry.js"]
    command += ["--config", home / "config.yaml", "--user-data-dir", home / "data"]
    command += ["--disable-telemetry", "--disable-update-check"]
    install = [*command, "--install-extension", vsix]
    subprocess.run(install, env=environment, check=True, timeout=PATIENCE)

    command += ["--bind-addr", "127.0.0.1:0", "--disable-proxy"]
    command += ["--disable-workspace-trust"] if trusted else []
    log = home / "code-server.log"
    with log.open("w") as output:
        server = subprocess.Popen(
            command, env=environment, stdout=output, stderr=output, start_new_session=True
        )
    try:
        yield eventually(lambda: re.search(r"listening on (http\S+)\s", log.read_text()))[1]
    finally:
        os.killpg(server.pid, signal.SIGKILL)
        server.wait()


@contextlib.contextmanager
def vscode(home, vsix, file, *, search_path, trusted=True, settings=None, scale=1):
    """Opens the file, with its folder as the workspace. Leaves a last screenshot in `home`."""
    write_json(home / "data/User/settings.json", USER_SETTINGS | (settings or {}))
    expect.set_options(timeout=PATIENCE * 1000)
    with serving(home, vsix, search_path, trusted) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=CHROMIUM_OPTIONS
        )
        page = browser.new_page(viewport={"width": 1400, "height": 950}, device_scale_factor=scale)
        page.set_default_timeout(PATIENCE * 1000)
        opening = [["openFile", f"vscode-remote://{urlsplit(address).netloc}{file}"]]
        query = urlencode({"folder": file.parent, "payload": json.dumps(opening)}, quote_via=quote)
        try:
            page.goto(f"{address}?{query}")
            page.locator(".view-line").first.click()
            yield Workbench(page)
        finally:
            page.screenshot(path=home / "last.png")
            browser.close()
