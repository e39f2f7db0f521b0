# SPDX-License-Identifier: GPL-2.0
"""Pages with "url" and "json", on the host: the real curl, and a server of our own on loopback."""

import contextlib
import gzip
import http.server
import re
import shutil
import socket
import ssl
import subprocess
import threading
import time
from pathlib import Path

import pytest

from tests import manual
from vpi import host, mock

pytestmark = pytest.mark.xdist_group("schedule")

QUERY = "?key=SECRET"
MIB = 1 << 20


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        answer = self.server.answers[self.path.partition("?")[0]]
        with contextlib.suppress(ConnectionError):
            answer(self) if callable(answer) else self.reply(answer)

    def reply(self, body, status=200, **headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(body if isinstance(body, bytes) else body.encode())

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def serving(context=None):
    http.server.ThreadingHTTPServer.request_queue_size = 64
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if context:
            server.socket = context.wrap_socket(server.socket, server_side=True)
        server.answers, server.requests, server.done = {}, [], threading.Event()
        server.url = f"http{'s' if context else ''}://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.done.set()
            server.shutdown()


@pytest.fixture
def server():
    with serving() as server:
        yield server


class Sign:
    """The mock's "message_with" keeps each text that "leddisp run" writes."""

    def __init__(self, root):
        self.matrix = mock.Matrix(root, mock.tool(sanitized=True))
        self.root, self.process = root, None
        self.written, self.logged = self.matrix.folder / "message_with", root / "log"
        self.matrix.run("--version")

    def start(self, conf, **environment):
        (self.root / "conf").write_text(conf)
        with self.logged.open("w") as log:
            self.process = subprocess.Popen(
                [self.matrix.program, "run", "-c", "conf"], cwd=self.root,
                env={**mock.ENVIRONMENT, **environment}, stderr=log)

    def texts(self):
        return set(re.findall(r"text=(.*)\n", self.written.read_text()))

    def reasons(self):
        """Those in the log, by the number of their line"""
        assert "SECRET" not in self.logged.read_text()
        return {int(line): reason for line, reason in re.findall(
            r"conf:(\d+): this page [^:]*: (.*)\n", self.logged.read_text())}

    def awaits(self, probe):
        deadline = time.monotonic() + 120
        while not probe():
            assert time.monotonic() < deadline and self.process.poll() is None, (
                self.texts(), self.logged.read_text())
            time.sleep(0.05)

    def judges(self, cases, **environment):
        """Each case is a page's keys, and the text that it shows or a part of its reason."""
        conf, lines = "", []
        for number, (keys, _) in enumerate(cases):
            lines.append(conf.count("\n") + 2)
            conf += f"[page]\n{keys}\ntext = {number}={{}}\nfor = 100ms\n"
        self.start(conf, **environment)

        def results():
            texts, reasons = dict(text.split("=", 1) for text in self.texts()), self.reasons()
            return [texts.get(str(n)) or reasons.get(line) for n, line in enumerate(lines)]

        self.awaits(lambda: all(results()))
        assert [(keys, found) for (keys, wanted), found in zip(cases, results())
                if not re.fullmatch(wanted, found)] == []


@pytest.fixture
def sign(tmp_path):
    sign = Sign(tmp_path)
    yield sign
    if sign.process:
        sign.process.terminate()
        sign.process.wait()


def redirect(to):
    return lambda handler: handler.reply("", 302, Location=to)


def endless(handler):
    handler.reply("1\n")
    while True:
        handler.wfile.write(b"1\n" * 4096)


def dripping(handler):
    handler.reply("1")
    while not handler.server.done.wait(0.2):
        handler.wfile.write(b"1")


def test_no_answer_harms_the_other_pages(sign, server):
    server.answers = {
        "/plain": "\r\n 21.5 \r\nmore", "/moved": redirect("/plain"),
        "/packed": lambda h: h.reply(gzip.compress(b"7"), Content_Encoding="gzip"),
        "/full": b"8\n".ljust(MIB), "/over": b"9\n".ljust(MIB + 1), "/endless": endless,
        "/bomb": lambda h: h.reply(gzip.compress(b"1\n" * 8 * MIB), Content_Encoding="gzip"),
        "/dripping": dripping, "/silent": lambda h: h.server.done.wait(), "/closed": lambda h: None,
        "/cut": lambda h: h.reply("21", Content_Length=4), "/loop": redirect("/loop" + QUERY),
        "/to-file": redirect(f"file://{sign.root}/conf"), "/nowhere": lambda h: h.reply("5", 302),
        "/missing": lambda h: h.reply("SECRET", 404), "/empty": "", "/latin": b"21\xb0",
        "/login": "\n<!DOCTYPE html>\n", "/word": "unavailable",
    }
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        nobody = f"http://127.0.0.1:{deaf.getsockname()[1]}/{QUERY}"
        sign.judges([(f"url = {nobody}", "cannot connect.*"), *(
            (f"url = {server.url}/{name}{QUERY}" + "\nevery = 2s" * ("2s" in wanted), wanted)
            for name, wanted in {
                "plain": "21.5", "moved": "21.5", "packed": "7", "full": "8",
                **dict.fromkeys(["over", "endless", "bomb"], "the answer has over 1 MiB"),
                **dict.fromkeys(["dripping", "silent"], "the server took over 2s"),
                "closed": ".*did not answer", "cut": ".*broke off", "loop": ".*more than 5 times",
                "to-file": ".*less safe protocol", "nowhere": ".*status 302",
                "missing": ".*status 404", "empty": ".*is empty", "latin": ".*not UTF-8.*",
                "login": ".*HTML.*", "word": ".*a word for none.*"}.items())])


def test_https_is_checked_and_kept(sign, server):
    key, certificate = sign.root / "key", sign.root / "certificate"
    host.run("openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=test",
             "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with serving(context) as secure:
        secure.answers = {"/": "5", "/down": redirect(server.url)}
        sign.judges([(f"url = {secure.url}/", "5"), (f"url = {secure.url}/down", ".*less safe.*"),
                     (f"url = https://localhost:{secure.server_port}/", ".*not trusted.*")],
                    CURL_CA_BUNDLE=certificate)
    assert server.requests == []


def test_a_url_is_sent_as_written_and_is_on_no_command_line(sign, server):
    path = '/a[1-2]{b,c}?q="\\$(id)`id`;%20&key=SECRET'
    lines = []

    def look(handler):
        for file in Path("/proc").glob("[0-9]*/cmdline"):
            with contextlib.suppress(OSError):
                if (file.parent / "cwd").resolve() == sign.root:
                    lines.append(file.read_text())
        handler.reply("1")

    server.answers = {path.partition("?")[0]: look}
    sign.judges([(f"url = {server.url}{path}", "1")])
    assert server.requests == [path]
    assert any(line.startswith("curl") for line in lines) and "SECRET" not in "".join(lines)


DOCUMENTS = [
    ('{"a": {"b": [1, {"c": 21.50}]}}', "/a/b/1/c", "21.50"),
    ('\ufeff{\r\n "a/b": {"~": "x"}}\r\n', "/a~1b/~0", "x"),
    (r'["\u00e9\ud83c\udf82 two\nlines\u001b[1m\u0000."]', "/0", r"é🎂 two lines \."),
    ('{"a": NaN, "b": true}', "/b", "true"),
    ('{"a": NaN}', "/a", ".*a word for none.*"),
    ('{"a": "unavailable"}', "/a", ".*a word for none.*"),
    ('{"a": null}', "/a", ".*nothing, or null, at /a"),
    ('{"a": 1}', "/b", ".*nothing, or null, at /b"),
    ('[1]', "/1", ".*nothing, or null, at /1"),
    ('{"a": {}}', "/a", ".*an object at /a.*"),
    ('{"a": [1]}', "/a", ".*a list at /a.*"),
    (f"[{'9' * 30}]", "/0", ".*too large"),
    *((text, "/a", "this is not JSON.*") for text in (
        '{"a": 21', '{"a": 1} {"a": 2}', '{"a": 1}\0{"a": 2}', "a=1")),
    ("[" * 32 + "5" + "]" * 32, "/0" * 32, "5"),
    ("[" * 33 + "5" + "]" * 33, "/0" * 33, ".*nested over 32 deep"),
    ("[" * 20000, "/0", ".*nested over 32 deep"),
    ("[" + "1," * 29999 + "2]", "/29999", "2"),
    ("[" + "{}," * 300000 + "2]", "/0", ".*over 30000 values"),
    ('["' + r',\"' * 300000 + '", 3]', "/1", "3"),
    ("[4]".ljust(MIB + 1), "/0", ".*over 1 MiB"),
]


def test_json(sign):
    (sign.root / "run/systemd/timesync").mkdir(parents=True)
    (sign.root / "run/systemd/timesync/synchronized").touch()
    for number, (text, _, _) in enumerate(DOCUMENTS):
        (sign.root / f"{number}.json").write_text(text)
    sign.judges([*((f"file = {sign.root}/{number}.json\njson = {pointer}", wanted)
                   for number, (_, pointer, wanted) in enumerate(DOCUMENTS)),
                 ("command = cat 0.json\njson = /a/b/0", "1"),
                 ("command = yes [\njson = /0", ".*over 1 MiB")])


def test_a_file_of_json_is_followed(sign):
    file = sign.root / "json"
    sign.start(f"[page]\nfile = {file}\njson = /0\nstale = never")
    for value in "123":
        file.write_text(f"[{value}]")
        sign.awaits(lambda: value in sign.texts())


def test_a_missing_program_is_named(sign, server):
    sign.matrix.program = shutil.copy(sign.matrix.program, sign.root)
    sign.judges([(f"url = {server.url}", "cannot run curl.*"),
                 ("command = echo [1]\njson = /0", "cannot find .*/leddisp-json: No such file.*")],
                PATH=sign.root / "lib")


def test_the_recipes_that_need_a_server(sign, server):
    jobs = ["null", "41.7", "100.0"]
    server.answers = {
        "/Berlin": "🌦️ +8°C", "/v1/forecast": '{"current": {"temperature_2m": 7.6}}',
        **{f"/{job}/api/job": f'{{"progress": {{"completion": {job}}}}}' for job in jobs}}
    *pages, printer = (manual.block("recipes.rst", "ini", word) + "for = 100ms\n"
                       for word in ("wttr", "meteo", "octopi"))
    pages += [printer.replace("/api/", f"/{job}/api/") for job in jobs]
    sign.start(re.sub(r"https?://[^/]+", server.url, "".join(pages)))

    sign.awaits(lambda: len(sign.texts()) == 3 and len(sign.reasons()) == 2)
    assert sign.texts() == {"🌦️ +8°C", "⛅ 8°", "42%"}
    assert "bar=42 text=42%" in sign.written.read_text()
    assert "/Berlin?format=%c%t" in server.requests
