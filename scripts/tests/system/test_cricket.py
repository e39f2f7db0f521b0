# SPDX-License-Identifier: GPL-2.0
"""The Cricket bus, on a simulated input pin. test_stock.py has its close timing."""

import random

import pytest

from vpi import cricket
from vpi.chips import BareMatrix, Max7221
from vpi.panels import Digits, Scanned

pytestmark = pytest.mark.front("kernel")

SELECT = 0x180
WORD_NS = 200000


@pytest.fixture
def leds(timed):
    leds = Digits(Max7221(), 1)
    timed.load("max7221,digits=1,cricket=17", leds, gpio="rig_input")
    return leds


def play(pi, wave):
    pi.guest.play((pi.rig / "wave", wave), 0.1)


def test_the_manuals_program(timed):
    """A for two seconds, then dark, with the waits of a slow receiver."""
    matrix = BareMatrix()
    timed.load("cricket-bus,rate=50", Scanned(matrix), gpio="rig_input")
    waves = [(timed.rig / "wave", cricket.wave([SELECT, character], pause_us=5000))
             for character in (65, 0)]
    _, _, end, _ = timed.guest.play(waves[0], 2, waves[1], 2)
    assert {(pulse.row, f"{pulse.columns:05b}"[::-1]) for pulse in matrix.pulses} == set(enumerate(
        ["00100", "01010", "10001", "10001", "11111", "10001", "10001"]))
    assert 1.99e9 < matrix.pulses[-1].end - matrix.pulses[0].start < 2.06e9
    assert matrix.pulses[-1].end < end + 30e6 and not matrix.active


def test_other_devices_traffic(timed, leds):
    play(timed, cricket.wave([SELECT, ord("1"), ord("2"), 0x181, ord("3"), 0x80, ord("4"),
                              SELECT, 0x110, ord("5")], pause_us=3000))
    assert [frame for _, frame in leds.history()] == [b"\0", b"\x06"]


def test_class_id(timed):
    leds = Digits(Max7221(), 1)
    timed.load("max7221,digits=1,cricket=17,class_id=0x42", leds, gpio="rig_input")
    play(timed, cricket.wave([0x142, ord("7"), SELECT, ord("8")]))
    timed.sees(leds, "07")
    timed.driver("cricket-bus")["unbind"] = "cricket-bus"
    timed.sees(leds, "")


def test_display_goes_away_and_comes_back(timed, leds):
    timed.driver("max7221")["unbind"] = "spi0.0"
    play(timed, cricket.wave([SELECT, ord("1")]))
    timed.guest.play((timed.driver("max7221") / "bind", "spi0.0"),
                     (timed.display() / "refresh_ms", 0))
    play(timed, cricket.wave([SELECT, ord("2")]))
    timed.sees(leds, "5b")


def test_a_stuck_line(timed, leds):
    play(timed, cricket.lengths([1000000, 1000]))
    assert int(timed.rig["irq_total_ns"]) < WORD_NS
    play(timed, cricket.wave([SELECT, ord("1")]))
    timed.sees(leds, "06")


def test_a_noisy_line_cannot_hold_the_cpu(timed, leds):
    dice = random.Random(4)
    noise = [dice.randrange(1, longest_us) for longest_us in (40, 150) for _ in range(4000)]
    play(timed, cricket.lengths(noise))
    assert int(timed.rig["irq_total_ns"]) < 0.35 * 1000 * sum(noise)
    assert timed.expect("the line is too busy")
    timed.expect("callbacks suppressed")

    play(timed, cricket.wave([SELECT, ord("1")]))
    timed.sees(leds, "06")
