# SPDX-License-Identifier: GPL-2.0
"""Runs in the guest: threads that add and delete displays, while others take their parts away."""

import os

import ops
from crowd import Crowd

GPIO = "pinctrl-bcm2835"
SPI, PLATFORM = "/sys/bus/spi/drivers", "/sys/bus/platform/drivers"
CONTROLLER, HOST = f"{PLATFORM}/spi-bcm2835", "3f204000.spi"
MODULES = ["leddisp", "max7221", "shift-digits", "tm1637"]
WIRES = f"clk-gpios={GPIO}:2 din-gpios={GPIO}:3 load-gpios={GPIO}:4"

# A spidev's place, an empty one and one on pins, for two drivers each; and one on no bus
LINES = [*((f"{SPI}/{driver}", line) for driver in ("max7221", "shift-digits")
           for line in ("spi0.0", "spi0.1", f"wired {WIRES}")),
         (f"{SPI}/max7221", "spi0.0 maxim,digits=0"),
         (f"{PLATFORM}/tm1637", f"clock clk-gpios={GPIO}:23:open-drain "
                                f"dio-gpios={GPIO}:24:open-drain titanmec,edge-delay-us=2")]


class Arena(Crowd):
    def add(self, dice):
        driver, line = dice.choice(LINES)
        ops.write(f"{driver}/new_device", line)

    def delete(self, dice):
        driver, line = dice.choice(LINES)
        ops.write(f"{driver}/delete_device", line.split()[0])

    def use(self, dice):
        name = dice.choice(ops.listdir(ops.DISPLAYS) or ["none"])
        ops.attempt(f"{ops.DISPLAYS}/{name}/new_zone", f"zone{dice.randrange(2)} 2x1+0+0")
        ops.play((f"{ops.DISPLAYS}/{name}/scroll_step_ms", 10),
                 (f"{ops.DISPLAYS}/{name}/message", "a message that has to scroll"))

    def open_spidev(self, dice):
        os.close(os.open("/dev/spidev0.0", os.O_RDONLY))

    def cycle(self, driver, device):
        ops.write(f"{driver}/unbind", device)
        ops.write(f"{driver}/bind", device)

    def rebind(self, dice):
        driver, _ = dice.choice(LINES)
        bound = [name for name in ops.listdir(driver) if name.startswith(("spi", "leddisp:"))]
        self.cycle(driver, dice.choice(bound or ["none"]))

    def rebind_bus(self, dice):
        self.cycle(*dice.choice([(CONTROLLER, HOST), (CONTROLLER, HOST),
                                 (f"{PLATFORM}/spi_gpio", "leddisp:wired.1000")]))

    def reload(self, dice):
        names = dice.choice([MODULES, *([name] for name in (*MODULES[1:], "spidev"))])
        try:
            ops.rmmod(*reversed(names))
        finally:
            ops.insmod(*(name for name in names
                         if not os.path.exists(f"/sys/module/{name.replace('-', '_')}")))


arena = Arena()


def one_round(seed, seconds):
    arena.together(seed, seconds, [
        ([arena.add], 6), ([arena.add, arena.delete], 6), ([arena.delete, arena.rebind], 4),
        ([arena.use] * 3 + [arena.open_spidev], 6), ([arena.rebind_bus], 1),
        ([arena.reload, arena.use], 1)])
    return arena.errors


def finish():
    """Delete all that is left, and say how often each action worked."""
    for driver, line in LINES:
        ops.attempt(f"{driver}/delete_device", line.split()[0])
    return dict(arena.done)
