# SPDX-License-Identifier: GPL-2.0
"""The network service on the host, on a loopback port, with plain files for the drivers'."""

import http.client
import json
import re
import socket
import subprocess
import time
from pathlib import Path
from typing import Any, Callable, Optional

from vpi import mock, userland

WEB = userland.TOOL / "network/web"

SETTINGS = {"align": "left", "scroll_mode": "loop", "scroll_direction": "left", "scroll_restart": 1,
            "scroll_step_ms": 50, "scroll_pause_ms": 0, "transition": "none", "transition_ms": 300,
            "invert": 0}
LAYER = {"message": "", "message_with": "", "scrolling": 0, "source": "none", "age_ms": 0}


def soon(probe: Callable[[], object], wanted: object = True, seconds: float = 20) -> None:
    end = time.monotonic() + seconds
    while (got := probe()) != wanted and time.monotonic() < end:
        time.sleep(0.01)
    assert got == wanted


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


class Events:
    """A stream of a display's states."""

    def __init__(self, connection: http.client.HTTPConnection, display: str, token: str) -> None:
        connection.request("GET", f"/api/displays/{display}/events",
                           headers={"Authorization": f"Bearer {token}"})
        self.response = connection.getresponse()

    def next(self, **wanted: object) -> Any:
        """The next state that has these values, or None at the stream's end."""
        end = time.monotonic() + 60
        for line in self.response:
            if line.startswith(b"data: ") and wanted.items() <= (
                    state := json.loads(line[6:])).items():
                return state
            assert time.monotonic() < end, f"no event has {wanted}"
        return None

    def close(self) -> None:
        self.response.close()


class Client:
    """Of a service on 127.0.0.1. It has a port, and the token of an owner."""

    port: int
    owner: str

    def connect(self) -> http.client.HTTPConnection:
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)

    def call(self, method: str, path: str, body: Any = None,
             token: Optional[str] = None) -> tuple[int, Any]:
        """The status and the JSON. A path without a leading slash is under /api/displays/.

        A dict is sent as JSON. The token is the owner's by default, and "" sends none.
        """
        token = self.owner if token is None else token
        body = json.dumps(body) if isinstance(body, dict) else body
        connection = self.connect()
        try:
            connection.request(method, path if path.startswith("/") else f"/api/displays/{path}",
                               body.encode() if isinstance(body, str) else body,
                               {"Authorization": f"Bearer {token}"} if token else {})
            response = connection.getresponse()
            return response.status, json.loads(response.read().decode())
        finally:
            connection.close()

    def events(self, display: str, token: Optional[str] = None) -> Events:
        return Events(self.connect(), display, token or self.owner)


class Service(Client):
    """For a "with". It has the strip "kitchen", the owner "me" and the guest "visitor"."""

    def __init__(self, root: Path, settings: str = "", sanitized: bool = False,
                 web: Path = WEB) -> None:
        self.root, self.program, self.web = root, mock.tool(sanitized), web
        self.folder, self.log = root / "etc/leddisp/serve", root / "log"
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        for folder in (self.folder, root / "var/lib/leddisp/pages",
                       root / "sys/class/leddisp-port"):
            folder.mkdir(parents=True)
        self.configure(settings)
        self.add("kitchen")
        self.owner, self.guest = self.invite("me"), self.invite("--guest", "visitor")

    def configure(self, settings: str) -> None:
        (self.root / "draft").write_text(f"address = 127.0.0.1\nport = {self.port}\n{settings}")
        (self.root / "draft").replace(self.folder / "serve.conf")

    def file(self, display: str, name: str) -> Path:
        led = name in ("brightness", "max_brightness")
        return self.root / "sys/class" / (
            f"leds/{display}::backlight" if led else f"leddisp/{display}") / name

    def add(self, name: str, type: str = "matrix", width: int = 32, height: int = 8,
            **files: Any) -> None:
        """The keywords give further files, such as dots, or the parent and the area of a zone."""
        matrix = type == "matrix"
        files = {"brightness": 8, "max_brightness": 16, "width": width,
                 "height": height if matrix else 1, **SETTINGS, **LAYER,
                 **{f"alert/{file}": value for file, value in LAYER.items()},
                 **({"font": "default"} if matrix else {"dots": "." * width}),
                 "frame": bytes((width + 7) // 8 * height if matrix else width), "type": type,
                 **files}
        (self.root / "run/leddisp/pages" / name).mkdir(parents=True, exist_ok=True)
        if parent := files.get("parent"):
            layer = files.setdefault("layer", len(list(self.file(parent, "").glob("zone.*"))) + 1)
            self.file(parent, f"zone.{layer}/leddisp/{name}").mkdir(parents=True)

        # The display appears whole, as a real one does
        for file, value in files.items():
            path = self.file(name if "brightness" in file else "../new", file).resolve()
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(value if isinstance(value, bytes) else f"{value}\n".encode())
        self.file(name, "").parent.mkdir(exist_ok=True)
        (self.root / "sys/class/new").rename(self.file(name, ""))

    def weigh(self, display: str, *readings: str, port: str = "pts0") -> None:
        """A port on the display has had these, each as STATUS|UNIT|VALUE, one in each second
        since the boot."""
        folder = self.root / "sys/class/leddisp-port" / port
        new = folder if folder.exists() else self.root / "new-port"
        new.mkdir(exist_ok=True)
        lines = [f"{len(readings)}", *(f"{1000 * (n + 1)}|{reading}".replace("|", "\t")
                                       for n, reading in enumerate(readings))]
        for name, text in {"display": display, "protocol": "number",
                           "readings": "\n".join(lines)}.items():
            (self.root / "draft").write_text(f"{text}\n")
            (self.root / "draft").replace(new / name)
        new.rename(folder)

    def run(self, *words: str, **options: Any) -> tuple[int, str]:
        """The status and the output of a command of the tool."""
        done = subprocess.run([self.program, *words], cwd=self.root, env=mock.ENVIRONMENT,
                              text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              timeout=60, **options)
        return done.returncode, done.stdout

    def invite(self, *words: str) -> str:
        status, output = self.run("invite", *words)
        assert status == 0, output
        return str(re.findall(r"/#(\w+)", output)[0])

    def listens(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def start(self, *prefix: str) -> None:
        with open(self.log, "ab") as log:
            self.process = subprocess.Popen(
                [*prefix, self.program.with_name("leddisp-serve"), "--web", self.web],
                cwd=self.root, stderr=log, env=mock.ENVIRONMENT)
        if any(self.folder.glob("*.token")):
            soon(lambda: self.listens() or self.process.poll() is not None)

    def stop(self) -> None:
        self.process.terminate()
        try:
            assert self.process.wait(30) == 0, self.log.read_text(errors="replace")
        finally:
            self.process.kill()

    def __enter__(self) -> "Service":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
