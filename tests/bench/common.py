"""Command-line options and the measurement of CPU time and memory, shared by the benchmarks."""

import argparse
import os
import re
import resource
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import IO

BUILD = Path(__file__).resolve().parents[2] / "build"


def add_common_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--build", type=Path, default=BUILD, help="the build folder")
    parser.add_argument(
        "--cache", type=Path, default=BUILD / "bench", help="where to keep the recordings that it makes"
    )


def command_in(build: Path) -> Path:
    return build / "gst" / "cli" / "objectaudio"


@dataclass
class Cost:
    cpu_s: float
    megabytes: float
    wall_s: float = 0


def measure(arguments: list[str], stdin: IO[bytes] | None = None) -> Cost:
    """Runs a command, and returns its CPU time, peak memory and elapsed time.

    GNU time measures the memory, because a direct child of this process would inherit this process's peak.
    """
    before, start_s = resource.getrusage(resource.RUSAGE_CHILDREN), time.monotonic()
    timed = subprocess.run(
        ["/usr/bin/time", "-f", "%M", *arguments], stdin=stdin, capture_output=True, text=True, check=True
    )
    after, wall_s = resource.getrusage(resource.RUSAGE_CHILDREN), time.monotonic() - start_s
    cpu_s = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Cost(cpu_s, int(timed.stderr.split()[-1]) * 1024 / 1e6, wall_s)


def cost_so_far(process: "subprocess.Popen[bytes]") -> Cost:
    """Returns the CPU time of all the threads of a running process, and its peak memory."""
    if process.poll() is not None:
        raise RuntimeError(f"It has stopped: {process.args!r}")
    folder = Path(f"/proc/{process.pid}")
    user_ticks, system_ticks = (folder / "stat").read_text().rpartition(")")[2].split()[11:13]
    (peak_kib,) = re.findall(r"VmHWM:\s*(\d+)", (folder / "status").read_text())
    return Cost((int(user_ticks) + int(system_ticks)) / os.sysconf("SC_CLK_TCK"), int(peak_kib) * 1024 / 1e6)
