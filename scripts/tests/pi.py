# SPDX-License-Identifier: GPL-2.0
"""A booted virtual Pi, as the tests use it."""

import contextlib
import errno
import re

import pytest

from vpi import agent, kernels, overlay
from vpi.chips import Max7221
from vpi.machine import Machine
from vpi.panels import Digits, Modules

RIG = "/sys/kernel/debug/rig"

# Under the sanitizers, a boot and a scan for leaks take seconds longer without these
LEAN = "mem=288M initcall_blacklist=slab_late_init"

# Any allocation may be made to fail, but for the sanitizers' own and for sysfs nodes, which are
# most of them. A file of ours still fails by the copy of its name.
FAILABLE = "slab_debug=A;-,kmemleak_object,debug_objects_cache,kernfs_node_cache"

# kmemleak drops its records of freed memory a few ticks later, all at once. After an overlay has
# been loaded, that takes several ms. So timed steps begin with a wait of this many seconds.
LEAD_IN = 0.1

# Warnings that are about the test bench, not about the drivers
BENCH_NOISE = re.compile("|".join([
    r"OF: overlay: WARNING: memory leak will occur if overlay removed",
    r"loading out-of-tree module taints kernel|module verification failed",
    r"hrtimer: interrupt took",  # the host was busy
    r"no tx-dma configuration found",  # base.dts leaves DMA out
]))

PROBE_FAILED = r"probe (with driver \S+ |of \S+ )failed with error"

# A PSF 1 font in which every character is a block, three columns wide and eight rows high
BLOCKS = b"\x36\x04\x00\x08" + b"\xe0" * 8 * 256


def numbered(line):
    """Debian's kernel logs -EINVAL where the test kernel logs -22."""
    return re.sub(r"(?<=-)E[A-Z0-9]+\b", lambda name: str(getattr(errno, name[0], name[0])), line)


def settled(leds, start=0, end=float("inf")):
    """The last frame of each burst of latches, and its time."""
    history = [(time, frame) for time, frame in leds.history() if start < time]
    return [(time, frame) for (time, frame), (later, _) in zip(history, history[1:] + [(1e99, 0)])
            if later - time > 30e6 and time < end]


def on_spi(*nodes):
    """An overlay with these nodes on a bus of five chip selects."""
    return f"""
        &spidev0 {{ status = "disabled"; }};
        &spidev1 {{ status = "disabled"; }};
        &spi0 {{
            #address-cells = <1>; #size-cells = <0>; status = "okay";
            cs-gpios = <&gpio 8 1>, <&gpio 7 1>, <&gpio 26 1>, <&gpio 27 1>, <&gpio 18 1>;
            {"".join(nodes)}
        }};"""


def chip(select, compatible, properties=""):
    return f"""chip{select}: display@{select} {{
        compatible = "{compatible}"; reg = <{select}>; {properties} }};"""


def at_root(name, compatible, properties):
    return f'&{{/}} {{ {name}: {name} {{ compatible = "{compatible}"; {properties} }}; }};'


@contextlib.contextmanager
def fails(number):
    with pytest.raises(OSError) as caught:
        yield
    assert caught.value.errno == number


class Folder:
    """A folder in the guest's sysfs: folder["file"] reads and writes."""

    def __init__(self, pi, path):
        self.pi, self.path = pi, path

    def __truediv__(self, name):
        return f"{self.path}/{name}"

    def __getitem__(self, name):
        return self.raw(name).decode().removesuffix("\n")

    def __setitem__(self, name, value):
        self.pi.guest.write(self / name, value)

    def raw(self, name):
        return self.pi.guest.read(self / name)

    def files(self):
        return set(self.pi.guest.listdir(self.path))


class Port(Folder):
    """An attached tty, and the host at its far end."""

    def __init__(self, pi, line="pty", ldattach=False, **settings):
        self.master, device = pi.ttys.open_pty() if line == "pty" else (None, "/dev/ttyAMA0")
        self.device = device
        self.name = device.removeprefix("/dev/").replace("/", "")
        super().__init__(pi, f"/sys/class/leddisp-port/{self.name}")
        self.sent = 0
        if self.master is None:
            self.replies()  # of an earlier test
        self.fd = pi.ttys.attach(device, self.path, ldattach, settings)

    def send(self, data):
        """Returns once the decoder has had the bytes."""
        self.sent += len(data)
        if self.master is None:
            self.pi.machine.uart.sendall(data)
        self.pi.ttys.send(self.master, data, self.path, self.sent)

    def replies(self):
        if self.master is not None:
            return self.pi.ttys.drain(self.master)
        return self.pi.machine.uart_output()

    def answers(self, expected):
        """A UART takes its time to send."""
        got = bytearray()
        self.pi.soon(lambda: got.extend(self.replies()) or got, expected)

    def counters(self):
        return self.pi.ttys.counters(self.path)


class Pi:
    def __init__(self, kernel, files, flavour="python", modules=kernels.MODULES, **options):
        self.sanitized = kernel.name == "sanitizer"
        self._overlays = list(options.get("overlays", ()))
        self._booted_with = len(self._overlays)
        if self.sanitized:
            options["arguments"] = f"{LEAN} {FAILABLE} {options.get('arguments', '')}"
        self.machine = Machine(kernel, files, flavour, **options)
        agent.start(self.machine)
        self.guest, self.ttys = self.agent("ops"), self.agent("ttys")
        self.rig = Folder(self, RIG)
        self.guest.warnings()  # those of the boot, before any code of ours
        if options.get("clock") == "counted":
            self.guest.sched_setaffinity(0, {0})
            self.guest.set_lead_in(LEAD_IN if self.sanitized else 0)
        self.modules = modules
        self.guest.insmod(*modules)
        self._warnings = []

    def agent(self, module, **options):
        return agent.Agent(self.machine, module, **options)

    def load(self, source, *panels, refresh_ms=0, **options):
        """Wire the panels, and apply a dtoverlay line, or the source of an overlay."""
        self.machine.wire(*panels)
        blob = (overlay.from_source(source) if "{" in source
                else overlay.dtoverlay(source, **options))
        self._overlays.append(blob)
        # See vpi/graft
        self.guest.load(blob if self.sanitized else overlay.merge(self._overlays), refresh_ms)

    def digits(self, count=8):
        """The usual display: its folder and its LEDs."""
        chips = -(-count // 8)
        leds = Digits(Max7221(chips), count // chips)
        self.load(f"max7221,chips={chips},digits={count // chips}", leds)
        return self.display(), leds

    def strip(self, rows=1, label=None):
        """The usual matrix, 32 wide: its folder and its LEDs."""
        leds = Modules(Max7221(4 * rows), rows=rows)
        self.load(f"max7221,type=matrix,chips={4 * rows},rows={rows}" +
                  (f",label={label}" if label else ""), leds)
        return self.display(label or "spi0.0"), leds

    def display(self, name="spi0.0"):
        return Folder(self, f"/sys/class/leddisp/{name}")

    def led(self, name="spi0.0", function="backlight"):
        return Folder(self, f"/sys/class/leds/{name}::{function}")

    def driver(self, name):
        bus = "spi" if name in ("max7221", "mm5450", "shift-digits") else "platform"
        return Folder(self, f"/sys/bus/{bus}/drivers/{name}")

    def sees(self, panel, frame):
        """The LEDs show this soon. Bytes left out of a frame in hex are dark."""
        if isinstance(frame, str):
            frame = bytes.fromhex(frame).ljust(len(self.machine.look(panel)), b"\0")
        self.soon(lambda: self.machine.look(panel).hex(" "), frame.hex(" "))

    def soon(self, probe, wanted=True):
        assert self.machine.until(probe, wanted) == wanted

    def warnings(self):
        self._warnings += (numbered(line) for line in self.guest.warnings()
                           if not BENCH_NOISE.search(line))
        return self._warnings

    def expect(self, pattern):
        """Take the kernel's warnings that match; any left at the end fail the test."""
        found = [line for line in self.warnings() if re.search(pattern, line)]
        self._warnings = [line for line in self._warnings if line not in found]
        return found

    def reset(self):
        self.ttys.close_all()
        self.guest.reset()
        del self._overlays[self._booted_with:]
        with self.machine.lock:
            self.machine.pins.unwire()
        assert not self.warnings(), "\n".join(self._warnings)
        loaded = self.guest.listdir("/sys/module")
        assert all(name.replace("-", "_") in loaded for name in self.modules)

    def check_for_leaks(self):
        report = self.sanitized and self.guest.leaks()
        assert not report, report
