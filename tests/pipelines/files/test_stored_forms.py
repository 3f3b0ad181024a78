"""Opens the streams, sites and console states that release 1.1 stored in tests/fixtures. Those files never change.

Each stream was made from one scene at 10:00:00, of three tones with an amplitude of 0.1. A commentary at azimuth 30 has
500 Hz in English and 700 Hz in German. A crowd at a world position towards azimuth -30 has 300 Hz, and is 6 dB lower in
the preset `clear`. tests/lib/formats/stored_files_test.cpp opens the rigs, cameras, SDP files and headphone filters.
"""

import hashlib
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from console_server import PIPED_SOURCE, serving, state_folder
from scene_reader import read_scene
from sites import joined
from tools import command, launch, raw_output, report

FIXTURES = Path(__file__).parents[2] / "fixtures"
TONES_HZ = {"en": 500, "de": 700, "crowd": 300}
AMPLITUDE = 0.1
PERIOD_SAMPLES = 480  # Every tone has whole periods in 10 ms.
CLEAR_CROWD = 10 ** (-6 / 20)
RTP_STREAM = "application/x-rtp-stream,media=audio,clock-rate=48000,encoding-name=X-OBJECT-SCENE"
EXACT_STREAMS = {
    "slices-v1.rtp": f"{RTP_STREAM} ! rtpstreamdepay ! rtpobjectdepay",
    "slices-v1.m2ts": "tsdemux ! klvobjectdepay",
    "serial-adm-v1.wav": "bw64parse ! sadmdec",
    "archive-v1-mixes.adm": "admdemux",
}


def tone_phasors(line, channels):
    """Returns each tone's complex gain in each channel, in the middle of a launch line's output."""
    played = raw_output(line, channels)
    spectrum = np.fft.rfft(played[len(played) // 2:][:PERIOD_SAMPLES], axis=0) * 2 / PERIOD_SAMPLES / AMPLITUDE
    return spectrum[[hz * PERIOD_SAMPLES // 48000 for hz in TONES_HZ.values()]]


def tone_gains(line, view=""):
    """Returns each tone's gains on the left and the right, for a launch line's scene."""
    return np.abs(tone_phasors(f"{line} ! sceneview {view} ! vbapdecode layout=stereo", 2))


def assert_mixes(line, tolerance=1e-3):
    assert tone_gains(line) == pytest.approx(np.array([[1, 0], [0, 0], [0, 1]]), abs=tolerance)
    chosen = tone_gains(line, "preset=clear language=de")
    assert chosen == pytest.approx(np.array([[0, 0], [1, 0], [0, CLEAR_CROWD]]), abs=tolerance)


@pytest.mark.parametrize("name", EXACT_STREAMS)
def test_a_stored_stream_has_its_scene(name):
    launch(f"filesrc location={FIXTURES / name} ! {EXACT_STREAMS[name]} ! filesink location=out.oas")
    frames = read_scene("out.oas")
    assert sum(frame["samples"] for frame in frames) == (3840 if name == "serial-adm-v1.wav" else 1920)
    # ADM itself has no world positions, so this one comes from the chunk `oasc` or the scene comment.
    [crowd] = [track for track in frames[0]["tracks"] if track["label"] == "crowd"]
    assert crowd["changes"][0]["to"]["world"] == pytest.approx((0.5, 3**0.5 / 2, 0))
    assert report("info", "out.oas")["time-of-day"] == 36000
    assert_mixes("filesrc location=out.oas ! objectdemux")


@pytest.mark.parametrize("name", ["serial-adm-v1.wav", "archive-v1-mixes.adm"])
def test_a_stored_file_has_the_same_mixes_in_its_adm(name):
    assert_mixes(f"filesrc location={FIXTURES / name} ! admdemux adm-only=true")


@pytest.mark.parametrize("profile", ["atmos", "emission"])
def test_a_stored_file_of_a_profile_plays_the_main_mix(profile):
    gains = tone_gains(f"filesrc location={FIXTURES}/archive-v1-{profile}.adm ! admdemux")
    assert gains == pytest.approx(np.array([[1, 0], [0, 0], [0, 1]]), abs=0.01)


@pytest.mark.parametrize("name", ["iamf-v1-opus.iamf", "iamf-v1-flac.mp4", "iamf-v1-fragments.mp4", "site-v1"])
def test_stored_iamf_has_its_mixes(name):
    """The commentaries are stereo elements, and the crowd is in a first-order field."""
    command("convert", joined(FIXTURES / name, "iamf") if name == "site-v1" else FIXTURES / name, "-o", "out.oas")
    line = "filesrc location=out.oas ! objectdemux"
    main, chosen = tone_gains(line), tone_gains(line, "preset=clear language=de")
    assert main[:2] == pytest.approx(np.array([[1, 0], [0, 0]]), abs=0.03)
    assert chosen[:2] == pytest.approx(np.array([[0, 0], [1, 0]]), abs=0.03)
    assert chosen[2] / main[2] == pytest.approx(CLEAR_CROWD, abs=0.02)
    omni, left, up, front = tone_phasors(f"{line} ! sceneview ! ambiencode order=1", 4)[2]
    assert np.array([left, up, front]) / omni == pytest.approx([-0.5, 0, 3**0.5 / 2], abs=0.05)


def test_a_stored_site_plays_and_is_replaced_whole():
    shutil.copytree(FIXTURES / "site-v1", "site")
    description = json.loads(Path("site/scene.json").read_text())
    segment = Path("site", description["segments"]["folder"], "1.oas")
    assert_mixes(f"filesrc location={segment} ! objectdemux", tolerance=0.05)
    shutil.copy(segment, "again.oas")
    command("publish", "again.oas", "-o", "site", "--order", 1, "--stereo", "opus", "--no-scene")
    assert not Path("site", description["run"]).exists() and not Path("site/scene.json").exists()
    assert description["run"] not in Path("site/stream.mpd").read_text() + Path("site/stream.m3u8").read_text()


def test_a_stored_scene_has_its_heading_field_of_view_and_cut():
    first, *_, last = read_scene(FIXTURES / "scene-v1-view.oas")
    assert (first["viewpoint"], first["heading"]) == ((0, -40, 8, 20, 0, 0, 1), 20)
    launch(f"filesrc location={FIXTURES}/scene-v1-view.oas ! objectdemux ! sceneview ! filesink location=out.oas")
    for frame in (last, read_scene("out.oas")[-1]):
        assert (frame["viewpoint"], frame["heading"], frame["cuts"]) == ((0, -48, 10, 5, -12, 1, 2, 55), 20, 1)


def install_state(name, mode):
    """Puts a stored state where the console looks for that of rig.json."""
    shutil.copy(FIXTURES / "rig-v1-keys.json", "rig.json")
    state_folder().mkdir()
    digest = hashlib.sha256(bytes(Path("rig.json").resolve())).hexdigest()[:16]
    shutil.copy(FIXTURES / name, state_folder() / f"{mode}-{digest}.json")


def test_a_stored_assisted_mix_resumes():
    install_state("console-v1-mix.json", "mix")
    with serving("console", "--no-audio", "--rig", "rig.json") as server:
        controls = server.page.latest["controls"]
        assert (controls["points"], controls["exponent"], controls["bypass"]) == ([[5, 3], [-10, 0]], 4, True)
        assert controls["states"][:3] == ["active", "off", "manual"] and controls["levels"][2] == pytest.approx(-6)
        assert server.page.alarm("input-stalled")["began"] == pytest.approx(1798907601.378, abs=0.001)


def test_a_stored_production_resumes():
    install_state("console-v1-production.json", "produce")
    commentary = ("--commentary", "en=6", "--commentary", "de=7")
    with serving("produce", *PIPED_SOURCE, "--rig", "rig.json", "-o", "show.oas", *commentary, "--console") as server:
        controls = server.page.latest["controls"]
        assert controls["faders"] == {"commentary": 3, "crowd": -6, "pitch": 0}
        assert (controls["preset"], controls["language"], controls["sensitivity"]) == ("clear", "de", 0.7)
