#!/usr/bin/python3
"""Adds a sound that follows a ball tracker's positions to a scene, plays the result, and shows its tracks."""

import argparse
import csv
import signal
import sys
from collections.abc import Iterator
from typing import Any

import gi  # type: ignore[import]
import numpy as np
from numpy.typing import NDArray

gi.require_versions({"Gst": "1.0", "GstObjectAudio": "1.0"})
from gi.repository import Gst, GstObjectAudio  # type: ignore[import]  # noqa: E402

RATE_HZ, FRAME_SAMPLES = 48000, 960
COLUMNS = ("time", "x", "y", "z")
FARTHEST_M = 1000


def read_tracker(path: str) -> NDArray[np.float64]:
    """Returns rows of time, x, y and z. A row with nan or an empty cell, where the ball was lost, is left out."""
    with open(path, encoding="utf-8-sig", newline="") as file:
        header, *cells = [row for row in csv.reader(file) if row] or [[]]
    names = [name.strip().lower() for name in header]
    if not set(COLUMNS) <= set(names) or any(len(row) != len(names) for row in cells):
        raise ValueError(f"it needs the header {','.join(COLUMNS)}, and a cell for each column in every row")
    rows = np.array([[float(row[names.index(name)] or "nan") for name in COLUMNS] for row in cells]).reshape(-1, 4)
    rows = rows[np.isfinite(rows[:, 0]) & (np.abs(rows[:, 1:]) < FARTHEST_M).all(axis=1)]
    if len(rows) == 0 or (np.diff(rows[:, 0]) <= 0).any():
        raise ValueError("it needs positions, at rising times")
    return rows


def ball_buffers(builder: Any, path: NDArray[np.float64]) -> Iterator[Any]:
    """Yields a buffer for each frame. Noise stands in for the sound of the ball."""
    builder.set_viewpoint(0, -48, 10, 0, 0, 0)  # In the main stand, facing the pitch.
    ball = builder.add_object("ball")
    noise = np.random.default_rng()
    frames = round(path[-1, 0] * RATE_HZ / FRAME_SAMPLES)
    for number in range(1, frames + 1):
        end_s = number * FRAME_SAMPLES / RATE_HZ
        x, y, z = (np.interp(end_s, path[:, 0], path[:, axis]) for axis in (1, 2, 3))
        builder.set_place(ball, GstObjectAudio.Coordinates.WORLD, x, y, z)
        builder.set_samples(ball, noise.normal(0, 0.02, FRAME_SAMPLES))
        if number == frames:
            builder.set_gain(ball, 0)
            builder.end_track(ball)
        yield builder.build(FRAME_SAMPLES)


def feed(source: Any, _size: int, buffers: Iterator[Any]) -> None:
    if (buffer := next(buffers, None)) is not None:
        source.emit("push-buffer", buffer)
    else:
        source.emit("end-of-stream")


def show(sink: Any) -> Any:
    """Prints each track when it is born, and all of them at each second."""
    frame = GstObjectAudio.Frame.new_from_buffer(sink.emit("pull-sample").get_buffer())
    is_new_second = frame.get_position() % frame.get_rate() < frame.get_n_samples()
    for track in frame.tracks:
        if is_new_second or track.is_first():
            coordinates, *place = track.get_place()
            peak = np.abs(track.samples).max() * abs(track.get_gain())
            print(
                f"{frame.get_time():5.2f} s  {track.get_label():12} {coordinates.value_nick:11}",
                *(f"{number:6.1f}" for number in place),
                f"{20 * np.log10(max(peak, 1e-6)):6.1f} dB",
            )
    return Gst.FlowReturn.OK


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tracker", help="a CSV file of time, in seconds from the start, and x, y and z in metres")
    parser.add_argument("--scene", help="a .oas file to add the ball to")
    parser.add_argument("--layout", default="stereo", help="the loudspeakers")
    parser.add_argument("--sink", default="autoaudiosink", help="a launch line for where the sound goes")
    options = parser.parse_args()
    try:
        path = read_tracker(options.tracker)
    except (OSError, ValueError) as error:
        sys.exit(f"{options.tracker}: {error}")

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    Gst.init(None)
    pipeline = Gst.parse_launch(
        f"""objectmux name=mux ! tee name=scene ! queue ! vbapdecode name=renderer ! {options.sink}
        scene. ! queue ! appsink name=tracks emit-signals=true
        appsrc name=ball format=time ! mux.sink_1
        {"filesrc name=file ! objectdemux ! mux.sink_0" if options.scene else ""}"""
    )
    element = pipeline.get_by_name
    if options.scene:
        element("file").props.location = options.scene
    element("renderer").props.layout = options.layout
    builder = GstObjectAudio.FrameBuilder.new(RATE_HZ)
    element("ball").props.caps = builder.get_caps()
    element("ball").connect("need-data", feed, ball_buffers(builder, path))
    element("tracks").connect("new-sample", show)

    pipeline.set_state(Gst.State.PLAYING)
    end = pipeline.get_bus().timed_pop_filtered(Gst.CLOCK_TIME_NONE, Gst.MessageType.EOS | Gst.MessageType.ERROR)
    pipeline.set_state(Gst.State.NULL)
    if end.type == Gst.MessageType.ERROR:
        failure, details = end.parse_error()
        sys.exit(f"{failure.message}\n{details}")


if __name__ == "__main__":
    main()
