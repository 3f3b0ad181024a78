"""Rendering, guarding and locating from files, beside the yardstick and aubio."""

import filecmp
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import soundfile  # type: ignore[import]

from speed.jobs import Job, in_turns, launch, print_table
from workloads import Workloads


def print_in_yardsticks(work: Workloads, subject: str, lines: dict[str, str], seconds: int, rounds: int) -> None:
    jobs = [launch(work.yardstick(), work.seconds), *(launch(line, seconds) for line in lines.values())]
    results = in_turns(jobs, work.rounds(rounds))
    rows = (
        [name, runs.speed(), f"{runs.times_as_fast_as(results[0]):#.3g}", runs.memory()]
        for name, runs in zip(["The yardstick", *lines], results)
    )
    print_table(f"{subject} | Real time | Yardsticks | Memory", rows)


def print_pipelines(work: Workloads) -> None:
    lines = {
        "Reading 64 objects, and no more": work.objects(),
        "64 objects to 22.2": f"{work.objects()} ! vbapdecode layout=22.2",
        "The same, wide and diffuse": f"{work.objects(wide=True)} ! vbapdecode layout=22.2",
        "64 objects to third order": f"{work.objects()} ! ambiencode",
        "Third order to 22.2": f"{work.field()} ! vbapdecode layout=22.2",
        "Third order to binaural": f"{work.field()} ! binauraldecode",
    }
    print_in_yardsticks(work, "From a file", lines, work.seconds, 9)


def print_guard(work: Workloads) -> None:
    limit = "clipguard mode=limit layouts=stereo,5.1,7.1.4,22.2"
    points, wide = work.objects(64, work.short_s), work.objects(64, work.short_s, wide=True)
    lines = {
        "`clipguard`": f"{points} ! clipguard",
        "`clipguard true-peak=true`": f"{points} ! clipguard true-peak=true",
        "`clipguard mode=limit`, with four layouts": f"{points} ! {limit}",
        "The same, with `worst-case=none`": f"{points} ! {limit} worst-case=none",
        "`clipguard mode=limit`, with four layouts, wide and diffuse": f"{wide} ! {limit}",
    }
    print_in_yardsticks(work, "64 objects", lines, work.short_s, 5)


def aubio(recording: Path, folder: str) -> Job:
    """Splits a recording into the folder, and returns the job that runs aubioonset on each channel."""
    audio, rate_hz = soundfile.read(recording, dtype="float32")
    for channel, samples in enumerate(audio.T):
        soundfile.write(f"{folder}/{channel}.wav", samples, rate_hz, "PCM_24")
    return Job(f"sh -ec 'for file in {folder}/*.wav; do aubioonset $file; done'", len(audio) / rate_hz)


def print_locating(work: Workloads) -> None:
    def rows() -> Iterator[list[str]]:
        for name, flawed in (("The tidy model", False), ("With a match day's flaws", True)):
            match = work.stadium(flawed=flawed)
            with tempfile.TemporaryDirectory(dir=work.folder) as folder:
                jobs = [launch(line, work.seconds) for line in (match.locating(), work.yardstick())]
                ours, yardstick, peer = in_turns([*jobs, aubio(match.recording, folder)], work.rounds(9))
            sticks, lead = ours.times_as_fast_as(yardstick), ours.times_as_fast_as(peer)
            yield [name, ours.speed(), f"{sticks:.2f}", ours.memory(), peer.speed(), f"{lead:.1f}"]

    print_table("12 microphones | Real time | Yardsticks | Memory | `aubioonset` | Times as fast as that", rows())


def print_cores(work: Workloads) -> None:
    first, second, *_ = sorted(os.sched_getaffinity(0))
    outputs = [work.folder / f"extracted-{number}.oas" for number in range(2)]

    def row(seconds: int) -> list[str]:
        match = work.stadium(12, seconds)
        line = f"taskset -c {{}} objectaudio extract {match.recording} --rig {match.rig} -o {{}}"
        side_by_side = f"sh -c '{line.format(first, os.devnull)} & {line.format(second, os.devnull)}; wait'"
        lines = [line.format(first, outputs[0]), line.format(f"{first},{second}", outputs[1]), side_by_side]
        one, *others = in_turns([Job(each, seconds) for each in lines], work.rounds(7))
        gain, apart = (median(a.wall_s / b.wall_s for a, b in zip(one.costs, runs.costs)) for runs in others)
        is_same = filecmp.cmp(outputs[0], outputs[1], False)
        return [f"{seconds} s", f"{gain:.2f} ×", f"{2 * apart:.2f} ×", "The same" if is_same else "DIFFERENT"]

    heads = "`extract` on two cores | Against one core | Two separate jobs gain | Its scene"
    print_table(heads, map(row, (work.seconds, 5 * work.seconds)))
