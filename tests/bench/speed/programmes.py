"""Producing, levelling and IAMF on a simulated programme, beside ffmpeg's meters and codecs."""

import os
from collections.abc import Iterator
from pathlib import Path

from speed.jobs import Job, beside_peer, ffmpeg, launch, print_table
from workloads import LANGUAGES, Workloads, oas, run

# scenelevel measures the programme's six mixes, and four groups: the crowd, the pitch and two commentaries.
METERS = 10
# The settings of iamfenc's Opus: 32 kbit/s for each of 18 channels, coded one by one.
LIKE_IAMFENC = "-c:a libopus -mapping_family 255 -application lowdelay -compression_level 6 -vbr constrained -b:a 576k"


def producing(work: Workloads, microphones: int = 16, seconds: int = 0) -> Job:
    recording = work.feed(microphones, seconds).recording
    line = f"objectaudio produce {recording} {work.production_options(microphones, seconds)} -o {os.devnull}"
    return Job(line, seconds or work.seconds)


def print_producing(work: Workloads) -> None:
    seconds, programme = work.seconds, oas(work.programme())
    stereo = work.made(f"produced-{seconds}-stereo.wav", f"render {work.programme()}")
    bed = oas(work.made(f"produced-{seconds}-stereo.oas", f"convert {stereo}"))
    meters = ",".join(["ebur128=peak=true:framelog=verbose"] * METERS)
    jobs = {
        "`objectaudio produce`, from 16 microphones": (producing(work), None),
        "`scenelevel`, on its programme": (launch(f"{programme} ! scenelevel", seconds), None),
        "`scenelevel mode=measure`, on its programme": (
            launch(f"{programme} ! scenelevel mode=measure", seconds),
            ("Ten of ffmpeg's `ebur128`", ffmpeg(f"-i {stereo} -af {meters}", seconds)),
        ),
        "`scenelevel`, on a stereo bed": (
            launch(f"{bed} ! scenelevel", seconds),
            ("ffmpeg's `loudnorm`", ffmpeg(f"-i {stereo} -af loudnorm=I=-23", seconds)),
        ),
    }
    rows = ([name, *beside_peer(job, peer, work.rounds(5))] for name, (job, peer) in jobs.items())
    print_table("Producing | Real time | Memory | Peer | Its speed", rows)


def iamf_channels(work: Workloads) -> Path:
    """A WAV file of what iamfenc codes: the world at third order, and the commentaries."""
    world = f"{oas(work.programme())} ! sceneview preset=stadium ! ambiencode ! audio/x-raw,format=F32LE"
    raw = work.launched(f"produced-{work.seconds}-world.raw", world)
    voices = " ".join(f"-i {work.feed().recording.with_suffix(f'.{language}.wav')}" for language in LANGUAGES)
    merging = f"ffmpeg -f f32le -ar 48000 -ac 16 -i {raw} {voices} -filter_complex amerge=3 -c:a pcm_f32le"
    return work.kept(f"produced-{work.seconds}-channels.wav", lambda path: run(f"{merging} {path}"))


def print_iamf(work: Workloads) -> None:
    seconds, channels = work.seconds, iamf_channels(work)
    opus = work.kept(f"{channels.stem}.opus", lambda path: run(f"ffmpeg -i {channels} {LIKE_IAMFENC} {path}"))

    def rows() -> Iterator[list[str]]:
        for codec, name in (("opus", "Opus"), ("flac", "FLAC"), ("pcm", "PCM")):
            stream = work.iamf(codec)
            bitrate = f"{stream.stat().st_size * 8 / 1000 / seconds:.0f} kbit/s"
            for element, line, peer_arguments in (
                ("iamfenc", f"{oas(work.programme())} ! iamfenc codec={codec}", f"-i {channels} {LIKE_IAMFENC}"),
                ("iamfdec", f"filesrc location={stream} ! iamfparse ! iamfdec", f"-c:a libopus -i {opus}"),
            ):
                peer = ("libopus alone, in ffmpeg", ffmpeg(peer_arguments, seconds)) if codec == "opus" else None
                yield [f"`{element}`, {name}", bitrate, *beside_peer(launch(line, seconds), peer, work.rounds(5))]

    print_table("IAMF | Bitrate | Real time | Memory | Peer | Its speed", rows())
