# SPDX-License-Identifier: GPL-2.0
"""A port's files and its life, and hosts that misbehave."""

import errno

import pytest

from tests import prepare
from tests.pi import Pi, Port, fails
from vpi.chips import Max7221
from vpi.panels import Digits

TTY_BREAK, TTY_FRAME, TTY_PARITY, TTY_OVERRUN = 1, 2, 3, 4


def ports(pi):
    return pi.guest.listdir("/sys/class/leddisp-port")


def test_defaults_and_words(pi):
    pi.digits()
    port = Port(pi)
    names = ("display", "protocol", "decode", "jumpers", "timeout_ms", "prompts")
    assert [port[name] for name in names] == ["spi0.0", "none", "hex", "none", "1000", "1"]
    port.send(b"05")
    assert port.replies() == b"" and port.counters() == {
        "rx_bytes": 2, "commands": 0, "rejected": 0, "line_errors": 0, "prompts_dropped": 0}

    for name, word in [("protocol", "BIF-RL"), ("decode", "Code-B"), ("jumpers", "J2\r")]:
        port[name] = word
        with fails(errno.EINVAL):
            port[name] = word.strip() + "x"
        assert port[name] == word.lower().strip()
    with fails(errno.ERANGE):
        port["timeout_ms"] = 3600001
    with fails(errno.EINVAL):
        port["prompts"] = "maybe"


def test_choice_of_display(pi):
    first, second = Digits(Max7221()), Digits(Max7221(1, 7), 4)
    pi.load("max7221", first)
    pi.load("max7221,cs=1,digits=4,label=small", second)
    one, two = Port(pi), Port(pi, "uart")
    assert one["display"] == two["display"] == ""

    one["display"], two["display"] = "spi0.0", "small"
    with fails(errno.ENODEV):
        one["display"] = "nothing"
    with fails(errno.EBUSY):
        one["display"] = "small"
    one["protocol"], two["protocol"] = "bifc", "bif-rl"
    one.send(b"01")
    two.send(b"\x02")
    pi.sees(first, "06")
    pi.sees(second, "00 00 00 5b")

    two["display"] = ""
    one["display"] = "small"
    pi.sees(first, "")
    pi.sees(second, "06")


def test_protocol_must_suit_the_display(pi):
    _, leds = pi.digits(4)
    port = Port(pi, protocol="bifc")
    port.send(b"05")
    for protocol, why in [("bifq1", "needs a display of type matrix"),
                          ("c10607", "needs 5 digits")]:
        with fails(errno.EINVAL):
            port["protocol"] = protocol
        assert pi.expect(f"{protocol} {why}")
    pi.load("max7221,cs=1,type=matrix")
    with fails(errno.EINVAL):
        port["display"] = "spi0.1"
    assert pi.expect("bifc needs a display of type segments")
    assert (port["protocol"], port["display"]) == ("bifc", "spi0.0")
    pi.sees(leds, "6d")


def test_last_writer_wins(pi):
    display, leds = pi.digits()
    display["scroll_step_ms"] = 20
    display["message"] = "a long message"
    port = Port(pi, protocol="bifc")
    pi.sees(leds, "")
    port.send(b"01")
    display["message"] = "  22"
    pi.sees(leds, "00 00 5b 5b")
    port.send(b"13")
    pi.sees(leds, "06 4f")

    display["message"] = "4"
    pi.ttys.set_ldisc(port.fd, 0)
    assert display.raw("frame") == pi.machine.look(leds) == b"\x66" + bytes(7)


@pytest.mark.parametrize("how", ["set_ldisc", "close", "hang_up", "close master"])
def test_end_darkens_and_gives_the_brightness_back(pi, how):
    _, leds = pi.digits()
    # A pty keeps its discipline until its master is closed
    port = Port(pi, "uart" if how == "close" else "pty", protocol="bifc")
    port.send(b"08I0")
    pi.sees(leds, "7f")
    arguments = {"set_ldisc": (port.fd, 0), "close master": (port.master,)}.get(how, (port.fd,))
    getattr(pi.ttys, how.split()[0])(*arguments)
    pi.sees(leds, "")
    pi.soon(leds.chip.brightness, {8})
    assert ports(pi) == []


def test_display_goes_away(pi):
    _, leds = pi.digits()
    port = Port(pi, protocol="bifc")
    port.send(b"01")
    pi.driver("max7221")["unbind"] = "spi0.0"
    port.send(b"12")
    assert port.replies() == b">>>>>" and port["display"] == ""
    pi.driver("max7221")["bind"] = "spi0.0"
    pi.sees(leds, "06 5b")

    # One that it has let go of, it does not take again
    port["display"] = ""
    pi.guest.play(*((pi.driver("max7221") / file, "spi0.0") for file in ("unbind", "bind")))
    assert port["display"] == ""


def test_prompts_can_be_switched_off(pi):
    _, leds = pi.digits()
    port = Port(pi, prompts=0, protocol="bifc")
    port.send(b"05X")
    pi.sees(leds, "6d")
    assert port.replies() == b"" and port.counters() == {
        "rx_bytes": 3, "commands": 1, "rejected": 1, "line_errors": 0, "prompts_dropped": 0}


def test_module_parameters(pi):
    _, leds = pi.digits()
    pi.guest.rmmod("n_leddisp")
    try:
        for bad in ("ldisc=0", "ldisc=27", "ldisc=31", "protocol=morse"):
            with fails(errno.EINVAL):
                pi.guest.insmod("n_leddisp", parameters=bad)
            assert pi.expect(f"n_leddisp: {bad.split('=')[0]}: ")
        pi.guest.insmod("n_leddisp", parameters="ldisc=8 protocol=bifc")
        master, device = pi.ttys.open_pty()
        pi.ttys.set_ldisc(pi.ttys.open_tty(device), 8)
        pi.ttys.put(master, b"07")
        pi.sees(leds, "07")
    finally:
        pi.ttys.close_all()
        pi.guest.rmmod("n_leddisp")
        pi.guest.insmod("n_leddisp")


@pytest.mark.parametrize("protocol, unit, commands, prompts, tail, frame", [
    ("bifc", b"08S1W2FFR1", 4, 10, b"01", "06 00 ff"),
    ("bif-rl", b"\x78\xc0\x61\xd0\x50\x40\xe0\x01\x41\x41", 6, 10, b"\x77", "07 80 40 06"),
    ("c10607", b"#88888O\r\n ", 1, 0, b"#12345@", "00 00 00 06 5b 4f 66 6d")])
def test_a_million_bytes_from_a_host_that_never_reads(pi, protocol, unit, commands, prompts, tail,
                                                      frame):
    _, leds = pi.digits()
    port = Port(pi, timeout_ms=0, protocol=protocol)
    pi.ttys.flood(port.master, port.path, unit, 100000, tail)
    pi.sees(leds, frame)
    counters, kept = port.counters(), len(port.replies())
    assert (counters["commands"], counters["rejected"]) == (100000 * commands + 1, 0)
    # Every prompt is either in the tty's own small buffers or counted as dropped
    assert kept < 32768
    assert kept + counters["prompts_dropped"] == (prompts and 1 + 100000 * prompts + len(tail))


@pytest.mark.parametrize("protocol, before, after, replies, frame", [
    ("bifc", b"W0", b"11", b">WU!>>>", "00 06"),
    ("bif-rl", b"\xd0\x70", b"\x61", b">NS>>", "00 06"),
    ("c10607", b"#8888", b"8@#1    @", b"", "00 00 00 06")])
def test_line_errors(pi, protocol, before, after, replies, frame):
    _, leds = pi.digits()
    port = Port(pi, timeout_ms=0)
    for errors, flag in enumerate((TTY_BREAK, TTY_FRAME, TTY_PARITY, TTY_OVERRUN), 1):
        port["protocol"] = protocol
        pi.sees(leds, "")
        port.send(before)
        pi.rig["line_error"] = f"{port.fd} {flag}"
        port.sent += 1
        port.send(after)
        pi.sees(leds, frame)
        port.answers(replies)
        assert (port.counters()["line_errors"], port.counters()["commands"]) == (errors, errors)


def test_break_on_the_uart_after_ldattach(pi):
    _, leds = pi.digits()
    port = Port(pi, "uart", ldattach=True, protocol="bif-rl")
    port.send(b"\xd0")
    pi.machine.monitor("chardev-send-break", id="uart")
    pi.soon(lambda: port.counters()["line_errors"], 1)
    port.sent += 1
    port.send(b"\x71")
    pi.sees(leds, "06")
    port.answers(b">N>>")


@pytest.mark.parametrize("protocol", ["bifc", "bifq2"])
def test_a_port_that_echoes_starts_no_storm(pi, protocol):
    port = Port(pi, protocol=protocol)
    for byte in (b"", b"X", b"S", b"W", b"0"):
        pi.ttys.put(port.master, byte)
        assert pi.ttys.echo(port.master) in range(1, 6)


@pytest.mark.parametrize("line", ["pty", "uart"])
def test_calls_on_an_attached_tty(pi, line):
    assert pi.ttys.behaviour(Port(pi, line).fd) == {
        "read": errno.EOPNOTSUPP, "write": errno.EOPNOTSUPP, "poll": [], "ldisc": 29,
        "tcsetattr": 0, "speed": True, "tcflush": 0, "unknown": errno.ENOTTY}


@pytest.mark.parametrize("line", ["pty", "uart"])
def test_a_hung_up_port_comes_back_as_a_plain_tty(pi, line):
    pi.digits()
    port = Port(pi, line, protocol="bifc")
    pi.ttys.hang_up(port.fd)
    fd = pi.ttys.open_tty(port.device)
    assert pi.ttys.get_ldisc(fd) == 0 and ports(pi) == []
    pi.ttys.set_ldisc(fd)
    assert port["protocol"] == "none"


def test_an_unprivileged_user_cannot_attach(pi):
    display, _ = pi.digits()
    master, device = pi.ttys.as_nobody("open_pty")
    slave = pi.ttys.as_nobody("open_tty", device)
    for fd in (master, slave):
        with fails(errno.EPERM):
            pi.ttys.as_nobody("set_ldisc", fd)
    with fails(errno.EACCES):
        pi.ttys.as_nobody("write", display / "message", "1")


@pytest.mark.sanitizer
def test_a_user_cannot_leave_the_number_for_roots_next_open(pi):
    """The test kernel opens the discipline in c_line, as older kernels do: see vpi/kernels.py."""
    master, device = pi.ttys.as_nobody("open_pty")
    pi.ttys.hang_up(pi.ttys.as_nobody("open_tty", device))
    pi.ttys.as_nobody("set_c_line", master, 29)
    with fails(errno.EIO):
        pi.ttys.open_tty(device)
    assert pi.ttys.get_ldisc(pi.ttys.open_tty(device)) == 0 and ports(pi) == []


def test_a_hung_up_console_comes_back_as_a_plain_tty():
    """Every kernel opens the discipline in a console's c_line when root's getty hangs it up."""
    pi = Pi(*prepare.stock(), arguments="console=ttyAMA0")
    with pi.machine:
        for ask in (pi.ttys.set_ldisc, lambda fd: pi.ttys.as_nobody("set_c_line", fd, 29)):
            fd = pi.ttys.open_tty("/dev/ttyAMA0")
            ask(fd)
            pi.ttys.hang_up(fd)
            assert pi.ttys.get_ldisc(pi.ttys.open_tty("/dev/ttyAMA0")) == 0 and ports(pi) == []
        assert not pi.warnings()
