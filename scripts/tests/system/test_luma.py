# SPDX-License-Identifier: GPL-2.0
"""An outside check of the module wirings: luma.led_matrix, on Debian's stock kernel."""

import random

import pytest

from tests import prepare
from tests.pi import Pi, chip, on_spi
from vpi import overlay
from vpi.chips import Max7221
from vpi.panels import Modules

# As in the manual: luma's block_orientation, our module and rotation. Chip select 1 is luma's.
WIRINGS = {0: (0, "generic", 180), 2: (90, "fc16", 0), 3: (-90, "icstation", 0),
           4: (180, "generic", 0)}


@pytest.mark.xdist_group("stock")
def test_luma_lights_the_same_leds():
    tree = on_spi(*(chip(select, "maxim,max7221", f"""
        maxim,display-type = "matrix"; maxim,module = "{module}"; maxim,reverse-chain;
        maxim,chain-length = <6>; maxim,module-rows = <2>; maxim,module-rotation = <{degrees}>;""")
                    for select, (_, module, degrees) in WIRINGS.items()))
    tree = tree.replace('&spidev1 { status = "disabled"; };', "")
    chains = [Max7221(6, pin) for pin in (8, 7, 26, 27, 18)]

    pi = Pi(*prepare.stock(), flavour="luma", overlays=[overlay.from_source(tree)],
            panels=[Modules(chain) for chain in chains])
    with pi.machine:
        for select, (orientation, _, _) in WIRINGS.items():
            picture = random.Random(select).randbytes(3 * 16)
            pi.agent("luma_picture").draw(24, 16, picture, orientation)
            pi.display(f"spi0.{select}")["frame"] = picture
            assert any(chains[1].outputs()[0]) and chains[select].outputs() == chains[1].outputs()
        assert not pi.warnings()
