# SPDX-License-Identifier: GPL-2.0
"""leddisp read, on the host: makers' formats and users' own."""

import datetime
import json
import os
import random
import signal
import socket
import subprocess
import time

import pytest

from tests import scales
from tests.scales import FORMS, Scale, toledo
from vpi import mock

# Each frame with what it prints; "" if it is no reading
EXAMPLES = {
    "toledo-continuous": [
        (b"\2,2 001250000000\r", "-12.50"), (b"\2*0   1250     0\r", "1250"),
        (b"\2(0 012500000000\r", "12500"), (b"\2/8 123456000000\r", "1.23456"),
        (toledo("1.00", 4, False), "-"), (toledo("1.00", 64, False), "-"),
        (b"\2,0 0012 0000000\r", ""),
        # Toledo do Brasil; bit 6 of status A; Fairbanks's status C
        (b"\2)p`000910000000\r", "910"), (b"\2)t`000910000000\r", "-"),
        (b"\2q0 029960000000\r", "29960"), (b"\2*0\000001250000000\r", "1250")],
    "toledo-short": [
        (b"\00210  22460\r", "22460"), (b"\00212     20\r", "-20"), (b"\00214  80200\r", "-"),
        (b"\2,9 001250\r", "12.50"), (b"\2,0 001250000000\r", "")],
    "toledo-prix": [
        (b"\00200750\3", "0.750"), (b"\2SSSSS\3", "-"), (b"\2NNNNN\3", "-"), (b"\2IIIII\3", "-"),
        (b"\0020750\3", "")],
    "yaohua-a12": [
        (b"ww012.450kg\r\n", "12.450"), (b"wn-01.250kg\r\n", "-1.250"), (b"wt001.000kg\r\n", ""),
        (b"ww001250 kg\r\n", "1250"), (b"WG004.139kg3D\r\n", "4.139"), (b"WG004.138kg3D\r\n", ""),
        (b"         OL23\r\n", "-"), (b"         LO23\r\n", "-")],
    "rinstrum": [
        (b"\2   15000G\3", "15000"), (b"\2-   12.5N\3", "-12.5"), (b"\2   15020M\3", "15020"),
        *((b"\2   60200%c\3" % status, "-") for status in b"OUE"),
        (b"\2       0G Z- kg\3", "0"), (b"\2   60200O  - kg\3", "-"),
        (b"\2   15000NSI   \3", "15000"), (b"\2   60200GSO   \3", "-"), (b"\2  15000G\3", "")],
    "bilanciai": [
        (b"$015000\r", "15000"), (b"$115020\r", "15020"), (b"$360200\r", "-"), (b"@000020\r", "20"),
        (b"$0115020\r", "15020"), (b"$00-1.250\r", "-1.250"), (b"$0360200\r", "-"),
        (b"$    15000         0 kg 0200\r\n", "15000"), (b"$215000\r", ""),
        *((b"$    60200         0 kg %s\r\n" % status, "-")
          for status in (b"0400", b"0E00", b"0240", b"0202", b"0204"))],
    "radwag": [
        (b"SI ? -      8.5 kg \r\n", "-8.5"), (b"S A\r\n", ""), (b"SI I\r\n", "-"),
        (b"SUI? -   58.237 kg \r\n", "-58.237"), (b"      1832.0 g  \r\n", "1832.0"),
        (b"^      0.000 kg \r\n", "-"), (b"SI v      0.000 kg \r\n", "-")],
    "ohaus": [
        (b"-    2.00 kg   ?NET\r\n", "-2.00"), (b"     1.00 kg    T  \r\n", ""),
        (b"-  1.640 kg    N\r\n", "-1.640"), (b"       12.73 g    ?\r\n", "12.73"),
        (b"    12.50 kg    G  \r\n", "12.50"), (b"-    12.50 kg   B/G\r\n", "-12.50"),
        (b"   999.99 OL       \r\n", "")],
    "toledo-sics": [
        (b'I4 A "0123456789"\r\n', ""), (b"S S     100.00 g\r\n", "100.00"),
        (b"S D      -0.25 kg\r\n", "-0.25"), (b"S S    4875.2  g\r\n", "4875.2"),
        *((line + b"\r\n", "-") for line in (b"S +", b"S -", b"S I", b"ES", b"ET", b"EL",
                                             b"S S  Error 10b", b"S D   12:07.50 lb:oz")),
        (b"T S     100.00 g\r\n", ""), (b"S S     10.00 g\r\n", "")],
    "toledo-8217": [
        (b"\00201.250\r", "1.250"), (b"\00202.50N\r", "2.50"), (b"\2?A\r", ""), (b"\2?B\r", "-"),
        (b"\2?D\r", "-"), (b"\2?\r\r", ""), (b"\00201250\r", ""), (b"\0020.250\r", "")],
    "sma": [
        (b"\n 1G      12.500kg \r", "12.500"), (b"\nZ1G       0.000lb \r", "0.000"),
        (b"\n 2nM    -5.0025lb \r", "-5.0025"), (b"\nO1G     999.999kg \r", "-"),
        *((b"\n%c1G  ----------kg \r" % status, "-") for status in b"UEIT "),
        (b"\n?\r", ""), (b"\n!\r", ""), (b"\n 1T       2.000kg \r", ""),
        (b"\n 1G      8:08.5l/o\r", "-")],
    "nci": [
        (b"\n02.500KG\r\nS00\r\3", "2.500"), (b"\n-001.34lb\r\n10\r\3", "-1.34"),
        (b"\n  12.5kg\r\n0p4\r\3", "12.5"), (b"\n00.000KG\r\nS01\r\3", "-"),
        (b"\n00.000KG\r\nS02\r\3", "-"), (b"\n01.000KG\r\n0p8\r\3", "-"), (b"\nS02\r\3", "-"),
        *((b"\n%slb\r\n00\r\3" % (mark * 7), "-") for mark in (b"^", b"_", b"-")),
        (b"\nS10\r\3", ""), (b"\n?\r\3", ""), (b"\n1LB 02.5OZ\r\nS00\r\3", "-")],
    "cas-22": [
        (b"ST,GS,1\xcb,000013.5 kg\r\n", "13.5"), (b"US,NT,\r\n,-   1.25  t\r\n", "-1.25"),
        (b"ST,GS,\0\xff,     100 kg\r\n", "100"), (b"OL,GS,1\x80,  9999.9 kg\r\n", "-"),
        (b"ST,GS,1\xcb,-   135  kg\r\n", "-135"), (b"ST,GS,1\xcb,    135 kg\r\n", ""),
        (b"ERR 13 \r\n", "-"), (b"ST,GS,1\xcb,00013.5 kg\r\n", "")],
    "and": [
        (b"ST,+00012.34  g\r\n", "12.34"), (b"ST,GS,+0012.34kg\r\n", "12.34"),
        (b"QT,+00012345 PC\r\n", "12345"), (b"ST,OK,+0001.234 kg\r\n", "1.234"),
        (b"US,-000,1278  g\r\n", "-0.1278"), (b"ST,+000.1278,  g\r\n", "0.1278"),
        (b"ST,GS    85.5g  \r\n", "85.5"), (b"OL,+9999999E+19\r\n", "-"),
        (b"OL,GS,+9999.99kg\r\n", "-"), (b"ST,TR,+0002.00kg\r\n", ""),
        (b"ST,GS,+0012.3xkg\r\n", ""), (b"ST,+0002.34  g\r\n", "")],
    "dini-argeo": [
        (b"ST,NT,   -1.25,Kg\r\n", "-1.25"), (b"01US,GS,   12.50, g\r\n", "12.50"),
        (b"ST,1,     12.50Kg,        0.00Kg\r\n", "12.50"), (b"01OL,GS, 9999.99,Kg\r\n", "-"),
        (b"UL,1,    -99.99Kg,        0.00Kg\r\n", "-"), (b"ER,0,      0.00Kg,  \r\n", "-"),
        (b"ZR,GS,       0,kg\r\n", "0"), (b"TL,GS,     120,kg\r\n", "-"),
        (b"1,ST,    -0.030,       0.000,         0,kg\r\n", "-0.030"),
        (b"011,OL,    31.000,PT     2.000,         0,kg\r\n", "-"),
        (b"ST,VL,    5001,mv\r\n", "")],
    "sartorius": [
        (b"+   123.56 g  \r\n", "123.56"), (b"N1    -   123.56 g  \r\n", "-123.56"),
        (b"+  123.5[6]g  \r\n", "123.56"), (b"      0.00    \r\n", "0.00"),
        (b"      High    \r\n", "-"), (b"      L       \r\n", "-"), (b"   Err 054    \r\n", "-"),
        (b"     E 054    \r\n", "-"),
        (b"Stat        Low     \r\n", "-"), (b"Stat     ERR 101    \r\n", "-"),
        (b"Qnt   +      235 pcs\r\n", "235"), (b"G#    +   1255.7 g  \r\n", "1255.7"),
        *((b"%-6s+    20.00 g  \r\n" % other, "")
          for other in b"T1 PT2 Cont.T wRef Setp Max Nom. *N n Ser.no".split()),
        (b"N1       123.56 g  \r\n", "")],
    "kern": [
        (b"+007.12/3 G S\r\n", "7.123"), (b"- 123.45 G U\r\n", "-123.45"),
        (b"+   125 PCHS\r\n", "125"), (b"+999.99 G E\r\n", "-"), (b"+ 999.999 G E\r\n", "-"),
        (b"+1234.56 GTS\r\n", ""), (b"+  1.250 GUS\r\n", ""), (b"A00\r\n", ""),
        (b"12:30:05\r\n", "")],
    "rice-lake": [
        (b"\2-   1250KNM\r\n", "-1250"), (b"\2   12.34LG \r", "12.34"),
        (b"\2   12.34KGGZ\r\n", "12.34"), (b"\2    1250KGO\r\n", "-"),
        (b"\2   12.34LGH\r\n", "12.34"), (b"\2  ------LG \r\n", "-"),
        (b"\2    1250KGI\r\n", "-"), (b"\2^^^^^^^^LG \r\n", "-"), (b"\2  OVERFLLG \r\n", "-")],
    "cardinal": [
        (b"\r+001250.  lb g\3", "1250"), (b"\r-0012.50m kg n  \3", "-12.50"),
        (b"\r 0012.50 lbG\3", "12.50"), (b"\r+001250.c lb g\3", "-"),
        (b"\r+001250.o lb g\3", "-"), (b"-  12.50kgNBZ\r", "-12.50"), (b"   1250 LB G OC \r", "-"),
        (b"-  1250lbGBZ\r", "-1250"), (b"   1250lbGee\r", "-"), (b"\r+012.50  lb g\3", "")],
    "yaohua-12": [
        (b"\2+01234511B\3", "1234.5"), (b"\2+00003301B\3", "33"), (b"\2+01234511C\3", "")],
    "yaohua-equals": [
        (b"=05.2100-", "-12.50"), (b"=543.2100", "12.345"), (b"=-0012.50", "-12.50"),
        (b"=00012.50", "12.50"), (b"=05210000", "1250"), (b"=05.21000-", ""), (b"=5.2100-", ""),
        (b"=00.1000-", "-1.00"), (b"=552.1001", "-1.255"), (b"=50210001", "-1205")],
    "yaohua-forwards": [(b"=0003.000", "3.000"), (b"=-0001.00", "-1.00"), (b"=05.2100-", "")],
    "scpi": [
        (b"+4.99871200E+00\n", "4.99871200"), (b"-1.23400000E-03\r\n", "-0.00123400000"),
        (b"1.5E+02\n", "150"), (b"+9.90000000E+37\n", "-"), (b"-9.9E+37\n", "-"),
        (b"9.91E+37\n", "-"), (b'+0,"No error"\n', ""), (b"+1E+9\r\n", "-"),
        (b"1.000000E+09\n", "-"), (b"+1.12006772E+00VDC,+0.000SECS,+00000RDNG#\n", "1.12006772"),
        (b"+9.9E37,+0.312SECS,+00003RDNG#\n", "-"), (b"+2.00000000E+09\n", "2000000000")],
}

TICKET = b"GROSS 12.5\r\nTARE 2.0\r\nNET 10.5\r\n"


def run(*arguments, data=b"", **options):
    return subprocess.run([mock.tool(), *arguments], capture_output=True,
                          **(options or {"input": data}))


def read(form, data):
    done = run("read", "--instrument", scales.name(form), data=data)
    assert done.returncode == 0, done.stderr
    return done.stdout.decode().split()


def test_every_instrument_is_tried():
    names = {line.split()[0] for line in run("instruments").stdout.decode().splitlines()[1:]}
    assert names == set(EXAMPLES) == set(map(scales.name, FORMS))


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples(name):
    """What is no reading gives dashes at a capture's end, and nothing among readings."""
    frames, printed = zip(*EXAMPLES[name])
    assert [text for text in read(name.upper(), b"".join(frames)) if text != "-"] == [
        text for text in printed if text not in "-"]
    good = next(frame for frame, text in EXAMPLES[name] if text not in "-")
    for frame, text in EXAMPLES[name]:
        assert read(name, b"\r\n" + frame) in ([[text]] if text else [[], ["-"]]), frame
        if not text:
            assert "-" not in read(name, good * 3 + frame + good * 2), frame


@pytest.mark.parametrize("form", FORMS)
def test_any_suffix(form):
    """A frame that is cut prints nothing, or what it would have: then all that counts was there."""
    for seed in range(2):
        texts = scales.readings(form, 4, seed)
        texts[0] = texts[0] if form in scales.UNSIGNED else "-" + texts[0].lstrip("-")
        data = scales.stream(form, texts)
        assert read(form, data) == texts
        for cut in range(1, len(FORMS[form](texts[0])) + 1):
            assert read(form, data[cut:]) in (texts[1:], texts), data[cut:]


@pytest.mark.parametrize("form", FORMS)
def test_any_split(form):
    texts, dice = scales.readings(form, 20), random.Random(1)
    for most in (1, 7, 40):
        data = scales.stream(form, texts)
        ours, its = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with ours, its, subprocess.Popen([mock.tool(), "read", "-i", scales.name(form)], stdin=its,
                                         stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as tool:
            while data:
                data = data[ours.send(data[:dice.randint(1, most)]):]
            ours.close()
            assert tool.stdout.read().decode().split() == texts


@pytest.mark.parametrize("form", FORMS)
def test_noise_cut_frames_and_lost_bytes(form):
    dice, texts = random.Random(2), scales.readings(form, 400)
    frames = [FORMS[form](text) for text in texts]
    for at in range(10, len(frames), 4):
        frame, cut = frames[at], dice.randrange(1, len(frames[at]))
        frames[at] = dice.choice([frame[:cut], frame[cut:], frame[:cut] + frame[cut + 1:],
                                  frame + dice.randbytes(cut)])
    printed = [text for text in read(form, b"".join(frames)) if text != "-"]
    assert printed == [text for text in texts if text in printed]
    assert set(texts[12::4]) <= set(printed)


def toledo_ending(byte):
    """Of -12.50, with the tare and the status that give this checksum."""
    frames = (b"\2%c%c%c001250%06d\r" % (a, b, c, tare) for a in b",4<" for b in b'"#2;'
              for c in b" !(0" for tare in (0, 3, 7, 99, 9999, 999999))
    return next(frame for frame in frames if -sum(frame) % 128 == byte) + bytes([byte])


@pytest.mark.parametrize("form, frame", [
    ("yaohua-12", scales.yaohua("-12.50")), ("toledo-continuous", toledo("-12.50")),
    *(("toledo-continuous", toledo_ending(end)) for end in b"\2\r\n")])
def test_any_changed_byte(form, frame):
    good = FORMS[form]("7.5")
    assert read(form, frame * 3 + good) == ["-12.50"] * 3 + ["7.5"]

    # The top bit of Toledo's checksum is none of it
    bad = [frame[:at] + bytes([byte]) + frame[at + 1:] for at in range(len(frame))
           for byte in range(256) if byte != frame[at] and (at, byte) != (17, frame[-1] | 128)]
    done = run("read", "-i", form, data=good + good.join(bad) + good)
    assert done.stdout.split() == [b"7.5"] * (len(bad) + 1)
    assert int(done.stderr.split()[1]) >= len(bad)

    # And before the stream has shown that it has checksums
    for first in random.Random(3).sample(bad, 40):
        assert read(form, first + good) == ["7.5"], first


def test_toledo_without_a_checksum_but_with_a_line_feed():
    assert read("toledo-continuous", (toledo("1.5", summed=False) + b"\n") * 5) == ["1.5"] * 3


@pytest.mark.parametrize("options, data, printed", [
    (["--match", "NET (.*)"], TICKET * 2, "10.5|10.5"),
    (["--match", "^GROSS +([0-9.]+)", "--fault", "OVER"], TICKET + b"OVER\r\nGROSS ---\n",
     "12.5|-"),
    (["--match", "^([0-9]{5})$", "--decimals", "3"], b"250\3\00201250\3x\00200000\3",
     "1.250|0.000"),
    (["--match", r"^\x02(.*)", "--end", r"\003", "--decimals", "1"], b"\0027\3\2-1.25\3",
     "0.7|-1.25"),
    (["--match", r"^\$SP,[0-9]+,([0-9.]+)"], b"$SP,80,213.8\r$Er,03\r", "213.8|-"),
    (["-p", "TEXT", "--match", "Lane 1 (.*)"], b"Lane 1 1:02.35\nLane 2 1:04.00\n", "1:02.35|-"),
    (["-p", "text", "--end", r"\4", "--match", r"^H(..)\r"], b"\2H12\rG7\4\r\n\2H 9\rG8\4",
     "12| 9"),
    (["--end", ";;"], b";;1;2;;3;;" + b"4" * 400 + b";;5;;", "1|3|-|5"),
    (["-p", "number"], b"\nHX711 reading: 905\n1:02.35\n", "905|-"),
    # A first line with no label is whole if the next is as long, or if it is all that there is
    (["--match", "(.*) kg"], b"2.5 kg\n12.5 kg\n", "12.5"),
    (["--match", "(.*) kg"], b"12.5 kg\n13.0 kg\n", "12.5|13.0"),
    (["--match", "(.*) kg"], b"12.5 kg\n", "12.5"),
    (["--match", ",([0-9.]+),"], b",0,213.8\n$SP,80,213.8\n", "80"),
    (["--match", "NET (.*)"], b"\2NET 1\2NET 10.5\3NET 1", "10.5"),
    (["-i", "and", "--format", "7e1"], scales.with_parity(b"ST,+00012.34  g\r\n", "E"), "12.34"),
])
def test_own_formats(options, data, printed):
    assert run("read", *options, data=data).stdout.decode().splitlines() == printed.split("|")


@pytest.mark.parametrize("options, advice", [
    ("", "needs an --instrument"), ("-i toledo", "'leddisp instruments' lists"),
    ("-i and --match x", "match is for a format of your own"), ("--match (", "Unmatched"),
    (r"--match \d", "write [0-9]"), (r"--end \q", "C's escapes"), (r"--end \400", "C's escapes"),
    ("--decimals 10", "0 to 9"), ("-i and --every 5", "10ms to"), ("-i and -p text", "are numbers"),
    ("-i and -p bifc", "does not show"), ("-i rice-lake --every 100", "needs a request"),
    ("-i and --field 1-2", "no option"), ("-i and /dev/null", "not a serial port"),
    ("-i and /", "Is a directory"), ("-i and /nowhere", "cannot find")])
def test_bad_options(options, advice):
    done = run("read", *options.split())
    assert done.returncode in (1, 2) and advice in done.stderr.decode()


def start(scale, *options):
    """As in a script's background, where SIGINT is ignored."""
    return subprocess.Popen([mock.tool(), "read", *options, scale.path], stdout=subprocess.PIPE,
                            stderr=subprocess.PIPE,
                            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN))


def stop(tool):
    tool.send_signal(signal.SIGINT)
    assert tool.wait() == 0
    return tool.stdout.read(), tool.stderr.read()


@pytest.mark.parametrize("options, request_, speed", [
    ("-i toledo-sics", b"SI\r\n", 9600), ("-i sartorius", b"\x1bP\r\n", 1200),
    ("-i and --every 50", b"Q\r\n", 2400), (r"-i sma -s 300 --request \nH\0\r", b"\nH\0\r", 300)])
def test_polling(options, request_, speed):
    with Scale(speed, answers={request_: FORMS[options.split()[1]]("1.25")}) as scale:
        tool = start(scale, *options.split())
        assert tool.stdout.readline() == b"1.25\n"
        assert stop(tool)[1] == b""
        assert scale.got and not scale.got.replace(request_, b"")


def test_a_line_that_is_joined_after_a_pulled_cable():
    with Scale(frame=b"-112.5 kg\r\n") as scale:
        tool = start(scale, "--match", "(.*) kg")
        assert tool.stdout.readline() == b"-112.5\n"
        assert b"attached already" in run("learn", scale.path).stderr
        time.sleep(2.2)
        scale.frame = b""
        time.sleep(1.5)
        os.write(scale.master, b"2.5 kg\r\n7.5000 kg\r\n")
        assert set(iter(tool.stdout.readline, b"7.5000\n")) == {b"-112.5\n"}
        assert b"damaged or incomplete" in stop(tool)[1] and scale.got == b""


def test_json():
    def objects(data, *options):
        done = subprocess.run([mock.tool(), "read", "--json", *options], input=data, check=True,
                              capture_output=True)
        return [json.loads(line) for line in done.stdout.decode().splitlines()]

    assert subprocess.check_output([mock.tool(), "read", "--json", "-i", "and"],
                                   input=b"ST,NT,+0012.50kg\r\n") == (
        b'{"value": "12.50", "unit": "kg", "net": true, "motion": false}\n')
    moving, fault = objects(b"US,+00001.25  g\r\nOL,+9999999E+19\r\n", "-i", "and")
    assert moving == {"value": "1.25", "unit": "g", "motion": True}
    assert fault.pop("value") is None and list(fault) == ["reason"] and "fault" in fault["reason"]

    # The first line is held back until the second confirms it, and keeps its own status
    assert objects(b"1.5 N lb\n2.5 G kg\n", "--match", "^([0-9.]+) ", "--net", " N ", "--unit",
                   "(..)$") == [{"value": "1.5", "unit": "lb", "net": True},
                                {"value": "2.5", "unit": "kg", "net": False}]

    text = b'T "a" \\ \t\x1b \xe9 \xc3\xa9\n'
    assert objects(text, "-p", "text") == [{"value": 'T "a" \\ \t\x1b é é'}]


def test_json_has_the_time_on_a_port(tmp_path):
    (tmp_path / "run/systemd/timesync").mkdir(parents=True)
    (tmp_path / "run/systemd/timesync/synchronized").touch()
    with Scale(frame=FORMS["and"]("1.00")) as scale, subprocess.Popen(
            [mock.tool(), "read", "--json", "-i", "and", scale.path], stdout=subprocess.PIPE,
            env={"TZ": "JST-9"}, cwd=tmp_path) as child:
        before = time.time()
        times = [json.loads(child.stdout.readline())["time"] for _ in range(3)]
        child.terminate()
    assert before - 60 < datetime.datetime.fromisoformat(times[-1]).timestamp() <= time.time()
