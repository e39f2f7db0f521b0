# SPDX-License-Identifier: GPL-2.0
"""leddisp clock, timer, alert and set at the pins."""

import pytest

from tests.eyes import stood
from tests.pi import at_root, chip, on_spi
from tests.signs import BACK_TO_1970, drawn, near, order, play, read, seen
from vpi.chips import Max7221, Tm1637
from vpi.panels import Digits, Tm1637Digits


def clock_board(pi):
    leds = Tm1637Digits(Tm1637(), colon=True)
    pi.load("tm1637,colon", leds)
    return leds


def test_clock_blinks_the_colon_of_a_clock_board(timed):
    leds = clock_board(timed)
    start, output = play(timed, "start leddisp clock --blink %-H:%M; sleep 2.2",
                         date="2026-12-24 09:59:59")
    assert seen(leds, start, read)[:4] == near((" 9.59", 0.5), (" 959", 0.5), ("10.00", 0.5),
                                               ("1000", 0.5))
    assert output == "" and not any(timed.machine.look(leds))

    start, _ = play(timed, "start leddisp clock --blink %H.%M; sleep 2.2")
    assert seen(leds, start, read)[:4] == near(("12.34", 0.5), ("1234", 0.5)) * 2

    # On this slow bus a transition ends late, which must not be taken for scrolling
    assert play(timed, "leddisp set transition=roll; start leddisp clock %M:%S; sleep 3")[1] == ""


def test_clock_follows_the_system_at_once(timed):
    """It boots in 1970, is set, and is set back. A new time zone comes with the next minute."""
    _, leds = timed.digits()
    zone = b"TZif" + bytes(32) + bytes.fromhex("00000001 00000004 00000e10 00 00") + b"CET\0"
    timed.guest.write("/tmp/zone", zone)
    start, output = play(timed, f"""
        {BACK_TO_1970}; start leddisp clock; sleep 1
        date -s '2026-12-24 23:59:58' >/dev/null; sleep 3
        date -s '2026-12-24 08:15:58' >/dev/null; sleep 1
        cp /tmp/zone /etc/localtime; sleep 2; rm /etc/localtime""")
    assert seen(leds, start) == near(("--.--", 1), ("23.59", 2), ("00.00", 1), ("08.15", 2),
                                     ("09.16", 1))
    assert "has not been set" in output


def test_a_known_clock_that_falls_back_to_1970_is_not_shown(timed):
    _, leds = timed.digits()
    start, _ = play(timed, f"""
        date -s '2026-12-24 08:15:00' >/dev/null; start leddisp clock; sleep 1
        {BACK_TO_1970}; sleep 2""")
    assert seen(leds, start) == near(("08.15", 1), ("--.--", 2))


def test_a_broken_time_zone_is_not_taken_for_utc(timed):
    """This guest has no tzdata. The file is empty, a link to no zone, and a link to UTC."""
    _, leds = timed.digits()
    timed.guest.write("/tmp/sign.conf", "night = 12:00-13:00\n[page]\ntime = %H:%M")
    start, output = play(timed, """
        trap 'stop; rm /etc/localtime' EXIT
        : >/etc/localtime; start leddisp run -c /tmp/sign.conf; sleep 1
        ln -sf /usr/share/zoneinfo/Asia/Tokio /etc/localtime; sleep 1
        echo by day $(cat ../leds/spi0.0::backlight/brightness)
        ln -sf /usr/share/zoneinfo/UTC /etc/localtime; sleep 2""")
    (dashes, waited), (time, _), *_ = seen(leds, start)
    assert (dashes, time) == ("--.--", "12.34") and 1.9 < waited < 3
    assert output.count("/etc/localtime is damaged") == 1 and "by day 8\n" in output


def test_clock_that_does_not_fit_names_the_cure(timed):
    display, leds = timed.strip()
    start, output = play(timed, "start leddisp clock %T; sleep 3")
    frames = [frame for frame, _ in stood(leds, start) if any(frame)]
    assert frames == [drawn(timed, display, leds, "12:34", align="left")]
    assert output.count("does not fit spi0.0") == 1 and "font=default,narrow" in output

    start, output = play(timed, "leddisp set font=default,narrow transition=roll; "
                                "start leddisp clock +%T; sleep 2.9; stop; sleep 1")
    frames = stood(leds, start)
    times = [drawn(timed, display, leds, f"12:34:0{second}", "narrow", "left") for second in "012"]
    assert [frame for frame, ms in frames if ms and ms > 150 and any(frame)] == times
    assert output == ""
    # Only the last digit rolls
    between = [frame for _, frame in leds.history()]
    between = between[between.index(times[0]):between.index(times[2])]
    assert len(set(between)) > 10 and {frame[::4] for frame in between} == {times[0][::4]}


def test_clock_on_a_group(timed):
    left, right = Digits(Max7221(1, 8), 2), Digits(Max7221(1, 7), 2)
    timed.load(on_spi(*(chip(cs, "maxim,max7221", "maxim,digits = <2>;") for cs in (0, 1))) +
               at_root("both", "led-display-group", "displays = <&chip0>, <&chip1>;"), left, right)
    start, _ = play(timed, "start leddisp clock -d both; sleep 2", date="2026-12-24 12:59:59")
    assert (order(left, start), order(right, start)) == (["12.", "13."], ["59", "00"])


@pytest.mark.parametrize("signal", ["KILL", "STOP"])
@pytest.mark.parametrize("command, missed", [("clock", 60), ("clock %T", 1), ("timer 1h", 1),
                                             ("run -c /tmp/file.conf", 1)])
def test_nothing_stays_frozen(timed, command, missed, signal):
    _, leds = timed.digits()
    timed.guest.write("/tmp/value", 5)
    timed.guest.write("/tmp/file.conf", "[page]\nfile = /tmp/value\nfor = 1h")
    start, _ = play(timed, f"start leddisp {command}; sleep 0.5; kill -{signal} $last; sleep 70; "
                           "kill -CONT $last 2>/dev/null; sleep 0.5")
    (_, lit), *rest = seen(leds, start)
    assert missed < lit <= missed + 5
    assert [bool(text) for text, _ in rest][:2] == ([False, True] if signal == "STOP" else [])


@pytest.mark.parametrize("command, texts", [("clock", ["12.34", "", "12.34"]),
                                            ("timer 1min", ["01.00", "", "00.58"])])
def test_ctrl_z_takes_the_text_away_at_once(timed, command, texts):
    _, leds = timed.digits()
    start, _ = play(timed, "")
    timed.agent("keys").suspend(f"date -s 12:34 >/dev/null; exec leddisp {command}", 0.5, 2, 0.3)
    assert seen(leds, start) == near(*zip(texts, (0.5, 2, 0.3)))


def test_timer_counts_down_and_pauses(timed):
    _, leds = timed.digits()
    start, output = play(timed, "leddisp timer 3 & sleep 1.5; kill -USR1 $!; sleep 10; "
                                "kill -USR1 $!; wait $!; echo $?; sleep 6")
    assert seen(leds, start) == near(("00.03", 1), ("00.02", 11), ("00.01", 1), ("00.00", 4))
    assert output == "0\n"


def test_timer_counts_up_and_prints_the_result(timed):
    _, leds = timed.digits()
    start, output = play(timed, "leddisp timer --tenths & sleep 1.25; kill $!; wait $!; sleep 5")
    assert order(leds, start) == [f"00.0{tenth // 10}.{tenth % 10}" for tenth in range(13)]
    assert output == "00:01.2\n"


def test_timer_takes_keys_and_gives_the_terminal_back(timed):
    timed.digits()
    assert timed.agent("keys").type_at("leddisp timer", 2.5, b" ", 5, b" ", 1, b"\n") == (
        0, "00:03\r\n", True)


def test_timer_shortens_what_does_not_fit(timed):
    leds = clock_board(timed)
    start, output = play(timed, "start leddisp timer 90:00; sleep 1.5")
    assert order(leds, start) == ["90.00", "89.59"] and output == ""

    start, output = play(timed, "start leddisp timer 1:40:01; sleep 3.5")
    assert order(leds, start) == ["1h40", "99.59", "99.58"]
    assert output == "leddisp: 1:40:01 does not fit tm1637, so it shows as 1h40\n"

    start, _ = play(timed, "start leddisp timer 1234h30min; sleep 5.2")
    assert [pair for pair in seen(leds, start, read) if pair[0].strip()][:9] == near(*(
        ("   1234h   "[at:at + 4], 0.5) for at in [*range(8), 0]))


def test_alert_covers_the_zones_and_gives_them_back(timed):
    display, leds = timed.digits()
    start, output = play(timed, """
        echo 1 >spi0.0/message; echo 'z 1x1+7+0' >spi0.0/new_zone; echo 2 >z/message; sleep 1
        leddisp alert -5 °C; sleep 1
        echo 'y 1x1+6+0' >spi0.0/new_zone; echo 3 >y/message; sleep 1
        leddisp alert --for 2s 123456789; sleep 1; echo >spi0.0/message""")
    assert seen(leds, start) == near(("1      2", 1), ("-5 °C", 5), ("1      2", 1),
                                     ("1     32", 1), ("12345678", 1), ("23456789", 2.5),
                                     ("1     32", 1))
    assert output == ""


def test_alert_blinks_and_leaves_nothing_when_killed(timed):
    _, leds = timed.digits(4)
    start, _ = play(timed, """
        echo 1 >spi0.0/message; sleep 1; leddisp alert --blink --for 2 88; sleep 1
        leddisp alert --blink --for 1 23456; sleep 1
        leddisp alert --blink 99 & sleep 0.6; kill -KILL $!; sleep 3; echo >spi0.0/message""")
    assert order(leds, start) == ["1", *["88", ""] * 2, "88", "1", *["2345", ""] * 3, "2345",
                                  "3456", "1", "99", "", "1"]
    assert sum(ms for _, ms in stood(leds, start)[1:6]) == pytest.approx(2000, abs=20)


def test_an_alert_goes_on_after_a_newer_one(timed):
    _, leds = timed.digits()
    start, _ = play(timed, "leddisp alert --for 3 1 & sleep 1; leddisp alert --for 1 2; wait; "
                           "leddisp alert --for 1h 3 & sleep 1; echo >spi0.0/alert/message; wait; "
                           "sleep 1")
    assert [pair for pair in seen(leds, start) if pair[0]] == near(
        ("1", 1), ("2", 1), ("1", 2), ("3", 1))


def test_set_checks_all_and_prints_a_file(timed):
    display, leds = timed.digits()
    play(timed, "leddisp set brightness=3 ALIGN=right message=5")
    assert read(timed.machine.look(leds)) == "       5" and leds.chip.brightness() == {3}

    for words, status, advice in [("align=left brightness=17", 1, "is 0 to 16, not '17'"),
                                  ("colour=red", 1, "no setting 'colour'"),
                                  ("night=22:00-07:00", 1, "spi0.0.conf"),
                                  ("brightness 3", 2, "brightness=3")]:
        found, output = timed.guest.shell(f"leddisp set {words}")
        assert found == status and advice in output and display["align"] == "right"

    play(timed, "leddisp set >/tmp/saved; leddisp set brightness=9 align=left message=6; "
                "leddisp setup -c /tmp/saved")
    assert read(timed.machine.look(leds)) == "       5" and leds.chip.brightness() == {3}
    assert "message" not in play(timed, "start leddisp clock; sleep 1; leddisp set")[1]
