"""Writing and reading serial ADM."""

from pathlib import Path

import numpy as np

from serial_writer import RATE, audio_object, block, burst, channel, frame, local, pcm_bytes, programme, put_bursts
from serial_writer import time_text, zipped
from speed.jobs import Job, in_turns, launch, print_table
from workloads import Workloads, oas

FRAME_SAMPLES = 1920
PCM = "audio/x-raw,format=S24LE"


def write_short_lives(path: Path, objects: int, seconds: int) -> None:
    """Writes raw PCM of noise objects that all move in every frame, and live for a second each."""
    starts = range(0, seconds * RATE, FRAME_SAMPLES)
    bursts = []
    for index, start in enumerate(starts):
        tracks = {(index + slot) // 25 * objects + slot: slot for slot in range(1, objects + 1)}
        adm = programme(1, tracks) + "".join(
            audio_object(number) + channel(number, block((index + 7 * number) % 360 - 180, local(0, FRAME_SAMPLES)))
            for number in tracks
        )
        bursts.append(burst(zipped(frame(adm, tracks, start=time_text(start)))))
    pcm = np.random.default_rng(0).integers(-(2**20), 2**20, (seconds * RATE, objects + 1), dtype=np.int32)
    path.write_bytes(pcm_bytes(put_bursts(pcm, bursts, starts)))


def raw_pcm(source: str, channels: int = 16) -> str:
    """Completes a source of bytes, so that it gives 24-bit audio in buffers of 20 ms."""
    parser = f"rawaudioparse pcm-format=s24le sample-rate={RATE} num-channels={channels}"
    return f"{source} blocksize={3 * channels * RATE // 50} ! {parser}"


def serial_programme(work: Workloads) -> Path:
    return work.launched(f"produced-{work.seconds}-serial.raw", f"{oas(work.programme())} ! sadmenc ! {PCM}")


def encoding_objects(work: Workloads, objects: int) -> Job:
    return launch(f"{work.objects(objects, work.short_s)} ! sadmenc channels={objects + 1} ! {PCM}", work.short_s)


def decoding_objects(work: Workloads, objects: int) -> Job:
    path = work.kept(f"serial-{objects}-{work.short_s}.raw", lambda to: write_short_lives(to, objects, work.short_s))
    return launch(f"{raw_pcm(f'filesrc location={path}', objects + 1)} ! sadmdec", work.short_s)


def print_serial(work: Workloads) -> None:
    received = raw_pcm(f"filesrc location={serial_programme(work)}")
    jobs = {
        "`sadmenc`, the produced programme": launch(f"{oas(work.programme())} ! sadmenc ! {PCM}", work.seconds),
        "`sadmdec`, the produced programme": launch(f"{received} ! sadmdec", work.seconds),
        "`sadmenc`, 15 objects": encoding_objects(work, 15),
        "`sadmdec`, 15 objects": decoding_objects(work, 15),
    }
    results = in_turns(jobs.values(), work.rounds(5))
    print_table("Serial ADM | Real time | Memory", ([name, r.speed(), r.memory()] for name, r in zip(jobs, results)))
