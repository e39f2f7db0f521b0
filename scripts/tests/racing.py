# SPDX-License-Identifier: GPL-2.0
"""The host's side of the races: every driver, and threads that do everything to them at once."""

import contextlib

from tests import adding
from tests.pi import BLOCKS, PROBE_FAILED, at_root, chip, on_spi
from vpi.machine import HANG_SECONDS, PIN_EVENT

# Less than the host waits for a reply, so that a deadlock is reported with its stacks
ROUND_SECONDS = HANG_SECONDS - 60

EVERYTHING = (
    on_spi(chip(0, "maxim,max7221"),
           chip(1, "maxim,max7221", 'maxim,display-type = "matrix"; maxim,chain-length = <2>;'),
           chip(2, "national,mm5450"), chip(3, "national,mm5450"),
           chip(4, "shift-register-7-segment", "rotation = <180>;")) +
    at_root("tm", "titanmec,tm1637", """clk-gpios = <&gpio 23 6>; dio-gpios = <&gpio 24 6>;
            titanmec,edge-delay-us = <2>; titanmec,colon;""") +
    at_root("group", "led-display-group", "displays = <&chip2 &chip3>;") +
    at_root("bare", "gpio-led-matrix", """row-gpios = <&gpio 5 1>, <&gpio 6 1>;
            col-gpios = <&gpio 21 0>, <&gpio 22 0>; refresh-rate-hz = <50>;""") +
    at_root("cricket", "cricket-bus-gpio", "gpios = <&rig_input 0 0>; display = <&chip0>;"))

# What the drivers rightly say about the requests that they get here
EXPECTED = ("needs a display of type|needs 5 digits|update failed.*: -19|already has the name|"
            "it has no zone|font: blocks has 8 rows|callbacks suppressed|"
            # A busy host can keep the CPU that takes an interrupt waiting for too long
            "SPI transfer timed out|SPI transfer failed: -110|failed to transfer one message|"
            "noqueue transfer failed|update failed.*: -110|the line is too busy")


# The refusals of new_device
REFUSED = (f"has been added there already|no such bus|has its spidev open|is not within|"
           f"the driver \\S+ has it|{PROBE_FAILED} -22|spi-gpio has made no bus")


@contextlib.contextmanager
def unwatched(pi):
    pi.machine.monitor("trace-event-set-state", name=PIN_EVENT, enable=False)
    yield
    pi.machine.monitor("trace-event-set-state", name=PIN_EVENT, enable=True)


def run(pi, arena, seeds, expected):
    """Returns how often each action worked."""
    for seed in seeds:
        surprises = arena.one_round(seed, ROUND_SECONDS)
        assert not surprises, f"seed {seed}: {surprises}"
        pi.expect(expected)
        assert not pi.warnings(), f"seed {seed}:\n" + "\n".join(pi.warnings())
    done = arena.finish()
    pi.expect(expected)
    return done


def race(pi, seeds, rebinds):
    pi.load(EVERYTHING, refresh_ms=None)
    with unwatched(pi):
        arena = pi.agent("races")
        arena.start(BLOCKS)
        arena.trigger_during_unbind(rebinds)
        return run(pi, arena, seeds, EXPECTED)


def race_for_places(pi, seeds):
    """In the end the bus is as it was found."""
    others = ["mm5450", "matrix-led-gpio", "cricket-bus", "leddisp-virtual", "n_leddisp"]
    pi.load(adding.BUS)
    pi.guest.rmmod(*others)
    with adding.spidev(pi), unwatched(pi):
        before = adding.devices(pi)
        done = run(pi, pi.agent("place_races"), seeds, f"{EXPECTED}|{REFUSED}")
        assert adding.devices(pi) == before
    pi.guest.insmod(*others)
    return done
