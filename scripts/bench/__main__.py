# SPDX-License-Identifier: GPL-2.0
"""The measurements, and their targets."""

import statistics
from functools import partial
from typing import Callable, Sequence

from vpi.chips import BareMatrix, Max7221, Mm5450
from vpi.panels import ChipPanel, Digits, Mm5450Digits, Modules, Outputs, Scanned

from .bed import RIG, SELECTS, SPIDEV, Bed, WrongPicture, check_shown, fewest_latches, file
from .profile import profile

GLYPHS = dict(zip(" 0123456789", bytes.fromhex("00 3f 06 5b 4f 66 6d 7d 07 7f 6f")))
TEXT = b"The quick brown fox jumps over the dog. "
BAUD = 115200


def report(what: str, value: float, note: str = "") -> None:
    figure = f"{value:,.0f}" if value >= 100 or value == int(value) else f"{value:.2f}"
    print(f"  {what:<52}{figure:>11}  {note}".rstrip(), flush=True)


def target(what: str, value: float, least: float = 0, most: float = float("inf")) -> None:
    bound = f"at least {least:,g}" if least else f"at most {most:,.10g}"
    report(what, value, f"{'met' if least <= value <= most else 'MISSED'}: {bound}")


def report_profile(bed: Bed, work: Callable[[], object], times: int = 1) -> None:
    for part, instructions in profile(bed, work).items():
        report(f"profile: {part}", instructions / times)


def states_of(panel: ChipPanel, frames: Sequence[bytes]) -> list[Outputs]:
    by_frame = {panel.pack(panel.see(latch.outputs)): latch.outputs for latch in panel.chip.latches}
    return [by_frame[frame] for frame in frames]


def compare(bed: Bed, ours: ChipPanel, cost: float, theirs: ChipPanel, frames: Sequence[bytes],
            luma: Callable[[], int], cheaper: float, over_floor: float) -> list[bytes]:
    """Take luma and the floor through the same frames. Returns the floor's writes."""
    steps, states = len(frames) - 1, states_of(ours, frames)
    bed.watch(theirs)
    luma_cost = luma() / steps
    check_shown("luma", theirs, frames[1:])
    luma_latches = len(theirs.chip.latches) // steps

    bed.meter.loop(SPIDEV, fewest_latches([theirs.chip.outputs(), states[0]]))
    theirs.chip.latches.clear()
    latches = fewest_latches(states)
    floor = bed.meter.loop(SPIDEV, latches)[0] / steps
    check_shown("the floor", theirs, frames[1:])

    report("leddisp, instructions", cost)
    report("luma.led_matrix", luma_cost, f"{luma_latches} latches")
    report("the floor", floor)
    target("times cheaper than luma", luma_cost / cost, least=cheaper)
    target("times the floor", cost / floor, most=over_floor)
    return latches


def counter(bed: Bed) -> None:
    print("A counter on 8 digits, an update")
    ours, theirs = (Digits(Max7221(1, SELECTS[name])) for name in ("spi0.0", "spidev"))
    texts = [f"{n:8}" for n in range(12345000, 12346001)]
    frames = [bytes(GLYPHS[char] for char in text) for text in texts]
    message = file("spi0.0", "message")
    bed.follow("spi0.0", ours)
    bed.ops.write(message, texts[0])
    before = len(ours.chip.latches)
    cost = bed.meter.loop(message, [text.encode() for text in texts[1:]])[0] / 1000
    sent = len(ours.chip.latches) - before
    bed.ops.write(message, texts[-1])
    again = len(ours.chip.latches) - before - sent
    check_shown("leddisp", ours, frames)

    least = compare(bed, ours, cost, theirs, frames,
                    partial(bed.luma.count, texts[1:]), 15, 1.5)
    target("latches for 1,000 updates", sent, most=len(least))
    target("latches for an unchanged frame", again, most=0)
    report_profile(bed, partial(bed.meter.loop, message, [t.encode() for t in texts[1:101]]), 100)


def scroll_steps(bed: Bed, name: str, panel: ChipPanel, text: bytes, steps: int,
                 step_ms: int) -> tuple[float, list[bytes]]:
    """The cost of a step, and the frames from the first on."""
    bed.follow(name, panel)
    bed.ops.write(file(name, "scroll_step_ms"), step_ms)
    cost = bed.meter.watch(file(name, "message"), text, (steps + 0.5) * step_ms / 1000, b"\n")

    # Frames are told from half-sent ones by being their forerunner, moved a pixel
    seen = [frame for _, frame in panel.history()]
    stride = len(seen[0]) // 8
    keep = int.from_bytes((b"\x7f" + b"\xff" * (stride - 1)) * 8, "big")
    chains: dict[int, list[bytes]] = {}
    for frame in seen:
        bits = int.from_bytes(frame, "big")
        chains[bits & keep] = [*chains.get(bits >> 1 & keep, []), frame]
    frames = max(chains.values(), key=len)
    if len(frames) != steps + 1:
        raise WrongPicture(f"{name} made {len(frames) - 1} steps, not {steps}")
    return cost / steps, frames


def modules(name: str, chips: int, wiring: str = "fc16", degrees: int = 0) -> Modules:
    return Modules(Max7221(chips, SELECTS[name]), wiring, degrees, first_chip_left=True)


def scroll(bed: Bed, wiring: str, degrees: int, orientation: int) -> None:
    print(f"Text scrolling on 4 {wiring} modules (luma's block_orientation={orientation}), a step")
    ours, theirs = (modules(name, 4, wiring, degrees) for name in (f"{wiring}-4", "spidev"))
    cost, frames = scroll_steps(bed, f"{wiring}-4", ours, TEXT, 160, 10)
    sent = len(ours.chip.latches)
    strip = b"".join(frame[4 * y:4 * y + 4] for y in range(8) for frame in frames[::32])
    least = compare(bed, ours, cost, theirs, frames,
                    partial(bed.luma.scroll, orientation, 192, strip), 3, 1.15)
    dark = (bytes(8),) * 4
    ends = [fewest_latches([dark, state]) for state in states_of(ours, [frames[0], frames[-1]])]
    target("latches, from dark to dark", sent, most=len(least) + sum(map(len, ends)))
    report_profile(bed, partial(bed.meter.watch, file(f"{wiring}-4", "message"), TEXT, 0.205,
                                b"\n"), 20)


def scaling(bed: Bed) -> None:
    print("Longer chains and messages, a scroll step")
    short, long = (scroll_steps(bed, "fc16-4", modules("fc16-4", 4), text, 160, 10)[0]
                   for text in (TEXT, TEXT * 100))
    each = {4: long / 4}
    for chips, steps in ((32, 40), (256, 8)):
        name = f"fc16-{chips}"
        cost, _ = scroll_steps(bed, name, modules(name, chips), TEXT * 100, steps, 50)
        each[chips] = cost / chips
    for chips, cost in each.items():
        report(f"{chips} modules, instructions for each", cost)
    target("dearest over cheapest", max(each.values()) / min(each.values()), most=1.2)
    target("4000-byte over 40-byte message", long / short, most=1.01)


def memory(bed: Bed) -> None:
    print("Memory, KiB")
    parts = bed.meter.kernel_memory(["leddisp", "max7221", "n_leddisp"], "spi0.0")
    for name, size in parts.items():
        report(name, round(size / 1024))
    target("in all", round(sum(parts.values()) / 1024), most=180)
    report("luma.led_matrix, resident", round(bed.meter.luma_memory() / 1024))


def serial(bed: Bed, protocol: str, name: str, panel: ChipPanel, commands: Sequence[bytes]) -> None:
    """The commands are sent round and round; the first changes a display that the last left."""
    print(f"{protocol} on {name.removeprefix('slow-')}")
    master, device = bed.ttys.open_pty()
    port = f"/sys/class/leddisp-port/pts{device[9:]}"
    bed.follow(name, panel)
    bed.ttys.attach(device, port, False, {"display": name, "timeout_ms": 0, "protocol": protocol})
    bed.meter.loop(master, commands)
    last = panel.frame()

    panel.chip.latches.clear()
    bed.ops.write(f"{RIG}/stamps", 1)
    start = bed.meter.loop(master, commands[:1])[1]
    target("idle: instructions to the first latch", panel.chip.latches[0].time - start, most=100000)
    report(f"idle: to the last of {len(panel.chip.latches)}", panel.chip.latches[-1].time - start)

    bed.ops.write(f"{RIG}/stamps", 0)
    bed.meter.loop(master, commands)
    report_profile(bed, partial(bed.meter.send, master, commands[0]))

    rounds = BAUD // 10 // len(b"".join(commands))
    bed.ops.play((f"{RIG}/bus_slow", 1), (f"{RIG}/stamps", 1))
    before = bed.ttys.counters(port)["commands"]
    start, end = bed.meter.stream(master, b"".join(commands) * rounds, BAUD)
    done = bed.ttys.counters(port)["commands"] - before
    if panel.frame() != last:
        raise WrongPicture(f"{protocol} ended on {panel.frame().hex()}, not {last.hex()}")
    report("115200 baud, 10 kHz bus: commands a second", done / (end - start) * 1e9)
    target("commands lost", rounds * len(commands) - done, most=0)
    report("ms from the last byte to the last latch", (panel.chip.latches[-1].time - end) / 1e6)
    bed.ops.play((f"{RIG}/bus_slow", 0), (f"{RIG}/stamps", 0))
    bed.ttys.close_all()


def scan(bed: Bed) -> None:
    print("The 7x5 at 200 Hz")
    matrix, frame = BareMatrix(), file("led-matrix", "frame")
    picture = bytes.fromhex("f8 00 80 c0 e0 f0 a8")
    bed.watch(Scanned(matrix))
    cost = bed.meter.watch(frame, picture, 1, bytes(7))
    if not 200 * 7 <= len(matrix.pulses) <= 201 * 7:
        raise WrongPicture(f"{len(matrix.pulses)} rows were lit in a second")
    target("instructions a second", cost, most=20e6)

    matrix.pulses.clear()
    bed.ops.play((f"{RIG}/stamps", 1), (frame, picture), 1, (frame, bytes(7)), 0.1,
                 (f"{RIG}/stamps", 0))
    times = [statistics.mean(pulse.end - pulse.start for pulse in matrix.pulses if pulse.row == row)
             for row in range(7)]
    target("spread of the row times, per cent", 100 * (max(times) / min(times) - 1), most=2)
    target("timer interrupts in 10 s of dark", bed.ops.count_timers("matrix_scan", 10), most=0)


def idle(bed: Bed) -> None:
    print("Idle with text, refresh_ms 0")
    bed.ops.write(file("spi0.0", "message"), "12.34")
    target("wake-ups in 60 s", bed.ops.count_timers("leddisp_timer", 60), most=0)


def main() -> None:
    bed = Bed()
    with bed.machine:
        memory(bed)
        bed.load()
        counter(bed)
        scroll(bed, "fc16", 0, 90)
        scroll(bed, "generic", 180, 0)
        scaling(bed)
        digits, matrix = Digits(Max7221(2, SELECTS["slow-digits"])), modules("slow-matrix", 4)
        serial(bed, "bifc", "slow-digits", digits, [b"%X%X" % (n % 16, n % 7) for n in range(48)])
        serial(bed, "bif-rl", "slow-mm5450", Mm5450Digits(Mm5450(SELECTS["slow-mm5450"])),
               [bytes([n % 4 * 16 + n % 7]) for n in range(48)])
        for protocol in ("bifq1", "bifq2"):
            serial(bed, protocol, "slow-matrix", matrix,
                   [b"%d%d" % (n % 4, n % 7) for n in range(48)])
        serial(bed, "c10607", "slow-digits", digits, [b"#%05d@" % (n * 1111) for n in range(48)])
        scan(bed)
        idle(bed)


main()
