# SPDX-License-Identifier: GPL-2.0
"""On Debian's stock kernel: luma.led_matrix, and timing that the sanitizers are too slow for."""

import random

import pytest

from tests import prepare
from tests.pi import Pi, at_root, chip, on_spi
from vpi import cricket, kernels, overlay
from vpi.chips import Max7221
from vpi.panels import Modules

pytestmark = pytest.mark.xdist_group("stock")

# As in the manual: luma's block_orientation, our module and rotation. Chip select 1 is luma's.
WIRINGS = {0: (0, "generic", 180), 2: (90, "fc16", 0), 3: (-90, "icstation", 0),
           4: (180, "generic", 0)}
SELECT, WORD_NS = 0x180, 200000


@pytest.fixture(scope="module")
def stock():
    kernel = kernels.stock()
    files = {**prepare.guest_files(), **prepare.module_files(kernels.build_modules(kernel)),
             "modules/9-rig.ko": kernels.build_rig(kernel)}
    tree = on_spi(*(chip(select, "maxim,max7221", f"""
        maxim,display-type = "matrix"; maxim,module = "{module}"; maxim,reverse-chain;
        maxim,chain-length = <4>; maxim,module-rows = <2>; maxim,module-rotation = <{degrees}>;""")
                    for select, (_, module, degrees) in WIRINGS.items()))
    tree = tree.replace('&spidev1 { status = "disabled"; };', "") + at_root(
        "cricket", "cricket-bus-gpio", "gpios = <&rig_input 0 0>; display = <&chip2>;")
    panels = [Modules(Max7221(4, pin), rows=2, first_chip_left=True)
              for pin in (8, 7, 26, 27, 18)]

    pi = Pi(kernel, files, flavour="luma", clock="counted", overlays=[overlay.from_source(tree)],
            panels=panels)
    with pi.machine:
        pi.guest.play(*((pi.display(f"spi0.{select}") / "refresh_ms", 0) for select in WIRINGS),
                      (pi.rig / "stamps", 1))
        yield pi, panels
        assert not pi.warnings()


@pytest.mark.parametrize("select", WIRINGS)
def test_luma_lights_the_same_leds(stock, select):
    pi, panels = stock
    picture = random.Random(select).randbytes(2 * 16)
    pi.agent("luma_picture").draw(16, 16, picture, WIRINGS[select][0])
    pi.display(f"spi0.{select}")["frame"] = picture
    assert any(panels[1].frame()) and panels[select].chip.outputs() == panels[1].chip.outputs()


def shown_after_each(pi, leds, steps):
    leds.chip.latches.clear()
    times = pi.guest.play((pi.display("spi0.2") / "message", "888"),
                          *(part for step in steps for part in (step, 0.01)))
    history = leds.history()
    return [[frame for time, frame in history if time < end][-1] for end in times[2::2]]


@pytest.mark.parametrize("stretch", [0.97, 1, 1.03])
def test_cricket_words_back_to_back(stock, stretch):
    pi, (_, _, leds, *_) = stock
    codes = range(0x20, 0x7f)
    written = shown_after_each(pi, leds, [(pi.display("spi0.2") / "message", chr(code))
                                          for code in codes])
    sent = shown_after_each(pi, leds, [
        (pi.rig / "wave", cricket.wave([0x110, 0, SELECT, code, 0xff], stretch=stretch))
        for code in codes])
    assert sent == written and len(set(sent)) == len(codes)
    assert int(pi.rig["irq_longest_ns"]) < 1.05 * WORD_NS * stretch


def test_cricket_burst_of_a_hundred_words(stock):
    pi, (_, _, leds, *_) = stock
    wave = cricket.wave([SELECT, ord("8")] * 49 + [SELECT, ord("1")])
    written, _, sent = shown_after_each(pi, leds, [
        (pi.display("spi0.2") / "message", "1"), (pi.display("spi0.2") / "message", ""),
        (pi.rig / "wave", wave)])
    assert sent == written


def test_cricket_noise_keeps_interrupts_off_no_longer_than_a_word(stock):
    pi, _ = stock
    dice = random.Random(4)
    pi.guest.play((pi.rig / "wave", cricket.lengths(dice.choices(range(1, 150), k=4000))), 0.2)
    assert WORD_NS / 2 < int(pi.rig["irq_longest_ns"]) < 1.06 * WORD_NS
    assert pi.expect("the line is too busy")
