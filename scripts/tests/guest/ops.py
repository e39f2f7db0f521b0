# SPDX-License-Identifier: GPL-2.0
"""Runs in the guest: files, modules, overlays and the kernel's log."""

import ctypes
import os
import select
import threading
import time
from os import listdir, readlink, sched_setaffinity  # noqa: F401
from time import sleep

RIG = "/sys/kernel/debug/rig"
DISPLAYS = "/sys/class/leddisp"
FINIT_MODULE, DELETE_MODULE, REBOOT = 273, 106, 142

libc = ctypes.CDLL(None, use_errno=True)
kmsg = os.open("/dev/kmsg", os.O_RDONLY | os.O_NONBLOCK)
lead_in = 0


def syscall(*args):
    if libc.syscall(*args) < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


def write(path, value):
    """One write(). What is not bytes is written as echo would."""
    fd = os.open(path, os.O_WRONLY | (os.O_CREAT | os.O_TRUNC if path[:5] == "/tmp/" else 0))
    try:
        return os.write(fd, value if isinstance(value, bytes) else f"{value}\n".encode())
    finally:
        os.close(fd)


def read(path):
    with open(path, "rb", buffering=0) as file:
        return file.read()


def attempt(path, value):
    """A write whose errno, or 0, is the result."""
    try:
        write(path, value)
    except OSError as error:
        return error.errno
    return 0


def shell(command):
    """The exit status and the output."""
    status = os.system(f"({command}) >/tmp/output 2>&1 </dev/null")
    return os.waitstatus_to_exitcode(status), read("/tmp/output").decode()


def wait(condition, seconds=60):
    end = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > end:
            raise TimeoutError(f"waited {seconds} s")
        sleep(0.005)


def set_lead_in(seconds):
    global lead_in
    lead_in = seconds


def play(*steps):
    """Each step is seconds to sleep, or a path and what to write. Returns when each ended."""
    times = []
    if lead_in:
        sleep(lead_in)
    for step in steps:
        if isinstance(step, tuple):
            (os.write if isinstance(step[0], int) else write)(*step)
        else:
            sleep(step)
        times.append(time.monotonic_ns())
    return times


def follow(path, *steps):
    """Play the steps while a thread polls the file. Returns each change and when it came."""
    fd, (stop, stopper), seen = os.open(path, os.O_RDONLY), os.pipe(), []
    os.read(fd, 64)

    def listen():
        while select.select([stop], [], [fd])[2]:
            try:
                seen.append((time.monotonic_ns(), os.pread(fd, 64, 0).decode().strip()))
            except OSError as error:
                seen.append((time.monotonic_ns(), error.errno))
                return

    thread = threading.Thread(target=listen)
    thread.start()
    try:
        start, *_ = play(0.01, *steps, 0.01)
    finally:
        os.close(stopper)
        thread.join()
        os.close(stop)
        os.close(fd)
    return [((when - start) / 1e9, value) for when, value in seen]


def hog(priority, seconds, times, first, last):
    """Spin as a real-time task between two writes, with pauses that differ so that it starts at
    any phase. The pauses spin too, since a guest that idles in the host's time wakes late.
    """
    def spin(seconds):
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            pass

    write(*first)
    for number in range(times):
        spin(0.001 + number * 0.00013)
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(priority))
        spin(seconds)
        os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
    write(*last)
    spin(seconds)


def put_font(name, data):
    os.makedirs("/lib/firmware/leddisp", exist_ok=True)
    with open(f"/lib/firmware/leddisp/{name}.psf", "wb") as file:
        file.write(data)


def insmod(*names, parameters=""):
    for name in names:
        with open(f"/opt/ko/{name}.ko", "rb") as file:
            syscall(FINIT_MODULE, file.fileno(), parameters.encode(), 0)


def rmmod(*names):
    for name in names:
        syscall(DELETE_MODULE, name.replace("-", "_").encode(), os.O_NONBLOCK)


def power_off():
    syscall(REBOOT, 0xfee1dead, 0x28121969, 0x4321fedc, None)


def load(blob, refresh_ms):
    write(f"{RIG}/overlay", blob)
    if refresh_ms is not None:
        set_refresh(refresh_ms)


def set_refresh(ms):
    for name in listdir(DISPLAYS):
        if os.path.exists(f"{DISPLAYS}/{name}/refresh_ms"):
            write(f"{DISPLAYS}/{name}/refresh_ms", ms)


def reset():
    for knob in ("bus_broken", "bus_spared", "bus_slow", "unload"):
        write(f"{RIG}/{knob}", 0)
    assert not listdir(DISPLAYS)


def warnings():
    """What the kernel has logged since the last call, at the level of a warning or worse."""
    lines = []
    while True:
        try:
            head, _, text = os.read(kmsg, 8192).decode(errors="replace").partition(";")
        except BlockingIOError:
            return lines
        if int(head.split(",")[0]) <= 4:
            lines.append(text.split("\n")[0])


def leaks():
    """kmemleak reports what is 5 s old, and unchanged since the scan before."""
    end = time.monotonic() + 5
    write("/sys/kernel/debug/kmemleak", b"scan")
    sleep(max(0, end - time.monotonic()))
    write("/sys/kernel/debug/kmemleak", b"scan")
    return read("/sys/kernel/debug/kmemleak").decode()[:6000]


def fail_each_allocation(path, value, *undo):
    """Write again and again, with one more allocation working each time. Returns the errnos.

    The steps that undo the write are played first, and after each success but the last.
    """
    write("/sys/kernel/debug/failslab/ignore-gfp-wait", 0)
    write("/sys/kernel/debug/failslab/cache-filter", 1)
    write("/sys/kernel/debug/failslab/verbose", 0)
    nth = os.open("/proc/self/fail-nth", os.O_RDWR)
    target = os.open(path, os.O_WRONLY)
    errors, left = [], 0
    play(*undo)
    while not left:
        os.write(nth, b"%d" % (len(errors) + 1))
        try:
            os.pwrite(target, value.encode(), 0)
            errors.append(0)
        except OSError as error:
            errors.append(error.errno)
        left = int(os.pread(nth, 16, 0))
        os.write(nth, b"0")
        if not left and not errors[-1]:
            play(*undo)
    os.close(nth)
    os.close(target)
    return errors


def count_timers(function, seconds):
    """How many hrtimers with this callback run out within some seconds."""
    tracing = "/sys/kernel/debug/tracing"
    event = f"{tracing}/events/timer/hrtimer_expire_entry"
    write(f"{event}/filter", f"function.function == {function}")
    os.close(os.open(f"{tracing}/trace", os.O_WRONLY | os.O_TRUNC))
    play((f"{event}/enable", 1), seconds, (f"{event}/enable", 0))
    return read(f"{tracing}/trace").count(function.encode())
