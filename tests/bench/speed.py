#!/usr/bin/python3
"""CPU time and memory of extracting, beside aubioonset (Debian's aubio-tools) on the same audio."""

import argparse
import os
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path

import soundfile  # type: ignore[import]

from common import add_common_options


@dataclass
class Cost:
    cpu_s: float
    megabytes: float


def measure(arguments: list[str]) -> Cost:
    """By GNU time, since a child of this process would start out with our own memory on its account."""
    timed = subprocess.run(["/usr/bin/time", "-f", "%U %S %M", *arguments], capture_output=True, text=True, check=True)
    user_s, system_s, kibibytes = map(float, timed.stderr.split()[-3:])
    return Cost(user_s + system_s, kibibytes * 1024 / 1e6)


def chain(recording: Path, rig: Path, ending: str) -> list[str]:
    return [
        "gst-launch-1.0",
        "-q",
        "filesrc",
        f"location={recording}",
        *"! bw64parse ! opaedetect ! tdoalocate".split(),
        f"rig={rig}",
        "!",
        *ending.split(),
    ]


def split_channels(recording: Path, folder: Path) -> list[str]:
    audio, rate = soundfile.read(recording, dtype="float32", always_2d=True)
    paths = [str(folder / f"channel-{channel + 1}.wav") for channel in range(audio.shape[1])]
    for path, samples in zip(paths, audio.T):
        soundfile.write(path, samples, rate, "PCM_24")
    return paths


def repeat_until(recording: Path, size_bytes: float, path: Path) -> float:
    """Writes the recording over and over as BW64, and returns the length of that in seconds."""
    audio, rate = soundfile.read(recording, dtype="int32", always_2d=True)
    repeats = int(size_bytes // (3 * audio.size)) + 1
    with soundfile.SoundFile(path, "w", rate, audio.shape[1], "PCM_24", format="RF64") as file:
        for _ in range(repeats):
            file.write(audio)
    with path.open("r+b") as header:
        header.write(b"BW64")
    return float(repeats * len(audio) / rate)


def print_row(name: str, duration_s: float, costs: list[Cost], peer_share: str) -> None:
    speed = duration_s / statistics.median(cost.cpu_s for cost in costs)
    print(f"| {name} | {speed:.0f} × | {peer_share} | {max(cost.megabytes for cost in costs):.0f} MB |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_common_options(parser)
    parser.add_argument("recording", type=Path)
    parser.add_argument("rig", type=Path)
    parser.add_argument(
        "--long", action="store_true", help="also repeat the recording into a 5 GB file, and extract that"
    )
    options = parser.parse_args()
    options.cache.mkdir(parents=True, exist_ok=True)
    os.environ["GST_PLUGIN_PATH"] = str(options.build / "gst")

    saving = f"objectmux ! filesink location={options.cache / 'speed.oas'}"
    each_channel = [
        "sh",
        "-ec",
        'for file; do aubioonset "$file"; done',
        "sh",
        *split_channels(options.recording, options.cache),
    ]
    jobs = {
        "`aubioonset` on each channel": each_channel,
        "Detecting and locating": chain(options.recording, options.rig, "fakesink"),
        "The same, through `objectmux` into a file": chain(options.recording, options.rig, saving),
    }
    # In turns, so that a busy moment of the machine hits all alike.
    rounds = [[measure(job) for job in jobs.values()] for _ in range(7)]
    print("| Work | Real time, on one core | Share of the peer's CPU time | Memory |\n|---|---|---|---|")
    for index, name in enumerate(jobs):
        share = statistics.median(costs[index].cpu_s / costs[0].cpu_s for costs in rounds)
        print_row(name, soundfile.info(options.recording).duration, [costs[index] for costs in rounds], f"{share:.2f}")
    if options.long:
        path = options.cache / "long.wav"
        duration_s = repeat_until(options.recording, 5e9, path)
        print_row(
            f"The same from 5 GB of BW64, {duration_s / 60:.0f} minutes",
            duration_s,
            [measure(chain(path, options.rig, saving))],
            "",
        )
        path.unlink()


if __name__ == "__main__":
    main()
