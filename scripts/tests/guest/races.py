# SPDX-License-Identifier: GPL-2.0
"""Runs in the guest: threads that do everything to the drivers at once."""

import errno
import os
import random
import select
import struct
import threading

import ops
import ttys
from crowd import Crowd

DRIVERS = {
    "/sys/bus/spi/drivers/max7221": ["spi0.0", "spi0.1"],
    "/sys/bus/spi/drivers/mm5450": ["spi0.2", "spi0.3"],
    "/sys/bus/spi/drivers/shift-digits": ["spi0.4"],
    "/sys/bus/platform/drivers/tm1637": ["tm"],
    "/sys/bus/platform/drivers/led-display-group": ["group"],
    "/sys/bus/platform/drivers/matrix-led-gpio": ["bare"],
    "/sys/bus/platform/drivers/cricket-bus": ["cricket"],
}
FRAME_SIZES = {"spi0.0": 8, "spi0.1": 16, "spi0.2": 4, "spi0.3": 4, "spi0.4": 4, "tm": 4,
               "group": 8, "bare": 2}
# Each zone's area, its frame's size, and the displays that it may be made on
ZONES = {"left": ("3x1+0+0", 3, ["spi0.0", "spi0.2", "spi0.4", "tm", "group"]),
         "middle": ("5x1+2+0", 5, ["spi0.0", "group"]), "dots": ("9x8+3+0", 16, ["spi0.1"])}
SIZES = {**FRAME_SIZES, **{name: size for name, (_, size, _) in ZONES.items()}}
MODULES = ["leddisp", "max7221", "mm5450", "tm1637", "shift-digits", "matrix-led-gpio",
           "cricket-bus", "leddisp-virtual", "n_leddisp"]

FITTED = "transition=up fit=1 expires_ms=1 text=7"
DISPLAY_FILES = {
    "message": ["", "1", "12.34", "a message that has to scroll", "é" * 2000],
    "scroll_step_ms": [0, 1, 10], "align": ["left", "right"], "refresh_ms": [0, 10, 1000],
    "map_seg7": [bytes(range(128))], "frame": [], "type": [], "width": [], "height": [], "dots": [],
    "num_chars": [], "scroll_mode": ["loop", "bounce", "once", "pass", "rewind", "never"],
    "scrolling": [], "message_once": ["", "7", "a message that goes by once"], "invert": [0, 1],
    "transition": ["none", "up", "left", "wipe", "dissolve", "roll"], "transition_ms": [1, 80, 900],
    "scroll_direction": ["left", "right"], "scroll_pause_ms": [0, 5], "scroll_restart": [0, 1],
    "font": ["default", "narrow", "blocks", "blocks", "default,narrow"],
    "message_for": ["1 ", "1 7", "20 8", "5 a message that goes by once"], "parent": [], "area": [],
    "group": [], "source": [], "age_ms": [],
    "alert/source": [], "alert/message": ["", "a long alert"],
    **dict.fromkeys(["message_with", "alert/message_with"], [
        "text=", "expires_ms=5", "font=blocks bar=50 expires_ms=20 text=a text with keys",
        FITTED]),
}
PORT_FILES = {
    "display": ["", *SIZES], "decode": ["hex", "code-b"], "prompts": [0, 1],
    "protocol": ["none", "bifc", "bif-rl", "bifq1", "bifq2", "c10607", "text", "number"],
    "field": ["", "1-3", "2-255"], "stale_ms": [0, 1, 50, "auto"], "busy_ms": [0, 0, 1, 30],
    "strict": [0, 1], "mark": ["auto", "comma"],
    "jumpers": ["none", "j1", "both"], "timeout_ms": [0, 1, 50], "statistics/commands": [],
}
TRAFFIC = b"#12345D05I3S1W0355\xc0\x11\xe0\x12\xff0AST,-12.5kg\r\n\x02a line that has to scroll\x03"


class Arena(Crowd):
    def __init__(self):
        super().__init__()
        self.ptys = [ttys.open_pty() for _ in range(2)]
        self.slaves = [ttys.open_tty(device) for _, device in self.ptys]
        self.target = None

    def touch(self, dice, path, values):
        if values and (dice.random() < 0.75 or path.endswith(("_once", "_for", "_with"))):
            value = dice.choice(values)
            # Even one digit is too large for the smallest matrix
            if value != FITTED or ops.attempt(path, value) != errno.EMSGSIZE:
                ops.write(path, value)
        else:
            ops.read(path)

    def display(self, dice):
        """Mostly the round's own, or a zone of it, so that the threads meet."""
        if dice.random() < 0.2:
            return dice.choice(list(SIZES))
        return dice.choice([self.target, *self.zones()])

    def zones(self):
        return [name for name, (_, _, parents) in ZONES.items() if self.target in parents]

    def display_file(self, dice):
        name = self.display(dice)
        file = dice.choice([*DISPLAY_FILES, *["message"] * 8, "frame",
                            *["font", "transition", "message_with", "alert/message_with"] * 2])
        values = [dice.randbytes(SIZES[name])] if file == "frame" else DISPLAY_FILES[file]
        self.touch(dice, f"{ops.DISPLAYS}/{name}/{file}", values)

    def second_door(self, dice):
        folder = f"{ops.DISPLAYS}/{self.display(dice)}/device"
        file = dice.choice(["message", "scroll_step_ms", "map_seg7"])
        for name in os.listdir(folder):
            if name.startswith("linedisp."):
                self.touch(dice, f"{folder}/{name}/{file}", DISPLAY_FILES[file])

    def poll(self, dice):
        with open(f"{ops.DISPLAYS}/{self.display(dice)}/scrolling", "rb", buffering=0) as file:
            file.read()
            select.select([], [], [file], 0.05)

    def new_zone(self, dice):
        for name in self.zones():
            ops.attempt(f"{ops.DISPLAYS}/{self.target}/new_zone", f"{name} {ZONES[name][0]}")
            ops.play((f"{ops.DISPLAYS}/{name}/scroll_step_ms", 10),
                     (f"{ops.DISPLAYS}/{name}/transition", dice.choice(["none", "left"])),
                     (f"{ops.DISPLAYS}/{name}/message", "a zone that scrolls"))

    def delete_zone(self, dice):
        name = dice.choice(self.zones() or list(ZONES))
        parent = ops.read(f"{ops.DISPLAYS}/{name}/parent").decode().strip()
        ops.write(f"{ops.DISPLAYS}/{parent}/delete_zone", name)

    def led(self, dice):
        led = f"/sys/class/leds/{self.display(dice)}::{dice.choice(['backlight', 'indicator-0'])}"
        lamp = f"pts{dice.choice(self.ptys)[1][9:]}-command"
        file, values = dice.choice([("brightness", [0, 1, 16]), ("delay_on", [10]),
                                    ("trigger", ["none", "timer", "heartbeat", lamp])])
        self.touch(dice, f"{led}/{file}", values)

    def port_file(self, dice):
        file = dice.choice([*PORT_FILES, *["protocol", "display"] * 2])
        name = dice.choice(self.ptys)[1].replace("/dev/pts/", "pts")
        self.touch(dice, f"/sys/class/leddisp-port/{name}/{file}",
                   [self.display(dice)] * 3 + [""] if file == "display" else PORT_FILES[file])

    def flood(self, dice):
        master = dice.choice(self.ptys)[0]
        os.write(master, bytes(dice.choices(TRAFFIC, k=40)) * 20 + TRAFFIC)
        if dice.random() < 0.3:
            os.read(master, 4096)

    def cricket(self, dice):
        ops.write(f"{ops.RIG}/wave", struct.pack("40I", *dice.choices([10000, 100000], k=40)))

    def attach(self, dice):
        ttys.set_ldisc(dice.choice(self.slaves))

    def detach(self, dice):
        ttys.set_ldisc(dice.choice(self.slaves), 0)

    def hang_up(self, dice):
        which = dice.randrange(2)
        try:
            ttys.hang_up(self.slaves[which])
        finally:
            fresh = os.open(self.ptys[which][1], os.O_RDWR | os.O_NOCTTY)
            os.dup2(fresh, self.slaves[which])
            os.close(fresh)

    def rebind(self, dice):
        device = dice.choice(["cricket", *FRAME_SIZES, *[self.target] * 8])
        driver, = (driver for driver, devices in DRIVERS.items() if device in devices)
        ops.write(f"{driver}/unbind", device)
        ops.write(f"{driver}/bind", device)

    def reload(self, dice):
        names = MODULES if dice.random() < 0.2 else [dice.choice(MODULES[1:])]
        try:
            for slave in self.slaves if "n_leddisp" in names else []:
                ttys.set_ldisc(slave, 0)
            ops.rmmod(*reversed(names))
        finally:
            self.restore()

    def restore(self):
        loaded = {line.split()[0] for line in ops.read("/proc/modules").decode().splitlines()}
        ops.insmod(*(name for name in MODULES if name.replace("-", "_") not in loaded))
        for driver, devices in DRIVERS.items():
            for device in devices:
                if not os.path.exists(f"{driver}/{device}"):
                    ops.attempt(f"{driver}/bind", device)

    def round(self, seed, seconds):
        self.target = random.Random(seed).choice(list(FRAME_SIZES))
        self.act(random.Random(seed), [self.new_zone], 1)
        roles = [
            ([self.display_file] * 3 + [self.second_door], 8),
            ([self.display_file, self.led, self.second_door], 8),
            ([self.new_zone, self.delete_zone, self.poll], 4),
            ([self.port_file], 8),
            ([self.flood] * 5 + [self.cricket], 4),
            ([self.attach] * 4 + [self.detach, self.hang_up], 2),
            ([self.rebind] * 5 + [self.reload], 1),
        ]
        self.together(seed, seconds, roles)


arena = None


def start(font):
    global arena
    ops.put_font("blocks", font)
    arena = Arena()


def one_round(seed, seconds):
    arena.round(seed, seconds)
    return arena.errors


def trigger_during_unbind(times):
    """Too narrow for a few rounds to meet: a blink timer that starts in a dying LED."""
    def blink():
        while rebinding:
            ops.attempt("/sys/class/leds/spi0.0::backlight/trigger", "timer")

    rebinding, thread = True, threading.Thread(target=blink)
    thread.start()
    for file in ("unbind", "bind") * times:
        ops.write(f"/sys/bus/spi/drivers/max7221/{file}", "spi0.0")
    rebinding = False
    thread.join()


def finish():
    """Bind all that is unbound, and say how often each action worked."""
    ttys.close_all()
    arena.restore()
    return dict(arena.done)
