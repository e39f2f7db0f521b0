# SPDX-License-Identifier: GPL-2.0
"""The HTTP API, beside the same route in Flask with luma."""

import itertools
import re
import socket
import tempfile
from pathlib import Path

from tests import served
from vpi import agent
from vpi.chips import Max7221
from vpi.panels import ChipPanel, Digits

from .bed import RIG, SELECTS, Bed, WrongPicture, check_shown, file, modules
from .pushed import DIGITS, lit_at
from .report import bounded, report
from .scrolls import dark
from .sign import STRIP, luma_font
from .updates import GLYPHS

VALUES = [str(value) for value in range(2000, 2041)]

# What a hundred thousand requests go round, with each one's status
MIX = [("PUT", "kitchen/pages/p", '{"value": 21.5}', 200), ("GET", "kitchen", "", 200),
       ("PATCH", "kitchen", '{"brightness": 3}', 200), ("GET", "kitchen/pages", "", 200),
       ("PATCH", "kitchen", '{"align": [1]}', 400), ("POST", "kitchen/alert", "{", 400),
       ("PUT", "kitchen/pages/p", '{"file": "/"}', 400), ("GET", "hall", "", 404),
       ("DELETE", "kitchen/timer", "", 200), ("GET", "kitchen/next", "", 405)]


def _digits(bed: Bed) -> ChipPanel:
    return dark(bed, DIGITS, Digits(Max7221(1, SELECTS[DIGITS])))


def _compare(bed: Bed, side: agent.Agent, display: str, ours: ChipPanel, theirs: ChipPanel,
             kind: str, least: float) -> None:
    cost = side.ours(display, VALUES)
    history = ours.history()
    frames = [frame for (time, frame), (later, _) in zip(history, history[1:])
              if later - time > 3e6 and any(frame)]
    if len(set(frames)) != len(VALUES):
        raise WrongPicture(f"leddisp showed {len(set(frames))} values, not {len(VALUES)}")
    if kind == "digits":
        check_shown("leddisp", ours, [bytes(map(GLYPHS.__getitem__, value.ljust(8)))
                                      for value in VALUES])
    bed.watch(theirs)
    rival = side.flask(kind, VALUES)
    check_shown("Flask", theirs, frames)

    report("leddisp", cost)
    report("Flask with luma", rival)
    bounded("times cheaper", rival / cost, least=least)


def _let_rest(sign: served.Service) -> None:
    """Wait until the service's only socket is the one that listens.

    A connection holds 12 KiB, and a stream keeps that for up to 40 ms after its reader has gone.
    If connections overlapped, the heap's size would depend on how busy the host is.
    """
    descriptors = Path(f"/proc/{sign.process.pid}/fd")
    served.soon(lambda: sum(link.is_socket() for link in descriptors.iterdir()), 1)


def _memory() -> list[int]:
    """The service's own memory in KiB, after each 10,000 requests. Every 100 open a stream too."""
    with tempfile.TemporaryDirectory(dir="/dev/shm") as root, \
            served.Service(Path(root), "rate = 1000000\n") as sign:
        batch = "".join(f"{method} /api/displays/{path} HTTP/1.1\r\nHost: sign\r\nAuthorization: "
                        f"Bearer {sign.owner}\r\nContent-Length: {len(body)}\r\n\r\n{body}"
                        for method, path, body, _ in MIX * 10).encode()
        last = b"GET /api/me HTTP/1.1\r\nHost: sign\r\nConnection: close\r\n\r\n"
        wanted = [*(b"%d" % status for *_, status in MIX * 10), b"401"]
        sizes = []
        for _, number in itertools.product(range(10), range(100)):
            sign.events("kitchen").close()
            _let_rest(sign)
            with socket.create_connection(("127.0.0.1", sign.port)) as client:
                client.sendall(batch + last)
                if re.findall(rb"HTTP/1.1 (\d+)", client.makefile("rb").read()) != wanted:
                    raise WrongPicture("a request had the wrong status")
            _let_rest(sign)
            if number == 99:
                status = Path(f"/proc/{sign.process.pid}/status").read_text()
                sizes.append(int(re.findall(r"RssAnon:\s*(\d+)", status)[0]))
    return sizes


def api(bed: Bed) -> None:
    side = agent.Agent(bed.machine, "http_side", 600)
    side.prepare()
    bed.ops.play((f"{RIG}/stamps", 1), (file(STRIP, "font"), "narrow"))
    bed.ops.write("/tmp/font", luma_font())
    side.flask_start()

    print("A new value over HTTP on 8 digits, instructions from the request to the pins")
    _compare(bed, side, DIGITS, _digits(bed), Digits(Max7221(1, SELECTS["spidev"])), "digits", 4.5)
    print("The same on 32x8")
    _compare(bed, side, STRIP, dark(bed, STRIP, modules(STRIP, 4)), modules("spidev", 4),
             "strip", 6.2)
    side.flask_stop()

    print("The service, on 8 digits")
    panel = _digits(bed)
    seconds, rate = side.flood(DIGITS, 4)
    bounded("requests a second, beside a clock and ten streams", rate, least=199)
    bounded("ms by which its second is late, at worst",
            max(lit_at(panel, text) - start for text, start in seconds.items()) / 1e6, most=20)
    bounded("wake-ups in five minutes with nobody watching", side.wake_ups(DIGITS), most=0)
    bed.ops.play((f"{RIG}/stamps", 0), (file(STRIP, "font"), "default"))

    with bed.paused():
        sizes = _memory()
    print("The service on the host, through 100,000 requests")
    bounded("own memory, KiB", max(sizes), most=2048)
    bounded("growth after the first 10,000, KiB", max(sizes) - sizes[0], most=16)
