# SPDX-License-Identifier: GPL-2.0
"""Zones: rectangles of a display that are displays."""

import errno
import random
import re

import pytest

from tests import boards
from tests.pi import Port, chip, fails, on_spi, settled
from vpi import draw, host
from vpi.chips import Max7221
from vpi.panels import Digits, Modules

H = ["#...#"] * 3 + ["#####"] + ["#...#"] * 3 + ["....."]
T = ["#####"] + ["..#.."] * 6 + ["....."]


def zones(pi, display, *lines):
    pi.guest.play(*((display / "new_zone", line) for line in lines))
    return [pi.display(line.rpartition(" ")[0]) for line in lines]


def pixels(leds, rows):
    """The frame of rows of # and dots, which are dark from where they end."""
    width = len(leds.lines()[0])
    return leds.pack([bytes(dot == "#" for dot in row.ljust(width)) for row in rows])


def test_a_clock_beside_a_ticker(timed):
    display, leds = timed.strip()
    clock, ticker = zones(timed, display, "clock 13x8+0+0", "ticker 19x8+13+0")
    _, start, *_ = timed.guest.play((clock / "message", "TT"), (ticker / "message", "H" * 9), 0.7,
                                    (ticker / "message", ""))
    assert [frame for _, frame in settled(leds, start - 20e6, start + 525e6)] == [
        pixels(leds, [f"{t}.{t}.." + (f"{h}." * 9)[step:step + 19] for t, h in zip(T, H)])
        for step in range(11)]


def test_two_lines(pi):
    display, leds = pi.strip(2)
    top, bottom = zones(pi, display, "top 32x8+0+0", "bottom line 32x8+0+8")
    bottom["align"] = "right"
    top["message"], bottom["message"] = "H", "T"
    assert pi.machine.look(leds) == pixels(leds, H + [row.rjust(32) for row in T])
    assert display.raw("frame") == leds.frame()
    assert [bottom[name] for name in ("type", "width", "height", "parent", "area", "font")] == [
        "matrix", "32", "8", "spi0.0", "32x8+0+8", "default"]
    assert display.files() - bottom.files() - {
        name for name in display.files() if name.startswith("zone.")} == {
        "new_zone", "delete_zone", "refresh_ms"}


@pytest.mark.parametrize("effect", ["none", "up"])
def test_two_lines_that_are_written_together_run_in_the_same_columns(timed, effect):
    display, leds = timed.strip(2)
    top, bottom = zones(timed, display, "top 32x8+0+0", "bottom 32x8+0+8")
    *_, start, end, _, _ = timed.guest.play(
        (top / "transition", effect), (bottom / "transition", effect), (top / "message", "H" * 9),
        0.003, (bottom / "message", "H" * 9), 0.8, (top / "frame", bytes(32)),
        (bottom / "frame", bytes(32)))
    frames = [frame for _, frame in settled(leds, start, end - 40e6)]
    assert len(frames) > 12 and all(frame[:32] == frame[32:] for frame in frames)


def test_home_and_away_from_two_ports(pi):
    """Both zones lie across the edge of a member."""
    leds = boards.bif_rl()
    pi.load("nexus-bif-rl", leds)
    pi.display("bif-rl")["message"] = "-" * 12
    zones(pi, pi.display("bif-rl"), "home 5x1+0+0", "away 5x1+7+0")
    home = Port(pi, display="home", protocol="bifc")
    away = Port(pi, display="away", timeout_ms=0, protocol="c10607")
    home.send(b"3142")
    away.send(b"#98765@")
    pi.sees(leds, "00 00 00 06 5b 40 40 6f 7f 07 7d 6d")

    home["protocol"] = "none"
    pi.sees(leds, "40 40 40 40 40 40 40 6f 7f 07 7d 6d")
    pi.display("bif-rl")["delete_zone"] = "away"
    assert pi.machine.look(leds) == b"\x40" * 12 and away["display"] == ""
    away.send(b"#11111@")
    assert away.counters()["commands"] == 2 and pi.machine.look(leds) == b"\x40" * 12

    # The port finds its zone again, wherever that now lies, unless it no longer suits
    zones(pi, pi.display("bif-rl"), "away 4x1+0+0")
    assert pi.expect("c10607 needs 5 digits") and pi.expect("cannot draw on away again")
    pi.display("bif-rl")["delete_zone"] = "away"
    zones(pi, pi.display("bif-rl"), "away 5x1+1+0")
    pi.sees(leds, "40 06 06 06 06 06 40 40 40 40 40 40")
    assert away["display"] == "away"


def test_an_alert_runs_over_the_clock_and_goes(timed):
    display, leds = timed.digits(4)
    alert, = zones(timed, display, "alert 4x1+0+0")
    _, _, start, *_ = timed.guest.play(
        (alert / "scroll_mode", "pass"), (alert / "scroll_step_ms", 100),
        (display / "message", "12:34"), 0.1, (alert / "message", "HI"), 0.25,
        (display / "message", "12:35"), 1)
    assert [frame.hex() for _, frame in settled(leds, start - 20e6)] == [
        "06db4f66", "00000076", "00007606", "00760600", "76060000", "06000000", "06db4f6d"]
    assert timed.guest.count_timers("leddisp_timer", 10) == 0


def test_overlapping_zones_on_any_pixel_of_a_group(pi):
    leds, dice = boards.bifq(), random.Random(3)
    pi.load("nexus-bifq", leds)
    group, layers = pi.display("bifq"), []
    for n, (width, height, x, y) in enumerate([(32, 8, 0, 0), (19, 5, 3, 1), (10, 6, 15, 2),
                                               (1, 1, 31, 7), (9, 3, 7, 0)]):
        zone, = zones(pi, group, f"z{n} {width}x{height}+{x}+{y}") if n else [group]
        rows = [bytes(dice.choices([0, 1], k=width)) for _ in range(height)]
        zone["frame"] = leds.pack(rows)
        layers.append((x, y, rows))

    def stacked(*numbers):
        lines = [bytearray(32) for _ in range(8)]
        for x, y, rows in (layers[n] for n in numbers):
            for line, row in zip(lines[y:], rows):
                line[x:x + len(row)] = row
        return leds.pack(lines)

    assert pi.machine.look(leds) == group.raw("frame") == stacked(0, 1, 2, 3, 4)
    assert pi.display("z1").raw("frame") == leds.pack(layers[1][2])
    pi.display("z2")["message"] = ""
    assert pi.machine.look(leds) == stacked(0, 1, 3, 4)
    pi.guest.play(*((group / "delete_zone", name) for name in ("z1", "z4")))
    assert pi.machine.look(leds) == stacked(0, 3)
    pi.guest.play(*((group / "delete_zone", name) for name in ("z2", "z3")))
    assert pi.machine.look(leds) == stacked(0)


def test_one_zone_blinks(pi):
    display, leds = pi.digits(3)
    display["message"] = "111"
    zone, = zones(pi, display, "middle 1x1+1+0")
    zone["message"] = "8"
    led = pi.led("middle")
    assert (led["brightness"], led["max_brightness"]) == ("1", "1")
    leds.chip.latches.clear()
    pi.guest.play((led / "trigger", "timer"), (led / "delay_on", 30), (led / "delay_off", 30))
    pi.soon(lambda: len(leds.history()) > 6)
    assert {frame.hex() for _, frame in leds.history()} == {"067f06", "060006"}
    assert leds.chip.brightness() == {8}
    zone["message"] = ""
    assert pi.machine.look(leds).hex() == "060606"


def test_zones_heal_and_outlast_a_suspend(timed):
    display, leds = timed.digits(4)
    left, right = zones(timed, display, "left 2x1+0+0", "right 2x1+2+0")
    timed.guest.play((left / "message", "12"), (right / "message", "34"))
    leds.chip.scramble(random.Random(4))
    timed.guest.play((display / "refresh_ms", 1000), 1.1, (display / "refresh_ms", 0))
    assert leds.frame().hex() == "065b4f66"

    *_, asked, resumed, _, end, _ = timed.guest.play(
        ("/sys/power/pm_test", "devices"), ("/sys/module/suspend/parameters/pm_test_delay", 0),
        (right / "scroll_step_ms", 100), (right / "message", "17" * 200), 0.15,
        ("/sys/power/state", "freeze"), 0.5, 0, (right / "message", ""))
    assert bytes(4) in [frame for when, frame in leds.history() if asked < when < resumed]
    after = [frame.hex() for _, frame in settled(leds, resumed, end - 20e6)]
    assert len(after) >= 4 and set(after) == {"065b0607", "065b0706"}


def test_zones_of_one_pace_step_together(timed):
    """Every step of these letters changes seven rows, and so takes seven latches."""
    display, leds = timed.strip()
    left, right, still = zones(timed, display, "a 16x8+0+0", "b 14x8+16+0", "c 2x8+30+0")
    timed.guest.play((still / "message", "!"), (right / "scroll_pause_ms", 30))

    def latches(*steps):
        *_, start, end, _, _, _ = timed.guest.play(
            *steps, 0.3, 1, *((each / "message", "") for each in (display, left, right)))
        return sum(start < latch.time < end for latch in leds.chip.latches)

    whole = latches((display / "message", "H" * 30), 0.02)
    assert whole == 7 * 20
    assert latches((left / "message", "H" * 30), 0.02, (right / "message", "H" * 30)) == whole
    assert latches(0) == 0


def test_bad_lines_change_nothing(pi):
    display, leds = pi.digits()
    display["message"] = "12345678"
    zones(pi, display, "first 8x1+0+0")
    leds.chip.latches.clear()
    for lines, number, cause in [
        (["", "a", "4x1+0+0", "a 4x1", "a 4x1+0", "a 4x1+0+0+0", "a 0x1+0+0", "a 4x1+-1+0",
          "a 4x1 +0+0", "a 4,1,0,0"], errno.EINVAL, "need NAME WxH"),
        (["a 9x1+0+0", "a 4x1+5+0", "a 4x2+0+0", "a 4x1+0+1", "a 4x1+4294967295+0",
          "a 4294967297x1+0+0"], errno.ERANGE, "not within the display's 8x1"),
        (["a/b 1x1+0+0", ".a 1x1+0+0", "x" * 49 + " 1x1+0+0", "a 1x1+0+0\nb 1x1+0+0"],
         errno.EINVAL, "a name is 1 to 48"),
        (["first 1x1+0+0", "spi0.0 1x1+0+0"], errno.EEXIST, "already has the name"),
    ]:
        for line in lines:
            assert pi.guest.attempt(display / "new_zone", line) == number, line
        assert len(pi.expect(cause)) == len(lines)
    with fails(errno.ENOENT):
        display["delete_zone"] = "spi0.0"
    assert pi.expect('no zone "spi0.0"')
    assert set(pi.guest.listdir("/sys/class/leddisp")) == {"spi0.0", "first"}

    zones(pi, display, *(f"z{n} 1X1+7+0\r" for n in range(15)))
    with fails(errno.ENOSPC):
        display["new_zone"] = "more 1x1+0+0"
    assert pi.expect("at most 16 zones") and not leds.chip.latches


@pytest.mark.parametrize("end", ["delete", "unbind"])
def test_a_zone_goes_while_it_is_in_use(pi, end):
    display, leds = pi.digits()
    display["message"] = "1"
    busy, held = zones(pi, display, "busy 4x1+0+0", "held 4x1+4+0")
    port = Port(pi, display="held", protocol="bifc")
    pi.guest.play((busy / "scroll_step_ms", 10), (busy / "message", "a long text"),
                  (pi.led("busy") / "trigger", "heartbeat"))
    port.send(b"08")

    steps = ([(pi.driver("max7221") / "unbind", "spi0.0")] if end == "unbind" else
             [(display / "delete_zone", name) for name in ("busy", "held")])
    told = [value for _, value in pi.guest.follow(busy / "scrolling", *steps, 0.1)]
    assert told[-1] == errno.ENODEV and "0" not in told
    port.send(b"18")
    assert pi.machine.look(leds) == (b"\x06" if end == "delete" else b"").ljust(8, b"\0")
    assert not [name for folder in ("leddisp", "leds")
                for name in pi.guest.listdir(f"/sys/class/{folder}")
                if name.startswith(("busy", "held"))]


def test_a_retained_picture_keeps_its_zones(pi):
    display, leds = pi.display(), Digits(Max7221())
    pi.load(on_spi(chip(0, "maxim,max7221", "retain-state-shutdown;")), leds)
    zone, = zones(pi, display, "zone 1x1+1+0")
    display["message"], zone["message"] = "11", "7"
    pi.driver("max7221")["unbind"] = "spi0.0"
    assert pi.machine.look(leds)[:2].hex() == "0607"


def test_the_only_display_is_no_zone(pi):
    display, leds = pi.digits()
    zones(pi, display, "zone 4x1+4+0")
    Port(pi, protocol="bifc").send(b"07")
    pi.sees(leds, "07")


def manual_example(pi, number, line, leds):
    examples = re.findall(r"::\n\n((?:    echo .*\n)+)",
                          (host.TOP / "Documentation/zones.rst").read_text())
    assert len(examples) == 4
    pi.load(f"max7221,label=sign{line}", leds)
    assert pi.guest.shell(f"set -e; cd /sys/class/leddisp\n{examples[number]}") == (0, "")
    pi.machine.sync()
    print("\n".join(draw.boxed("", leds)))


def window(lines, left, right):
    return [line[left:right] for line in lines]


def test_the_manuals_examples(pi):
    leds = Modules(Max7221(4))
    manual_example(pi, 0, ",type=matrix,chips=4", leds)
    with pi.machine.lock:
        clock = window(leds.lines(), 0, 18)
    leds.chip.latches.clear()
    pi.soon(lambda: len(leds.chip.latches) > 60)
    seen = [leds.see(latch.outputs) for latch in list(leds.chip.latches)]
    assert all(window(lines, 0, 18) == clock for lines in seen)
    assert any(line[16] for line in clock) and not any(line[17] for line in clock)
    assert window(seen[0], 18, 32) != window(seen[-1], 18, 32)
    pi.reset()

    leds = Modules(Max7221(4))
    manual_example(pi, 1, ",type=matrix,chips=4", leds)
    pi.soon(lambda: pi.display("banner")["scrolling"], "0")
    frames = [frame for _, frame in leds.history()]
    assert any(frames[-1]) and len(frames) > 70 and frames[-1] in frames[:10]
    pi.reset()

    leds = Modules(Max7221(8), rows=2)
    manual_example(pi, 2, ",type=matrix,chips=8,rows=2", leds)
    assert [any(line) for line in leds.lines()] == ([True] * 7 + [False]) * 2
    assert pi.display("top")["scrolling"] == pi.display("bottom")["scrolling"] == "0"
    pi.reset()

    leds = Digits(Max7221())
    manual_example(pi, 3, "", leds)
    assert leds.frame().hex(" ") == "5b 86 6d 63 00 40 4f 63"
