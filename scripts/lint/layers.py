# SPDX-License-Identifier: GPL-2.0
"""Which layer may include which, and that no files call each other in a circle."""

import graphlib
import re
from pathlib import Path

from vpi import host, kernels, mock

PUBLIC = "drivers/include"
TOOL = "scripts/leddisp"
BASE = f"{TOOL}/base"
COMMANDS = f"{BASE}/commands"
DEVICES, LINES, SETTINGS, WIRING = (f"{TOOL}/displays/{name}" for name in (
    "devices", "lines", "settings", "wiring"))
FONTS, PICTURES = (f"{TOOL}/artwork/{name}" for name in ("fonts", "pictures"))
INSTRUMENTS, LEARNING, MAKERS, PORTS = (f"{TOOL}/scales/{name}" for name in (
    "instruments", "learning", "makers", "ports"))
SIGN = f"{TOOL}/sign"
NETWORK = f"{TOOL}/network"
MAX_LINES = 400
EXITS = {"exit", "_exit", "_Exit", "quick_exit", "abort", "err", "errx", "verr", "verrx", "error"}

# What each folder may include beside itself; the first that matches a file is its layer
BELOW: dict[str, list[str]] = {
    PUBLIC: [],
    "drivers/text": [PUBLIC],
    "drivers/render": [PUBLIC, "drivers/text"],
    "drivers/core": [PUBLIC, "drivers/text", "drivers/render"],
    "drivers/sysfs": [PUBLIC, "drivers/text", "drivers/render", "drivers/core"],
    "drivers/chips": [PUBLIC],
    "drivers/adapters": [PUBLIC, "drivers/render", "drivers/core"],
    "drivers/places": [PUBLIC],
    "drivers/properties": [PUBLIC, "drivers/places"],
    "drivers": [PUBLIC, *(f"drivers/{name}" for name in (
        "text", "render", "core", "sysfs", "adapters", "places"))],
    "ldisc": [PUBLIC],
    COMMANDS: [BASE],
    BASE: [],
    LINES: [BASE, "drivers/text"],
    SETTINGS: [BASE],
    DEVICES: [BASE, SETTINGS, PUBLIC],
    WIRING: [BASE, DEVICES, SETTINGS, PUBLIC],
    f"{TOOL}/displays/commands": [BASE, COMMANDS, DEVICES, LINES, SETTINGS, WIRING],
    f"{SIGN}/commands": [BASE, COMMANDS, LINES, SETTINGS, SIGN],
    SIGN: [BASE, LINES, SETTINGS],
    PICTURES: [BASE],
    FONTS: [BASE, PICTURES, "drivers/text"],
    f"{TOOL}/artwork/commands": [BASE, COMMANDS, FONTS, PICTURES],
    INSTRUMENTS: [BASE, "ldisc"],
    MAKERS: [BASE, INSTRUMENTS, "ldisc"],
    LEARNING: [BASE, INSTRUMENTS, MAKERS],
    PORTS: [BASE, INSTRUMENTS, MAKERS, LEARNING],
    f"{TOOL}/scales/commands": [BASE, COMMANDS, INSTRUMENTS, MAKERS, LEARNING, PORTS],
    f"{NETWORK}/commands": [BASE, COMMANDS, SETTINGS, NETWORK, f"{NETWORK}/http",
                            f"{NETWORK}/mqtt"],
    f"{NETWORK}/http": [BASE, SETTINGS, NETWORK],
    f"{NETWORK}/mqtt": [BASE, SETTINGS, SIGN, NETWORK, f"{NETWORK}/http"],
    NETWORK: [BASE, SETTINGS, SIGN],
    TOOL: [COMMANDS],
}


def layer(path: Path) -> str:
    return next((name for name in BELOW if path.resolve().is_relative_to(host.TOP / name)), "")


def includes(_: Path) -> str:
    complaints = ""
    for path in sorted(path for top in ("drivers", "ldisc", TOOL)
                       for path in (host.TOP / top).rglob("*.[ch]")):
        name, own, text = path.relative_to(host.TOP), layer(path), path.read_text()
        for header in re.findall(r'^#\s*include ["<](.*)[">]', text, re.M):
            found = [file for file in (path.parent / header, host.TOP / PUBLIC / header,
                                       host.TOP / TOOL / header)
                     if file.exists()]
            if found and layer(found[0]) not in (own, *BELOW[own]):
                complaints += f"{name}: {header} is not below {own}\n"
            elif found and layer(found[0]) == PUBLIC and ".." in header:
                complaints += f"{name}: write <leddisp/{found[0].name}>, not {header}\n"
        if own == TOOL and path.name != "main.c":
            complaints += f"{name}: is in no layer\n"
        if text.count("\n") > MAX_LINES:
            complaints += f"{name}: over {MAX_LINES} lines\n"
    return complaints


def circles(nm: str, objects: list[Path]) -> str:
    symbols = {"/".join(path.parts[-3:]): re.findall(r" ([A-Z]) (\w+)$", host.run(nm, path), re.M)
               for path in objects}
    homes = {symbol: name for name, table in symbols.items()
             for kind, symbol in table if kind != "U"}
    try:
        graphlib.TopologicalSorter({name: {homes.get(symbol) for kind, symbol in table
                                           if kind == "U"}
                                    for name, table in symbols.items()}).prepare()
    except graphlib.CycleError as error:
        return f"these call each other in a circle: {error.args[1]}\n"
    return ""


def exits(objects: list[Path]) -> str:
    """Below commands/ only a lack of memory or of descriptors ends the program. A folder that
    forks may end its children."""
    called = {path: set(re.findall(r" U (\w+)$", host.run("nm", path), re.M)) for path in objects}
    forking = {path.parent for path in objects if "fork" in called[path]}
    complaints = ""
    for path in objects:
        banned = called[path] & EXITS - ({"_exit"} if path.parent in forking else set())
        if banned and path.parent.name not in ("commands", "build") and path.name != "error.o":
            complaints += (f"{path.parent.name}/{path.stem}.c: calls "
                           f"{', '.join(sorted(banned))}; return a struct error instead\n")
    return complaints


def calls(_: Path) -> str:
    """From the objects' symbols, for the files that make up the module leddisp, and the tool."""
    folder = kernels.build_modules(kernels.stock())
    module = [folder / name for name in (folder / "leddisp.mod").read_text().split()]

    built = mock.tool().parent / "build"
    tool = [built / source.relative_to(host.TOP / TOOL).with_suffix(".o")
            for source in sorted((host.TOP / TOOL).rglob("*.c"))]
    return circles("aarch64-linux-gnu-nm", module) + circles("nm", tool) + exits(tool)
