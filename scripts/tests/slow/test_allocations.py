# SPDX-License-Identifier: GPL-2.0
"""Each allocation fails in turn, and nothing is left behind."""

import errno
import re

import pytest

from tests import adding
from tests.adding import GPIO, WIRES
from tests.pi import BLOCKS, PROBE_FAILED, at_root, chip, on_spi
from vpi.chips import Max7221, Shift595, Tm1637
from vpi.panels import Digits, Modules, ShiftDigits, Tm1637Digits


@pytest.fixture
def pi(timed):
    """On a busy host, a machine on the real clock would spend a third of its time on ticks."""
    return timed


def crashes(pi):
    """Takes all warnings, and returns the grave ones."""
    return [line for line in pi.expect("") if re.search("WARNING|BUG|UBSAN", line)]


def fail_each_allocation(pi, driver, device):
    """Leaks show when the machine is checked, at the end of the run."""
    leds = Digits(Max7221())
    pi.load(on_spi(chip(0, "maxim,max7221"), chip(1, "national,mm5450")) +
            at_root("bare", "gpio-led-matrix", "row-gpios = <&gpio 5 1>, <&gpio 6 1>; "
                    "col-gpios = <&gpio 21 0>;") +
            at_root("group", "led-display-group", "displays = <&chip0>;") +
            at_root("cricket", "cricket-bus-gpio", "gpios = <&rig_input 0 0>; display = <&chip0>;"),
            leds)
    errors = pi.agent("ops", seconds=500).fail_each_allocation(
        pi.driver(driver) / "bind", device, (pi.driver(driver) / "unbind", device))
    assert errors.count(errno.ENOMEM) > 5 and errors[-1] == 0
    assert len(pi.expect(f"{PROBE_FAILED} -12|driver_sysfs_add failed")) > 5
    # linedisp_register() does not see that it got no name, and fails later with -EINVAL
    pi.expect(f"{PROBE_FAILED} -22|error:? -12|^kobject: can not set name|group: update failed")

    pi.display("group")["message"] = "1"
    pi.sees(leds, "06")


@pytest.mark.parametrize("driver, device", [
    ("max7221", "spi0.0"), ("matrix-led-gpio", "bare"), ("led-display-group", "group"),
    ("mm5450", "spi0.1"), ("cricket-bus", "cricket")])
def test_each_allocation_fails_in_turn(pi, driver, device):
    fail_each_allocation(pi, driver, device)


@pytest.mark.parametrize("driver, line, panel", [
    ("max7221", "spi0.0", lambda: Digits(Max7221())),
    ("shift-digits", f"wired {WIRES} enable-gpios={GPIO}:25:low",
     lambda: ShiftDigits(Shift595(4, 4, 2, 3, 25))),
    ("tm1637", f"clock clk-gpios={GPIO}:23:open-drain dio-gpios={GPIO}:24:open-drain "
               "titanmec,edge-delay-us=2", lambda: Tm1637Digits(Tm1637()))],
    ids=["borrowed", "wired", "platform"])
def test_each_allocation_of_new_device_fails_in_turn(pi, driver, line, panel):
    folder, place, leds = pi.driver(driver), line.split()[0], panel()
    pi.load(adding.BUS)
    with adding.spidev(pi):
        before = adding.devices(pi)
        folder["new_device"] = line
        errors = pi.agent("ops", seconds=900).fail_each_allocation(
            folder / "new_device", line, (folder / "delete_device", place))
        assert errors.count(errno.ENOMEM) > 20 and errno.EBUSY not in errors and not errors[-1]
        pi.expect("WARNING: .* spi_controller_id_alloc")  # the SPI core's way to say ENOMEM
        assert not crashes(pi)

        pi.machine.wire(leds)
        for file, value in (("delete_device", place), ("new_device", line)):
            folder[file] = value
        pi.display(place)["message"] = "1"
        pi.sees(leds, "06")
        folder["delete_device"] = place
        assert adding.devices(pi) == before


def test_each_allocation_of_a_zone_fails_in_turn(pi):
    display, leds = pi.digits()
    display["message"] = "12"
    display["new_zone"] = "left 4x1+0+0"
    errors = pi.guest.fail_each_allocation(display / "new_zone", "left 4x1+0+0",
                                           (display / "delete_zone", "left"))
    assert errors.count(errno.ENOMEM) > 20 and not errors[-1]
    # EINVAL is linedisp_register()'s, as for a probe
    assert set(errors) <= {errno.ENOMEM, errno.EINVAL, 0} and errors.count(errno.EINVAL) < 5
    pi.expect("error:? -12|^kobject: can not set name")
    pi.sees(leds, "06 5b")
    pi.display("left")["message"] = "7"
    pi.sees(leds, "07")


def test_each_allocation_of_a_font_or_a_message_fails_in_turn(pi):
    leds = Modules(Max7221())
    pi.load("max7221,type=matrix", leds)
    display = pi.display()
    pi.guest.put_font("blocks", BLOCKS)
    display["message"] = "T"

    errors = pi.guest.fail_each_allocation(display / "font", "blocks",
                                           (display / "font", "default"))
    assert errors.count(errno.ENOMEM) > 4 and not errors[-1]
    # The firmware loader and vmalloc() report their failures at length
    assert not crashes(pi)
    assert pi.machine.look(leds) == b"\xe0" * 8

    errors = pi.guest.fail_each_allocation(display / "message", "TT", (display / "message", "T"))
    assert errno.ENOMEM in errors and not errors[-1]
    assert pi.machine.look(leds) == b"\xee" * 8
    assert bytes(8) not in [frame for _, frame in leds.history()[1:]]
