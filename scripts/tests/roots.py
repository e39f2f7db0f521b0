# SPDX-License-Identifier: GPL-2.0
"""Clean Debian roots in the cache: other releases' compilers, and an arm64 system to install on."""

import re
from pathlib import Path

from vpi import debian, host

TOOLCHAIN = ["make", "gcc", "libc6-dev", "gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross",
             "gcc-arm-linux-gnueabihf", "pahole", "libelf-dev", "libdw-dev", "kmod", "debhelper",
             "dh-dkms", "device-tree-compiler", "bc", "bison", "flex", "libssl-dev"]

# As on Raspberry Pi OS: a kernel and its headers, but no DKMS
SYSTEM = ["systemd-sysv", "udev", "dbus", "make", "passwd", "linux-image-arm64",
          "linux-headers-arm64"]

# Under emulation depmod and an initramfs would take minutes for drivers that are never loaded
SLIM = ["path-exclude=/etc/kernel/postinst.d/initramfs-tools",
        "path-exclude=/usr/lib/modules/*/kernel/*",
        *(f"path-include=/usr/lib/modules/*/kernel/drivers/{name}*" for name in (
            "spi/spi-gpio", "spi/spi-bitbang", "usb/core/usbcore", "usb/common/", "usb/dwc2/",
            "usb/roles/", "usb/gadget/udc/udc-core", "usb/serial/usbserial", "usb/serial/ftdi"))]


def _bootstrap(name, suite, packages, *options):
    def make(folder):
        host.say(f"Making the Debian root {name}")
        settings = re.findall(r"^Acquire::(?:\w+::Proxy|Check-).*",
                              host.run("apt-config", "dump"), re.M)
        host.run(*host.SUDO, "mmdebstrap", "--variant=apt", f"--include={','.join(packages)}",
                 *(f"--aptopt={line}" for line in settings), *options,
                 suite.removesuffix("-backports"), folder, *debian.sources(suite))

    return host.cached(name, host.digest(suite, packages, options), make)


def _enter(root, *options):
    return ["bwrap", "--bind", root, "/", "--proc", "/proc", "--dev", "/dev", "--unshare-pid",
            "--die-with-parent", "--clearenv", "--setenv", "PATH", "/usr/bin:/usr/sbin", *options]


def toolchain(suite):
    """What to put before a command to run it with this release's compilers, the cache in reach."""
    suite = suite.removesuffix("-backports")
    if suite == host.suite():
        return []
    root = _bootstrap(f"toolchain-{suite}", suite, TOOLCHAIN)
    host.run(*host.SUDO, "mkdir", "-p", f"{root}{host.CACHE}")
    return _enter(root, "--bind", host.CACHE, host.CACHE, "--tmpfs", "/tmp")


class System:
    """A fresh copy of an arm64 Debian 13, whose programs run under qemu-user."""

    def __init__(self, name):
        if debian.native_arch() != "arm64" and not Path("/proc/sys/fs/binfmt_misc/qemu-aarch64"
                                                        ).exists():
            host.run(*host.SUDO, "update-binfmts", "--enable", "qemu-aarch64")
        clean = _bootstrap("system-clean", "trixie-backports", SYSTEM, "--arch=arm64",
                           *(f"--dpkgopt={line}" for line in SLIM))
        self.root = host.CACHE / f"system-{name}"
        if self.root.exists():
            host.remove(self.root)
        host.run(*host.SUDO, "cp", "-a", clean, self.root)
        self.run("mkdir -p /boot/firmware/overlays")

    def run(self, script):
        return host.run(*host.SUDO, *_enter(
            self.root, "--cap-add", "ALL", "--ro-bind-try", "/etc/resolv.conf", "/etc/resolv.conf",
            "--ro-bind-try", "/etc/hosts", "/etc/hosts", "--chdir", "/",
            "--setenv", "DEBIAN_FRONTEND", "noninteractive"), "sh", "-ec", script)

    def put(self, source, folder):
        host.run(*host.SUDO, "cp", "-r", source, f"{self.root}{folder}")

    def find(self, *expression):
        return set(host.run(*host.SUDO, "find", ".", *expression, cwd=self.root).splitlines())

    def initramfs(self, output):
        """The whole system but for compilers, documents and package data, which would not fit."""
        left_out = ["boot", "root", "usr/include", "usr/src", "usr/lib/gcc", "usr/libexec/gcc",
                    "usr/lib/linux*", "usr/share/doc", "usr/share/locale", "usr/share/man",
                    "usr/*/perl*", "usr/bin/aarch64-*", "*.a", "*san.so*", "var/cache",
                    "var/lib/apt", "var/lib/dkms", "var/lib/dpkg", "usr/lib/modules/*/dtb"]
        prune = " -o ".join(f"-path './{pattern}'" for pattern in left_out)
        host.run(*host.SUDO, "sh", "-c", f"find . \\( {prune} \\) -prune -o -print0 | "
                 f"cpio --quiet -o -0 -H newc > {output}", cwd=self.root)
        return output


def copy_of_the_checkout(folder):
    """With what is not yet committed, and without what was built."""
    names = host.run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard",
                     cwd=host.TOP).split("\0")
    folder.mkdir(parents=True)
    host.run("cp", "--parents", *(name for name in names if name and (host.TOP / name).exists()),
             folder, cwd=host.TOP)
    return folder
