# SPDX-License-Identifier: GPL-2.0
"""The guest's files: Debian's programs and our own, as an initramfs."""

import py_compile
import shutil
import subprocess
from pathlib import Path
from typing import Mapping

from . import debian, host
from .kernels import ARCHES

TOOL = host.TOP / "scripts/leddisp"

# What the tool is built with, and what it then needs to run
LIBRARIES = {"libfreetype-dev": "libfreetype6", "libgif-dev": "libgif7",
             "libnetpbm-dev": "libnetpbm11", "libpng-dev": "libpng16-16", "zlib1g-dev": "zlib1g"}

# Likewise for the network service, which only some guests get
NETWORK = {"libjson-c-dev": "libjson-c5", "libmicrohttpd-dev": "libmicrohttpd12",
           "libmosquitto-dev": "libmosquitto1", "libqrencode-dev": "libqrencode4"}

# Unpacked with what they depend on
SHELL = ["busybox", *LIBRARIES.values()]
FLAVOURS = {
    "shell": SHELL,
    "python": [*SHELL, "python3"],
    "luma": [*SHELL, "python3", "python3-luma.led-matrix", "python3-spidev"],
    "mqtt": [*SHELL, *NETWORK.values(), "python3", "mosquitto", "mosquitto-clients"],
    "network": [*SHELL, *NETWORK.values()],
    "bench": [*SHELL, *NETWORK.values(), "python3", "python3-luma.led-matrix", "python3-spidev",
              "python3-flask"],
    "node": [*SHELL, "nodejs"],
}

# Taken alone from their packages; they need no library but libc. BusyBox's date has no %N.
SINGLES = {"usr/sbin/ldattach": ["util-linux", "util-linux-extra"], "usr/bin/date": ["coreutils"]}

# Never used, and the sanitizer kernel takes a second to unpack five megabytes
UNUSED = [
    "usr/share",
    *(f"usr/bin/{name}" for name in ("dpkg*", "tar", "openssl", "update-*")),
    *(f"usr/lib/*/{name}" for name in (
        "perl*", "gconv", "libdb-*", "libsqlite*", "libbrotlienc*", "libpcre*", "libreadline*",
        "libncurses*")),
    *(f"usr/lib/python3.*/{name}" for name in (
        "pydoc*", "test", "asyncio", "email", "http", "xml*", "multiprocessing", "unittest",
        "encodings/[cgkms]*", "encodings/iso*", "lib-dynload/_codecs*", "lib-dynload/_test*")),
]

# Only Mosquitto and Node.js need these
SECURITY = [f"usr/lib/*/lib{name}*" for name in ("crypto", "ssl", "krb5", "gssapi")]

# Node.js loads a part of itself from /usr/share/nodejs, and links with Brotli's encoder
NODE_UNUSED = ["usr/share/[!n]*", "usr/bin/dpkg*", "usr/lib/*/perl*", "usr/lib/*/gconv"]

# Flask needs much of Python's library
FLASK_UNUSED = ["usr/share", "usr/bin/dpkg*", "usr/lib/*/perl*", "usr/lib/*/gconv",
                "usr/lib/python3.*/test"]


def cpio(root: Path, names: list[str], output: Path) -> None:
    with open(output, "ab") as archive:
        subprocess.run(["cpio", "--quiet", "-o", "-0", "-H", "newc", "-R", "0:0"], cwd=root,
                       input="\0".join(names).encode(), stdout=archive, check=True)


def pack(root: Path, output: Path) -> None:
    cpio(root, [str(path.relative_to(root)) for path in sorted(root.rglob("*"))], output)


def _named(name: str, arch: str) -> str:
    return name if arch == "arm64" else f"{name}-{arch}"


def _compiler(arch: str) -> str:
    return f"{ARCHES[arch][2]}gcc"


def base(flavour: str, arch: str = "arm64") -> Path:
    unused = {"mqtt": UNUSED, "network": UNUSED, "bench": FLASK_UNUSED,
              "node": NODE_UNUSED}.get(flavour, UNUSED + SECURITY)

    def fetch(folder: Path) -> None:
        host.say(f"Fetching the guest's programs ({flavour}, {arch})")
        archive, root = debian.Archive(host.suite(), arch), folder / "root"
        archive.unpack(archive.needed_by(*FLAVOURS[flavour]), root)
        for name, packages in SINGLES.items():
            archive.unpack(packages, folder / "util")
            shutil.copy(folder / "util" / name, root / name)
        for pattern in unused:
            for path in root.glob(pattern):
                host.run("rm", "-rf", path)
        # The host has the same Python, and is much quicker at this
        for source in root.glob("usr/lib/python3*/**/*.py"):
            if not source.is_symlink():
                py_compile.compile(str(source), f"{source}c", str(source.relative_to(root)))
                source.unlink()
        pack(root, folder / "base.cpio")
        shutil.rmtree(root)
        shutil.rmtree(folder / "util")

    key = host.digest(host.suite(), FLAVOURS[flavour], SINGLES, unused)
    return host.cached(_named(f"guest-{flavour}", arch), key, fetch) / "base.cpio"


def program(*sources: Path, arch: str = "arm64") -> Path:
    """Cross-compile a C program, which takes the name of the first file's folder."""
    name = sources[0].parent.name

    def build(folder: Path) -> None:
        host.run(_compiler(arch), "-O2", "-Wall", "-Wextra", "-Werror", "-D_GNU_SOURCE",
                 "-o", folder / name, *(path for path in sources if path.suffix == ".c"))

    return host.cached(host.own_name("program", _named(name, arch)), host.digest(*sources),
                       build) / name


def _libraries(name: str, libraries: dict[str, str], arch: str) -> Path:
    """A root with the headers and libraries that the tool is built with."""
    def fetch(root: Path) -> None:
        host.say("Fetching the tool's libraries")
        archive = debian.Archive(host.suite(), arch)
        # The C library is the cross-compiler's own
        runtime = set(archive.needed_by(*libraries.values())) - set(archive.needed_by("libc6"))
        archive.unpack([*libraries, *runtime], root)
        for link in root.glob("usr/lib/*/*.so"):
            if link.is_symlink() and (target := link.readlink()).is_absolute():
                link.unlink()
                link.symlink_to(target.name)

    return host.cached(_named(f"{name}-libraries", arch), host.digest(host.suite(), libraries),
                       fetch)


def build_tool(name: str, *variables: str) -> Path:
    """Build outside the checkout, through the tool's Makefile. What has not changed is kept."""
    sources = [*sorted(TOOL.rglob("*.[ch]")), TOOL / "Makefile",
               TOOL / "libraries.sh", host.TOP / "dkms.conf"]

    def build(folder: Path) -> None:
        host.say(f"Building {name}")
        copies = {folder / path.relative_to(host.TOP): path for path in sources}
        for gone in set(folder.rglob("*.[ch]")) - set(copies):
            gone.unlink()
        for copy, source in copies.items():
            if not copy.exists() or copy.read_bytes() != source.read_bytes():
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(source, copy)
        host.run("make", "-s", host.JOBS, "-C", folder / "scripts/leddisp", *variables)

    key = host.digest(*sources, *map(str, sources), *variables)
    return host.cached(host.own_name(name), key, build, keep=True) / "scripts/leddisp/leddisp"


def tool(arch: str = "arm64", network: bool = False) -> Path:
    name = "network-tool" if network else "tool"
    usr = _libraries(name, LIBRARIES | NETWORK if network else LIBRARIES, arch) / "usr"
    lib, = usr.glob("lib/*-linux-gnu*")
    return build_tool(_named(name, arch), f"CC={_compiler(arch)}", "REQUIRE_LIBS=1",
                      "CFLAGS=-O2 -Werror", *([] if network else ["WITHOUT=json network"]),
                      f"CPPFLAGS=-isystem {usr}/include -isystem {usr}/include/freetype2",
                      f"LDFLAGS=-L{lib} -Wl,-rpath-link,{lib}:{usr.parent}/lib/{lib.name}")


def tool_files(arch: str = "arm64", network: bool = False) -> dict[str, Path]:
    """The tool's programs under their guest paths."""
    main = tool(arch, network)
    return {"usr/bin/leddisp": main,
            **{f"usr/libexec/leddisp/{path.name}": path for path in main.parent.glob("leddisp-*")}}


def network_files(arch: str = "arm64") -> dict[str, Path]:
    """The same with the network service and its page, for the flavour "network"."""
    return {**tool_files(arch, network=True),
            **{f"usr/share/leddisp/web/{path.name}": path for path in TOOL.glob("network/web/*")}}


def initramfs(flavour: str, files: Mapping[str, Path], scratch: Path, arch: str = "arm64") -> Path:
    """The flavour's programs, our init, and these files under their guest paths."""
    root, output = scratch / "root", scratch / "initramfs"
    for name, source in {"init": host.VPI / "guest/init", **files}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, root / name)
    shutil.copyfile(base(flavour, arch), output)
    pack(root, output)
    return output
