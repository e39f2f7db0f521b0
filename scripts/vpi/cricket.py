# SPDX-License-Identifier: GPL-2.0
"""A Handy Cricket's side of the bus, as waveforms for rig/input.c."""

import itertools
import struct
from typing import Iterable


def wave(words: Iterable[int], pause_us: float = 0, stretch: float = 1) -> bytes:
    """Bit 8 of a word marks a command. stretch scales the sender's clock."""
    levels: list[tuple[int, float]] = []
    for word in words:
        bits = [1, *(word >> n & 1 for n in range(8)), 0 if word & 0x100 else 1]
        levels += [(0, 100), *((bit, 10) for bit in bits)]
        levels += [(1, pause_us)] if pause_us else []
    levels.append((1, 1000))
    return lengths(sum(us for _, us in run) * stretch
                   for _, run in itertools.groupby(levels, lambda level: level[0]))


def lengths(microseconds: Iterable[float]) -> bytes:
    """Low and high in turn."""
    return b"".join(struct.pack("<I", round(us * 1000)) for us in microseconds)
