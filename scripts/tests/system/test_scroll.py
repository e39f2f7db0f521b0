# SPDX-License-Identifier: GPL-2.0
"""Scrolling, on a kernel whose tick is 10 ms."""

import pytest

from vpi.chips import Max7221
from vpi.panels import Modules


def steps(leds, start, end):
    """The last frame of each burst of latches."""
    history = [(time, frame) for time, frame in leds.history() if start < time]
    return [(time, frame) for (time, frame), (later, _) in zip(history, history[1:] + [(1e99, 0)])
            if later - time > 30e6 and time < end]


def test_digits_scroll_with_a_gap(timed):
    display, leds = timed.digits(4)
    start, _, end, _ = timed.guest.play(0, (display / "message", "12.345"), 4.7,
                                        (display / "message", ""))
    seen = steps(leds, start, end)
    assert [frame.hex() for _, frame in seen] == [
        "06db4f66", "db4f666d", "4f666d00", "666d0000", "6d000000", "00000006", "000006db",
        "0006db4f", "06db4f66", "db4f666d"]
    assert [round((time - start) / 1e8) for time, _ in seen] == list(range(0, 50, 5))


def test_matrix_scrolls_a_pixel_at_an_even_pace(timed):
    # The kernel's front keeps the step in ticks
    step_ms = 13 if timed.front == "builtin" else 20
    leds = Modules(Max7221(2))
    timed.load("max7221,type=matrix,chips=2", leds)
    display = timed.display()
    timed.guest.play((display / "scroll_step_ms", step_ms), (display / "message", "H" * 20),
                     55 * step_ms / 1000, (display / "message", ""))

    rows = [line * 20 for line in ["100010"] * 3 + ["111110"] + ["100010"] * 3 + ["000000"]]
    history, times = iter(leds.history()), []
    for left in range(51):
        frame = b"".join(int(row[left:left + 16], 2).to_bytes(2, "big") for row in rows)
        times.append(next(time for time, seen in history if seen == frame))

    # A few steps are held up by this kernel's housekeeping, which takes milliseconds
    errors = sorted(abs(now - then - step_ms * 1e6) for then, now in zip(times, times[1:]))
    assert errors[39] < 0.5e6 and errors[-1] < step_ms * 1e6


def test_zero_holds_the_text_and_a_new_step_goes_on(timed):
    display, leds = timed.digits(2)
    step = display / "scroll_step_ms"
    start, *_, end, _ = timed.guest.play(
        (step, 100), (display / "message", "1234567"), 0.15, (step, 0), 5, (step, 200), 0.5,
        (display / "message", ""))
    assert [(round((time - start) / 5e7), frame.hex()) for time, frame in steps(leds, start, end)
            ] == [(0, "065b"), (2, "5b4f"), (107, "4f66"), (111, "666d")]


@pytest.mark.parametrize("file, value", [("frame", b"\x01\x02"), ("message", "1.2")])
def test_a_write_stops_the_scroll_and_all_waking(timed, file, value):
    display, leds = timed.digits(2)
    _, _, stop, _ = timed.guest.play((display / "message", "1234567"), 0.7,
                                     (display / file, value), 1)
    assert timed.guest.count_timers("leddisp_timer", 10) == 0
    assert leds.chip.latches[-1].time < stop + 100e6
    assert leds.frame() == (value if file == "frame" else b"\x86\x5b")
    display["refresh_ms"] = 1000
    assert timed.guest.count_timers("leddisp_timer", 3) in (3, 4)


def test_a_new_step_does_not_bring_replaced_text_back(pi):
    display, leds = pi.digits(2)
    display["scroll_step_ms"] = 0
    display["message"] = "1234567"
    display["frame"] = b"ok"
    display["scroll_step_ms"] = 10
    assert display.raw("frame") == pi.machine.look(leds) == b"ok"
