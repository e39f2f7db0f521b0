# SPDX-License-Identifier: GPL-2.0
"""The HTTP API on the host's mock: what each route does, who may use it, and what stays text."""

import datetime
import json
import os
import re
import shutil
import subprocess
import time
from pathlib import Path
from urllib.parse import quote

import pytest

from tests import manual
from tests.served import Service, soon

pytestmark = pytest.mark.xdist_group("serve")

# The method, the path, a good body, and whether a guest may
ROUTES = [
    ("GET", "/api/me", None, True),
    ("GET", "/api/displays", None, True),
    ("GET", "kitchen", None, True),
    ("GET", "kitchen/events", None, True),
    ("PATCH", "kitchen", {"brightness": 3}, False),
    ("GET", "kitchen/pages", None, True),
    ("PUT", "kitchen/pages/note", "Hello", False),
    ("DELETE", "kitchen/pages/note", None, False),
    ("PUT", "kitchen/pages/visitor", "Hello", True),
    ("DELETE", "kitchen/pages/visitor", None, True),
    ("POST", "kitchen/next", None, False),
    ("POST", "kitchen/alert", "Door", True),
    ("DELETE", "kitchen/alert", None, True),
    ("POST", "kitchen/timer", {"time": "5min"}, False),
    ("DELETE", "kitchen/timer", None, False),
]

AWKWARD = ["<script>alert(1)</script>", '"\'`\\', "../../etc/passwd", "a+b #c %s %00 &amp;",
           "--wake", "$(id); `id`", "x\ncommand = id\n[page]", "y\r\nSet-Cookie: a=b",
           "a\x1b[2J\x07b", "🗑 Küche\u2028"]


@pytest.fixture
def sign(tmp_path):
    with Service(tmp_path, sanitized=True) as service:
        yield service
    log = service.log.read_text()
    assert service.owner not in log and service.guest not in log
    assert "Sanitizer" not in log and "runtime error" not in log


def files(sign):
    return {path: path.read_bytes() for path in sign.root.rglob("*")
            if path.is_file() and path != sign.log}


def jobs(sign):
    """The words of each process that the service has started, in the order of their names."""
    pid = sign.process.pid
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            if int(stat.read_text().rpartition(")")[2].split()[1]) == pid:
                found.append((stat.parent / "cmdline").read_bytes().decode().split("\0")[1:-1])
        except OSError:
            continue
    return sorted(words for words in found if words)


def written(sign, name, display="kitchen"):
    return sign.file(display, name).read_text()


def status_of(sign, method, path, body, token):
    if not path.endswith("events"):
        return sign.call(method, path, body, token)[0]
    connection = sign.connect()
    connection.request(method, f"/api/displays/{path}",
                       headers={"Authorization": f"Bearer {token}"} if token else {})
    with connection.getresponse() as response:
        return response.status


def test_every_route_with_every_kind_of_token(sign):
    revoked = sign.invite("former")
    assert sign.call("GET", "/api/me", token=revoked)[0] == 200
    assert sign.run("invite", "--revoke", "former") == (0, "")
    wrong = [sign.owner[:-1], sign.owner + "0", sign.owner[:-1] + "g", "g" + sign.owner[1:]]

    before = files(sign)
    for method, path, body, _ in [*ROUTES, ("GET", "/api", None, 0), ("GET", "none", None, 0),
                                  ("OPTIONS", "kitchen", None, 0), ("GET", "/%61pi/me", None, 0)]:
        for token in ("", revoked, *wrong):
            assert status_of(sign, method, path, body, token) == 401, (method, path)
    for method, path, body, may in ROUTES:
        if not may:
            assert status_of(sign, method, path, body, sign.guest) == 403, (method, path)
    assert files(sign) == before and not jobs(sign)

    for method, path, body, may in ROUTES:
        assert not may or status_of(sign, method, path, body, sign.guest) == 200, (method, path)
    for method, path, body, _ in ROUTES:
        assert status_of(sign, method, path, body, sign.owner) == 200, (method, path)


def test_the_table_above_has_every_route():
    source = (Path(__file__).parents[2] / "leddisp/network/http/routes.c").read_text()
    assert len(re.findall(r"\.run = ", source)) == len(
        {(method, path.replace("visitor", "note")) for method, path, *_ in ROUTES})


def test_a_token_counts_only_in_its_header_and_no_other_site_is_let_in(sign):
    for path, headers in [(f"/api/me?token={sign.owner}&access_token={sign.owner}", {}),
                          ("/api/me", {"Cookie": f"token={sign.owner}"}),
                          ("/api/me", {"Authorization": f"Basic {sign.owner}"})]:
        connection = sign.connect()
        connection.request("GET", path, headers={"Origin": "http://127.0.0.1", **headers})
        with connection.getresponse() as response:
            assert response.status == 401 and response.headers["WWW-Authenticate"] == "Bearer"
            assert not re.search("access-control|cookie", str(response.headers), re.I)


def test_state_of_a_strip_digits_and_a_zone(sign):
    sign.add("clock", "segments", 4, dots="-:--", frame=bytes.fromhex("06db4f3f"), message="12:30",
             max_brightness=8, **{"alert/message": "Door"})
    sign.add("left", width=8, parent="kitchen", area="8x8+16+0", message=b"caf\xe9\n")
    clock, kitchen, left = sign.call("GET", "/api/displays")[1]

    assert clock.items() >= {"name": "clock", "type": "segments", "width": 4, "height": 1,
                             "frame": "06db4f3f", "dots": "-:--", "message": "12:30",
                             "alert": "Door", "max_brightness": 8}.items() and "font" not in clock
    assert kitchen.items() >= {"type": "matrix", "frame": "00" * 32, "zones": ["left"],
                               "dots": None, "parent": None, "message": "", "invert": False,
                               "timer": None, "scroll_step_ms": 50}.items()
    assert left.items() >= {"parent": "kitchen", "message": "caf\ufffd",
                            "area": {"x": 16, "y": 0, "width": 8, "height": 8}}.items()
    assert sign.call("GET", "clock/") == (200, clock)
    assert sign.call("GET", "/api/me", token=sign.guest)[1].items() >= {
        "name": "visitor", "guest": True}.items()


def test_a_scales_reading(sign):
    def reading():
        return sign.call("GET", "kitchen", token=sign.guest)[1]["reading"]

    def at(seconds):
        return pytest.approx(time.time() - time.clock_gettime(time.CLOCK_BOOTTIME) + seconds,
                             abs=0.1)

    def timed():
        found = reading()
        return {**found, "time": datetime.datetime.fromisoformat(found["time"]).timestamp()}

    (sign.root / "run/systemd/timesync").mkdir(parents=True)
    (sign.root / "run/systemd/timesync/synchronized").touch()
    assert reading() is None
    sign.weigh("kitchen")
    assert reading() == {"value": None, "reason": "no reading has come yet"}
    sign.weigh("kitchen", "GS|kg|1.00", "NS|kg|12.50")
    assert timed() == {"value": "12.50", "unit": "kg", "net": True, "motion": False, "time": at(2)}
    sign.weigh("kitchen", 'U|"\\|3')
    assert timed() == {"value": "3", "unit": '"\\', "motion": True, "time": at(1)}
    sign.weigh("kitchen", "GS|kg|1.00", "-||overdue")
    assert timed() == {"value": None, "reason": "overdue", "time": at(2)}
    sign.weigh("another", "GS|kg|1.00")
    assert reading() is None


def test_numbers_and_truth_values_in_any_dress(sign):
    for body in ({"brightness": 3, "invert": True}, {"Brightness": "3", "invert": "on"},
                 {"brightness": 3.0, "invert": 1.0},
                 '\ufeff \r\n{"brightness": 3, "invert": 1}\r\n'):
        sign.call("PATCH", "kitchen", {"brightness": 8, "invert": False})
        status, state = sign.call("PATCH", "kitchen", body)
        assert (status, state["brightness"], state["invert"]) == (200, 3, True)
    assert sign.call("PATCH", "kitchen", {"message": 2.0})[1]["message"] == "2.0"
    assert sign.call("PATCH", "kitchen", "Hello\r\n")[1]["message"] == "Hello"

    sign.call("PUT", "kitchen/pages/a", '{"value": 21.50, "text": "{}°"}')
    sign.call("PUT", "kitchen/pages/b", {"value": None, "expires": "never"})
    a, b = sign.call("GET", "kitchen/pages")[1]
    assert (a["text"], a["reason"], a["pushed"]) == ("21.50°", None, True) and 0 < a["left"] <= 3600
    assert b["text"] == "" and b["reason"] and b["left"] is None


@pytest.mark.parametrize("method, path, command, keys", [
    ("PATCH", "kitchen", ["set"], [{"align": "center", "brightness": "17"}, {"colour": "red"},
                                   {"scroll_step_ms": "soon"}, {"font": "../../etc/passwd"}]),
    ("PUT", "kitchen/pages/p", ["page", "p"], [
        {"command": "id"}, {"file": "/etc/passwd"}, {"URL": "http://127.0.0.1:1/"},
        {"text": "x", "days": "Funday"}, {"time": "%H", "timezone": "../../etc/passwd"},
        {"text": "x", "expires": "soon"}])])
def test_a_refusal_has_the_words_of_the_command_and_changes_nothing(sign, method, path, command,
                                                                    keys):
    before = files(sign)
    for body in keys:
        status, answer = sign.call(method, path, body)
        output = sign.run(*command, *(f"{key}={value}" for key, value in body.items()))[1]
        assert (status, f"leddisp: {answer['error']}\n") == (400, output)
    assert files(sign) == before


def test_bad_requests(sign):
    before = files(sign)
    for method, path, body, status, words in [
            ("PATCH", "kitchen", '{"brightness": 3', 400, "must be JSON"),
            ("PATCH", "kitchen", '{"brightness": 3} {}', 400, "must be JSON"),
            ("PATCH", "kitchen", '{"a":' * 1000, 400, "too deep"),
            ("PATCH", "kitchen", {"message": ["a"]}, 400, "'message' must be a text"),
            ("PATCH", "kitchen", {"brightness": 3.5}, 400, "not '3.5'"),
            ("PATCH", "kitchen", '{"brightness": NaN}', 400, "not 'NaN'|must be JSON"),
            ("PATCH", "kitchen", {"message": None}, 400, "'message' must be a text"),
            ("PATCH", "kitchen", {"message\0x": "a"}, 400, "u0000"),
            ("PATCH", "kitchen", {"message": 10**30}, 400, "too many digits|must be JSON"),
            ("PATCH", "kitchen", {"align": "left", "ALIGN": "right"}, 400, "set twice"),
            ("PATCH", "kitchen", '{"align": "a\\":", "align": "left"}', 400, "set twice"),
            ("PATCH", "kitchen", {f"k{n}": 1 for n in range(33)}, 400, "at most 32 keys"),
            ("PATCH", "kitchen", b"caf\xe9", 400, "not UTF-8"),
            ("PATCH", "kitchen", b"a\0b", 400, "not UTF-8"),
            ("PATCH", "kitchen", None, 400, "name a setting"),
            ("PATCH", "kitchen", {"zone": "z 8x8+0+0"}, 400, "display's file"),
            ("PATCH", "kitchen", {"night": "22:00-07:00"}, 400, "display's file"),
            ("PATCH", "kitchen", {"é" * 1500: 1}, 413, "8192 bytes"),
            ("PATCH", "kitchen", '{"x%s": 1}' % ("é" * 1500), 400, "no setting"),
            ("POST", "kitchen/alert", "x" * 8192, 400, "at most 4000"),
            ("POST", "kitchen/alert", "x" * 8193, 413, "8192 bytes"),
            ("POST", "kitchen/alert", "x" * 500000, 413, "8192 bytes"),
            ("POST", "kitchen/alert", iter([b"x" * 5000] * 2), 413, "8192 bytes"),
            ("POST", "kitchen/alert", None, 400, "needs a text"),
            ("POST", "kitchen/alert", {"text": "a", "for": "2h"}, 400, "1ms to 1h"),
            ("POST", "kitchen/alert", {"text": "a", "blink": "maybe"}, 400, "blink is yes or no"),
            ("POST", "kitchen/alert", {"text": "a", "time": 1}, 400, "an alert takes text"),
            ("POST", "kitchen/timer", {"text": "a"}, 400, "a timer runs for"),
            ("POST", "kitchen/timer", {"time": 5, "for": "soon"}, 400, "1ms to 1h"),
            ("DELETE", "kitchen/pages/none", None, 404, "none"),
            ("GET", "kitchen/alert", None, 405, "POST, DELETE"),
            ("GET", "kitchen/pages/a/b", None, 404, "no such path"),
            ("GET", "kitchen%00x", None, 404, "no such path"),
            ("GET", "x" * 2000, None, 404, "no such path"),
            *(("GET", name, None, 404, "no display") for name in (
                "hall", "hall/events", "..", "%ff", "..%2Fleddisp%2Fkitchen", "kitchen%2F.",
                "x" * 300))]:
        got, answer = sign.call(method, path, body)
        assert got == status and re.search(words, answer["error"]), (path, body, answer)
    assert files(sign) == before and not jobs(sign)


def test_what_is_sent_stays_text(sign):
    for text in AWKWARD:
        line = re.sub("[\r\n]", " ", text)
        assert sign.call("PUT", "kitchen/pages/p", {"text": text, "expires": "never"})[0] == 200
        page, = sign.call("GET", "kitchen/pages")[1]
        assert page["kind"] == "text" and "command" not in page["keys"]
        assert not text.isprintable() or page["text"] == text

        assert sign.call("POST", "kitchen/alert", {"text": text, "for": "never"})[0] == 200
        soon(lambda: jobs(sign), [["alert", "-d", "kitchen", "--for=never", "--", text]])
        soon(lambda: f"text={line}\n" in written(sign, "alert/message_with"))
        assert sign.call("DELETE", "kitchen/alert")[0] == 200

        sign.call("POST", "kitchen/timer", {"time": "1h", "text": text})
        assert sign.call("GET", "kitchen")[1]["timer"]["text"] == text
        sign.call("DELETE", "kitchen/timer")

        name = quote(text, safe="")
        status = sign.call("PUT", f"kitchen/pages/{name}", "x")[0]
        assert status == (200 if text == "--wake" else 400)
        sign.call("DELETE", f"kitchen/pages/{name}")
        assert sign.call("GET", name) == (404, {"error": f"there is no display '{text}'"})
    assert len(sign.log.read_text().splitlines()) == 1


def test_a_files_pages_tell_no_command_path_or_url(sign):
    (folder := sign.root / "etc/leddisp/displays").mkdir()
    (folder / "kitchen.conf").write_text("[page]\nfile = /no/secret\n[page]\ncommand = secret\n"
                                         "[page]\nurl = http://127.0.0.1:1/secret\n")
    status, pages = sign.call("GET", "kitchen/pages")
    assert status == 200 and [page["kind"] for page in pages] == ["file", "command", "url"]
    assert "secret" not in json.dumps(pages)

    (folder / "kitchen.conf").write_text("[page]\nsecret = /no/secret\n")
    assert not re.search("secret|/etc", json.dumps(sign.call("GET", "kitchen/pages")))


def test_a_failure_of_the_system_is_told_only_in_the_log(sign):
    sign.file("kitchen", "alert/message_with").unlink()
    status, answer = sign.call("POST", "kitchen/alert", "Door")
    assert status == 500 and "journalctl" in answer["error"]
    assert "alert/message_with" in sign.log.read_text()


def test_alerts_are_bounded_and_a_guest_ends_only_its_own(sign):
    def send(text, token):
        return sign.call("POST", "kitchen/alert", {"text": text, "for": "never"}, token)[0]

    def texts():
        return [words[-1] for words in jobs(sign)]

    assert [send("guest", sign.guest) for _ in range(9)] == [200] * 8 + [429]
    assert send("owner", sign.owner) == 200
    assert sign.call("DELETE", "kitchen/alert", token=sign.guest)[0] == 200
    soon(texts, ["owner"])

    assert send("guest", sign.guest) == 200
    sign.run("invite", "--revoke", "visitor")
    soon(texts, ["owner"])
    sign.call("DELETE", "kitchen/alert")
    soon(texts, [])


def test_a_timer_replaces_the_last_and_alerts_only_at_zero(sign):
    assert sign.call("POST", "kitchen/timer", {"time": "1h", "text": "Roast"})[0] == 200
    assert 3500 < sign.call("GET", "kitchen")[1]["timer"]["left"] <= 3600
    assert sign.call("POST", "kitchen/timer", "2h")[0] == 200
    soon(lambda: jobs(sign), [["timer", "-d", "kitchen", "2h"]])
    assert "text=" not in written(sign, "alert/message_with")

    sign.call("POST", "kitchen/timer", {"time": "100ms", "text": "Tea", "for": "never"})
    soon(lambda: jobs(sign),
         [["alert", "-d", "kitchen", "--for=never", "--blink", "--wake", "--", "Tea"]])
    assert sign.call("GET", "kitchen")[1]["timer"] is None

    sign.file("kitchen", "scroll_mode").write_text("pass\n")
    assert "must stand still" in sign.call("POST", "kitchen/timer", "1h")[1]["error"]


def test_events_until_the_token_or_the_display_goes(sign):
    sign.add("wall", width=1024, height=32)
    own, guests = sign.events("kitchen"), sign.events("kitchen", sign.guest)
    assert own.response.headers["Content-Type"] == "text/event-stream"
    assert own.next() == guests.next() == sign.call("GET", "kitchen")[1]
    assert sign.events("wall").next()["frame"] == "00" * 4096

    with open(sign.file("kitchen", "frame"), "r+b") as frame:
        frame.write(b"\x81" * 32)
    assert own.next()["frame"] == guests.next()["frame"] == "81" * 32
    sign.call("PATCH", "kitchen", {"align": "right"})
    assert own.next(align="right") and guests.next(align="right")

    sign.run("invite", "--revoke", "visitor")
    assert guests.next() is None
    sign.call("PATCH", "kitchen", {"brightness": 0})
    assert own.next(brightness=0)
    shutil.rmtree(sign.file("kitchen", ""))
    assert own.next(name="none") is None


def test_only_the_pages_own_files_are_served(tmp_path):
    (web := tmp_path / "web").mkdir()
    for name in ("web/index.html", "web/app.js", "web/notes.txt", "outside.html"):
        (tmp_path / name).write_text(name)
    with Service(tmp_path, sanitized=True, web=web) as sign:
        for path, body, kind in [("/", b"web/index.html", "text/html"),
                                 ("/app.js?v=1", b"web/app.js", "text/javascript")]:
            connection = sign.connect()
            connection.request("GET", path)
            response = connection.getresponse()
            assert (response.read(), response.headers.get_content_type()) == (body, kind)
            assert "default-src 'self';" in response.headers["Content-Security-Policy"]
        for path in ("/../outside.html", "/..%2Foutside.html", "/notes.txt", "/none.js",
                     "/app.js%00.css", "/app.js/x", "/../etc/leddisp/serve/me.token"):
            assert sign.call("GET", path)[0] == 404, path
        assert sign.call("POST", "/", "x")[0] == 405


def test_the_examples_of_the_reference(sign):
    """An answer may have more keys than the manual prints, and a countdown may have moved on."""
    def within(printed, answer):
        if isinstance(printed, list):
            return len(printed) == len(answer) and all(map(within, printed, answer))
        if isinstance(printed, dict):
            return all(answer[key] in range(value - 60, value + 1) if key == "left" and value
                       else within(value, answer[key]) for key, value in printed.items())
        return printed == answer

    setup = manual.block("api.rst", "sh", "TOKEN=").replace("http://pi.local:7219", sign.url)
    setup = re.sub(r"TOKEN=\w+", f"TOKEN={sign.owner}", setup)
    steps = manual.steps("api.rst")
    assert len(steps) >= 12
    for command, printed in steps:
        output = subprocess.run(["sh", "-c", setup + command], text=True, capture_output=True,
                                env={"PATH": os.environ["PATH"]}, timeout=60).stdout
        wanted, got = (json.loads(text.removeprefix("data: ")) for text in (printed, output))
        assert within(wanted, got), (command, output)
