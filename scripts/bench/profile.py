# SPDX-License-Identifier: GPL-2.0
"""Where the kernel's instructions go, from QEMU's log of every one of them."""

import functools
import re
from collections import Counter
from typing import Callable

from .bed import Bed

OURS, CORE, WIRE, REST = "leddisp's modules", "the SPI core", "clocking bits out", "the rest"
MODULES = ["[leddisp]", "[max7221]", "[mm5450]", "[n_leddisp]"]
KERNEL_ADDRESS = re.compile(rb"\[\w+/(ffff\w{12})/")

# Within the first part, reaching this code leads to the second
MOVES = {
    REST: {"spi_sync": CORE},
    CORE: {"spi_bitbang_transfer_one": WIRE, **dict.fromkeys(MODULES, REST)},
    WIRE: {"spi_transfer_one_message": CORE},
}
MARK = "perf_read"


class Profile:
    """Counts between the meter's two readings, up to the end of the last transfer."""

    def __init__(self, bed: Bed) -> None:
        self.parts: Counter[str] = Counter()
        self._unsure: Counter[str] = Counter()
        self._part, self._readings = REST, 0
        self._code = bed.meter.code({MARK, *(name for moves in MOVES.values() for name in moves)})
        self._name = functools.cache(self._look_up)

    def _look_up(self, address: bytes) -> str:
        """Of the mark only the first instruction has a name, so that each call counts once."""
        at = int(address, 16)
        return next((name for name, start, end in self._code
                     if at == start or (start < at < end and name != MARK)), "")

    def feed(self, lines: bytes) -> None:
        for address in KERNEL_ADDRESS.findall(lines):
            name = self._name(address)
            self._readings += name == MARK
            if self._readings != 1:
                continue
            before, self._part = self._part, MOVES[self._part].get(name, self._part)
            self._unsure[OURS if name in MODULES else self._part] += 1
            if (before, self._part) == (CORE, REST):
                self.parts += self._unsure
                self._unsure.clear()


def profile(bed: Bed, work: Callable[[], object]) -> dict[str, int]:
    """The work must be metered once."""
    counts = Profile(bed)
    with bed.machine.stepping(counts.feed):
        work()
    if not counts.parts[WIRE]:
        raise LookupError("the profile saw no transfer: has the kernel renamed a function?")
    return {part: counts.parts[part] for part in (WIRE, CORE, OURS, REST)}
