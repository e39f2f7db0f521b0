# SPDX-License-Identifier: GPL-2.0
"""new_device and delete_device: displays that the device tree knows nothing of."""

import re
from errno import EBUSY, EEXIST, EINVAL, ENODEV

import pytest

from tests import adding
from tests.adding import BUS, CONTROLLER, GPIO, HOST, WIRES, devices, pins
from tests.pi import PROBE_FAILED, Folder, chip, fails, on_spi
from vpi.chips import COLUMNS, ROWS, BareMatrix, Max7221, Mm5450
from vpi.panels import Digits, Mm5450Digits, Modules, Scanned

# From <linux/spi/spidev.h>
READ_MODE, WRITE_MODE, READ_SPEED = 0x80016b01, 0x40016b01, 0x80046b04


@pytest.fixture(autouse=True)
def cleared(pi):
    yield
    adding.clear(pi)


def test_empty_and_borrowed_places(pi):
    strip, digits = Modules(Max7221(4)), Mm5450Digits(Mm5450(7))
    pi.load(BUS, strip, digits)
    before = devices(pi)
    max7221, mm5450 = pi.driver("max7221"), pi.driver("mm5450")

    max7221["new_device"] = 'spi0.0 maxim,display-type=matrix maxim,chain-length=4 label="a sign"'
    pi.display("a sign")["frame"] = bytes(range(32))
    assert pi.machine.look(strip) == bytes(range(32)) and pi.rig["bus_hz"] == "1000000"

    # A refresh of the first display would be the bus's last transfer
    pi.display("a sign")["refresh_ms"] = 0
    mm5450["new_device"] = ("spi0.1 compatible=national,mm5451 spi-max-frequency=0x4000 "
                            "national,digits=1 national,segment-outputs=7,6,5,4,3,2,1,35")
    pi.display("spi0.1")["message"] = "1"
    pi.sees(digits, "30")
    assert pi.rig["bus_hz"] == "16384"

    for file in ("unbind", "bind"):
        max7221[file] = "spi0.0"
    assert pi.display("a sign")["width"] == "32"
    pi.display("a sign")["message"] = "Hi"

    with fails(ENODEV):
        mm5450["delete_device"] = "spi0.0"
    max7221["delete_device"] = "spi0.0"
    mm5450["delete_device"] = "spi0.1"
    assert not any(pi.machine.look(strip) + pi.machine.look(digits)) and devices(pi) == before


@pytest.mark.sanitizer
def test_spidev_is_left_as_found(pi):
    leds = Digits(Max7221())
    pi.load(BUS, leds)
    driver, ioctl = pi.driver("max7221"), pi.agent("fcntl").ioctl

    # Its module comes later, as it may at boot
    driver["new_device"] = "spi0.0"
    with adding.spidev(pi):
        driver["delete_device"] = "spi0.0"
        fd = pi.ttys.open_tty("/dev/spidev0.0")
        ioctl(fd, WRITE_MODE, b"\3")
        found = devices(pi), ioctl(fd, READ_MODE, bytes(1)), ioctl(fd, READ_SPEED, bytes(4))
        with fails(EBUSY):
            driver["new_device"] = "spi0.0"
        assert pi.expect(r"max7221 spi0.0: process \d+ has its spidev open")

        def check():
            fd = pi.ttys.open_tty("/dev/spidev0.0")
            assert found == (devices(pi), ioctl(fd, READ_MODE, bytes(1)),
                             ioctl(fd, READ_SPEED, bytes(4)))
            pi.ttys.close(fd)

        pi.ttys.close(fd)
        with fails(EINVAL):
            driver["new_device"] = "spi0.0 spi-max-frequency=5000 label=/"
        assert pi.expect("label: need") and pi.expect(PROBE_FAILED)
        check()

        driver["new_device"] = "spi0.0 spi-max-frequency=500000"
        pi.display()["message"] = "1"
        pi.sees(leds, "06")
        assert "spidev0.0" not in pi.guest.listdir("/dev")
        pi.guest.rmmod("max7221")
        pi.guest.insmod("max7221")
        pi.sees(leds, "")
        check()

        Folder(pi, "/sys/bus/spi/drivers/spidev")["unbind"] = "spi0.0"
        driver["new_device"] = "spi0.0"
        driver["delete_device"] = "spi0.0"
        assert "spidev0.0" not in pi.guest.listdir("/dev")


def test_places_go_with_their_controller(pi):
    leds = Digits(Max7221(select=7))
    pi.load(BUS, leds)
    before, driver = devices(pi), pi.driver("max7221")
    for _ in range(2):
        for place in ("spi0.0", "spi0.1"):
            driver["new_device"] = place
        pi.display("spi0.1")["message"] = "7"
        pi.sees(leds, "07")
        Folder(pi, CONTROLLER)["unbind"] = HOST
        with fails(ENODEV):
            driver["delete_device"] = "spi0.1"
        Folder(pi, CONTROLLER)["bind"] = HOST
        assert devices(pi) == before


def test_places_on_pins(pi):
    digits, dots = Digits(Max7221(1, 4, 2, 3)), Scanned(BareMatrix())
    pi.machine.wire(digits, dots)
    before, max7221, matrix = devices(pi), pi.driver("max7221"), pi.driver("matrix-led-gpio")

    max7221["new_device"] = f"wired {WIRES} spi-max-frequency=10000000"
    pi.display("wired")["message"] = "42"
    pi.sees(digits, "66 5b")

    matrix["new_device"] = f"dots row-gpios={pins(ROWS, ':low')} col-gpios={pins(COLUMNS)}"
    for file in ("unbind", "bind"):
        matrix[file] = "leddisp:dots"
    pi.display("dots")["frame"] = bytes.fromhex("f8 00 80 c0 e0 f0 a8")
    pi.sees(dots, "f8 00 80 c0 e0 f0 a8")
    matrix["delete_device"] = "dots"
    assert not dots.matrix.active

    Folder(pi, "/sys/bus/platform/drivers/spi_gpio")["unbind"] = "leddisp:wired.1000"
    pi.sees(digits, "")
    pi.soon(lambda: devices(pi), before)


def test_display_goes_before_its_gpio_chip(pi):
    rig, matrix = Folder(pi, "/sys/bus/platform/drivers/rig"), pi.driver("matrix-led-gpio")
    matrix["new_device"] = "dots row-gpios=rig-input:1 col-gpios=rig-input:2"
    pi.display("dots")["frame"] = b"\x80"
    rig["unbind"] = "rig-input"
    rig["bind"] = "rig-input"
    assert not pi.guest.listdir("/sys/class/leddisp")


# A line, its errno, and what the log says
REFUSED = {"max7221": [
    ("spi1.0", ENODEV, "no such bus"), ("spi0.5", ENODEV, "last chip select is 4"),
    ("spi0.256", ENODEV, "last chip select"), ("spi0.0", EBUSY, "the driver mm5450 has it"),
    ("spi0.1", EBUSY, 'a device "flash" is there'), ("spi0.2", EBUSY, "max7221 has been added"),
    ("spi00.2", EBUSY, "the driver max7221 has it"), ("spi0.3 label=taken", EEXIST, "the name"),
    ("", EINVAL, "need a place"), ("label=a", EINVAL, "need a place"),
    ("spi0", EINVAL, "need spiBUS.SELECT"), (f"spi0.3 {WIRES}", EINVAL, "need spiBUS.SELECT"),
    (f"a clk-gpios={GPIO}:2", EINVAL, "and load-gpios"), ('spi0.3 label="a', EINVAL, "quote"),
    ("spi0.3\nspi0.4", EINVAL, "one line"), ("spi0.3" + " " * 5000, EINVAL, "too long"),
    ("spi0.3 label=a label=b", EINVAL, "label: is given twice"),
    ("spi0.3 chips=4", EINVAL, "chips: no such property"),
    (f"spi0.3 row-gpios={GPIO}:5", EINVAL, "row-gpios: no such property"),
    ("spi0.3 compatible=national,mm5450", EINVAL, "compatible: need"),
    ("spi0.3 maxim,digits=9", EINVAL, "maxim,digits: 9 is not within"),
    ("spi0.3 maxim,digits=4,4", EINVAL, "maxim,digits: need exactly 1 number"),
    ("spi0.3 maxim,digits", EINVAL, "maxim,digits: need exactly 1 number"),
    ("spi0.3 maxim,reverse-chain=0", EINVAL, "maxim,reverse-chain: takes no value"),
    ("spi0.3 maxim,module=parola", EINVAL, "maxim,module: needs"),
    ("spi0.3 label", EINVAL, "label: need exactly one string"),
    ("spi0.3 spi-cs-high", EINVAL, "spi-cs-high: the controller's GPIO"),
    (f"a {WIRES},{GPIO}:5", EINVAL, "load-gpios: need one pin"),
    (f"a {WIRES}:up", EINVAL, "load-gpios: a pin is"),
    (f"a {WIRES.replace(':4', ':8')}", EBUSY, ":8: the pin is in use"),
    (f"a {WIRES.replace(':4', ':3')}", EBUSY, ":3: the pin is in use"),
    (f"a {WIRES.replace(':4', ':54')}", EINVAL, ":54: the chip offers no such line"),
    (f"a {WIRES.replace(GPIO, 'nothing')}", ENODEV, "nothing:2: no GPIO chip"),
    (f"a {WIRES} maxim,digits=0", EINVAL, "maxim,digits: 0 is not within"),
], "matrix-led-gpio": [
    ("a", EINVAL, "row-gpios: need 1 to 16"), ("spi0.2", EBUSY, "max7221 has been added"),
    (f"a row-gpios={pins(range(41))}", EINVAL, "over 40 pins"),
    (f"a row-gpios=rig-sleepy:0 col-gpios={GPIO}:5", EINVAL, "can sleep"),
]}


def test_a_bad_line_says_why_and_changes_nothing(pi):
    pi.load(on_spi(chip(0, "national,mm5450"), chip(1, "acme,flash")))
    pi.driver("max7221")["new_device"] = "spi0.2 label=taken"
    before = devices(pi)
    for driver, cases in REFUSED.items():
        for line, number, reason in cases:
            assert pi.guest.attempt(pi.driver(driver) / "new_device", line) == number, line
            log = "\n".join(pi.expect(""))
            assert reason in log and not re.search("WARNING|BUG|UBSAN", log), (line, log)
    assert devices(pi) == before
    assert pi.ttys.shell_as_nobody("echo spi0.3 >/sys/bus/spi/drivers/max7221/new_device")[0]
