"""The time that each element takes for a frame, and to start, as frame_times.cpp measures it."""

import json
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from aes67_sending import live_source
from live import HOST, TIMEOUT_S, started
from speed import aes67, serial, views
from speed.jobs import print_table
from stage_box import Stream, send
from wave_fields import LINE_M, write_layout
from workloads import LANGUAGES, Workloads, oas, wav


@dataclass
class Subject:
    """A row of the table. `line` and `mode` are the arguments of frame-times, and `streams` play while it runs."""

    name: str
    given: str
    line: str
    mode: str
    streams: list[Stream] = field(default_factory=list)


def name_of(element: str) -> str:
    return f"`{re.sub(r' (rig|layout|yaw|location|fragment-duration)=[^ ]*', '', element)}`"


def chained(before: str, element: str, given: str, after: str = "! fakesink") -> Subject:
    return Subject(name_of(element), given, f"{before} ! {element} name=it {after}", "chain")


def threaded(before: str, element: str, given: str) -> Subject:
    return Subject(name_of(element), given, f"{before} ! {element} ! fakesink name=it", "thread")


def in_frames(path: Path) -> str:
    return f"{wav(path)} ! audiobuffersplit output-buffer-duration=1/50"


def on_microphones(work: Workloads) -> Iterator[Subject]:
    match, given = work.stadium(), "12 channels"
    microphones = in_frames(match.recording)
    yield threaded(f"filesrc location={match.recording}", "bw64parse", given)
    yield Subject("`recordingsrc`", given, f"recordingsrc location={match.recording} ! fakesink name=it", "thread")
    for element in ("channelpick channels=1-8", "opaedetect", f"poimix rig={match.rig}", "venueid"):
        yield chained(microphones, element, given)
    for ambience in ("", " ambience=crowd"):
        yield chained(f"{microphones} ! opaedetect", f"tdoalocate rig={match.rig}{ambience}", given)
    capsules = f"audiotestsrc wave=pink-noise samplesperbuffer=960 num-buffers={50 * work.seconds} ! "
    capsules += "audio/x-raw,format=F32LE,rate=48000,channels=4,channel-mask=(bitmask)0"
    for element in ("ambiconvert", "ambimeter"):
        yield chained(capsules, element, "4 channels")
    room = work.made(f"room-{work.seconds // 2}.wav", f"simulate --room --seconds {work.seconds // 2}")
    yield chained(in_frames(room), f"ambitrack rig={room.with_suffix('.rig.json')}", "A room")


def on_objects(work: Workloads) -> Iterator[Subject]:
    objects, given = work.objects(16), "16 objects"
    adm = work.made(f"objects-16-{work.seconds}.wav", f"convert {work.scene(16)} --as adm")
    yield threaded(f"filesrc location={work.scene(16)}", "objectdemux", given)
    yield threaded(f"filesrc location={adm}", "admdemux", given)
    yield threaded(objects, "objectmux", given)
    renderers = ("vbapdecode", "ambiencode", "binauraldecode", "oarsdecode")
    for element in ("sceneview yaw=30", "clipguard", "clipguard mode=limit", *renderers):
        yield chained(objects, element, given)
    yield chained(objects, f"wfsdecode {write_layout(work.folder / 'line.csv', LINE_M)}", f"{given}, 64 loudspeakers")
    for element in ("scenescope", "admmux", "rtpobjectpay", "klvobjectpay"):
        yield chained(objects, element, given)
    yield chained(f"{objects} ! rtpobjectpay", "rtpobjectdepay", given)
    for element in ("klvobjectparse", "klvobjectdepay"):
        yield chained(f"{objects} ! klvobjectpay", element, given)


def on_the_programme(work: Workloads, folder: str) -> Iterator[Subject]:
    programme, given = oas(work.programme()), "The programme"
    for element in ("scenelevel", "sadmenc", "iamfenc"):
        yield chained(programme, element, given)
    yield chained(serial.raw_pcm(f"filesrc location={serial.serial_programme(work)}"), "sadmdec", given)
    coded = f"filesrc location={work.iamf()} ! iamfparse"
    yield threaded(f"filesrc location={work.iamf()}", "iamfparse", given)
    yield chained(coded, "iamfdec", given)
    yield threaded(coded, "iamfmux fragment-duration=2", f"{given}, in fragments of 2 s")
    mp4 = work.made(f"produced-{work.seconds}.mp4", f"convert {work.programme()}")
    yield threaded(f"filesrc location={mp4}", "iamfdemux", given)
    yield chained(coded, f"sitesink location={folder}/site live=true", "Its IAMF", after="")
    view = views.cropping(work, views.still(work))
    yield Subject("`viewcrop`", "4K to 1080p", f"{view} ! fakesink name=it", "thread")


def in_real_time(work: Workloads) -> Iterator[Subject]:
    """These have several threads, so the whole process is timed while it keeps pace with the clock."""
    streams = aes67.noise_streams(8)
    with aes67.sdp_files(streams) as files:
        frames = f"audiobuffersplit output-buffer-duration=1/50 ! identity eos-after={50 * work.short_s}"
        line = f"aes67src sdp={','.join(files)} ! {frames} ! fakesink name=it"
        yield Subject("`aes67src`", "64 channels", line, "process", streams)
    with aes67.receiving_ports(8) as ports:
        line = f"{live_source(64, work.short_s)} ! aes67sink host={HOST} port={ports[0]} name=it"
        yield Subject("`aes67sink`", "64 channels", line, "process")
    feed = work.feed(16, work.seconds // 2)
    pads, branches = "", ""
    for pad, language in enumerate(LANGUAGES, 1):
        pads += f" sink_{pad}::group=commentary sink_{pad}::language={language} sink_{pad}::head-locked=true"
        branches += f" feed. ! channelpick channels={16 + pad} ! queue max-size-time=0 ! mux.sink_{pad}"
    line = (
        f'objectmux name=mux presets="clear:crowd=-14.8,pitch=-14.8;stadium:commentary=off"{pads} ! scenelevel '
        "! clipguard mode=limit true-peak=true ceiling=-1.2 worst-case=none layouts=stereo,5.1 "
        f"! scenelevel mode=measure ! fakesink name=it async=false {in_frames(feed.recording)} ! clocksync "
        f"! tee name=feed ! channelpick channels=1-16 ! opaedetect ! tdoalocate rig={feed.rig} ambience=crowd "
        f"! queue ! mux.sink_0{branches}"
    )
    yield Subject("`produce`, as a launch line", "16 microphones", line, "process")


def times_ms(work: Workloads, subject: Subject) -> dict[str, float]:
    with started([work.build / "tests" / "frame-times", subject.line, subject.mode], stdout=subprocess.PIPE) as timer:
        if subject.streams:
            aes67.wait_for_receiver(subject.streams)
            send(*(stream.packets(repeats=work.short_s) for stream in subject.streams))
        return dict(json.loads(timer.communicate(timeout=10 * TIMEOUT_S)[0]))


def print_frames(work: Workloads) -> None:
    def row(subject: Subject) -> list[str]:
        runs = [times_ms(work, subject) for _ in range(work.rounds(3))]
        usual, rare, worst, start = (median(run[key] for run in runs) for key in ("median", "rare", "worst", "start"))
        return [subject.name, subject.given, f"{usual:.3f}", f"{rare:.2f}", f"{worst:.2f}", f"{start:.0f}"]

    with TemporaryDirectory(dir=work.folder) as folder:
        groups = (on_microphones(work), on_objects(work), on_the_programme(work, folder), in_real_time(work))
        heads = "Element | Given | Median (ms) | 99th percentile (ms) | Worst (ms) | Start (ms)"
        print_table(heads, (row(subject) for group in groups for subject in group))
