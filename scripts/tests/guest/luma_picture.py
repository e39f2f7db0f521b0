# SPDX-License-Identifier: GPL-2.0
"""Runs in the guest: luma.led_matrix draws through spidev."""

from luma.core.interface.serial import noop, spi
from luma.led_matrix.device import max7219
from PIL import Image


def draw(width, height, raster, block_orientation):
    device = max7219(spi(port=0, device=1, gpio=noop()), width=width, height=height,
                     block_orientation=block_orientation)
    device.persist = True
    device.display(Image.frombytes("1", (width, height), raster))
