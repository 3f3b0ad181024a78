"""Tests `start` and `fade` on the pads of objectmux: from files and live, through seeks, and as inputs come and go."""

from pathlib import Path

import numpy as np
import pytest

from application import HEARD, Application, Gst
from scene_reader import read_scene
from tools import launch, noise, raw_output, run, write_wav

RATE = 48000
MONO = "audio/x-raw,format=F32LE,rate=48000,channels=1"
SILENCE = f"audiotestsrc wave=silence samplesperbuffer=960 ! {MONO}"
# The latency is generous, so that a busy machine drops nothing.
LIVE = f"audiotestsrc wave=silence is-live=true ! {MONO} ! queue ! objectmux name=mux latency=1000000000"
# A square wave of 0 Hz is a constant.
LIVE_HALVES = f"audiotestsrc wave=square freq=0 volume=0.5 is-live=true samplesperbuffer=480 {{}} ! {MONO} ! queue"
CLIP = noise(1, 24007)[:, 0]


def rise(samples):
    return np.sin(np.linspace(0, np.pi / 2, samples))


def faded(audio, fade):
    gains = np.r_[rise(fade), np.ones(len(audio))][: len(audio)]
    return audio * np.minimum(gains, gains[::-1])


def placed(audio, position, length=None):
    return np.r_[np.zeros(position), audio, np.zeros(length or 0)][:length]


def same(heard, expected):
    return len(heard) == len(expected) and np.abs(heard - expected).max() < 1e-6


def as_scene(source, path="clip.oas"):
    launch(f"{source} ! objectmux ! filesink location={path}")
    return f"filesrc location={path} ! objectdemux"


def muxed(*inputs):
    """Returns a line that ends in the muxer. Each input is a source, and the settings of its pad."""
    sources = "".join(f"{source} ! mux.sink_{index} " for index, (source, _) in enumerate(inputs))
    pads = [f"sink_{index}::{each}" for index, (_, settings) in enumerate(inputs) for each in settings.split()]
    return f"{sources} objectmux name=mux {' '.join(pads)}"


def mono(line):
    return raw_output(f"{line} ! vbapdecode layout=mono", 1)[:, 0]


def cues(application):
    return [(cue["phase"], round(cue["time"] * RATE)) for cue in application.messages("objectmux-cue")]


def join(application, source, **settings):
    clip, pad = Gst.parse_bin_from_description(source, True), application["mux"].request_pad_simple("sink_%u")
    for name, value in settings.items():
        pad.set_property(name, value)
    application.pipeline.add(clip)
    clip.get_static_pad("src").link(pad)
    clip.sync_state_with_parent()
    return clip, pad


@pytest.fixture(params=["raw", "scene"])
def clip(request):
    source = write_wav("clip.wav", CLIP)
    return source if request.param == "raw" else as_scene(source)


@pytest.mark.parametrize("position, delay", [(0, 0), (1, 0), (59259, 0), (4801, 333), (4801, -333)])
def test_a_cue_lands_on_its_sample(clip, position, delay):
    with Application(f"{muxed((clip, f'start={position / RATE} delay={delay / RATE}'))} ! {HEARD}") as application:
        begin = position + delay
        duration_s = application.pipeline.query_duration(Gst.Format.TIME)[1] / Gst.SECOND
        assert duration_s == pytest.approx((begin + len(CLIP)) / RATE)
        assert same(application.hear(), placed(CLIP, begin))
        assert cues(application) == [("begin", begin), ("end", begin + len(CLIP))]


def test_a_negative_delay_cuts_nothing_off_a_clip(clip):
    assert same(mono(muxed((clip, "start=0 delay=-0.1"))), CLIP)


@pytest.mark.parametrize("rate", [8000, 44100])
def test_a_cue_is_exact_at_another_rate(rate):
    def pulse(times_s):
        return np.exp(-(((times_s - 0.05) / 0.002) ** 2)) * np.sin(2 * np.pi * 1000 * times_s) / 2

    inputs = (write_wav("bed.wav", np.zeros(RATE)), ""), (write_wav("a.wav", pulse(np.arange(4000) / rate), rate), "")
    heard = mono(muxed(*inputs) + f" sink_1::start={12347 / RATE}")
    # An error of one sample would make a difference of 0.06.
    assert np.abs(heard - pulse((np.arange(RATE) - 12347) / RATE)).max() < 1e-3


def test_a_cue_ignores_the_inputs_timestamps():
    source = f"audiotestsrc wave=square freq=0 volume=0.5 num-buffers=3 timestamp-offset=7000000000 ! {MONO}"
    assert same(mono(muxed((source, "start=0.25"))), placed(np.full(3072, 0.5), 12000))


def test_a_scenes_events_and_time_of_day_move_with_its_cue(match):
    launch(f"filesrc location={match.scene} ! objectdemux ! objectmux time-of-day=100 ! filesink location=timed.oas")
    line = muxed(("filesrc location=timed.oas ! objectdemux", "start=1.5"))
    launch(f"{line} ! filesink location=cued.oas")

    def starts(path):
        return [frame["position"] + event["start"] for frame in read_scene(path) for event in frame["events"]]

    assert starts("timed.oas") and starts("cued.oas") == [start + 72000 for start in starts("timed.oas")]
    with Application(f"filesrc location=cued.oas ! objectdemux ! {HEARD}") as application:
        application.hear()
        assert application.tags()["time-of-day"] == pytest.approx(98.5)


@pytest.mark.parametrize("fade", [100, 4800, 20000, 30000])
@pytest.mark.parametrize("start", ["", "start=0"])
def test_a_fade_runs_from_the_first_sample_and_to_the_last(clip, fade, start):
    heard = mono(muxed((clip, f"{start} fade={fade / RATE}")))
    assert same(heard, faded(CLIP, fade)) and heard[0] == heard[-1] == 0


def test_a_crossfade_keeps_the_power():
    source = write_wav("ones.wav", np.ones(RATE))
    line = muxed((source, "fade=0.25 azimuth=30"), (source, "fade=0.25 azimuth=-30 start=0.75"))
    heard = raw_output(f"{line} ! vbapdecode layout=stereo", 2)
    assert len(heard) == 84000 and heard[42000] == pytest.approx([0.5**0.5] * 2, abs=1e-3)
    assert np.abs((heard[12000:-12000] ** 2).sum(1) - 1).max() < 1e-5


def test_a_fade_does_not_block_the_other_branch_of_a_tee():
    audio = noise(1, 4 * RATE)[:, 0]
    line = muxed(("t. ! queue", "fade=1.5"), ("t. ! queue", ""))
    heard = mono(f"{write_wav('a.wav', audio)} ! audiobuffersplit ! tee name=t {line}")
    assert same(heard, audio + faded(audio, 72000))


@pytest.mark.parametrize("start_s, stop_s", [(0.05, None), (0.25, 0.45), (0.65, None), (0.9, 1.05), (0, 0.1)])
def test_a_seek_gives_that_part_of_the_programme(clip, start_s, stop_s):
    whole = placed(faded(CLIP, 4800), 0, 52808) + placed(faded(CLIP, 4800), 9601, 52808) + placed(CLIP, 28801)
    inputs = (clip, "fade=0.1"), (clip, f"start={9601 / RATE} fade=0.1"), (clip, f"start=0.5 delay={4801 / RATE}")
    with Application(f"{muxed(*inputs)} ! {HEARD}") as application:
        application.seek(start_s, stop_s)
        assert same(application.hear(), whole[round(start_s * RATE) : stop_s and round(stop_s * RATE)])
        application.seek(0)
        assert same(application.hear(), whole)


@pytest.mark.parametrize("programme", [f"{SILENCE} ! objectmux name=mux", LIVE], ids=["files", "live"])
def test_a_clip_that_joins_starts_at_once_and_whole(clip, programme):
    with Application(f"{programme} ! {HEARD}") as application:
        application.hear_until(0.3)
        join(application, f"{clip} ! queue", start=0, fade=0.1)
        application.hear(lambda: len(cues(application)) == 2)
        (_, begin), (_, end) = cues(application)
        assert begin >= 0.3 * RATE and end == begin + len(CLIP)
        assert same(application.hear_until(end / RATE)[:end], placed(faded(CLIP, 4800), begin))
        assert programme == LIVE or begin < 0.5 * RATE


def test_a_clip_on_hold_leaves_a_live_programme_running_until_it_is_fired():
    with Application(f"{LIVE} status-interval=0.1 ! {HEARD}") as application:
        _, pad = join(application, f"{write_wav('clip.wav', CLIP[:500])} ! queue", start=1e9)
        assert not application.hear_until(0.6).any() and not cues(application)
        assert application.messages("objectmux-status")[-1]["inputs"][1]["state"] == "waiting"
        pad.set_property("start", 0)
        application.hear(lambda: len(cues(application)) == 2)
        end = cues(application)[1][1]
        assert same(application.hear_until(end / RATE)[:end], placed(CLIP[:500], end - 500))
        assert not application.warnings()


def test_a_live_input_is_held_until_its_cue_and_then_has_its_whole_fade():
    with Application(f"{LIVE} ! {HEARD}") as application:
        join(application, LIVE_HALVES.format("num-buffers=40"), start=2, fade=0.1)
        assert same(application.hear_until(2.5)[:120000], placed(faded(np.full(19200, 0.5), 4800), 96000, 120000))


def test_a_released_clip_fades_out(clip):
    with Application(f"{muxed((SILENCE, ''), (clip, 'fade=0.1'))} ! {HEARD}") as application:
        application.hear_until(0.15)
        pad = application["mux"].get_static_pad("sink_1")
        # A source that pushes into a released pad fails, so it is blocked first.
        pad.get_peer().add_probe(Gst.PadProbeType.BLOCK | Gst.PadProbeType.BUFFER, lambda *_: Gst.PadProbeReturn.OK)
        application["mux"].release_request_pad(pad)
        heard = application.hear_until(0.6)
        end = cues(application)[1][1]
        assert end < len(CLIP) and same(heard, placed(faded(CLIP[:end], 4800), 0, len(heard)))


@pytest.mark.parametrize("fade", [0, 4800])
@pytest.mark.parametrize("is_waiting", [False, True], ids=["reading", "waiting"])
def test_the_only_input_fades_out_when_it_is_released_and_another_can_follow(fade, is_waiting):
    source = f"appsrc name=source format=time caps={MONO},layout=interleaved"
    with Application(f"{muxed((source, f'start=0 fade={fade / RATE}'))} ! {HEARD} async=false") as application:
        application["source"].emit("push-buffer", Gst.Buffer.new_wrapped(np.ones(24480, "f4").tobytes()))
        # After 25 frames, less the fade that it reads ahead, the muxer waits. The renderer holds back part of the last.
        application.hear_until((23500 - fade if is_waiting else 9600) / RATE)
        application["mux"].release_request_pad(application["mux"].get_static_pad("sink_0"))
        # The message of the end comes before the last frame.
        application.hear(lambda: len(cues(application)) == 2)
        end = cues(application)[1][1]
        join(application, write_wav("clip.wav", CLIP), start=0)
        first, second = np.split(application.hear(), [end])
        if fade:
            assert same(first, faded(np.ones(end), fade))
        else:
            assert first[-961] == 1 and first[-720] == pytest.approx(0.75, abs=0.01) and first[-1] < 0.01
        assert same(second, CLIP) and application["mux"].numsinkpads == 1


@pytest.mark.parametrize("start_s, length", [(1000, 19200), (0.39, 18720 + len(CLIP))])
def test_a_live_programme_ends_without_the_clips_that_have_not_begun(clip, start_s, length):
    line = muxed((LIVE_HALVES.format("num-buffers=40"), "start=0"), (clip, f"start={start_s}"))
    with Application(f"{line} latency=1000000000 ! {HEARD}") as application:
        heard = application.hear_until(3)
        live_end = cues(application)[0][1] + 19200
        assert len(heard) == max(length, live_end)


def test_a_released_live_input_fades_out_and_its_pad_goes_when_it_is_unlinked():
    with Application(f"{LIVE} ! {HEARD}") as application:
        application.hear_until(0.1)
        source, pad = join(application, LIVE_HALVES.format(""), start=0, fade=0.2)
        application.hear(lambda: cues(application))
        application.hear_until(cues(application)[0][1] / RATE + 0.3)
        application["mux"].release_request_pad(pad)
        application.hear(lambda: len(cues(application)) == 2)
        (_, begin), (_, end) = cues(application)
        heard = application.hear_until(end / RATE + 0.1)
        assert same(heard, placed(faded(np.full(end - begin, 0.5), 9600), begin, len(heard)))
        source.set_state(Gst.State.NULL)
        application.pipeline.remove(source)
        assert application["mux"].numsinkpads == 1


def test_an_input_that_is_flushed_plays_again_from_its_first_sample():
    source = write_wav("clip.wav", CLIP) + " name=parser"
    with Application(f"{muxed((SILENCE, ''), (source, 'start=0.1'))} ! {HEARD}") as application:
        application.hear_until(1)
        assert application["parser"].seek_simple(Gst.Format.TIME, Gst.SeekFlags.FLUSH, Gst.SECOND // 4)
        application.hear(lambda: len(cues(application)) == 4)
        end = cues(application)[3][1]
        expected = placed(CLIP, 4800, end) + placed(CLIP[12000:], end - 12007)
        assert same(application.hear_until(end / RATE)[:end], expected)


def test_a_replay_follows_the_pads_new_start(clip):
    with Application(f"{muxed((clip, 'start=0.1 fade=0.1'))} ! {HEARD}") as application:
        application.seek(0.2)
        application.hear()
        application.pipeline.set_state(Gst.State.NULL)
        application["mux"].get_static_pad("sink_0").set_property("start", 0.3)
        del application.blocks[1:]
        assert same(application.hear(), placed(faded(CLIP, 4800), 14400))


def test_a_new_stream_on_a_pad_is_a_new_clip(clip):
    with Application(f"{muxed((SILENCE, ''), (clip, 'start=0 fade=0.1'))} ! {HEARD}") as application:
        application.hear_until(0.7)
        pad, again = application["mux"].get_static_pad("sink_1"), Gst.parse_bin_from_description(clip, True)
        pad.get_peer().unlink(pad)
        application.pipeline.add(again)
        again.get_static_pad("src").link(pad)
        again.sync_state_with_parent()
        application.hear(lambda: len(cues(application)) == 4)
        end = cues(application)[3][1]
        assert same(application.hear_until(end / RATE)[end - len(CLIP) : end], faded(CLIP, 4800))


def test_pads_without_a_cue_or_a_fade_post_nothing():
    with Application(f"{muxed((write_wav('clip.wav', CLIP), ''))} ! {HEARD}") as application:
        assert same(application.hear(), CLIP) and not cues(application)


def test_the_playlist_example():
    source = Path(__file__).parents[3] / "examples" / "playlist" / "playlist.c"
    gstreamer = run(["pkg-config", "--cflags", "--libs", "gstreamer-1.0"]).split()
    run(["cc", "-std=c99", "-Wall", "-Wextra", "-Werror", source, *gstreamer])
    clips = {"a.wav": CLIP, "b.wav": noise(1, 12000, seed=1)[:, 0], "c.wav": noise(1, 30001, seed=2)[:, 0]}
    for name, audio in clips.items():
        write_wav(name, audio)
    printed = run(["./a.out", 0.1, "audio/x-raw,channels=2 ! filesink location=played.raw", *clips])
    expected = sum(placed(faded(audio, 4800), at, 56408) for audio, at in zip(clips.values(), (0, 19207, 26407)))
    assert same(np.fromfile("played.raw", "f4")[::2], expected * 0.5**0.5)
    assert printed.splitlines()[1:3] == ["0.400 s: b.wav begins", "0.500 s: a.wav ends"]
    assert "missing.wav" in run(["./a.out", 0.1, "fakesink", "a.wav", "missing.wav"], fails=True)
