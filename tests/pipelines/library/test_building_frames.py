"""Tests building scenes through the C library from Python, and the example that follows a ball."""

import math
import re
import sys
from pathlib import Path

import numpy as np
import pytest

from scene_reader import read_scene, track_audio
from tools import noise, run

EXAMPLES = Path(__file__).parents[3] / "examples"
RATE, SAMPLES = 48000, 960
STEADY = np.full(SAMPLES, 0.5)


@pytest.fixture
def builder(gi):
    return gi.oa.FrameBuilder.new(RATE)


def play(gi, builder, buffers, line):
    """Pushes the buffers through an appsrc and a launch line, into the file `out`. Nothing may warn."""
    pipeline = gi.Gst.parse_launch(f"appsrc name=in format=time ! {line} ! filesink location=out")
    source = pipeline.get_by_name("in")
    source.props.caps = builder.get_caps()
    pipeline.set_state(gi.Gst.State.PLAYING)
    for buffer in buffers:
        source.emit("push-buffer", buffer)
    source.emit("end-of-stream")
    kinds = gi.Gst.MessageType
    end = pipeline.get_bus().timed_pop_filtered(120 * gi.Gst.SECOND, kinds.EOS | kinds.ERROR | kinds.WARNING)
    pipeline.set_state(gi.Gst.State.NULL)
    assert end.type == kinds.EOS, end.get_structure().to_string()


def rendered(gi, builder, buffers, channels, line):
    play(gi, builder, buffers, line)
    return np.fromfile("out", "f4").reshape(-1, channels)


def stored(gi, builder, buffers):
    play(gi, builder, buffers, "identity")
    return read_scene("out")


# The places of the front left and the front right loudspeaker of 5.1. The listener stands at (10, -5, 2).
LEFT_AND_RIGHT = {
    "DIRECTION": [(30, 0, 1), (-30, 0, 1)],
    "HEAD_LOCKED": [(30, 0, 1), (-30, 0, 1)],
    "WORLD": [(10 - 4, -5 + 4 * math.sqrt(3), 2), (10 + 4, -5 + 4 * math.sqrt(3), 2)],
    "ROOM": [(-1, 1, 0), (1, 1, 0)],
}


@pytest.mark.parametrize("before", ["identity", "objectmux"])
@pytest.mark.parametrize("coordinates", LEFT_AND_RIGHT)
def test_a_moving_object_renders_where_it_was_put(gi, builder, coordinates, before):
    left, right = LEFT_AND_RIGHT[coordinates]
    builder.set_viewpoint(10, -5, 2, 0, 0, 0)
    ball, buffers = builder.add_object("ball"), []
    for place, jumps in [(left, False), (right, False), (right, False), (left, True), (left, False)]:
        builder.set_place(ball, getattr(gi.oa.Coordinates, coordinates), *place)
        builder.set_samples(ball, STEADY)
        if jumps:
            builder.jump(ball)
        if len(buffers) == 4:
            builder.set_gain(ball, 0)
            builder.end_track(ball)
        buffers.append(builder.build(SAMPLES))
    buffers.append(builder.build(SAMPLES))
    rise, on, off = np.arange(SAMPLES) / SAMPLES, np.ones(SAMPLES), np.zeros(SAMPLES)
    expected = np.zeros((6 * SAMPLES, 6))
    expected[:, 0] = np.concatenate([on, 1 - rise, off, on, 1 - rise, off]) / 2
    expected[:, 1] = np.concatenate([off, rise, on, off, off, off]) / 2
    assert np.abs(rendered(gi, builder, buffers, 6, f"{before} ! vbapdecode layout=5.1") - expected).max() < 1e-4


def test_a_place_within_a_frame_lies_between_its_ends(gi, builder):
    ball = builder.add_object("ball")
    for x in (0, 8):
        builder.set_place(ball, gi.oa.Coordinates.WORLD, x, 1, 2)
        track = gi.oa.Frame.new_from_buffer(builder.build(SAMPLES)).get_track(0)
    assert [track.get_place_at(offset)[1:] for offset in (0, 240, 960)] == [(0, 1, 2), (2, 1, 2), (8, 1, 2)]


def test_tracks_of_each_kind_are_born_carry_their_samples_and_die(gi, builder):
    audio = {"voice": noise(1, 882), "crowd": noise(9, 882), "music": noise(6, 882), "ears": noise(2, 882)}
    ids = [builder.add_object("voice"), builder.add_field("crowd", 2)]
    ids += [builder.add_bed("music", "5.1"), builder.add_bed("ears", "binaural")]
    builder.set_extent(ids[0], 20, 10, 0.5)
    builder.set_diffuse(ids[0], 0.25)
    builder.set_orientation(ids[1], 90, 10, -5)
    for id, samples in zip(ids, audio.values()):
        builder.set_samples(id, samples.T)
    builder.end_track(ids[1])
    buffers = [builder.build(882)]
    later = builder.add_object("later")
    builder.set_samples(later, STEADY.astype("f4").tobytes())
    frames = stored(gi, builder, [*buffers, builder.build(SAMPLES)])

    lives = [[(track["id"], track.get("life", 0)) for track in frame["tracks"]] for frame in frames]
    assert lives == [list(zip(ids, (1, 3, 1, 1))), [(ids[0], 0), (ids[2], 0), (ids[3], 0), (later, 1)]]
    assert len({0, later, *ids}) == 6 and (track_audio(frames, "later") == 0.5).all()
    for label, samples in audio.items():
        assert np.array_equal(track_audio(frames, label)[:882], samples) and not track_audio(frames, label)[882:].any()
    voice, crowd, music, ears = frames[0]["tracks"]
    assert [voice["changes"][0]["to"][name] for name in ("extent", "diffuse")] == [(20, 10, 0.5), 0.25]
    assert crowd["changes"][0]["to"]["orientation"] == (90, 10, -5)
    assert [each[0] for each in music["loudspeakers"]] == ["M+030", "M-030", "M+000", "LFE1", "M+110", "M-110"]
    assert [each[1] for each in ears["loudspeakers"]] == [90, -90] and "head-locked" in ears["changes"][0]["to"]


def test_buffers_are_stamped_without_drift_and_a_move_is_a_discontinuity(gi):
    builder = gi.oa.FrameBuilder.new(44100)
    buffers = [builder.build(1000) for _ in range(441)]
    assert builder.get_position() == 441000 and buffers[-1].pts + buffers[-1].duration == 10 * gi.Gst.SECOND
    assert all(one.pts + one.duration == next.pts for one, next in zip(buffers, buffers[1:]))
    builder.set_position(44100 * 3600)
    builder.set_time_of_day(60)
    buffers += [builder.build(441), builder.build(441)]
    assert (buffers[-2].pts, buffers[-2].offset) == (3600 * gi.Gst.SECOND, 44100 * 3600)
    assert [index for index, each in enumerate(buffers) if each.has_flags(gi.Gst.BufferFlags.DISCONT)] == [0, 441]
    assert gi.oa.Frame.new_from_buffer(buffers[-1]).get_time_of_day() == (True, pytest.approx(60.01, abs=1e-6))
    assert gi.oa.Frame.new_from_buffer(buffers[0]).get_time_of_day() == (False, 0)


@pytest.mark.parametrize(
    "choice, level",
    [("", 0.5), ("language=de", 0.25), ("preset=quiet", 0.05), ("preset=quiet language=de", 0.025)],
)
def test_presets_and_languages_can_be_chosen_downstream(gi, builder, choice, level):
    builder.set_presets("quiet:commentary=-20")
    for tag, scale in (("en", 1), ("de", 0.5)):
        voice = builder.add_object(tag)
        builder.set_group(voice, "commentary")
        builder.set_language(voice, tag)
        builder.set_samples(voice, STEADY * scale)
    line = f"sceneview {choice} ! vbapdecode layout=mono"
    assert np.abs(rendered(gi, builder, [builder.build(SAMPLES)], 1, line) - level).max() < 1e-6


def test_an_event_is_recorded_where_it_begins_and_where_it_ends(gi, builder):
    ball = builder.add_object("ball")
    builder.add_event("whistle", 0.03, 0.05, ball)
    buffers = [builder.build(SAMPLES) for _ in range(4)]
    builder.add_event("kick", 0.01, 0.01, 0)
    frames = stored(gi, builder, [*buffers, builder.build(SAMPLES)])
    names = ("type", "start", "duration", "track")
    assert [[tuple(map(event.get, names)) for event in frame["events"]] for frame in frames] == [
        [],
        [("whistle", 480, None, ball)],
        [],
        [("whistle", -1440, 2400, ball)],
        [("kick", -3360, None, None), ("kick", -3360, 480, None)],
    ]


BAD_CALLS = [
    *(
        (name, *(bad if at == index else 0 for at in range(count)))
        for name, count in {"set_gain": 1, "set_diffuse": 1, "set_extent": 3, "set_orientation": 3}.items()
        for index in range(count)
        for bad in (math.nan, math.inf, 1e300)
    ),
    *(("set_place", coordinates, 0, math.nan, 0) for coordinates in range(4)),
    ("set_diffuse", 1.5),
    ("set_language", "german"),
    ("set_samples", np.where(np.arange(SAMPLES) == 959, np.nan, 0)),
    ("set_samples", np.full(SAMPLES, -np.inf)),
    ("set_samples", np.zeros(RATE + 1)),
    ("set_samples", np.zeros(0)),
    ("set_samples", b"12345"),
]
BAD_SCENE_CALLS = [
    ("add_field", "crowd", 8),
    ("add_field", "crowd", 2**32 - 1),
    ("add_bed", "music", "5.2"),
    ("set_gain", 99, 1),
    ("end_track", 0),
    ("set_viewpoint", 0, 0, 0, math.inf, 0, 0),
    ("set_presets", "main:ball=3"),
    *(("set_time_of_day", bad) for bad in (math.nan, -1, 86400)),
    *(("set_position", bad) for bad in (-1, 2**63 - 1)),
    *(("add_event", "kick", *bad) for bad in [(math.nan, 0, 0), (0, math.inf, 0), (-1, 2, 0), (0, -1, 0), (0, 0, 99)]),
    *(("build", bad) for bad in (0, SAMPLES - 1, RATE + 1, 2**32 - 1)),
]


def test_a_bad_call_is_an_error_and_changes_nothing(gi):
    def packet_after(name=None, *arguments):
        builder = gi.oa.FrameBuilder.new(RATE)
        assert builder.add_object("ball") == 1
        builder.set_samples(1, STEADY)
        builder.add_event("kick", 0, 0, 1)
        if name:
            with pytest.raises(gi.GLib.Error) as caught:
                getattr(builder, name)(*arguments)
            assert caught.value.matches(gi.Gst.ResourceError.quark(), gi.Gst.ResourceError.SETTINGS)
        buffer = builder.build(SAMPLES)
        return buffer.extract_dup(0, buffer.get_size())

    for call in [(name, 1, *arguments) for name, *arguments in BAD_CALLS] + BAD_SCENE_CALLS:
        assert packet_after(*call) == packet_after(), call


@pytest.mark.parametrize(
    "call, subject",
    [
        (("set_gain", 1, math.nan), "gain"),
        (("set_diffuse", 1, 2), "diffuse"),
        (("set_extent", 1, 0, math.inf, 0), "extent"),
        (("set_orientation", 1, 0, math.nan, 0), "orientation"),
        (("set_place", 1, 0, math.nan, 0, 0), "place"),
        (("set_viewpoint", math.nan, 0, 0, 0, 0, 0), "place"),
        (("set_viewpoint", 0, 0, 0, math.nan, 0, 0), "orientation"),
    ],
)
def test_an_error_names_only_what_is_wrong(gi, builder, call, subject):
    builder.add_object("ball")
    with pytest.raises(gi.GLib.Error) as caught:
        getattr(builder, call[0])(*call[1:])
    assert re.findall("gain|diffuse|extent|orientation|place|zoom", caught.value.message) == [subject]


def test_the_limits_are_errors_that_leave_the_builder_usable(gi, builder):
    with pytest.raises(gi.GLib.Error, match="7999 Hz"):
        gi.oa.FrameBuilder.new(7999)
    fields = [builder.add_field("crowd", 7) for _ in range(16384 // 64)]
    with pytest.raises(gi.GLib.Error, match="16384 channels"):
        builder.add_object("one more")
    for number in range(16):
        builder.set_language(fields[number], f"x-{number}")
    with pytest.raises(gi.GLib.Error, match="16 languages"):
        builder.set_language(fields[0], "en")
    for _ in range(2049):
        builder.add_event("kick", 0, 0, 0)
    frames = [gi.oa.Frame.new_from_buffer(builder.build(16)) for _ in range(2)]
    assert [(frame.get_n_tracks(), frame.get_n_events()) for frame in frames] == [(256, 4096), (256, 2)]


def test_arrays_that_would_be_misread_are_refused(builder):
    music = builder.add_bed("music", "stereo")
    with pytest.raises(ValueError, match="2 row"):
        builder.set_samples(music, np.zeros((SAMPLES, 2)))
    with pytest.raises(TypeError, match="int16"):
        builder.set_samples(music, np.zeros((2, SAMPLES), "i2"))


def test_the_manuals_python_prints_what_it_says(introspected):
    code = re.search(r"```python\n(.*?)```", (EXAMPLES.parent / "docs" / "c-library.md").read_text(), re.S)[1]
    assert run([sys.executable, "-c", code]) == code.rpartition("# ")[2]


def test_the_example_follows_the_ball(introspected):
    example = [sys.executable, EXAMPLES / "follow_ball.py"]
    # From the example's viewpoint, the ball goes from the left loudspeaker to the right one in a second.
    y = 20 * math.sqrt(3) - 48
    rows = [f"0,{y},-20,10", f"0.5,{y},-20,10", "0.7,nan,nan,nan", "0.8,,,", f"1.5,{y},20,10", f"2,{y},20,10"]
    Path("path.csv").write_text("\r\n".join(["Time,Y,X,Z", *rows]), encoding="utf-8-sig")
    printed = run([*example, "path.csv", "--sink", "filesink location=out.raw"])
    assert [float(x) for x in re.findall(r"s  ball +world +(\S+)", printed)] == [-20, 0.8]
    played = np.fromfile("out.raw", "f4").reshape(4, -1, 2)
    assert played.shape[1] == RATE // 2
    assert played[[0, 3]].std(axis=1) == pytest.approx(np.array([[0.02, 0], [0, 0.02]]), abs=0.001)
    assert "missing.csv" in run([*example, "missing.csv"], fails=True)
    assert "missing.oas" in run([*example, "path.csv", "--scene", "missing.oas", "--sink", "fakesink"], fails=True)
