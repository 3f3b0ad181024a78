"""The CPU time in which viewcrop cuts 1080p out of a 4K panorama, beside ffmpeg's v360 filter.

viewcrop's view turns, tilts and zooms in every frame. v360 works out a table for each view, so it is timed both with a
view that stands still and with one that it is told to turn in every frame. Both interpolate bilinearly, on one thread.
The time of reading the frame is measured apart, and taken off.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from speed.jobs import Job, ffmpeg, in_turns, launch, print_table
from workloads import Workloads, run

WIDTH_PIXELS = 3840
FRAMES_PER_S = 25


def panorama(work: Workloads) -> Path:
    match = f"objectaudio simulate --seconds {work.short_s}"
    return work.kept(
        f"panorama-{work.short_s}.mp4", lambda path: run(f"{match} --panorama {path} -o {path.with_suffix('.wav')}")
    )


def first_frame(work: Workloads, width: int = WIDTH_PIXELS) -> Path:
    scaling = f"ffmpeg -i {panorama(work)} -frames 1 -s {width}x{width // 2} -f rawvideo"
    return work.kept(f"panorama-{width}.yuv", lambda path: run(f"{scaling} {path}"))


def still(work: Workloads, form: str = "I420", width: int = WIDTH_PIXELS) -> str:
    """The start of a launch line that repeats one frame of the panorama."""
    return (
        f"filesrc location={first_frame(work, width)} ! rawvideoparse width={width} height={width // 2} ! videoconvert "
        f"! imagefreeze num-buffers={work.short_s * FRAMES_PER_S} "
        f"! video/x-raw,format={form},framerate={FRAMES_PER_S}/1"
    )


def cropping(work: Workloads, video: str, span_deg: int = 180, fov_deg: int = 45, width: int = WIDTH_PIXELS) -> str:
    """The start of a launch line that cuts a moving view out of `video`, with half the panorama's pixels across."""
    moves = f"time,yaw,pitch,zoom\n0,-20,-6,1\n{work.short_s},20,-2,1.1\n"
    path = work.kept(f"view-{work.short_s}.csv", lambda to: to.write_text(moves))
    return (
        f"audiotestsrc samplesperbuffer=960 num-buffers={work.short_s * 50} ! audio/x-raw,rate=48000 ! objectmux "
        f"! sceneview fov={fov_deg} trajectory={path} ! crop.scene {video} ! viewcrop name=crop span={span_deg} "
        f"! video/x-raw,width={width // 2},height={width * 9 // 32}"
    )


def added_ms(job: Job, bare: Job, rounds: int) -> str:
    """The CPU time for each frame that `job` takes beyond `bare`."""
    whole, reading = in_turns([job, bare], rounds)
    return f"{1000 * (whole.cpu_s() - reading.cpu_s()) / (job.seconds * FRAMES_PER_S):.1f} ms"


def v360_ms(work: Workloads, span_deg: int, fov_deg: int, moving: bool) -> str:
    seconds = 1 if moving else work.short_s
    turns = "".join(f"{(index + 0.5) / FRAMES_PER_S} v360 yaw 0.2;\n" for index in range(FRAMES_PER_S))
    turning = f",sendcmd=f={work.kept('turns.txt', lambda path: path.write_text(turns))}" if moving else ""
    height_deg = 2 * np.degrees(np.arctan(np.tan(np.radians(fov_deg / 2)) * 9 / 16))
    view = (
        f"v360=e:flat:interp=linear:ih_fov={span_deg}:iv_fov={span_deg / 2}:h_fov={fov_deg}:v_fov={height_deg}"
        ":pitch=-4:w=1920:h=1080"
    )
    raw = f"-f rawvideo -pix_fmt yuv420p -s {WIDTH_PIXELS}x{WIDTH_PIXELS // 2} -r {FRAMES_PER_S}"
    looped = f"{raw} -i {first_frame(work)} -vf loop={seconds * FRAMES_PER_S - 1}:1"
    return added_ms(ffmpeg(f"{looped}{turning},{view}", seconds), ffmpeg(looped, seconds), 1)


def print_views(work: Workloads) -> None:
    def ours_ms(line: str, bare: str) -> str:
        return added_ms(launch(line, work.short_s), launch(bare, work.short_s), work.rounds(3))

    def rows() -> Iterator[list[str]]:
        for span_deg, fov_deg, form in (180, 45, "I420"), (180, 100, "I420"), (360, 100, "I420"), (180, 45, "BGRx"):
            ours = ours_ms(cropping(work, still(work, form), span_deg, fov_deg), still(work, form))
            peer = [v360_ms(work, span_deg, fov_deg, moving) if form == "I420" else "" for moving in (False, True)]
            yield [f"{span_deg}°", f"{fov_deg}°", form, ours, *peer]
        decoded = f"filesrc location={panorama(work)} ! qtdemux ! avdec_h264"
        ours = ours_ms(cropping(work, decoded), "fakesrc num-buffers=1")
        yield ["180°", "45°", "H.264, with its decoding", ours, "", ""]

    print_table("Span | View | Format | `viewcrop`, moving | `v360`, still | `v360`, moving", rows())
