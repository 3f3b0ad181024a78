"""sadmenc: its bursts and frames as an independent reader finds them, and what gives way when they are full."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import scene_writer as scenes
from application import PATIENCE, Application
from live import Gst
from mix_scenes import MIXES, scene_file, tone_gains, wanted_gains, write_mixes
from sadm_reader import GUARD_BAND, bursts_in, error_db, render, samples_in
from tools import command, launch, noise, raw_output, read_wav, write_wav

FRAME = 960
SCENE = scene_file("in.oas")
FLOW = "123e4567-e89b-42d3-a456-426614174000"
PROFILES = ["none", "emission"]


def encode(properties="", source=SCENE):
    """Returns the PCM, and the details of each message about a fault."""
    line = f"{source} ! sadmenc {properties} ! wavenc ! filesink location=out.wav"
    with Application(line) as application:
        application.pipeline.set_state(Gst.State.PLAYING)
        notes = []
        while (message := application.pipeline.get_bus().timed_pop(PATIENCE)).type != Gst.MessageType.EOS:
            assert message.type != Gst.MessageType.ERROR, message.parse_error()
            fields = message.get_structure()
            if message.type in (Gst.MessageType.WARNING, Gst.MessageType.INFO) and fields.has_field("details"):
                details = fields.get_value("details")
                notes.append({name: details.get_string(name) for name in ("fault", "subject", "phase")})
    return read_wav("out.wav"), notes


def direct(source=SCENE):
    return raw_output(f"{source} ! ambiencode order=1", 4)


def write_scene(frames, tracks_in, samples=FRAME):
    """`tracks_in(index)` gives a frame's tracks: the id, the records and the audio of each."""
    packets = (scenes.frame_of(index * samples, samples, tracks_in(index)) for index in range(frames))
    Path("in.oas").write_bytes(b"".join(packets))


def mover(number, index, level=1.0, channels=1):
    """An object that circles at its own speed while its gain swings. Its samples are `level` times too high."""
    def at(step):
        direction = [(67 * number + (1 + number % 3) * step + 180) % 360 - 180, 7 * (number % 5), 1]
        return {"direction": direction, "gain": (1 + 0.5 * np.sin(step / 5 + number)) / level}

    audio = noise(channels, FRAME, 1000 * number + index) * level
    return number, scenes.record(3, scenes.text(f"o{number}")) + scenes.change(at(index + 1), at(index), FRAME), audio


def relay(index):
    """Twelve objects, of which each lasts for seven frames, and at most two sound at once."""
    return [mover(number, index) for number in range(1, 13) if 0 <= index - 4 * (number - 1) < 7]


def faults(notes, kind, subject=""):
    """Returns whether each message about a fault begins it."""
    return [note["phase"] == "begin" for note in notes if (note["fault"], note["subject"]) == (kind, subject)]


@pytest.mark.parametrize(
    "duration, lengths",
    [(0.04, [1920]), (0.02, [960]), (0.03337, [1602, 1601, 1602, 1601, 1602]), (0.03333, [1600]),
     (0.01668, [801, 801, 800, 801, 801]), (0.0417, [2002]), (0.025, [1200])],
)
def test_frames_follow_the_video_and_the_time_of_day_past_midnight(duration, lengths):
    source = f"{write_wav('in.wav', noise(1, 48048))} ! objectmux time-of-day=86399.5"
    pcm = encode(f"frame-duration={duration} flow-id={FLOW}", source)[0]
    assert pcm.shape == (48048, 16)
    bursts = bursts_in(pcm[:, -1])[:20]
    starts = np.cumsum([0] + lengths * 20)
    assert [burst.position - GUARD_BAND for burst in bursts] == list(starts[:20])
    for number, burst in enumerate(bursts, 1):
        header = burst.format
        assert (header["frameFormatID"], header["type"], header["flowID"]) == (f"FF_{number:08X}", "full", FLOW)
        assert samples_in(header["start"]) == (starts[number - 1] - 24000) % (86400 * 48000)
        assert samples_in(header["duration"]) == starts[number] - starts[number - 1]


def test_each_run_is_a_new_flow():
    write_scene(2, relay)
    assert len({bursts_in(encode()[0][:, -1])[0].format["flowID"] for _ in range(2)}) == 2


@pytest.mark.parametrize("profile", PROFILES)
def test_the_changed_flag_is_set_just_when_the_metadata_changes(profile):
    write_scene(12, lambda index: [(1, scenes.change({"direction": [30 * (index >= 6), 0, 1]}), noise(1, FRAME))])
    bursts = bursts_in(encode(f"profile={profile}")[0][:, -1])
    assert [burst.changed for burst in bursts] == [True, False, False, True, False, False]


@pytest.mark.parametrize("profile, most_db", [("none", -70), ("emission", -45)])
@pytest.mark.parametrize("duration", [0.04, 0.03337])
def test_moving_objects_take_turns_on_the_channels(profile, most_db, duration):
    write_scene(50, relay)
    pcm, notes = encode(f"channels=4 profile={profile} frame-duration={duration}")
    assert not notes
    assert error_db(render(pcm), direct()) < most_db


def test_a_track_keeps_its_ids_and_no_other_gets_them():
    write_scene(50, relay)
    frames = [burst.frame for burst in bursts_in(encode("channels=4")[0][:, -1])]
    pairs = {(each.get("audioObjectID"), each.get("audioObjectName")) for f in frames for each in f.iter("audioObject")}
    assert len(pairs) == len(dict(pairs)) == len({name for _, name in pairs}) == 12


@pytest.mark.parametrize("duration", [0.04, 0.03337])
def test_world_places_and_fields_are_written_as_a_moving_viewer_hears_them(duration):
    place = scenes.change({"world": [3, 8, 0]})
    field = scenes.field(1, 2) + scenes.change({})
    write_scene(50, lambda index: [(1, place, noise(1, FRAME, index)), (2, field, noise(3, FRAME, 99 + index))])
    Path("path.csv").write_text("time,x,yaw\n0,0,0\n1,4,90\n")
    source = f"{SCENE} ! sceneview trajectory=path.csv"
    assert error_db(direct(), direct(source)) > -6
    assert error_db(render(encode(f"frame-duration={duration}", source)[0]), direct(source)) < -60


@pytest.mark.parametrize("profile", PROFILES)
def test_each_preset_in_each_language_is_a_programme(profile):
    write_mixes()
    pcm = encode(f"profile={profile} title=main", scene_file())[0]
    names = [each.get("audioProgrammeName") for each in bursts_in(pcm[:, -1])[0].frame.iter("audioProgramme")]
    assert names == [f"{preset} ({language})" for preset, language in MIXES]
    for programme, mix in enumerate(MIXES):
        assert tone_gains(render(pcm, programme)[:, 0]) == pytest.approx(wanted_gains(*mix), abs=2e-3)


def test_samples_over_full_scale_are_not_clipped():
    write_scene(20, lambda index: [mover(1, index, level=300 if 7 <= index < 11 else 1)])
    pcm = encode()[0]
    assert error_db(render(pcm), direct()) < -60


def test_the_profile_limits_a_loud_channel_unless_it_has_headroom():
    write_scene(120, lambda index: [(1, scenes.change({"gain": 8 if index < 4 else 1}), noise(1, FRAME, index))])
    assert faults(encode("profile=emission")[1], "clipping") == [True, False]
    pcm, notes = encode("profile=emission headroom=12")
    assert not notes and error_db(render(pcm), direct()) < -60


def test_every_format_has_the_same_24_bits():
    write_scene(6, relay)
    wanted = encode(f"flow-id={FLOW}")[0]
    for middle in ["S32LE", "F32LE", "F64LE"]:
        line = f"{SCENE} ! sadmenc flow-id={FLOW} ! audio/x-raw,format={middle}"
        there_and_back = "audioconvert ! audio/x-raw,format=S24BE ! audioconvert ! audio/x-raw,format=F32LE"
        assert np.array_equal(raw_output(f"{line} ! {there_and_back}", 16), wanted)
    assert np.array_equal(raw_output(f"{SCENE} ! sadmenc flow-id={FLOW} ! audio/x-raw,format=F32LE", 16), wanted)


def test_a_gap_is_silence_in_frames_that_go_on():
    Path("in.oas").write_bytes(b"".join(scenes.frame_of(n * FRAME, FRAME, [mover(1, n)]) for n in (0, 1, 2, 9, 10, 11)))
    pcm = encode()[0]
    assert [burst.position - GUARD_BAND for burst in bursts_in(pcm[:, -1])] == list(range(0, 12 * FRAME, 2 * FRAME))
    assert not pcm[3 * FRAME:9 * FRAME, :-1].any() and render(pcm)[9 * FRAME:, 0].all()


@pytest.mark.parametrize("profile", PROFILES)
def test_objects_beyond_the_channels_are_mixed_into_the_nearest(profile):
    def still(number, index):
        return number, scenes.change({"direction": [90 * (number % 2) + number, 0, 1]}), noise(1, FRAME, number + index)

    write_scene(130, lambda index: [still(number, 9 * index) for number in range(1, 7 if 5 <= index < 15 else 3)])
    pcm, notes = encode(f"channels=3 profile={profile}")
    assert faults(notes, "too-few-channels", "mixed-in") == [True, False]
    # No object is moved by more than 4 degrees, which is an error of -26 dB.
    assert error_db(render(pcm)[5 * FRAME:15 * FRAME], direct()[5 * FRAME:15 * FRAME]) < -26


def test_a_language_gets_a_channel_before_other_objects():
    write_mixes(pads={"crowd": "group=crowd", "kick": "group=crowd", "en": "language=en", "de-CH": "language=de"},
                presets="quiet:crowd=-6")
    pcm = encode("channels=4", scene_file())[0]
    assert tone_gains(render(pcm, 1)[:, 0]) == pytest.approx({"en": 0, "de-CH": 1, "crowd": 1, "kick": 1}, abs=1e-3)


def test_a_field_that_is_too_wide_loses_its_highest_order():
    field = scenes.field(3) + scenes.change({})
    write_scene(6, lambda index: [(9, field, noise(16, FRAME, index)), mover(1, index)])
    pcm, notes = encode()
    assert faults(notes, "too-few-channels", "narrowed") == [True]
    assert pcm[:, :10].any(axis=0).all() and not pcm[:, 10:15].any()
    assert error_db(render(pcm), direct()) < -70


def test_a_bed_that_is_too_wide_is_mixed_down():
    source = f"{write_wav('in.wav', noise(12, 4 * FRAME))} ! objectmux sink_0::kind=bed sink_0::layout=7.1.4"
    pcm, notes = encode("channels=8", source)
    assert faults(notes, "too-few-channels", "narrowed") == [True]
    assert error_db(pcm[:, :6], raw_output(f"{source} ! vbapdecode layout=5.1", 6)) < -100


@pytest.mark.parametrize(
    "objects, profile, subjects",
    [(22, "none", ["scene-comment"]), (60, "none", ["scene-comment", "moves", "presets", "channels"]),
     (60, "emission", ["presets", "channels"])],
)
def test_a_burst_that_is_too_full_gives_way_and_recovers(objects, profile, subjects):
    write_scene(330, lambda index: [mover(number, index) for number in range(1, 2 + objects * (4 <= index < 30))])
    pcm, notes = encode(f"channels=64 frame-duration=0.02 profile={profile}")
    for subject in ["scene-comment", "moves", "presets", "channels"]:
        assert faults(notes, "burst-full", subject) == [True, False] * (subject in subjects)
    bursts = bursts_in(pcm[:, -1])
    assert len(bursts) >= 328 and (b"<!--oasc" in bursts[-1].xml) == (profile == "none")
    heard, wanted = render(pcm), direct()
    # Every object is still heard, though it may have the place and the swing in gain of another.
    assert error_db(heard[8 * FRAME:30 * FRAME, 0], wanted[8 * FRAME:30 * FRAME, 0]) < -25
    assert error_db(heard[30 * FRAME:], wanted[30 * FRAME:]) < -45


@pytest.mark.parametrize("comment", ["true", "false"])
def test_sadmdec_gives_a_moving_scene_back(comment):
    write_scene(50, relay)
    encode(f"channels=4 frame-duration=0.03337 scene-comment={comment}")
    assert error_db(direct("filesrc location=out.wav ! bw64parse ! sadmdec"), direct()) < -60


def test_the_scene_comment_brings_a_match_to_another_viewpoint_with_its_events(match):
    encode("frame-duration=0.03337", scene_file(match.scene))
    launch("filesrc location=out.wav ! bw64parse ! sadmdec ! filesink location=back.oas")
    there, back = (f"{scene_file(path)} ! sceneview x=-30 y=10 yaw=40" for path in (match.scene, "back.oas"))
    assert error_db(direct(back), direct(there)) < -60
    events = [[(each["type"], each["time"], each["x"]) for each in map(json.loads, command(
        "events", path, "--format", "jsonl").splitlines())] for path in (match.scene, "back.oas")]
    assert events[0] == events[1] != []


@pytest.mark.parametrize(
    "rest, advice",
    [("flow-id=7 ! fakesink", "is no UUID"),
     ("frame-duration=0.005 ! fakesink", "has 240 samples, and a burst needs 400"),
     ("! audio/x-raw,format=S16LE ! fakesink", "could not link")],
)
def test_impossible_settings_are_refused(rest, advice):
    write_scene(2, relay)
    assert advice in launch(f"{SCENE} ! sadmenc {rest}", fails=True)


@pytest.mark.skipif(shutil.which("mediainfo") is None, reason="MediaInfo is not installed")
@pytest.mark.parametrize("profile", PROFILES)
def test_mediainfo_recognises_st_2116(profile):
    write_mixes()
    encode(f"profile={profile}", scene_file())
    audio = json.loads(subprocess.check_output(["mediainfo", "--Output=JSON", "out.wav"]))["media"]["track"][1]["extra"]
    assert audio["Metadata_MuxingMode"] == "SMPTE ST 337 / SMPTE ST 2116 Level AX1"
    assert audio["NumberOfProgrammes"] == str(len(MIXES))
