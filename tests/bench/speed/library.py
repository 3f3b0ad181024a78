"""The renderers without GStreamer, beside OpenBLAS and the processor's peak rate."""

import json
import os
import subprocess
from pathlib import Path
from statistics import median

from speed.jobs import launch, print_table
from workloads import Workloads

FRAME_S, FRAME_SAMPLES = 0.02, 960
# The values of OPENBLAS_CORETYPE to try, each with the flag in /proc/cpuinfo that it requires.
CORE_TYPES = {
    "Nehalem": "sse4_2",
    "Sandybridge": "avx",
    "Haswell": "avx2",
    "Zen": "avx2",
    "SkylakeX": "avx512vl",
    "Cooperlake": "avx512_bf16",
}
# For each job in library.cpp: its row, and the fewest multiplications that it needs per sample. A moving object needs
# two (a gain and its slope) for each output that it reaches, and a fixed matrix one for each input and output.
JOBS = {
    "objects_to_22_2/64": ("64 moving objects to 22.2", 64 * 4 * 2),
    "objects_to_22_2/640": ("640 of them", 640 * 4 * 2),
    "objects_to_third_order/64": ("64 moving objects to third order", 64 * 16 * 2),
    "objects_to_third_order/640": ("640 of them", 640 * 16 * 2),
    "third_order_to_22_2": ("Third order to 22.2", 16 * 22),
    "third_order_to_binaural": ("Third order to binaural", 0),
    "sgemm": ("OpenBLAS's `sgemm`, 16 to 22, with its fastest kernels", 16 * 22),
}
PEAK_PRODUCTS = 768**3


def library_times_s(build: Path, pattern: str, core_type: str | None = None) -> dict[str, float]:
    options = [f"--benchmark_filter={pattern}", "--benchmark_format=json", "--benchmark_min_time=0.2"]
    settings = {"OPENBLAS_NUM_THREADS": "1"} | ({"OPENBLAS_CORETYPE": core_type} if core_type else {})
    said = subprocess.check_output([build / "tests" / "library-speed", *options], env=os.environ | settings)
    return {each["name"]: each["cpu_time"] / 1e9 for each in json.loads(said)["benchmarks"]}


def measure_round(work: Workloads) -> dict[str, float]:
    """Returns the CPU time of each job for one frame."""
    flags = Path("/proc/cpuinfo").read_text().split()
    times_s = library_times_s(work.build, "order|22_2")
    times_s["yardstick"] = launch(work.yardstick(), work.seconds).run().cpu_s * FRAME_S / work.seconds
    cores: list[str | None] = [core for core, flag in CORE_TYPES.items() if flag in flags]
    peers = [library_times_s(work.build, "sgemm|peak", core) for core in cores or [None]]
    return times_s | {name: min(peer[name] for peer in peers) for name in ("sgemm", "peak_rate")}


def print_library(work: Workloads) -> None:
    rounds = [measure_round(work) for _ in range(work.rounds(9))]
    rows = []
    for name, (label, products) in JOBS.items():
        of_peak = median(products * FRAME_SAMPLES / each[name] * each["peak_rate"] / PEAK_PRODUCTS for each in rounds)
        speed = FRAME_S / median(each[name] for each in rounds)
        yardsticks = median(each["yardstick"] / each[name] for each in rounds)
        rows.append([label, f"{speed:.0f} ×", f"{yardsticks:.1f}", f"{of_peak:.0%}" if products else ""])
    print_table("The library alone | Real time | Yardsticks | Of the processor's peak", rows)
