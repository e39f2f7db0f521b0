# SPDX-License-Identifier: GPL-2.0
"""A board in QEMU, with its UARTs and its pins."""

import contextlib
import fcntl
import json
import os
import select
import socket
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import Any, Callable, Iterator, Mapping, Optional, Sequence

from . import qemu, userland
from .boards import PI3, Board
from .kernels import Kernel
from .panels import Panel
from .pins import Pins

COMMAND_LINE = "pty.legacy_count=0 loglevel=1"

# A counted clock runs on while any CPU does, so work on a second CPU would steal time
ONE_CPU = "isolcpus=1-3 irqaffinity=0 workqueue.unbound_cpus=0"

# Work that only costs time. A clock that counts gets the kernel as it is, for the benchmark's sake.
QUICK = "cryptomgr.notests lsm=capability audit=0"

# A guest that is silent for so long hangs. On a busy host, a boot alone can take over a minute.
HANG_SECONDS = 300

PIN_EVENT = "memory_region_ops_write"

# The trace never reaches the disk: QEMU waits while this much of it is unread
TRACE_BYTES = 1 << 20
# QEMU ends with us, or when its error output passes this size
CONFINED = ["setpriv", "--pdeathsig", "KILL", "prlimit", f"--fsize={16 << 20}", "--core=0"]

# An overlay's source that puts spi-gpio on the pins of spi0, for a test of single edges
BIT_BANGED = """&spi0 {
    compatible = "spi-gpio"; sck-gpios = <&gpio 11 0>; mosi-gpios = <&gpio 10 0>; };"""

CLOCKS = {
    # The host's time, with the four CPUs taking turns
    "real": ["-accel", "tcg,thread=single"],
    # The host's time, with the CPUs truly in parallel
    "parallel": ["-accel", "tcg,thread=multi"],
    # A nanosecond an instruction; idle time passes as on the host
    "paced": ["-icount", "shift=0,sleep=on"],
    # A nanosecond an instruction; idle time is skipped. Timing repeats exactly.
    "counted": ["-icount", "shift=0,sleep=off"],
}


class GuestError(Exception):
    """The guest died or did not answer; the text holds its console's last words."""


class Machine:
    """On a Pi 3 the console is ttyS1; the other UART, ttyAMA0, is free for a decoder."""

    patience = 60.0  # seconds; an emulator whose monitor is silent for longer is killed

    def __init__(self, kernel: Kernel, files: Mapping[str, Path], flavour: str = "shell",
                 overlays: Sequence[bytes] = (), panels: Sequence[Panel] = (),
                 clock: str = "real", initramfs: Optional[Path] = None,
                 arguments: str = "", uart_pty: bool = False, board: Board = PI3) -> None:
        self.pins = Pins()
        self._log_readers: list[Callable[[bytes], None]] = [
            lambda lines: self.pins.feed(board.as_pi3(lines))]
        self._partial_line = b""
        self.lock = threading.RLock()  # guards the pins and all that is wired to them
        self.transcript = b""
        self._unread = b""
        self.wire(*panels)

        self._scratch = tempfile.TemporaryDirectory(prefix="leddisp-vpi-")
        scratch = Path(self._scratch.name)
        own = {f"modules/{n}-{ko.name}": ko for n, ko in enumerate(kernel.modules)}
        initramfs = initramfs or userland.initramfs(flavour, {**own, **files}, scratch, board.arch)

        if "-icount" in CLOCKS[clock] and board is PI3:
            arguments += f" {ONE_CPU}"
        if clock != "counted":
            arguments += f" {QUICK}"

        self._trace, trace = os.pipe()
        fcntl.fcntl(trace, fcntl.F_SETPIPE_SZ, TRACE_BYTES)
        os.set_blocking(self._trace, False)
        pairs = {name: socket.socketpair() for name in ("uart", "console", "monitor", "usb")}
        self.uart, self.console, self._qmp, self.usb = (ours for ours, _ in pairs.values())
        command = [*qemu.command(board.emulator), *board.options, *CLOCKS[clock], "-nodefaults",
                   "-display", "none", "-no-reboot", "-kernel", str(kernel.image),
                   "-initrd", str(initramfs),
                   "-append", f"{board.arguments} {COMMAND_LINE} {arguments}",
                   "-trace", PIN_EVENT, "-D", f"/dev/fd/{trace}", "-mon", "monitor,mode=control"]
        if tree := board.tree(kernel, overlays):
            (scratch / "tree.dtb").write_bytes(tree)
            command += ["-dtb", str(scratch / "tree.dtb")]
        # A CPU that the kernel does not start would spin
        if "maxcpus=1" in arguments and "raspi3b" in board.options:
            command += ["-global", "bcm2837.enabled-cpus=1"]
        for name in board.serial:
            command += ["-serial", f"chardev:{name}"]
        for name, (_, theirs) in pairs.items():
            command += ["-chardev", "pty,id=uart" if name == "uart" and uart_pty
                        else f"socket,id={name},fd={theirs.fileno()}"]
        with open(scratch / "qemu.log", "w") as log:
            self._qemu = subprocess.Popen(
                [*CONFINED, *command], stdin=subprocess.DEVNULL,
                stdout=log, stderr=log, start_new_session=True,
                pass_fds=[trace, *(theirs.fileno() for _, theirs in pairs.values())])
        os.close(trace)
        for _, theirs in pairs.values():
            theirs.close()

        self._reader = threading.Thread(target=self._follow_trace, daemon=True)
        self._reader.start()
        self._monitor = self._qmp.makefile("rw")
        self.monitor("qmp_capabilities")

    def __enter__(self) -> "Machine":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._qemu.kill()
        self._qemu.wait()
        self._reader.join()
        os.close(self._trace)
        self._scratch.cleanup()

    def _follow_trace(self) -> None:
        while select.select([self._trace], [], []) and self.sync():
            time.sleep(0.002)  # fewer, larger reads

    def sync(self) -> bool:
        """Catch up with all that the guest has done so far. False once QEMU is gone."""
        with self.lock:
            try:
                trace = os.read(self._trace, TRACE_BYTES)
            except BlockingIOError:
                return True
            lines, _, self._partial_line = (self._partial_line + trace).rpartition(b"\n")
            for reader in self._log_readers:
                reader(lines)
            return bool(trace)

    def wire(self, *panels: Panel) -> None:
        with self.lock:
            self.pins.wire(*(part for panel in panels for part in panel.parts))

    def look(self, panel: Panel) -> bytes:
        with self.lock:
            self.sync()
            return panel.frame()

    def until(self, probe: Callable[[], Any], wanted: Any = True, seconds: float = 10) -> Any:
        """Wait for probe() to give what is wanted. Returns what it gave last."""
        end = time.monotonic() + seconds
        while True:
            self.sync()
            found = probe()
            if found == wanted or time.monotonic() > end:
                return found
            time.sleep(0.01)

    def uart_output(self) -> bytes:
        """What ttyAMA0 has sent since the last call."""
        try:
            return self.uart.recv(1 << 20, socket.MSG_DONTWAIT)
        except BlockingIOError:
            return b""

    def monitor(self, command: str, **arguments: object) -> Any:
        """Run a QMP command."""
        self._qmp.settimeout(self.patience)
        try:
            print(json.dumps({"execute": command, "arguments": arguments}), file=self._monitor,
                  flush=True)
            for line in self._monitor:
                reply = json.loads(line)
                if "error" in reply:
                    raise GuestError(reply["error"])
                if "return" in reply:
                    return reply["return"]
        except TimeoutError:
            self._qemu.kill()
            raise self._failure("QEMU hung, and was killed") from None
        except OSError:
            pass
        raise self._failure("QEMU has ended")

    def _log(self, stepping: bool) -> None:
        state, items = ("on", "exec,nochain,") if stepping else ("off", "")
        for line in (f"one-insn-per-tb {state}", f"log {items}trace:{PIN_EVENT}"):
            self.monitor("human-monitor-command", **{"command-line": line})

    @contextlib.contextmanager
    def stepping(self, reader: Callable[[bytes], None]) -> Iterator[None]:
        """Meanwhile the reader gets whole lines of QEMU's log, one for each instruction."""
        self._log_readers.append(reader)
        self._log(True)
        yield
        self._log(False)
        with self.lock:
            self.sync()
            self._log_readers.remove(reader)

    def expect(self, text: bytes, seconds: float = HANG_SECONDS) -> bytes:
        """Read the console up to this text, and return what came before it."""
        end = time.monotonic() + seconds
        while text not in self._unread:
            # The emulator would spin until the time is up
            if b"System halted" in self._unread:
                raise self._failure("the guest has halted")
            if not select.select([self.console], [], [], max(0, end - time.monotonic()))[0]:
                self.monitor("query-status")  # is it the guest that hangs, or QEMU?
                raise self._failure(f"no {text!r} within {seconds} s")
            data = self.console.recv(65536)
            if not data:
                raise self._failure("QEMU has ended")
            self._unread += data
            self.transcript = self.transcript[-65536:] + data
        before, _, self._unread = self._unread.partition(text)
        self.sync()
        return before

    def unread(self) -> bytes:
        """Take what expect() has read beyond its text."""
        rest, self._unread = self._unread, b""
        return rest

    def shell(self, command: str, seconds: float = HANG_SECONDS) -> str:
        """Run a command at the guest's shell prompt. It must succeed."""
        # Not "<", with which bash marks the echo of a line that is wider than its terminal
        self.console.sendall(f"echo '@'begin; {command}; echo $?'@'end\n".encode())
        self.expect(b"@begin", seconds)
        output = self.expect(b"@end", seconds).decode(errors="replace").replace("\r", "")
        output, _, status = output.rpartition("\n")
        if status != "0":
            raise self._failure(f"{command!r} failed")
        return output.strip("\n")

    def _failure(self, why: str) -> GuestError:
        log = Path(self._scratch.name, "qemu.log").read_text(errors="replace")[-8000:]
        return GuestError(f"{why}\n{log}{self.transcript[-8000:].decode(errors='replace')}")
