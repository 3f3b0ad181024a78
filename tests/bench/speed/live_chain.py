"""A whole live chain at the pace of real time: AES67 over loopback, `produce`, and then `publish`."""

import itertools
import shlex
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen

import numpy as np
import soundfile  # type: ignore[import]

from common import Cost, cost_so_far
from live import TIMEOUT_S, started
from speed.aes67 import STREAM_CHANNELS, sdp_files, wait_for_receiver
from speed.jobs import print_table
from stage_box import Stream, send
from workloads import Workloads

SEGMENT_S = 2
# The sender is a Python thread, which a busy machine may hold up for this long.
LINK_OFFSET_MS = 100


def stage_boxes(recording: Path) -> list[Stream]:
    words = soundfile.read(recording, dtype="int32")[0] >> 8
    return [Stream(words[:, first : first + STREAM_CHANNELS]) for first in range(0, words.shape[1], STREAM_CHANNELS)]


def costs_by_the_second(streams: list[Stream], processes: list["Popen[bytes]"]) -> list[list[Cost]]:
    """Sends the streams, and meanwhile notes what each process has cost at the start of each second."""
    with ThreadPoolExecutor() as threads:
        start_s = time.monotonic()
        sending = threads.submit(send, *(stream.packets() for stream in streams), start_s=start_s)
        readings = []
        for second in itertools.takewhile(lambda _: not sending.done(), itertools.count()):
            time.sleep(max(start_s + second - time.monotonic(), 0))
            readings.append([cost_so_far(process) for process in processes])
        sending.result()
    return readings


def print_live_chain(work: Workloads) -> None:
    streams = stage_boxes(work.feed().recording)
    with sdp_files(streams) as files, tempfile.TemporaryDirectory(dir=work.folder) as folder:
        site, events = Path(folder) / "site", Path(folder) / "events.jsonl"
        options = f"{work.production_options()} --latency {LINK_OFFSET_MS} --events {events} -o -"
        producing = ["objectaudio", "produce", *files, *shlex.split(options)]
        publishing = ["objectaudio", "publish", "-", "--window", "0", "--segment-duration", SEGMENT_S, "-o", site]
        with started(producing, stdout=PIPE, stderr=DEVNULL) as producer:
            with started(publishing, stdin=producer.stdout, stdout=DEVNULL, stderr=DEVNULL) as publisher:
                wait_for_receiver(streams)
                readings = costs_by_the_second(streams, [producer, publisher])
                producer.terminate()
                publisher.wait(TIMEOUT_S)
        if len(list(site.glob("media/*/iamf/*.m4s"))) < work.seconds // SEGMENT_S or not events.read_text():
            raise RuntimeError("The chain has not located and published the match, so its cost means nothing.")
    # The first second is left out, since it has the start of both programs.
    percent = 100 * np.diff([[cost.cpu_s for cost in costs] for costs in readings[1:]], axis=0)
    megabytes = np.array([cost.megabytes for cost in readings[-1]])
    parts = {"`produce`, from AES67": [0], "`publish`": [1], "The whole chain": [0, 1]}
    rows = (
        [name, f"{share.mean():.1f} %", f"{share.max():.0f} %", f"{megabytes[which].sum():.0f} MB"]
        for name, which in parts.items()
        for share in [percent[:, which].sum(axis=1)]
    )
    print_table("16 microphones, live | Of one core | In the busiest second | Memory", rows)
