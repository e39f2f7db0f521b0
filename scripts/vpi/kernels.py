# SPDX-License-Identifier: GPL-2.0
"""Kernels to boot or to build against, and our modules for them."""

import dataclasses
import gzip
import lzma
import re
import shutil
from pathlib import Path
from typing import Sequence

from . import debian, host

SOURCE_FOLDER = "linux-source-6.12"
SOURCE = Path(f"/usr/src/{SOURCE_FOLDER}.tar.xz")
IN_TREE = Path("drivers/auxdisplay/leddisp")
MODULES = tuple(re.findall(r"^BUILT_MODULE_NAME=\(([^)]*)", (host.TOP / "dkms.conf").read_text(),
                           re.M)[0].split())
SPI_MODULES = ("spi-bcm2835", "spi-bitbang", "spi-gpio", "spidev")
# The folders of Debian's drivers that are kept
DRIVERS = ("spi", "usb", "leds", "gpio", "i2c", "watchdog")
USB_MODULES = ("usb-common", "usbcore", "udc-core", "roles", "dwc2", "usbserial", "ftdi_sio")
# A warning is an error. No test reads debugging data, which is slow to make and to load.
FLAGS = ("W=1", "KCFLAGS=-Werror -g0", "CONFIG_DEBUG_INFO_BTF_MODULES=")

# Changes to the kernel's source: the file, how its line starts, and the new rest of that line
PATCHES = (
    # KASAN holds freed memory back, and lets it go in batches, within some later allocation. A
    # batch of 1 MiB would stall a timed test by 10 ms and more. With smaller ones it holds as much.
    ("mm/kasan/quarantine.c", "#define QUARANTINE_PERCPU_SIZE ", "(1 << 15)"),
    # Before 6.12.123, a hung-up tty was opened again with the discipline in its c_line. Users
    # still run such kernels, and our line discipline must be safe on them.
    ("drivers/tty/tty_io.c", "retval = tty_ldisc_reinit(tty, ", "tty->termios.c_line);"),
)

# Checks that cost much time, and could find only the kernel's own faults. Our modules are built
# without these options, and KASAN still watches what the kernel does with their memory.
KERNEL_UNCHECKED = ("CFLAGS_UBSAN=", "CONFIG_KASAN_STACK=", "KASAN_SANITIZE_lockdep.o=n")

# Debian's architecture: its kernel flavour, the kernel's ARCH, the compiler's prefix
ARCHES = {
    "arm64": ("arm64", "arm64", "aarch64-linux-gnu-"),
    "armhf": ("armmp", "arm", "arm-linux-gnueabihf-"),
    "armel": ("rpi", "arm", "arm-linux-gnueabi-"),
    "amd64": ("amd64", "x86", "x86_64-linux-gnu-"),
}


@dataclasses.dataclass
class Kernel:
    name: str
    build: Path  # as for make -C
    image: Path
    arch: str = "arm64"
    modules: Sequence[Path] = ()  # of its own, which the guest must load, in order
    chroot: Sequence[object] = ()  # leads to a compiler that suits it

    def drivers(self, *names: str) -> list[Path]:
        """Those of these modules of Debian's that are not built in."""
        return [path for name in names for path in self.image.parent.glob(f"ko/{name}.ko")]

    def make(self, folder: Path, *arguments: object) -> str:
        _, arch, prefix = ARCHES[self.arch]
        return host.run(*self.chroot, "make", "-s", host.JOBS, "-C", folder, f"ARCH={arch}",
                        f"CROSS_COMPILE={prefix}", *arguments)


def _take_image(root: Path) -> None:
    """Keep the image, and in ko/ the drivers that a test may want; drop the rest."""
    image = next(path for path in root.rglob("vmlinuz*") if path.is_file()).read_bytes()
    (root / "Image").write_bytes(gzip.decompress(image) if image[:2] == b"\x1f\x8b" else image)
    (root / "ko").mkdir()
    for folder in DRIVERS:
        for module in root.glob(f"usr/lib/modules/*/kernel/drivers/{folder}/**/*.ko*"):
            data = module.read_bytes()
            (root / "ko" / module.name.removesuffix(".xz")).write_bytes(
                lzma.decompress(data) if module.suffix == ".xz" else data)
    for tree in root.glob("usr/lib/modules/*/kernel"):
        shutil.rmtree(tree)


def _take_modpost(archive: debian.Archive, tools: list[str], root: Path, arch: str) -> None:
    """The modpost that Debian builds for 64-bit hosts misjudges a 32-bit module's tables."""
    archive.unpack(tools, root / "target")
    real, = root.glob("target/usr/lib/*/scripts/mod/modpost.real-lsb-32")
    theirs = real.rename(root / real.name)
    shutil.rmtree(root / "target")
    ours, = root.glob(f"usr/lib/*/scripts/mod/{real.name}")
    ours.write_text(f'#!/bin/sh\nexec qemu-arm-static -L /usr/{ARCHES[arch][2].rstrip("-")} '
                    f'"{theirs}" "$@"\n')


def stock(suite: str = "", series: str = "", arch: str = "arm64",
          realtime: bool = False) -> Kernel:
    """Debian's kernel: by default the host's 6.12, but Debian 12 has only 6.1 for a Pi Zero.

    Of x86-64, only the default comes with an image.
    """
    boots = arch != "amd64" or not suite
    if not suite:
        suite = host.suite()
        series = "6.12-" if suite == "bookworm" and arch != "armel" else ""
    series += "rt-" if realtime else ""
    name = f"stock-{suite}-{series}{arch}"

    def fetch(root: Path) -> None:
        host.say(f"Fetching Debian's kernel linux-headers-{series}{ARCHES[arch][0]} ({suite})")
        archive = debian.Archive(suite, arch)
        headers, = (package for package in
                    archive.depends(f"linux-headers-{series}{ARCHES[arch][0]}")
                    if package.startswith("linux-headers-"))
        parts = [package for package in archive.depends(headers) if package.startswith("linux-")]
        tools = [package for package in parts if package.startswith("linux-kbuild-")]
        wanted = {headers, *(package for package in parts
                             if package.startswith(("linux-headers-", "linux-base-")))}
        if boots:
            image = headers.replace("headers", "image")
            wanted |= {image, *(package for package in archive.depends(image)
                                if package.startswith(("linux-binary-", "linux-modules-")))}
        archive.unpack(sorted(wanted), root)
        debian.Archive(suite, debian.native_arch()).unpack(tools, root)
        if ARCHES[arch][1] == "arm":
            _take_modpost(archive, tools, root, arch)
        makefile = root / "usr/src" / headers / "Makefile"
        makefile.write_text(makefile.read_text().replace("/usr/src/", f"{root}/usr/src/"))
        (root / "build").symlink_to(makefile.parent)
        if boots:
            _take_image(root)

    root = host.cached(name, "1", fetch)
    kernel = Kernel(name, root / "build", root / "Image", arch)
    return dataclasses.replace(kernel, modules=kernel.drivers(*SPI_MODULES))


def source_key() -> str:
    status = SOURCE.stat()
    return f"{status.st_size} {status.st_mtime} {host.digest(PATCHES)}"


def _patch(source: Path) -> None:
    for name, start, rest in PATCHES:
        text, found = re.subn(f"{re.escape(start)}.*", start + rest, (source / name).read_text())
        if found != 1:
            raise host.CommandError(f"{name} has '{start}' {found} times, not once")
        (source / name).write_text(text)


def source_tree() -> Path:
    def unpack(folder: Path) -> None:
        host.say("Unpacking the kernel's source")
        host.run("tar", "-xf", SOURCE, "-C", folder)
        _patch(folder / SOURCE_FOLDER)
        # The archive's dates are older than what was built from the last version
        shutil.rmtree(host.CACHE / "sanitizer", ignore_errors=True)

    return host.cached("source", source_key(), unpack) / SOURCE_FOLDER


def expect_leddisp(tree: Path) -> None:
    """As the manual says to do it, for our sources in IN_TREE."""
    for name, line in [("Kconfig", f'source "{IN_TREE}/Kconfig"'),
                       ("Makefile", f"obj-$(CONFIG_LEDDISP) += {IN_TREE.name}/")]:
        path = tree / IN_TREE.with_name(name)
        text = path.read_text()
        path.unlink()  # It may be a hard link into another tree
        path.write_text(f"{text}{line}\n")


def sanitizer() -> Kernel:
    """The test kernel, built from Debian's source the first time."""
    folder, source = host.CACHE / "sanitizer", source_tree()
    kernel = Kernel("sanitizer", folder, folder / "arch/arm64/boot/Image")
    fragment = (host.VPI / "sanitizer.config").read_text()

    def build(_: Path) -> None:
        host.say("Building the test kernel; this happens once, and takes some minutes")
        kernel.make(source, f"O={folder}", "tinyconfig")
        with open(folder / ".config", "a") as config:
            config.write(fragment)
        kernel.make(folder, "olddefconfig")
        lost = ({line for line in fragment.splitlines() if line.startswith("CONFIG_")} -
                set((folder / ".config").read_text().splitlines()))
        if lost:
            raise host.CommandError(f"the kernel did not take {sorted(lost)}")
        kernel.make(folder, *KERNEL_UNCHECKED, "Image", "modules")

    host.cached("sanitizer", host.digest(fragment, KERNEL_UNCHECKED), build, keep=True)
    return kernel


def mirror(sources: Sequence[Path], base: Path, folder: Path) -> None:
    """Copy those files that differ, so that make rebuilds no more than it must."""
    for source in sources:
        copy = folder / source.relative_to(base)
        if not copy.exists() or copy.read_bytes() != source.read_bytes():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
    # Kbuild would still find a suite that has been deleted
    for copy in folder.glob("kunit/*-test.c"):
        if base / copy.relative_to(folder) not in sources:
            copy.unlink()


def sources() -> list[Path]:
    top = host.TOP
    found = [top / "Kbuild", top / "Makefile"]
    for part in ("drivers", "ldisc", "kunit"):
        found += (path for path in sorted((top / part).rglob("*"))
                  if re.fullmatch(r"Kbuild|[\w-]+\.[ch]", path.name))
    return found


def build_modules(kernel: Kernel, *options: str) -> Path:
    """Build outside the checkout, through the project's Makefile. The folder has the objects."""
    name = host.own_name("modules", kernel.name)
    return _build(kernel, name, sources(), host.TOP, f"KDIR={kernel.build}", *options, "modules")


def build_variant(kernel: Kernel, tag: str, *options: str) -> Path:
    """A folder with the modules alone. A kernel's variants share the objects that do not differ."""
    def build(folder: Path) -> None:
        with host.locked(host.own_name("variants", kernel.name)):
            built = build_modules(kernel, *options)
            for line in (built / "modules.order").read_text().split():
                shutil.copy(built / Path(line).with_suffix(".ko").name, folder)

    return host.cached(host.own_name("modules", kernel.name, tag),
                       _key(kernel, sources(), options), build)


def build_folder(kernel: Kernel, base: Path) -> Path:
    """The module that has this folder's name."""
    name = host.own_name(base.name, kernel.name)
    return _build(kernel, name, sorted(base.iterdir()), base, "-C", kernel.build,
                  f"M={host.CACHE / name}", "modules") / f"{base.name}.ko"


def build_rig(kernel: Kernel) -> Path:
    return build_folder(kernel, host.VPI / "rig")


def _key(kernel: Kernel, sources: Sequence[Path], arguments: Sequence[object]) -> str:
    return host.digest(*sources, *FLAGS, *arguments, kernel.build / ".config",
                       (kernel.build / "Module.symvers").stat().st_mtime)


def _build(kernel: Kernel, name: str, sources: Sequence[Path], base: Path,
           *arguments: object) -> Path:
    def build(folder: Path) -> None:
        host.say(f"Building {name}")
        mirror(sources, base, folder)
        output = kernel.make(folder, *FLAGS, *arguments)
        complaints = [line for line in output.splitlines()
                      if "warning" in line.lower() or "error" in line.lower()]
        # Debian's compiler has another name
        if any("the compiler differs" not in line for line in complaints):
            raise host.CommandError(output)

    return host.cached(name, _key(kernel, sources, arguments), build, keep=True)
