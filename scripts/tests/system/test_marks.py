# SPDX-License-Identifier: GPL-2.0
"""A scale's marks at the pins, and the readings of a port that is attached."""

import json
import random
import re
import signal

from tests import eyes
from tests.pi import Port, at_root, chip, on_spi
from tests.signs import BACK_TO_1970
from vpi.chips import Max7221, Tm1637
from vpi.panels import Digits, SideBySide, Tm1637Digits


def weight(header, value, unit="kg"):
    return f"{header},{value.replace('+', '+' + '0' * (8 - len(value)))}{unit}\r\n".encode()


def relayed(pi, **settings):
    """Takes the lines that attach would write, and so costs less than attach does."""
    return Port(pi, relay="ttyS9", stale_ms=0, **settings, protocol="number")


def digits_show(pi, leds, port, table):
    for line, text in table:
        port.send(line.replace("|", "\t").encode() + b"\n")
        pi.soon(lambda: eyes.read(pi.machine.look(leds), {**eyes.MARKED, 0x08: "_"}), text)


class Attached:
    """attach on a pty, and read beside it."""

    def __init__(self, pi):
        self.pi = pi
        self.master, self.device = pi.ttys.open_pty()

    def attach(self, *options):
        child = self.pi.ttys.spawn("leddisp", "attach", "--stale", "0", *options, self.device)
        self.pi.soon(lambda: b" on " in self.pi.guest.read("/tmp/spawned"))
        return child

    def read(self, arguments, log):
        """Returns once the command waits for a reading."""
        child = self.pi.ttys.spawn("sh", "-c", f"exec leddisp read {arguments} >{log} 2>{log}.err")
        self.pi.soon(lambda: self.pi.guest.shell(
            f"cd /proc/{child}; ls -l fd | grep signalfd && grep 'State:.S' status")[0], 0)
        return child

    def lines(self, log):
        return self.pi.guest.read(log).decode().splitlines()

    def objects(self, log):
        """Without their times, which depend on whether an earlier test has set the clock."""
        return [{key: value for key, value in json.loads(line).items() if key != "time"}
                for line in self.lines(log)]


def test_a_weight_is_marked_and_logged(pi):
    _, leds = pi.digits()
    scale = Attached(pi)

    def shows(frame, text):
        pi.ttys.put(scale.master, frame)
        pi.soon(lambda: eyes.read(pi.machine.look(leds), eyes.MARKED), text)

    attach = scale.attach("-i", "and")
    shows(weight("ST,GS", "+1.00"), "k    1.00")
    plain = scale.read(scale.device, "/tmp/plain")
    full = scale.read("--json -d spi0.0", "/tmp/json")
    shows(weight("ST,GS", "+12.50"), "k   12.50")
    shows(weight("US,GS", "+12.50"), "ku  12.50")
    shows(weight("ST,NT", "+12.50"), "nk  12.50")
    shows(weight("ST,GS", "+12.50", "lb"), "L   12.50")
    shows(weight("OL,GS", "+9999.99"), "-" * 8)

    # The log goes on when attach is back
    pi.soon(lambda: len(scale.lines("/tmp/plain") + scale.lines("/tmp/json")), 10)
    pi.ttys.finish(attach, signal.SIGKILL)
    scale.attach("-i", "and", "--marks", "no")
    shows(weight("US,NT", "+7.25"), "     7.25")
    pi.soon(lambda: scale.lines("/tmp/plain"), [*["12.50"] * 4, "-", "-", "7.25"])
    pi.soon(lambda: scale.objects("/tmp/json"), [
        *({"value": "12.50", "unit": unit, "net": net, "motion": motion} for unit, net, motion in [
            ("kg", False, False), ("kg", False, True), ("kg", True, False), ("lb", False, False)]),
        {"value": None, "reason": "the instrument reports a fault, or has no valid reading"},
        {"value": None, "reason": "the port is no longer attached"},
        {"value": "7.25", "unit": "kg", "net": True, "motion": True}])
    assert pi.ttys.finish(full, signal.SIGTERM)[0] == 0

    # A reader that has stopped holds nothing up, and learns what it has missed
    pi.guest.shell(f"kill -STOP {plain}")
    pi.soon(lambda: b"State:\tT" in pi.guest.read(f"/proc/{plain}/status"))
    values = [f"{n}.00" for n in range(100, 500)]
    shows(b"".join(weight("ST,GS", f"+{value}") for value in values), "   499.00")
    pi.guest.shell(f"kill -CONT {plain}")
    pi.soon(lambda: scale.lines("/tmp/plain")[-1], "499.00")
    kept = scale.lines("/tmp/plain")[7:]
    assert len(kept) > 100 and kept == values[-len(kept):]
    assert f"{400 - len(kept)} readings were missed" in scale.lines("/tmp/plain.err")[-1]

    pi.ttys.close(scale.master)
    assert pi.ttys.finish(plain)[0] == 0 and "hung up" in scale.lines("/tmp/plain.err")[-1]


def test_the_readings_of_a_port_that_the_kernel_reads(pi):
    pi.digits()
    scale, port = Attached(pi), Port(pi, stale_ms=0, protocol="number")
    scale.read(f"--json {port.device}", "/tmp/json")
    port.send(b"\nW 1.5 kg\nW 2.5 kg\nErr 4\nW 3.5 kg\n")
    pi.soon(lambda: len(scale.lines("/tmp/json")), 4)
    first, second, fault, third = scale.objects("/tmp/json")
    assert [first, second, third] == [{"value": value} for value in ("1.5", "2.5", "3.5")]
    assert fault["value"] is None and "a fault's word" in fault["reason"]

    port["protocol"] = "number"
    assert port["readings"] == "4"


def test_a_reading_has_a_time_only_once_that_is_known(pi):
    """As after a power cut: fake-hwclock restores the evening, and it is set the next morning."""
    pi.digits()
    scale, port = Attached(pi), Port(pi, stale_ms=0, protocol="number")
    pi.guest.shell("""rm -rf /run/leddisp/time-known
        echo '2026-12-24 23:17:00' >/etc/fake-hwclock.data
        date -us '2026-12-24 23:17:00' >/dev/null""")
    try:
        reader = scale.read(f"--json {port.device}", "/tmp/json")
        port.send(b"\n1.5\n")
        pi.soon(lambda: scale.lines("/tmp/json"), ['{"value": "1.5"}'])

        # This one comes before the clock is set, and is printed after that
        pi.guest.shell(f"kill -STOP {reader}")
        port.send(b"2.5\n")
        pi.soon(lambda: port["readings"].split()[0], "2")
        pi.guest.shell(f"sleep 1; date -us '2026-12-25 07:00:00'; kill -CONT {reader}")
        pi.soon(lambda: len(scale.lines("/tmp/json")), 2)
        assert re.fullmatch(r'{"value": "2.5", "time": "2026-12-25T06:59:\d\d\.\d{3}Z"}',
                            scale.lines("/tmp/json")[1])

        # A clock that falls back to 1970 is wrong again
        pi.guest.shell(BACK_TO_1970)
        port.send(b"3.5\n")
        pi.soon(lambda: scale.lines("/tmp/json")[2:], ['{"value": "3.5"}'])
    finally:
        pi.guest.shell("rm -rf /etc/fake-hwclock.data /run/leddisp/time-known")


def test_four_digits_and_a_clock_board(pi):
    _, leds = pi.digits(4)
    digits_show(pi, leds, relayed(pi), [
        ("GS|kg|25", "k 25"), ("GU|kg|25", "ku25"), ("NS|kg|25", "n 25"), ("NU|kg|25", "nu25"),
        ("GS|kg|250", " 250"), ("GU|kg|250", "u250"), ("NU|kg|-2.5", "n-2.5"),
        ("NU|kg|12.50", "12.50"), ("NU|kg|12345", "----"), ("NU|t|5", "ntu5"),
        ("GS|g|5", "   5"), ("GS|oz|6", "   6"), ("|pcs|7", "P  7"), ("-|kg|why", "----")])

    clock = Tm1637Digits(Tm1637(), colon=True)
    pi.load(at_root("tm", "titanmec,tm1637", """clk-gpios = <&gpio 23 6>; dio-gpios = <&gpio 24 6>;
        titanmec,colon; titanmec,edge-delay-us = <2>;"""), clock)
    digits_show(pi, clock, relayed(pi, display="tm"), [
        ("NU|kg|1.5", "n1_5"), ("NU|kg|21.5", "21_5"), ("NU|kg|1.25", "n1.25"),
        ("GS|lb|7", "L  7")])


def test_a_group_and_its_zone(pi):
    leds = SideBySide(Digits(Max7221(1, 8), 4), Digits(Max7221(1, 7), 4))
    pi.load(on_spi(*(chip(n, "maxim,max7221", "maxim,digits = <4>;") for n in range(2))) +
            at_root("both", "led-display-group", "displays = <&chip0>, <&chip1>;"), leds)
    port = relayed(pi, display="both")
    digits_show(pi, leds, port, [("GS|kg|15000", "k  15000"), ("NU|kg|15000", "nku15000"),
                                 ("NU|lb|-150000", "n-150000")])

    port.send(b"\t\t88888888\n")
    pi.display("both")["new_zone"] = "part 5x1+2+0"
    digits_show(pi, leds, relayed(pi, display="part"), [("NU|kg|12", "88nku128")])


def rows(frame):
    return [f"{int.from_bytes(frame[at:at + 4], 'big'):032b}".translate({48: ".", 49: "#"})
            for at in range(0, 32, 4)]


NET = ["#..#", "##.#", "##.#", "#.##", "#.##", "#..#", "#..#", "...."]
K = ["#..", "#..", "#.#", "#.#", "##.", "#.#", "#.#", "..."]
G = ["...", "...", ".##", "#.#", "#.#", ".##", "..#", "##."]
L = ["#..", "#..", "#..", "#..", "#..", "#..", "###", "..."]
U = ["...", "...", "#.#", "#.#", "#.#", "#.#", ".##", "..."]
GAP, BLANK = ["."] * 8, ["..."] * 8
LEFT, RIGHT = "#" * 16, "." * 16 + "#" * 16


def test_a_strip(pi):
    display, leds = pi.strip()
    port = relayed(pi)

    def shows(target, line, letters, underline=""):
        """The marks come on top of the number as it is without them."""
        value = line.rpartition("|")[2]
        target["align"], target["message"] = "right", value
        marks = ["".join(row) for row in zip([""] * 8, *letters)]
        lit = zip(pi.machine.look(leds), eyes.art(*marks), eyes.art(*[""] * 7, underline))
        wanted = rows(bytes(number | letter | under for number, letter, under in lit))
        target["message"] = "x"
        port.send(line.replace("|", "\t").encode() + b"\n")
        pi.soon(lambda: rows(pi.machine.look(leds)), wanted)

    for case in [("GS|kg|12.50", [K]), ("GS|lb|12.50", [L]), ("NS|kg|12.50", [NET]),
                 ("GU|kg|125", [K, GAP, G], RIGHT), ("NS|kg|125", [NET, BLANK, K]),
                 ("GS|kg|15000", []), ("NS|kg|15000", [], LEFT), ("NU|kg|15000", [], "#" * 32),
                 # The decimal point is in column 19
                 ("NU|kg|150.00", [], "#" * 18 + "..." + "#" * 11),
                 ("GU|kg|12.50", [K], "." * 21 + "#" * 11),
                 *((f"|{unit}|5", []) for unit in ("1", "-", ".", "l", "g", "oz", "N", "m3"))]:
        shows(display, *case)
    display["font"] = "narrow"
    shows(display, "NU|kg|15000", [NET, BLANK, K], RIGHT)

    # Seven rows leave none for a line
    display["new_zone"], port["display"] = "low 32x7+0+0", "low"
    for case in [("NU|kg|125", [NET, BLANK, U]), ("GU|kg|12.50", [U]), ("NU|kg|15000", [])]:
        shows(pi.display("low"), *case)


def test_any_relayed_line_leaves_the_port_working(pi):
    _, leds = pi.strip()
    port, dice = relayed(pi, round=1), random.Random(1)
    pieces = [b"\t"] * 4 + b"N U - kg mmmmm . 9 \0 \xff".split() + [b"7" * 130]
    port.send(b"".join(b"".join(dice.choices(pieces, k=dice.randrange(9))) + b"\n"
                       for _ in range(2000)) + b"\t\t1\n")
    pi.sees(leds, eyes.art(*("." * 27 + row for row in (
        "..#..", ".##..", "#.#..", "..#..", "..#..", "..#..", "#####", ""))))
    count, *lines, _ = port.raw("readings").split(b"\n")
    assert int(count) == port.counters()["commands"] and lines[-1].endswith(b"\t\t\t1")
    assert all(line.count(b"\t") >= 3 for line in lines)
