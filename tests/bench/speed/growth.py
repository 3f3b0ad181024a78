"""How time and memory grow when a job is ten times as large, or ten times as long."""

import os
import sys
from collections.abc import Callable, Iterator

from common import Cost
from speed import aes67, programmes, serial, views
from speed.jobs import Job, in_turns, launch, print_table
from workloads import Match, Workloads

HEADS = "Ratio of their times | Memory"
# Writes the audio of a WAV file so many times over, after a header that gives no length.
REPEAT_WAV = """
import sys
data = open(sys.argv[1], "rb").read()
start = data.index(b"data") + 8
sys.stdout.buffer.write(data[:4] + b"\\xff" * 4 + data[8 : start - 4] + b"\\xff" * 4)
for _ in range(int(sys.argv[2])):
    sys.stdout.buffer.write(data[start:])
"""


def growth_row(name: str, small: Cost, large: Cost) -> list[str]:
    return [name, f"{large.cpu_s / small.cpu_s:.1f} ×", f"{small.megabytes:.0f} and {large.megabytes:.0f} MB"]


def tenfold(name: str, size: int, job_of: Callable[[int], Job], rounds: int) -> list[str]:
    """`name` has a place for both sizes."""
    results = in_turns([job_of(size), job_of(10 * size)], rounds)
    small, large = (Cost(runs.cpu_s(), runs.megabytes()) for runs in results)
    return growth_row(name.format(f"{size} and {10 * size}"), small, large)


def size_rows(work: Workloads) -> Iterator[list[str]]:
    short_s, match_s = work.short_s, 2 * work.short_s

    def objects_to(element: str) -> Callable[[int], Job]:
        return lambda count: launch(f"{work.objects(count, short_s)} ! {element}", short_s)

    def viewing(tenths: int) -> Job:
        width = round(views.WIDTH_PIXELS * (tenths / 10) ** 0.5 / 64) * 64
        return launch(views.cropping(work, views.still(work, width=width), width=width), short_s)

    cases: list[tuple[str, int, Callable[[int], Job]]] = [
        ("{} objects to 22.2", 64, objects_to("vbapdecode layout=22.2")),
        ("Locating, {} microphones", 12, lambda count: launch(work.stadium(count, match_s).locating(), match_s)),
        ("`produce`, {} microphones", 12, lambda count: programmes.producing(work, count, match_s)),
        ("`scenelevel`, {} objects", 64, objects_to("scenelevel")),
        ("`iamfenc`, {} objects", 64, objects_to("iamfenc")),
        ("`sadmenc`, {} objects", 6, lambda count: serial.encoding_objects(work, count)),
        ("`sadmdec`, {} objects", 6, lambda count: serial.decoding_objects(work, count)),
        ("`viewcrop`, to 608 × 342 and to 1920 × 1080", 1, viewing),
    ]
    for case in cases:
        yield tenfold(*case, work.rounds(3))
    receiving = (aes67.our_receiving_cost(aes67.noise_streams(count), short_s) for count in (1, 10))
    yield growth_row("`aes67src`, 8 and 80 channels", *receiving)
    yield growth_row("`aes67sink`, 8 and 80 channels", *(aes67.our_sending_cost(count, short_s) for count in (1, 10)))


def length_rows(work: Workloads) -> Iterator[list[str]]:
    def command_on(match: Match, command: str) -> Callable[[int], Job]:
        feeder = [sys.executable, "-c", REPEAT_WAV, str(match.recording)]
        line = f"objectaudio {command} -o {os.devnull}"
        return lambda repeats: Job(line, repeats * work.seconds, [*feeder, str(repeats)])

    def line_on(path: os.PathLike[str], line: str) -> Callable[[int], Job]:
        return lambda repeats: launch(line, repeats * work.seconds, ["cat", *[os.fspath(path)] * repeats])

    pipe, match = "fdsrc blocksize=65536", work.stadium()
    long_repeats = 1 if work.quick else 10
    cases = [
        ("`extract`", long_repeats, command_on(match, f"extract - --rig {match.rig}")),
        ("`produce`", long_repeats, command_on(work.feed(), f"produce - {work.production_options()}")),
        ("`scenelevel`", 1, line_on(work.programme(), f"{pipe} ! objectdemux ! scenelevel")),
        ("`iamfenc`", 1, line_on(work.programme(), f"{pipe} ! objectdemux ! iamfenc")),
        ("`iamfdec`", 1, line_on(work.iamf(), f"{pipe} ! iamfparse ! iamfdec")),
        ("`sadmenc`", 1, line_on(work.programme(), f"{pipe} ! objectdemux ! sadmenc")),
        ("`sadmdec`", 1, line_on(serial.serial_programme(work), f"{serial.raw_pcm('fdsrc')} ! sadmdec")),
    ]
    for name, repeats, job_of in cases:
        minutes = repeats * work.seconds / 60
        yield tenfold(f"{name}, {minutes:g} and {10 * minutes:g} minutes", repeats, job_of, 1)


def print_sizes(work: Workloads) -> None:
    print_table(f"Small and large job | {HEADS}", size_rows(work))


def print_lengths(work: Workloads) -> None:
    print_table(f"Short and long job, through a pipe | {HEADS}", length_rows(work))
