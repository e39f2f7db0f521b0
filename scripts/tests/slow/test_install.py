# SPDX-License-Identifier: GPL-2.0
"""Installs on a clean arm64 Debian, boots what was installed, and takes it away again."""

import gzip
import os

import pytest

from tests import roots
from vpi import host, kernels, overlay
from vpi.chips import Max7221
from vpi.machine import Machine
from vpi.panels import Digits

OURS = ("(", "-path", "./root", "-o", "-path", "./usr/src/linux-*", ")", "-prune", "-o", "-regex",
        r".*\(leddisp\|max7221\|mm5450\|cricket\|nexus-b\|matrix-7x5\|matrix-led\).*", "-print")


def lintian(packages):
    assert sorted(deb.name.split("_")[0] for deb in packages) == ["leddisp", "leddisp-dkms"]
    host.run("lintian", "--fail-on", "error,warning", *packages)


def test_make_deb(tmp_path):
    host.run("make", "deb", cwd=host.TOP, env={**os.environ, "OUT": str(tmp_path)})
    lintian(list(tmp_path.glob("*.deb")))


def boot(system, scratch):
    """A decoder on the UART from boot, another on a USB adapter, and a user in the group."""
    system.run("""
        useradd --groups leddisp member
        useradd stranger
        printf 'protocol = bifc\\ndisplay = first\\n' > /etc/leddisp/ttyAMA0.conf
        printf 'protocol = c10607\\ndisplay = second\\ntimeout = 0\\n' > /etc/leddisp/ttyUSB0.conf
        systemctl enable leddisp@ttyAMA0 leddisp@ttyUSB0""")
    image = min(system.root.glob("boot/vmlinuz-*")).read_bytes()
    (scratch / "Image").write_bytes(gzip.decompress(image) if image[:2] == b"\x1f\x8b" else image)
    installed = (system.root / "boot/firmware/overlays/max7221.dtbo").read_bytes()
    first, second = Digits(Max7221()), Digits(Max7221(1, 7))
    trees = [overlay.resolve(installed, ["label=first"]),
             overlay.resolve(installed, ["cs=1", "label=second"]),
             overlay.from_source('&usb { status = "okay"; };')]

    with Machine(kernels.Kernel("installed", scratch, scratch / "Image"), {}, overlays=trees,
                 panels=[first, second], initramfs=system.initramfs(scratch / "initramfs"),
                 arguments="rdinit=/sbin/init systemd.debug_shell=ttyS1 systemd.show_status=0 "
                           "systemd.getty_auto=0 systemd.firstboot=0 "
                           "systemd.default_device_timeout_sec=600") as machine:
        def sees(leds, frame):
            assert machine.until(lambda: machine.look(leds).hex(" "), frame, 60) == frame

        def wait_for(port, protocol):
            machine.shell(f"until grep -sq {protocol} /sys/class/leddisp-port/{port}/protocol; "
                          "do sleep 1; done", 600)

        machine.expect(b"# ", 600)
        wait_for("ttyAMA0", "bifc")
        machine.uart.sendall(b"0475")
        sees(first, "66 00 00 00 00 00 00 6d")

        write = "sh -c 'echo 12.34 > /sys/class/leddisp/first/message'"
        machine.shell("udevadm settle", 300)
        machine.shell(f"! setpriv --reuid stranger --regid stranger --init-groups {write}")
        member = "setpriv --reuid member --regid member --init-groups"
        machine.shell(f"{member} {write}")
        sees(first, "06 db 4f 66 00 00 00 00")
        machine.shell(f"{member} sh -c 'echo 3 > /sys/class/leds/first::backlight/brightness'")
        assert machine.until(first.chip.brightness, {3}) == {3}

        machine.monitor("device_add", driver="usb-serial", chardev="usb")
        for number, glyph in ((1, "06"), (2, "5b")):
            wait_for("ttyUSB0", "c10607")
            machine.usb.sendall(b"#    %d@" % number)
            sees(second, "00 " * 7 + glyph)
            # QEMU's USB host aborts at a real unplugging; to the tty and udev this is the same
            machine.shell("plug=$(readlink -f /sys/class/tty/ttyUSB0/device/../..)/authorized")
            machine.shell("echo 0 > $plug && udevadm settle && ! test -e /dev/ttyUSB0", 300)
            sees(second, "00 " * 7 + "00")
            machine.shell("while systemctl -q is-active leddisp@ttyUSB0; do sleep 1; done")
            machine.shell("echo 1 > $plug")
        assert "second" in machine.shell("leddisp list")
        machine.shell("! dmesg | grep -E 'WARNING:|BUG:|Oops'")
    system.run("rm /etc/leddisp/tty*.conf; systemctl disable leddisp@ttyAMA0 leddisp@ttyUSB0")


def modules(system):
    return system.find("-path", "./usr/lib/modules/*/updates/*", "-name", "*.ko*")


@pytest.mark.xdist_group("clone")
def test_from_a_clone(tmp_path):
    system = roots.System("clone")
    host.run("git", "clone", f"file://{host.TOP}", tmp_path / "leddisp")
    system.put(tmp_path / "leddisp", "/root")
    system.run("cd /root/leddisp && make install")
    assert len(modules(system)) == len(kernels.MODULES)
    boot(system, tmp_path)

    system.run("cd /root/leddisp && make uninstall && ! getent group leddisp")
    assert system.find(*OURS) == set()
    host.remove(system.root)


@pytest.mark.xdist_group("package")
def test_from_the_package(tmp_path):
    work = host.CACHE / "package"
    if work.exists():
        host.remove(work)
    roots.copy_of_the_checkout(work)
    host.run(*roots.toolchain("trixie"), work / "scripts/packaging/build-deb.sh", "-aarm64", "-d")
    packages = list(work.glob("*.deb"))
    lintian(packages)

    system = roots.System("package")
    for deb in packages:
        system.put(deb, "/root")
    system.run("apt-get update && apt-get install -y --no-install-recommends /root/*.deb")
    assert len(modules(system)) == len(kernels.MODULES)
    boot(system, tmp_path)

    # A kernel upgrade, which on a Pi also rewrites the overlays' folder
    system.run("""rm /boot/firmware/overlays/*
        apt-get install -y --no-install-recommends -t trixie-backports \\
            linux-image-arm64 linux-headers-arm64""")
    assert len(modules(system)) == 2 * len(kernels.MODULES)
    assert (system.root / "boot/firmware/overlays/max7221.dtbo").exists()

    system.run("apt-get purge -y leddisp leddisp-dkms")
    assert system.find(*OURS) == set()
    host.remove(system.root)
