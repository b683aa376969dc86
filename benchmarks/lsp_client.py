"""A small client for the real server, which notes when each message arrives."""

import itertools
import json
import queue
import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Message = dict[str, Any]

SECONDS_TO_WAIT = 120


class Client:
    """Edits one document."""

    def __init__(self, command: str, file: Path, environment: dict[str, str]) -> None:
        pipe = subprocess.PIPE
        self.process = subprocess.Popen([command], stdin=pipe, stdout=pipe, env=environment)
        self.version = 1
        self._uri = file.as_uri()
        self._lines = file.read_text().split("\n")
        self._ids = itertools.count(1)
        self._inbox: queue.SimpleQueue[tuple[float, Message]] = queue.SimpleQueue()
        self._fresh_version = 0
        threading.Thread(target=self._read, daemon=True).start()
        self.request("initialize", {"capabilities": {}, "processId": None, "rootUri": None})
        self._send(method="initialized", params={})
        item = {"uri": self._uri, "languageId": "haskell", "version": 1, "text": file.read_text()}
        self._send(method="textDocument/didOpen", params={"textDocument": item})

    def close(self) -> None:
        self.request("shutdown", None)
        self._send(method="exit")
        self.process.wait(SECONDS_TO_WAIT)

    def line(self, number: int) -> str:
        return self._lines[number]

    def replace_line(self, number: int, text: str) -> None:
        start = {"line": number, "character": 0}
        end = {"line": number, "character": len(self._lines[number])}
        self._lines[number : number + 1] = text.split("\n")
        self.version += 1
        params = {
            "textDocument": {"uri": self._uri, "version": self.version},
            "contentChanges": [{"range": {"start": start, "end": end}, "text": text}],
        }
        self._send(method="textDocument/didChange", params=params)

    def request(self, method: str, params: object) -> Any:
        number = next(self._ids)
        self._send(id=number, method=method, params=params)
        return self._wait(lambda m: m.get("id") == number and "method" not in m)[1]["result"]

    def hover(self, line: int, character: int) -> Any:
        position = {"line": line, "character": character}
        params = {"textDocument": {"uri": self._uri}, "position": position}
        return self.request("textDocument/hover", params)

    def wait_for_violation(self, line: int) -> float:
        """When it was published for the present text."""

        def has_it(message: Message) -> bool:
            return (
                message.get("method") == "textDocument/publishDiagnostics"
                and message["params"]["version"] == self.version
                and any(
                    (each["range"]["start"]["line"], each["code"]) == (line, "invariant-broken")
                    for each in message["params"]["diagnostics"]
                )
            )

        return self._wait(has_it)[0]

    @property
    def is_checking(self) -> bool:
        return self._fresh_version != self.version

    def settle(self) -> None:
        if self.is_checking:
            self._wait(lambda _: not self.is_checking)

    def _wait(self, fits: Callable[[Message], bool]) -> tuple[float, Message]:
        while True:
            arrival, message = self._inbox.get(timeout=SECONDS_TO_WAIT)
            if message.get("method") == "stmcheck/status" and not message["params"]["stale"]:
                self._fresh_version = message["params"]["version"]
            if fits(message):
                return arrival, message

    def _send(self, **message: object) -> None:
        assert self.process.stdin is not None
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def _read(self) -> None:
        output, length = self.process.stdout, 0
        assert output is not None
        while header := output.readline():
            if header.lower().startswith(b"content-length"):
                length = int(header.split(b":")[1])
            elif not header.strip():
                body = output.read(length)
                self._inbox.put((time.perf_counter(), json.loads(body)))
