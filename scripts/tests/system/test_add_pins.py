# SPDX-License-Identifier: GPL-2.0
"""leddisp add on GPIOs: which chip it takes, and which pins it must leave to their owners."""

import re

import pytest

from tests import adding
from tests.adding import BUS, GPIO, stored
from vpi.chips import Max7221, Tm1637
from vpi.panels import Digits, Tm1637Digits

leddisp = adding.leddisp

# The kernel would wait for a driver for a pin group that it has not seen at boot, so this fills one
SPI_WITH_PINS = BUS + """
    &spi0_cs_pins { brcm,pins = <9 10 11>; brcm,function = <4>; };
    &spi0 { pinctrl-names = "default"; pinctrl-0 = <&spi0_cs_pins>; };"""


def test_a_link_to_a_gpio_chip_is_no_second_chip(pi, leddisp):
    """Raspberry Pi OS links gpiochip4 to gpiochip0. This machine may have a real gpiochip4."""
    leds = Tm1637Digits(Tm1637())
    pi.machine.wire(leds)
    assert pi.guest.shell("ln -s gpiochip0 /dev/gpiochip40")[0] == 0
    try:
        for choice in ("", ",gpiochip=40", ",gpiochip=gpiochip40"):
            leddisp(f"add tm1637,delay=2{choice}")
            pi.display("tm1637")["message"] = "42"
            pi.sees(leds, "66 5b")
        assert f"gpiochip = {GPIO}" in stored(pi)
        assert leddisp("add tm1637,gpiochip=none,label=other", 1).count(GPIO) == 1
    finally:
        pi.guest.shell("rm /dev/gpiochip40")


def functions(pi):
    """What the pin controller's registers say that GPIOs 0 to 27 are."""
    text = pi.guest.shell("cat /sys/kernel/debug/pinctrl/*.gpio*/pins")[1]
    return re.findall(r"function (\w+)", text)[:28]


@pytest.mark.parametrize("strict, missing", [(0, None), (0, "debugfs"), (0, "proc"), (1, None)])
def test_pins_of_spi_are_refused_and_left_alone(pi, leddisp, strict, missing):
    leds = Digits(Max7221())
    pi.load(SPI_WITH_PINS, leds)
    before = functions(pi)
    assert {before[gpio] for gpio in (9, 10, 11)} == {"alt0"}

    folder = {"debugfs": "/sys/kernel/debug", "proc": "/proc"}.get(missing)
    hide = f"umount -l {folder} &&" if missing else ""
    pi.rig["strict"] = strict
    try:
        said = pi.guest.shell(f"""{hide} for line in max7221,clk=11,din=10,load=8 \
            max7221,clk=5,din=6,load=8 shift-digits,cs=1,oe=9
            do leddisp add $line; echo $?; done""")[1].splitlines()
    finally:
        if missing:
            assert pi.guest.shell(f"ls {folder}; mount -t {missing} none {folder}") == (0, "")
        pi.rig["strict"] = 0

    assert said[1::2] == ["1"] * 3
    for line, owner in zip(said[::2], [
            r"11 \(clk\).* SPI \(3f204000.spi\).*leave out clk", r"8 \(load\).* SPI \(spi0 CS0\)",
            r"9 \(oe\).* SPI"]):
        assert re.search(f"GPIO {owner}", line), line
    assert functions(pi) == before and not stored(pi)

    leddisp("add max7219")
    pi.display()["message"] = "42"
    pi.sees(leds, "66 5b")
    assert stored(pi) == "overlay = max7221 bus = 0"


def test_only_the_same_name_or_the_same_pins_replace(pi, leddisp):
    left, moved = Tm1637Digits(Tm1637(23, 24)), Tm1637Digits(Tm1637(23, 22))
    pi.machine.wire(left, moved)
    leddisp("add tm1637,delay=2,label=left")
    pi.display("left")["message"] = "42"
    file = stored(pi)

    for line in ("tm1637,clk=23,dio=25", "tm1637,clk=5,dio=24", "max7221,clk=23,din=24,load=25"):
        assert "in use by the display left" in leddisp(f"add {line},label=right", 1)
    assert "a display left already" in leddisp("add tm1637,clk=5,dio=6,label=left", 1)
    pi.sees(left, "66 5b")
    assert stored(pi) == file

    # A stored display keeps its pins while it is away
    pi.driver("tm1637")["delete_device"] = f"{GPIO}-23"
    assert "the display left" in leddisp("add tm1637,dio=25,label=right", 1)
    leddisp("add --temporary tm1637,delay=2,dio=25,label=right && leddisp remove right")
    assert stored(pi) == file

    leddisp("add --stored")
    assert "in the place of" in leddisp("add tm1637,delay=2,clk=24,dio=23,label=swapped")
    assert "in the place of" in leddisp("add tm1637,delay=2,clk=23,dio=22,label=swapped")
    pi.display("swapped")["message"] = "7"
    pi.sees(moved, "07")
    assert pi.guest.listdir("/sys/class/leddisp") == ["swapped"]
    assert stored(pi) == "overlay = tm1637 clk = 23 dio = 22 delay = 2 label = swapped"


def test_remove_takes_a_display_that_has_no_file(pi, leddisp):
    """So it is when add is killed between making the display and writing its files."""
    panels = Digits(Max7221()), Digits(Max7221(1, 4, 2, 3)), Tm1637Digits(Tm1637())
    pi.load(BUS, *panels)
    before = adding.devices(pi)
    for line, leds in zip(("max7221,cricket=0,gpiochip=rig-input", "max7221,clk=2,din=3,load=4",
                           "tm1637,delay=2"), panels):
        leddisp(f"add {line},label=orphan && rm -r /etc/leddisp /run/leddisp")
        pi.display("orphan")["message"] = "42"
        pi.sees(leds, "66 5b")
        leddisp("remove orphan")
        pi.sees(leds, "")
    assert adding.devices(pi) == before
