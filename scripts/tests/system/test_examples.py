# SPDX-License-Identifier: GPL-2.0
"""The manual's examples, run as they are."""

import os
import random
import select
import subprocess
import sys
import tty

import pytest

from tests.pi import Port
from vpi import host
from vpi.chips import Max7221
from vpi.panels import Modules

pytestmark = pytest.mark.front("builtin")


def test_clock(pi):
    _, leds = pi.digits()
    assert pi.guest.shell("date -s 12:34:00")[0] == 0
    pi.ttys.spawn("/opt/clock.sh", "spi0.0")
    pi.soon(lambda: leds.frame()[:5].hex(" "), "06 db 4f e6 3f")
    first = leds.frame()
    pi.soon(lambda: leds.frame() != first)


def test_cpu_temperature(pi):
    _, leds = pi.digits()
    pi.guest.write("/tmp/temp", 47236)
    pi.ttys.spawn("/opt/cpu-temperature.sh", "spi0.0", "/tmp/temp")
    pi.sees(leds, "66 87 5b 63 39")


def test_picture(pi):
    leds, raster = Modules(Max7221(8), rows=2), random.Random(6).randbytes(64)
    pi.load("max7221,type=matrix,chips=8,rows=2", leds)
    pi.guest.write("/tmp/picture.pbm", b"P4\n# a comment\n32 16\n" + raster)
    assert pi.guest.shell("/opt/picture.sh spi0.0 /tmp/picture.pbm") == (0, "")
    assert pi.machine.look(leds) == raster


def test_pyserial_host(pi):
    """The host runs here, on a pty that is wired to the guest's UART."""
    _, leds = pi.digits()
    Port(pi, "uart", protocol="bifc").answers(b">")
    master, slave = os.openpty()
    tty.setraw(slave)
    script = host.TOP / "Documentation/examples/bifc_host.py"
    with subprocess.Popen([sys.executable, script, os.ttyname(slave), "C0FFEE"]) as example:
        ends = {master: pi.machine.uart.fileno(), pi.machine.uart.fileno(): master}
        while example.poll() is None:
            for end in select.select(ends, [], [], 0.05)[0]:
                os.write(ends[end], os.read(end, 100))
    os.close(master)
    os.close(slave)
    assert example.returncode == 0
    pi.sees(leds, "39 3f 71 71 79 79")
