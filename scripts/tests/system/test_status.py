# SPDX-License-Identifier: GPL-2.0
"""What frames tell beside their number: the unit, net and motion. On the host."""

import json
import os
import random
import subprocess

import pytest

from tests.scales import Scale, toledo
from tests.system.test_confirmed import run
from vpi import mock

WORDS = {("net", True): "net", ("net", False): "gross",
         ("motion", True): "moving", ("motion", False): "steady"}


def in_words(line):
    """As "12.50 kg net steady", without what is not told."""
    reading = json.loads(line)
    return " ".join([reading["value"] or "-", *filter(None, [reading.get("unit")]),
                     *(WORDS[key, reading[key]] for key in ("net", "motion") if key in reading)])


def read(*options, data):
    return list(map(in_words, run("read", "--json", *options, data=data)[0].splitlines()))


NAMED = {
    "and": {
        b"ST,GS,+0012.34kg\r\n": "12.34 kg gross steady", b"ST,+00012.34  g\r\n": "12.34 g steady",
        b"US,NT,+0012.34lb\r\n": "12.34 lb net moving", b"QT,+00012345 PC\r\n": "12345 pcs steady",
        b"ST,N ,+0012.34 t\r\n": "12.34 t net steady",
        b"US,OK,+0001.234 kg\r\n": "1.234 kg moving"},
    "bilanciai": {
        b"$015000\r": "15000 steady", b"$115020\r": "15020 moving",
        b"$    15000         0 kg 0200\r\n": "15000 kg gross steady",
        b"$     5.00     10.00  t 4010\r\n": "5.00 t net moving"},
    "cardinal": {
        b"\r+001250.  lb g\3": "1250 lb gross steady",
        b"\r-0012.50m kg n  \3": "-12.50 kg net moving",
        b"-  12.50kgNBZ\r": "-12.50 kg net steady", b"   1250 LB G MO \r": "1250 lb gross moving",
        b"   12.50tnG  \r": "12.50 ton gross steady", b"   12.50 gG  \r": "12.50 g gross steady"},
    "cas-22": {
        b"ST,GS,1\xcb,000013.5 kg\r\n": "13.5 kg gross steady",
        b"US,NT,\r\n,-   1.25  t\r\n": "-1.25 t net moving"},
    "dini-argeo": {
        b"ST,NT,   -1.25,Kg\r\n": "-1.25 kg net steady",
        b"01US,GS,   12.50, g\r\n": "12.50 g gross moving",
        b"ST,1,     12.50Kg,        0.00Kg\r\n": "12.50 kg gross steady",
        b"US,1,     12.50Kg,PT      2.25Kg\r\n": "10.25 kg net moving",
        b"ST,1,      0.00lb,        0.10lb\r\n": "-0.10 lb net steady",
        b"ST,1,     0.300Kg,       0.300Kg\r\n": "0.000 kg net steady",
        b"ST,1,     40000Kg,PT     14020Kg\r\n": "25980 kg net steady",
        b"ST,1,     12.50Kg,PT      ----Kg\r\n": "-",
        b"1,ST,    -0.030,       0.000,         0,kg\r\n": "-0.030 kg gross steady",
        b"1,US,     5.000,PT    20.800,         0,kg\r\n": "5.000 kg net moving"},
    "kern": {
        b"+007.12/3 G S\r\n": "7.123 g steady", b"- 123.45KG U\r\n": "-123.45 kg moving",
        b"+   125 PCHS\r\n": "125 pcs steady", b"+ 123.45 GdS\r\n": "123.45 g gross steady",
        b"+ 123.45CTe \r\n": "123.45 ct net"},
    "nci": {
        b"\n02.500KG\r\nS00\r\3": "2.500 kg steady", b"\n-001.34lb\r\n10\r\3": "-1.34 lb moving",
        b"\n  12.5kg\r\n0p4\r\3": "12.5 kg net steady",
        b"\n  12.5OZ\r\n0p0\r\3": "12.5 oz gross steady",
        b"\nS10\r\3": "-"},
    "ohaus": {
        b"    12.50 kg    G  \r\n": "12.50 kg gross steady",
        b"-    2.00 lb   ?NET\r\n": "-2.00 lb net moving",
        b"       12.73 g    ?\r\n": "12.73 g moving"},
    "radwag": {b"SI ? -      8.5 kg \r\n": "-8.5 kg moving",
               b"      1832.0 g  \r\n": "1832.0 g steady"},
    "rice-lake": {
        b"\2-   1250KNM\r\n": "-1250 kg net moving", b"\2   12.34LG \r": "12.34 lb gross steady",
        b"\2   12.34KGGZ\r\n": "12.34 kg gross steady", b"\2   12.34GMN \r\n": "12.34 g net steady",
        b"\2   12.34 G \r": "12.34 gross steady"},
    "rinstrum": {
        b"\2   15000G\3": "15000 gross steady", b"\2-   12.5N\3": "-12.5 net steady",
        b"\2   15020M\3": "15020 moving", b"\2       0G Z- kg\3": "0 kg gross steady",
        b"\2     500NM -   \3": "500 net moving", b"\2   15000NSI   \3": "15000 net steady",
        b"\2   15000GMI   \3": "15000 gross moving"},
    "sartorius": {
        b"+   123.56 g  \r\n": "123.56 g steady", b"+   123.56    \r\n": "123.56 moving",
        b"+  123.5[6]g  \r\n": "123.56 g steady",
        b"N1    -   123.56 kg \r\n": "-123.56 kg net steady",
        b"G#    +   1255.7    \r\n": "1255.7 gross moving", b"+    12.50 K  \r\n": "12.50 K steady",
        b"Qnt   +      235 pcs\r\n": "235 pcs steady"},
    "scpi": {
        b"+4.99E+00\n": "4.99", b"+1.12E+00VDC,+0.000SECS,+00000RDNG#\n": "1.12 V",
        b"+1.50E+02 OHMS\n": "150 Ohm", b"+2.93E+02K\n": "293 K"},
    "sma": {
        b"\n 1G      12.500kg \r": "12.500 kg gross steady",
        b"\n 2nM    -5.0025lb \r": "-5.0025 lb net moving"},
    "toledo-8217": {b"\00201.250\r": "1.250 gross steady", b"\00202.50N\r": "2.50 net steady",
                    b"\2?A\r": "-"},
    "toledo-continuous": {
        toledo("12.50"): "12.50 kg gross steady", toledo("12.50", 1): "12.50 kg net steady",
        toledo("12.50", 8): "12.50 kg gross moving",
        b"\2,  001250000000\r": "12.50 lb gross steady",
        b"\2,0!001250000000\r": "12.50 g gross steady",
        b"\2,0'001250000000\r": "12.50 gross steady"},
    "toledo-short": {b"\2,9 001250\r": "12.50 kg net moving"},
    "toledo-prix": {b"\00200750\3": "0.750 steady", b"\2IIIII\3": "-"},
    "toledo-sics": {b"S S     100.00 g\r\n": "100.00 g steady",
                    b"S D      -0.25 kg\r\n": "-0.25 kg moving"},
    "yaohua-12": {b"\2+01234511B\3": "1234.5"},
    "yaohua-a12": {b"wn-01.250lb\r\n": "-1.250 lb net", b"WG004.139kg3D\r\n": "4.139 kg gross"},
    "yaohua-equals": {b"=05.2100-": "-12.50"},
    "yaohua-forwards": {b"=-0001.00": "-1.00"},
}


@pytest.mark.parametrize("name", NAMED)
def test_named_formats(name):
    """Each frame follows the first one, of whose status nothing may stay."""
    first = next(iter(NAMED[name]))
    for frame, told in NAMED[name].items():
        assert read("-i", name, data=first + frame * 4)[-1] == told, frame


def sartorius(*lines):
    return b"".join(b"%-6s+%9s kg \r\n" % tuple(line.encode().split()) for line in lines)


@pytest.mark.parametrize("name, ticket, told", [
    ("sartorius", sartorius("G# 12.5", "T 2.0", "N 10.5"), "10.5 kg net steady"),
    ("sartorius", sartorius("G# 12.5", "T 1.5", "T2 0.5", "N 10.5"), "10.5 kg net steady"),
    ("sartorius", sartorius("N 10.5", "T 2.0", "G# 12.5"), "10.5 kg net steady"),
    ("sartorius", sartorius("G# 12.5"), "12.5 kg gross steady"),
    ("sartorius", sartorius("G# 12.5", "T 0.0"), "12.5 kg gross steady"),
    ("ohaus", b"     12.5 kg    G  \r\n     10.5 kg    NET\r\n      2.0 kg    T  \r\n",
     "10.5 kg net steady")])
def test_a_ticket_has_one_reading(name, ticket, told):
    for count in (1, 5):
        assert read("-i", name, data=ticket * count) == [told] * count
    assert f"# It reads {told.split()[0]}\n" in run("learn", data=ticket * 5)[0]


def test_a_gross_weight_alone_shows_after_a_pause(tmp_path):
    with Scale(frame=sartorius("N 10.5")) as scale, subprocess.Popen(
            [mock.tool(), "read", "--json", "-i", "sartorius", "--request", "", scale.path],
            stdout=subprocess.PIPE, cwd=tmp_path) as tool:
        try:
            assert in_words(tool.stdout.readline()) == "10.5 kg net steady"
            scale.frame = b""
            os.write(scale.master, sartorius("Qnt 1", "G# 12.5"))
            assert "12.5 kg gross steady" in map(in_words, tool.stdout)
        finally:
            tool.kill()


@pytest.mark.parametrize("options, line, told", [
    (["--net", "NT", "--motion", "^US", "--unit", "[a-z]+$"], b"US,GS,+12.5kg",
     "12.5 kg gross moving"),
    (["--match", "^(ST|US) (G|N) (.*)", "--net", " N "], b"US N 12.5", "12.5 net"),
    (["--match", "^(G|N)-([0-9.]+)"], b"N-12.5", "12.5"),
    (["--match", "^(G|N) *-?([0-9.]+)"], b"N -12.5", "-"),
    (["--unit", "[0-9]([A-Z])"], b"T=293K", "293 K"),
    (["--unit", "[0-9]([A-Z])", "--net", "N$"], b"W=293KN", "293 kg net"),
    (["--unit", " (.*)"], "T=23.5 °C".encode(), "23.5 C"),
    (["--unit", " (.*)"], b"T=23.5 \xb5g", "23.5"),
    (["--unit", " (.*)"], b"T=23.5 " + b"g" * 16, "23.5"),
    (["--unit", "(kg)|lb"], b"W=23.5 lb", "23.5")])
def test_patterns(options, line, told):
    assert read(*options, data=b"%s\r\n" % line * 2)[-1] == told


# What learn hears, and then lines with what they tell
LEARNT = [
    # Adam
    (b"ASNG/W+  0.50  kg", {
        b"ASNG/W+ 12.25  kg": "12.25 kg gross steady", b"AUNG/W+  0.60  kg": "0.60 kg gross moving",
        b"ASNN/W+  0.20  kg": "0.20 kg net steady", b"ASNG/W+  1.10  lb": "1.10 lb gross steady",
        b"AUNN/W-   500   g": "-500 g net moving", b"AONG/W+ 99.99  kg": "-",
        b"ASNT/W+  0.30  kg": "-", b"ASNG/W+ 99.99  OL": "-", b"ASNG/W+ 1.25  kg": "-"}),
    (b"GROSS   123.45 g", {
        b"NET      23.45 g": "23.45 g net", b"GROSS    1.234 kg": "1.234 kg gross",
        b"TARE    100.00 g": "-", b"GROSS   13.45 g": "-"}),
    (b"NET      23.45 g", {b"GROSS   123.45 g": "123.45 g gross"}),
    # Rinstrum's formats 4 and 5
    (b"STGR   12.50kg", {b"USNT-   2.00 t": "-2.00 t net moving", b"OLGR  999.99kg": "-",
                         b"SSGR   12.50kg": "-", b"STGT   12.50kg": "-"}),
    (b"   15000KG ", {
        b"     240KG ": "240 kg gross steady", b"   15020KGM": "15020 kg gross moving",
        b"    5000KN ": "5000 kg net steady", b"   33000LG ": "33000 lb gross steady",
        b"   60200KGO": "-", b"   60200KGI": "-", b"    2000KT ": "-"}),
    # Metex
    (b"OH  2.815MOhm", {b"OH  298.0KOhm": "298.0 kOhm", b"OH  100.5 Ohm": "100.5 Ohm",
                        b"OH   O.L MOhm": "-", b"DC  1.234   V": "-"}),
    (b"DC -0.123   V", {b"DC  123.4  mV": "123.4 mV"}),
    (b"S  0.550kg", {b"U  1.234kg": "1.234 kg moving", b"F  9.999kg": "-"}),
    (b"-  1,640 kg    N", {b"   0,020 kg   ?G": "0.020 kg gross moving",
                           b"   0,020 lb    N": "0.020 lb net", b"   2,000 kg    T": "-"}),
    (b"Gross: 12.5 kg", {b"Net: 3.5 kg": "3.5 kg net", b"Tare: 9.0 kg": "-"}),
    (b"W   12.5 kg T    2.0 kg", {b"W   27.5 lb T    4.4 lb": "27.5 lb"}),
    # The ticket's other weight does not become a reading, and nor does one in another unit
    (b"GROSS 12.5 kg\r\nTARE 0.0 kg\r\nNET 12.5 kg",
     {b"NET 3.5 kg\r\nGROSS 16.0 kg": "3.5 kg net"}),
    (b"W   27.5 lb\r\nW   12.5 kg", {b"W    5.0 kg\r\nW   11.0 lb": "5.0 kg"}),
    # These letters may mean anything, or are about another number
    (b"F=  12.5 N", {b"F=  13.5 N": "13.5", b"F=  13.5 G": "-"}),
    (b"S 12.5", {b"S 13.5": "13.5", b"U 13.5": "-"}),
    (b"NG  12.5 kg", {b"NG  13.5 kg": "13.5 kg", b"GG  13.5 kg": "-"}),
    (b"GROSS 14.5 kg NET 12.5 kg", {b"GROSS 3.5 kg NET 1.5 kg": "1.5 kg",
                                    b"NET 1.5 kg GROSS 3.5 kg": "-"}),
]


def learn(tmp_path, heard, shows=None):
    """Without `shows`, the display says the last number that was heard."""
    shows = shows or run("read", "--match", "([-+]? *[0-9][0-9.,]*)[^0-9]*$", "--mark", "auto"
                         if b"." in heard else "comma", data=b"\2%s\3" % heard.split(b"\n")[-1])[0]
    text = run("learn", "--shows", shows.strip(), data=b"%s\r\n" % heard * 4)[0]
    assert "match" in text
    (tmp_path / "conf").write_text(text)
    return lambda data: read("-c", tmp_path / "conf", data=data)


@pytest.mark.parametrize("heard, later", LEARNT)
def test_learnt_formats(tmp_path, heard, later):
    reader = learn(tmp_path, heard, "12.5" if b"12.5 " in heard else None)
    for line, told in later.items():
        assert reader(b"%s\r\n" % heard * 4 + b"%s\r\n" % line * 3)[-1] == told, line


def test_a_unit_stays_if_the_decimal_mark_is_not_sent(tmp_path):
    reader = learn(tmp_path, b"W  1250 kg", "12.50")
    assert reader(b"W  1300 kg\r\n" + b"W 13000 g\r\n" * 3) == ["13.00 kg", "-"]


def test_a_unit_that_lost_a_letter(tmp_path):
    line = b"W  12.50 kg\r\n"
    reader = learn(tmp_path, line.strip())
    assert set(reader(line * 20 + b"W  12.50 g\r\n" + line)) == {"12.50 kg"}
    assert reader(line * 20 + b"W  12.50 g\r\n" * 2)[-2:] == ["12.50 g"] * 2


@pytest.mark.parametrize("seed", range(6))
def test_any_status_after_any_other(tmp_path, seed):
    """Whichever words learn has heard, each later line is told right, or not at all."""
    dice = random.Random(seed)
    motions = dice.choice([("ST", "US"), ("S", "U"), ("Stable", "Unstable")])
    nets = dice.choice([("GS", "NT"), ("G", "N"), ("Gross", "Net"), ("G/W", "N/W")])
    layout = dice.choice(["{m} {n:5}{w:9} {u:2}", "{n:5}{w:9}{u:>3} {m}", "{m};{w:9}{u} {n}"])

    def line(weight, motion, net, unit):
        return layout.format(w=weight.rjust(9), m=motion, n=net, u=unit).encode()

    reader = learn(tmp_path, line("12.50", dice.choice(motions), dice.choice(nets), "kg"), "12.50")
    data, told = b"", []
    for _ in range(200):
        weight = f"{dice.randrange(-9999, 99999) / 100:.2f}"
        motion, net = dice.randrange(2), dice.randrange(2)
        unit = dice.choice(["kg", "lb", "t", "g"])
        words = [motions[motion], nets[net], unit]
        data += b"%s\r\n" % line(weight, *words) * 2
        told.append(f"{weight} {unit} {WORDS['net', net]} {WORDS['motion', motion]}")
        words[dice.randrange(3)] = dice.choice(["OL", "E", "T", "PT", "--", "O"])
        data += b"%s\r\n" % line("777.77", *words) * 3
        told.append("-")
    printed = reader(data)
    assert [each for each, before in zip(printed, [""] + printed) if each != before] == told
