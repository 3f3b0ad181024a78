"""Tests `objectaudio produce` on a simulated match. Loudness and true peaks are measured by ffmpeg's ebur128."""

import re
import signal
import subprocess
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from live import HOST, RTP_CAPS, free_ports
from scene_reader import read_scene
from tools import command, launch, read_wav, report, write_wav

RATE_HZ = 48000
PRESETS = ("main", "clear", "stadium")


def by_ffmpeg(path):
    """Returns the integrated loudness in LUFS and the true peak in dBTP."""
    words = ["ffmpeg", "-nostats", "-i", path, "-af", "ebur128=peak=true:framelog=verbose", "-f", "null", "-"]
    printed = subprocess.run(words, capture_output=True, text=True, check=True).stderr
    return tuple(float(re.findall(rf"{name}: +(\S+)", printed)[-1]) for name in ("I", "Peak"))


def rendered(scene, *options):
    command("render", scene, *options, "-o", "render.wav")
    return by_ffmpeg("render.wav")


def commentary_in(path, language):
    tracks = [track for frame in read_scene(path) for track in frame["tracks"] if track.get("language") == language]
    return np.concatenate([track["samples"][:, 0] for track in tracks])


def simulate(folder, seconds):
    made = SimpleNamespace(**{name: folder / f"{name}.wav" for name in ("match", "en", "de")})
    command(
        *("simulate", "-o", made.match, "--seconds", seconds, "--seed", 5, "--crowd-pair"),
        *("--goals", seconds // 60, "--commentary", f"en={made.en}", "--commentary", f"de={made.de}"),
    )
    made.rig = folder / "match.rig.json"
    return made


@pytest.fixture(scope="module")
def minute(tmp_path_factory):
    """A minute with a goal, whose German commentary arrives 20 dB under the English."""
    folder = tmp_path_factory.mktemp("minute")
    made = simulate(folder, 60)
    english, german = read_wav(made.en), read_wav(made.de)
    write_wav(made.de, german * english.std() / german.std() / 10)
    made.scene = folder / "show.oas"
    made.report = report(
        *("produce", made.match, "--rig", made.rig, "-o", made.scene),
        *("--commentary", f"en={made.en}", "--commentary", f"de={made.de}"),
    )
    return made


@pytest.fixture(scope="module")
def short(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("short"), 6)


def produce(made, *options, recording=None, **settings):
    return command("produce", recording or made.match, "--rig", made.rig, "-o", "show.oas", *options, **settings)


@pytest.mark.parametrize("language", ["en", "de"])
@pytest.mark.parametrize("preset", PRESETS)
def test_each_mix_is_at_the_target_and_as_reported(minute, preset, language):
    loudness_lufs, peak_db = rendered(minute.scene, "--preset", preset, "--language", language)
    (stated,) = [mix for mix in minute.report["mixes"] if (mix["preset"], mix["language"]) == (preset, language)]
    assert loudness_lufs == pytest.approx(-23, abs=0.6) and peak_db <= -1
    assert stated["integrated"] == pytest.approx(loudness_lufs, abs=0.15)
    assert stated["true-peak"] == pytest.approx(peak_db, abs=0.3)


@pytest.mark.parametrize("layout", ["5.1", "binaural"])
def test_other_layouts_reach_the_target_with_loudness(minute, layout):
    loudness_lufs, peak_db = rendered(minute.scene, "--preset", "stadium", "--layout", layout, "--loudness")
    assert loudness_lufs == pytest.approx(-23, abs=0.5) and peak_db <= -1


def test_clear_has_speech_15_lu_above_the_rest_and_stadium_has_none(minute):
    speech, rest = ("--gains", "crowd=off,pitch=off"), ("--gains", "commentary=off")
    clear = (minute.scene, "--preset", "clear", "--language", "de")
    assert rendered(*clear, *speech)[0] - rendered(*clear, *rest)[0] >= 15
    command("render", minute.scene, "--preset", "stadium", *speech, "-o", "none.wav")
    assert not read_wav("none.wav").any()


def test_a_commentary_that_stops_early_is_made_up_for_by_a_second_pass(minute):
    write_wav("en.wav", read_wav(minute.en)[: 12 * RATE_HZ])
    printed = produce(minute, "--commentary", "en=en.wav", "--encoding", "s16")
    assert "en.wav ends 0:48.0 before the recording" in printed
    assert rendered("show.oas")[0] == pytest.approx(-23, abs=0.3)
    assert sorted(path.name for path in Path().glob("show*")) == ["show.oas"]


def test_opus_keeps_the_loudness_and_the_ceiling(short):
    produce(short, "--commentary", f"en={short.en}", "--encoding", "opus", "--loudness", "-18")
    for preset in PRESETS:
        loudness_lufs, peak_db = rendered("show.oas", "--preset", preset)
        assert loudness_lufs == pytest.approx(-18, abs=1) and peak_db <= -1


@pytest.mark.parametrize("channels", [(15, 16), (1, 9)])
def test_commentary_on_channels_gives_the_same_scene_as_files(short, channels):
    feed = list(read_wav(short.match).T)
    for channel, path in zip(channels, (short.en, short.de)):
        feed.insert(channel - 1, read_wav(path)[:, 0])
    write_wav("feed.wav", np.transpose(feed))
    produce(short, "--commentary", f"en={channels[0]}", "--commentary", f"de={channels[1]}", recording="feed.wav")
    from_channels = Path("show.oas").read_bytes()
    produce(short, "--commentary", f"en={short.en}", "--commentary", f"de={short.de}")
    assert Path("show.oas").read_bytes() == from_channels


def test_delay_moves_each_commentary_to_the_sample(short):
    english, german = read_wav(short.en), read_wav(short.de)
    write_wav("feed.wav", np.hstack([read_wav(short.match), german]))
    produce(
        *(short, "--commentary", f"en={short.en}", "--commentary", "de=15", "--delay", "de=-2.5", "--delay", "0.25"),
        *("--loudness", "-40"),
        recording="feed.wav",
    )
    command("render", "show.oas", "--gains", "crowd=off,pitch=off", "-o", "en-alone.wav")
    heard = read_wav("en-alone.wav")[:, 0]
    assert np.argmax(heard != 0) == np.argmax(english[:, 0] != 0) + RATE_HZ // 4
    advanced = german[int(2.5 * RATE_HZ) :, 0]
    assert np.array_equal(commentary_in("show.oas", "de")[: len(advanced)], advanced)


def test_the_time_of_day_survives_and_places_a_commentary(short):
    for source, name, time_s in ((short.match, "match.wav", 54000), (short.en, "en.wav", 54002)):
        stamp = ["-write_bext", "1", "-metadata", f"time_reference={time_s * RATE_HZ}"]
        subprocess.run(["ffmpeg", "-v", "error", "-i", source, "-c", "copy", *stamp, name], check=True)
    produce(short, "--commentary", "en=en.wav", recording="match.wav")
    facts = report("info", "show.oas")
    assert (facts["time-of-day"], facts["duration"]) == (54000, 8)


def test_a_stereo_commentary_at_another_rate_is_taken_with_a_warning(short):
    subprocess.run(["ffmpeg", "-v", "error", "-i", short.en, "-ac", "2", "-ar", "96000", "en.flac"], check=True)
    assert "en.flac is at 96000 Hz" in produce(short, "--commentary", "en=en.flac")
    assert report("info", "show.oas")["rate"] == RATE_HZ


def test_further_presets_and_no_commentary(short):
    printed = produce(short, "--presets", "close:kick=6,crowd=-3")
    assert re.findall(r"^(\w+) +-2[23]\.\d LUFS", printed, re.M)[:4] == [*PRESETS, "close"]
    assert "warning" not in printed


def test_a_silent_commentary_is_named(short):
    write_wav("quiet.wav", np.zeros(6 * RATE_HZ))
    assert 'The commentary in "fr" is silent' in produce(short, "--commentary", "fr=quiet.wav")


@pytest.mark.parametrize(
    "options, expected",
    [
        (["--commentary", "15"], '"15" is not a language with a channel or a file'),
        (["--commentary", "english commentary=15"], '"english commentary" is not a language tag'),
        (["--commentary", "en=15"], "has only 14 channels"),
        (["--commentary", "en=14"], "too few for the 14 microphones"),
        (["--commentary", "en=0"], '"0" is not a channel'),
        (["--commentary", "en=absent.wav"], "absent.wav"),
        (["--commentary", "en=six.wav"], "six.wav has 6 channels"),
        (["--commentary", "en=one.wav", "--commentary", "EN=one.wav"], '"EN" twice'),
        (["--commentary", "en=one.wav", "--delay", "fr=1"], "There are: en."),
        (["--commentary", "en=one.wav", "--delay", "soon"], '"soon" is not a time'),
        (["--delay", "1"], "there is none"),
        (["--balance", "crowd"], '"crowd" in the gains'),
        (["--bitrate", "64000"], "--bitrate is for Opus"),
        (["--source", "audiotestsrc"], "either a recording, or --source"),
    ],
)
def test_mistakes_are_named_and_write_nothing(short, options, expected):
    write_wav("six.wav", np.zeros((100, 6)))
    write_wav("one.wav", np.zeros(100))
    assert expected in produce(short, *options, fails=True)
    assert not list(Path().glob("show*"))


def test_a_commentary_is_never_overwritten_and_an_address_must_be_rtp(short):
    soundfile.write("talk.oas", np.zeros(100), RATE_HZ, format="WAV")
    start = ("produce", short.match, "--rig", short.rig, "--commentary", "en=talk.oas", "-o")
    assert "talk.oas is an input" in command(*start, "talk.oas", fails=True)
    for address in (f"rtp://{HOST}", f"srt://{HOST}:5004"):
        assert "neither a file nor an RTP address" in command(*start, address, fails=True)


def live_source(made):
    write_wav("feed.wav", np.hstack([read_wav(made.match), read_wav(made.en)]))
    return "filesrc location=feed.wav ! bw64parse ! audiobuffersplit ! clocksync"


def wait_for(path, size_bytes):
    deadline_s = time.monotonic() + 60
    while not (path.exists() and path.stat().st_size > size_bytes):
        assert time.monotonic() < deadline_s
        time.sleep(0.05)


def test_ctrl_c_ends_a_live_programme_and_keeps_it_and_the_one_before(short):
    Path("show.oas").write_text("the first half")
    source = "audiotestsrc is-live=true wave=pink-noise ! audio/x-raw,channels=15,rate=48000"
    words = ["objectaudio", "produce", "--source", source, "--rig", short.rig, "--commentary", "en=15"]
    with subprocess.Popen(
        [*words, "--events", "/dev/full", "-o", "show.oas"], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        try:
            wait_for(Path("show.oas"), 500000)
            process.send_signal(signal.SIGINT)
            printed = process.communicate(timeout=60)[0]
        finally:
            process.kill()
    assert process.returncode == 0 and "Integrated" in printed and "kept as show.1.oas" in printed
    assert Path("show.1.oas").read_text() == "the first half"
    assert all(track["life"] & 2 for track in read_scene("show.oas")[-1]["tracks"])


@pytest.mark.parametrize("channels, expected", [(12, "12 channels"), (16, "16 channels")])
def test_a_live_start_that_fails_says_why_and_leaves_the_old_file(short, channels, expected):
    Path("show.oas").write_text("the first half")
    source = f"audiotestsrc is-live=true ! audio/x-raw,channels={channels},channel-mask=(bitmask)0"
    assert expected in command("produce", "--source", source, "--rig", short.rig, "-o", "show.oas", fails=True)
    assert [path.read_text() for path in Path().glob("show*")] == ["the first half"]


def test_a_live_source_is_asked_for_the_channels_that_are_needed(short):
    source = ("--source", "audiotestsrc num-buffers=50", "--commentary", "en=16")
    assert "commentary     en" in command("produce", *source, "--rig", short.rig, "-o", "show.oas")


def test_live_warnings_name_the_inputs_and_not_their_pads(short):
    parts = [f"audiotestsrc num-buffers=10 ! audio/x-raw,rate={rate},channels=15 ! c." for rate in (48000, 44100)]
    source = f"concat name=c {' '.join(parts)} c."
    printed = command("produce", "--source", source, "--rig", short.rig, "--commentary", "en=15", "-o", "show.oas")
    assert "format on the commentary (en) has changed" in printed and "format on the microphone input" in printed
    assert "sink" not in printed


def test_live_over_rtp_a_receiver_can_choose_a_preset(short):
    port = free_ports()
    receiving = (
        f"gst-launch-1.0 -feq udpsrc address={HOST} port={port} caps={RTP_CAPS} ! rtpobjectdepay ! tee name=t"
        " ! queue ! filesink location=received.oas async=false"
        " t. ! queue ! sceneview preset=clear language=en ! vbapdecode ! filesink location=heard.raw async=false"
    )
    with subprocess.Popen(receiving.split()) as receiver:
        try:
            wait_for(Path("received.oas"), -1)
            printed = command(
                *("produce", "--source", live_source(short), "--rig", short.rig, "--commentary", "en=15"),
                *("-o", f"rtp://{HOST}:{port}"),
            )
            receiver.send_signal(signal.SIGINT)
            assert receiver.wait(60) == 0
        finally:
            receiver.kill()
    assert report("info", "received.oas")["presets"] == list(PRESETS)
    write_wav("heard.wav", np.fromfile("heard.raw", "f4").reshape(-1, 2))
    assert by_ffmpeg("heard.wav")[0] == pytest.approx(float(re.search(r"clear +en +(\S+)", printed)[1]), abs=1)


def test_the_stages_after_the_locator_add_at_most_300_ms(short):
    line = f"audiotestsrc is-live=true num-buffers=80 ! audio/x-raw,channels=14,rate={RATE_HZ}"
    words = ["objectaudio", "produce", "--source", line, "--rig", short.rig, "-o", f"rtp://{HOST}:{free_ports()}"]
    plain = f"gst-launch-1.0 -fq {line} ! opaedetect ! tdoalocate rig={short.rig} ! fakesink sync=true".split()

    def latency_s(arguments):
        run = subprocess.run(["env", "GST_DEBUG=bin:4", *arguments], capture_output=True, text=True, check=True)
        return float(re.findall(r"configured latency of 0:00:([\d.]+)", run.stderr)[-1])

    assert 0.16 < latency_s(words) - latency_s(plain) <= 0.3


def test_channelpick_copies_the_chosen_channels_of_many():
    samples = np.random.default_rng(0).uniform(-1, 1, (5000, 64)).astype("f4")
    reading = write_wav("madi.wav", samples)
    launch(f"{reading} ! channelpick channels=64,2-4,2 ! filesink location=out.raw")
    assert np.array_equal(np.fromfile("out.raw", "f4").reshape(-1, 5), samples[:, [63, 1, 2, 3, 1]])
    for channels, expected in (("65", "has only 64"), ("4-2", '"4-2" is not a channel'), ("1,,2", "is not a channel")):
        assert expected in launch(f"{reading} ! channelpick channels={channels} ! fakesink", fails=True)
