# SPDX-License-Identifier: GPL-2.0
"""The overlays against their README, the bindings and Raspberry Pi's trees. No guest is needed."""

import re

import pytest
import yaml

from vpi import host, overlay

NAMES = sorted(path.name.removesuffix("-overlay.dts") for path in host.TOP.glob("dts/*.dts"))

# The labels that the trees of the Pi 3, 4, 5 and Zero 2 W share
LABELS = {"gpio", "spi0", "spidev0", "spidev1", "spi0_cs_pins"}
# Properties of the SPI bus, and the loader's name for a node's own name
GENERIC = {"spi-cs-setup-delay-ns", "cs-gpios", "name"}


def binding_of(node):
    compatible = node.props.get("compatible", b"").rstrip(b"\0").decode()
    path = host.TOP / f"Documentation/devicetree/bindings/auxdisplay/{compatible}.yaml"
    return yaml.safe_load(path.read_text())["properties"] if compatible else {}


@pytest.mark.parametrize("name", NAMES)
def test_overlay(name):
    tree = overlay.parse(overlay.shipped(name))
    assert tree.props["compatible"] == b"brcm,bcm2835\0"
    assert set(tree.children["__fixups__"].props) <= LABELS

    readme = (host.TOP / "dts/README").read_text()
    entry = re.search(rf"^Name:   {name}\n(.*?)(\n\n|\Z)", readme, re.M | re.S)[1]
    parameters = tree.children["__overrides__"].props
    assert set(re.findall(r"^(?:Params: | {8})(\w+)  ", entry, re.M)) == set(parameters)

    nodes = {node.props.get("phandle"): node for _, node in tree.walk()}
    for definition in parameters.values():
        for phandle, text in overlay.targets(definition):
            if not any(phandle):
                assert all(f"fragment@{n}" in tree.children for n in re.findall(r"\d+", text))
                continue
            # The loader ends a property's name at any of these
            prop = re.split(r"[.;:#?!\[{=]", text)[0]
            assert prop in GENERIC or prop in binding_of(nodes[phandle])


def test_chip_select_takes_its_own_spidev_alone():
    for select in (0, 1):
        spi = overlay.parse(overlay.merge([overlay.dtoverlay(f"max7221,cs={select}")])).at("spi")
        assert {name for name, node in spi.children.items() if "status" not in node.props} == {
            f"display@{select}", f"spidev@{1 - select}"}


def test_group_parameters_reach_every_chip():
    line = "nexus-bifq,module=parola,rotate=90,speed=40000,retain,cs2_pin=5,cs3_pin=6"
    spi = overlay.parse(overlay.merge([overlay.dtoverlay(line)])).at("spi")
    assert list(spi.props["cs-gpios"][7::12]) == [8, 7, 5, 6]
    for n in range(4):
        assert {"maxim,module": b"parola\0", "maxim,module-rotation": b"\0\0\0\x5a",
                "spi-max-frequency": b"\0\0\x9c\x40", "retain-state-shutdown": b""
                }.items() <= spi.at(f"display@{n}").props.items()
