# SPDX-License-Identifier: GPL-2.0
"""For the tests of the long-running commands: a script on the counted clock, and what it lit."""

import shlex

import pytest

from tests import eyes
from tests.eyes import SEGMENTS, stood

LETTERS = {**SEGMENTS, 0x74: "h", 0x5e: "d", 0x08: "_"}

# "start" runs a command in the background, and "stop" ends all of those and waits for them
PRELUDE = """
    start() { "$@" & last=$!; all="$last $all"; }
    stop() { for p in $all; do kill $p; kill -CONT $p; wait $p; done 2>/dev/null; all=; }
    trap stop EXIT
    cd /sys/class/leddisp
"""

# The kernel refuses a time that is less than its uptime
BACK_TO_1970 = "date -s @$(($(cut -d. -f1 /proc/uptime) + 30)) >/dev/null"


def read(frame):
    return eyes.read(frame, LETTERS)


def play(pi, script, conf=None, date="2026-12-24 12:34:00"):
    """Sets the clock, and runs a script. Returns when that began, and the script's output.

    With a conf, "leddisp run" is running on it meanwhile, as $last.
    """
    if conf is not None:
        pi.guest.write("/tmp/sign.conf", conf)
        script = f"start leddisp run -c /tmp/sign.conf; {script}"
    start, = pi.guest.play(0)
    status, output = pi.guest.shell(f"{PRELUDE}\ndate -s {shlex.quote(date)} >/dev/null\n{script}")
    assert status == 0, output
    return start, output


def seen(leds, since=0, reader=lambda frame: read(frame).strip()):
    """Each text after the first dark, and for how many seconds it stood; the last is left out."""
    frames = stood(leds, since)
    while frames and not any(frames[0][0]):
        del frames[0]
    return [(reader(frame), round(ms / 1000, 1)) for frame, ms in frames if ms]


def near(*pairs, within=0.11):
    return [(text, pytest.approx(seconds, abs=within)) for text, seconds in pairs]


def order(leds, since=0):
    return [text for text, _ in seen(leds, since)]


def drawn(pi, display, leds, text, font="default", align="center"):
    """The frame of a text that is written straight to the display."""
    pi.guest.play((display / "transition", "none"), (display / "font", font),
                  (display / "align", align), (display / "message", text))
    return pi.machine.look(leds)
