"""Runs jobs in turn, and prints their costs as Markdown tables."""

import shlex
import subprocess
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from common import Cost, measure


@dataclass
class Job:
    """A command line, the length of what it processes, and the command, if any, that writes its standard input."""

    line: str
    seconds: float
    feeder: Sequence[str | Path] = ()

    def run(self) -> Cost:
        if not self.feeder:
            return measure(shlex.split(self.line))
        with subprocess.Popen(self.feeder, stdout=subprocess.PIPE) as pipe:
            return measure(shlex.split(self.line), pipe.stdout)


def launch(line: str, seconds: float, feeder: Sequence[str | Path] = ()) -> Job:
    return Job(f"gst-launch-1.0 -fq {line} ! fakesink", seconds, feeder)


def ffmpeg(arguments: str, seconds: float) -> Job:
    """An ffmpeg command on one thread, whose output is thrown away."""
    threads = "-threads 1 -filter_threads 1 -filter_complex_threads 1"
    return Job(f"ffmpeg -nostdin -v error {threads} {arguments} -f null -", seconds)


@dataclass
class Runs:
    job: Job
    costs: list[Cost]

    def cpu_s(self) -> float:
        return median(cost.cpu_s for cost in self.costs)

    def megabytes(self) -> float:
        return median(cost.megabytes for cost in self.costs)

    def speed(self) -> str:
        return f"{self.job.seconds / self.cpu_s():.0f} ×"

    def memory(self) -> str:
        return f"{self.megabytes():.0f} MB"

    def times_as_fast_as(self, other: "Runs") -> float:
        """The median of the ratios within each round."""
        ratio = median(theirs.cpu_s / ours.cpu_s for ours, theirs in zip(self.costs, other.costs))
        return ratio * self.job.seconds / other.job.seconds


def in_turns(jobs: Iterable[Job], rounds: int) -> list[Runs]:
    """Runs the jobs in turn, `rounds` times over, so that a busy spell on the machine affects them all alike."""
    results = [Runs(job, []) for job in jobs]
    for _ in range(rounds):
        for runs in results:
            runs.costs.append(runs.job.run())
    return results


def print_table(heads: str, rows: Iterable[Sequence[str]]) -> None:
    """Prints each row as soon as it has been measured."""
    print(f"\n| {heads} |\n" + "|---" * (heads.count("|") + 1) + "|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def beside_peer(job: Job, peer: tuple[str, Job] | None, rounds: int) -> list[str]:
    """Returns the cells for a job's speed and memory, and for its peer's name and speed."""
    if not peer:
        (ours,) = in_turns([job], rounds)
        return [ours.speed(), ours.memory(), "", ""]
    ours, theirs = in_turns([job, peer[1]], rounds)
    return [ours.speed(), ours.memory(), peer[0], theirs.speed()]
