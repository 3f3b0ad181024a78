"""Tests iamfenc: what its streams hold, and that they decode to the scene that went in."""

import re
from pathlib import Path

import numpy as np
import pytest

from iamf_reader import read_iamf
from iamf_streams import error_db
from mix_scenes import MIXES, TONES_HZ, heard, scene_file, tone_gains, wanted_gains, write_mixes
from scene_reader import read_scene
from tools import launch, noise, raw_output, run, write_wav

WHOLE_WORLD = "clear:commentary=3,crowd=-6,pitch=-6;stadium:commentary=off"
DECODED = "filesrc location=out.iamf ! iamfdec"


def encode(source, settings="", **options):
    """Writes out.iamf, and returns what gst-launch-1.0 printed."""
    return launch(f"{source} ! iamfenc {settings} ! filesink location=out.iamf", flags="-e", **options)


def write_scene(tracks, rate=48000, path="in.oas"):
    """Writes a scene from pairs of samples and pad properties, and returns the start of a launch line that reads it."""
    line, sources = "objectmux name=mux", ""
    for index, (samples, pad) in enumerate(tracks):
        line += "".join(f" sink_{index}::{setting}" for setting in pad.split())
        sources += f" {write_wav(f'{index}.wav', samples, rate)} ! mux.sink_{index}"
    launch(f"{line} ! filesink location={path} {sources}")
    return scene_file(path)


def third_order(source, view=""):
    return raw_output(f"{source} ! sceneview {view} ! ambiencode order=3", 16)


def tone(hz, seconds, rate=48000):
    return 0.1 * np.sin(2 * np.pi * hz * np.arange(int(seconds * rate)) / rate)[:, None]


@pytest.mark.parametrize("codec", ["pcm", "flac"])
def test_a_match_comes_back_as_its_third_order_render(match, codec):
    source = f"{scene_file(match.scene)} ! sceneview x=-20 yaw=25"
    assert "WARNING" not in encode(source, f"codec={codec}")
    assert error_db(third_order(DECODED), raw_output(f"{source} ! ambiencode order=3", 16)) < -80


def test_beds_diffuse_objects_and_a_stereo_commentary_come_back():
    tracks = [(noise(6), "layout=5.1"), (noise(1, seed=1), "azimuth=100 diffuse=0.5")]
    source = write_scene([*tracks, (noise(2, seed=2), "layout=stereo head-locked=true")])
    assert "WARNING" not in encode(source, "codec=flac")
    assert error_db(third_order(DECODED), third_order(source)) < -80


@pytest.mark.parametrize("codec", ["opus", "flac", "pcm"])
@pytest.mark.parametrize("samples", [1, 839, 840, 841, 960, 961, 4801])
def test_the_length_is_exact(codec, samples):
    encode(write_scene([(noise(1, samples), "")]), f"codec={codec} order=1")
    stream = read_iamf("out.iamf")
    assert stream.samples == samples
    assert not any(start for start, _ in stream.trims[1:]) and not any(end for _, end in stream.trims[:-1])
    assert stream.roll == (-4 if codec == "opus" else 0)
    assert len(heard(DECODED)) == samples


def test_opus_is_in_time_and_keeps_the_direction():
    source = write_scene([(tone(440, 1) + tone(1700, 1), "azimuth=50 elevation=20")])
    encode(source)
    assert error_db(third_order(DECODED), third_order(source)) < -20


def test_opus_is_silent_in_a_pause_and_as_good_after_it():
    burst = tone(440, 0.5) * np.hanning(24000)[:, None]
    source = write_scene([(np.vstack([burst, np.zeros((48000, 1)), burst]), "azimuth=50 elevation=20")])
    encode(source)
    decoded, wanted = third_order(DECODED), third_order(source)
    assert np.abs(decoded[48000:70000]).max() < 1e-6
    assert error_db(decoded[72000:], wanted[72000:]) < -20


@pytest.mark.parametrize(
    "codec, rate, coded_rate",
    [("pcm", 44100, 44100), ("flac", 96000, 96000), ("flac", 22050, 48000), ("opus", 16000, 48000)],
)
def test_other_rates_keep_their_length_and_pitch(codec, rate, coded_rate):
    encode(write_scene([(tone(500, 1, rate), "")], rate), f"codec={codec} order=1")
    assert read_iamf("out.iamf").samples == coded_rate
    inner = slice(coded_rate // 10, -coded_rate // 10)
    assert error_db(heard(DECODED)[inner], tone(500, 1, coded_rate)[inner, 0]) < (-20 if codec == "opus" else -80)


def test_scenes_at_two_rates_make_one_stream():
    first, second = (write_scene([(tone(500, 0.5, rate), "")], rate, f"{rate}.oas") for rate in (48000, 44100))
    launch(f"concat name=all ! iamfenc codec=pcm order=1 ! filesink location=out.iamf {first} ! all. {second} ! all.")
    assert read_iamf("out.iamf").samples == 48000
    assert error_db(heard(DECODED)[26400:45600], tone(500, 1)[26400:45600, 0]) < -80


def test_a_pause_in_the_scene_is_silent_and_keeps_the_time():
    sound = noise(1, 48000)
    write_scene([(sound, "")])
    frames, data = read_scene("in.oas"), Path("in.oas").read_bytes()
    Path("cut.oas").write_bytes(data[: frames[10]["offset"]] + data[frames[35]["offset"] :])
    encode(scene_file("cut.oas"), "codec=pcm order=1")
    sound[9600:33600] = 0
    assert error_db(heard(DECODED), sound[:, 0]) < -80


def test_each_preset_and_language_is_a_presentation():
    write_mixes(presets=WHOLE_WORLD)
    assert "WARNING" not in encode(scene_file(), "codec=pcm")
    mixes = read_iamf("out.iamf").mixes
    assert [(mix.name, mix.language) for mix in mixes] == MIXES
    assert [list(mix.elements) for mix in mixes] == [[0, 1], [0, 2]] * 3
    assert {part.headphones_mode for mix in mixes for part in list(mix.elements.values())[1:]} == {0}
    for preset, language in MIXES:
        view = f"preset={preset} language={language}"
        assert error_db(third_order(DECODED, view), third_order(scene_file(), view)) < -80


def test_gains_that_move_become_parameter_blocks():
    speech = noise(1, 4 * 48000, seed=1) * (np.arange(4 * 48000)[:, None] % 72000 > 36000)
    tracks = [(noise(1, 4 * 48000), "group=crowd azimuth=60"), (speech, "group=commentary language=en")]
    write_scene(tracks)
    launch(f'{scene_file("in.oas")} ! objectmux presets="{WHOLE_WORLD}" ! scenelevel ! filesink location=level.oas')
    assert "WARNING" not in encode(scene_file("level.oas"), "codec=pcm")
    stream = read_iamf("out.iamf")
    assert stream.parameter_blocks == 6 * len(stream.units)
    direct = {name: third_order(scene_file("level.oas"), f"preset={name}") for name in ("main", "clear", "stadium")}
    stadium, main = (np.abs(direct[name][:, 1]).reshape(40, -1).mean(axis=1) for name in ("stadium", "main"))
    assert max(stadium / main) > 1.2 * min(stadium / main), "the presets' gains move apart"
    for preset, expected in direct.items():
        assert error_db(third_order(DECODED, f"preset={preset}"), expected) < (-80 if preset == "main" else -70)


def test_a_preset_that_changes_the_balance_keeps_its_power_and_is_warned_of():
    write_mixes()
    printed = encode(scene_file(), "codec=pcm")
    assert printed.count("WARNING") == 1 and '"clear" sets "kick" 12.0 dB higher against "crowd"' in printed
    wanted = wanted_gains("clear", "en")
    world = np.sqrt((wanted["kick"] ** 2 + wanted["crowd"] ** 2) / 2)
    nearest = wanted | {"kick": world, "crowd": world}
    assert tone_gains(heard(DECODED, "preset=clear")) == pytest.approx(nearest, abs=0.01)


def test_a_label_that_is_not_printable_keeps_the_languages():
    voices = [(tone(hz, 0.2), f"group=commentary language={tag}") for tag, hz in (("en", 300), ("de", 600))]
    encode(f'{write_scene(voices)} ! objectmux presets="quiet:commentary=-3"')
    Path("in.iamf").write_bytes(Path("out.iamf").read_bytes().replace(b"quiet", b"qu\1\xfft"))
    assert "WARNING" not in encode("filesrc location=in.iamf ! iamfdec")
    assert [mix.language for mix in read_iamf("out.iamf").mixes] == ["en", "de"] * 2


def test_a_warning_of_balance_says_when_two_tracks_share_a_name():
    source = write_scene([(tone(300, 1.5), "label=mic group=near"), (tone(600, 1.5), "label=mic group=far")])
    printed = encode(f'{source} ! objectmux presets="close:far=off"', "codec=pcm order=1")
    assert 'switches one of two tracks named "mic" on or off' in printed


@pytest.mark.parametrize("speaking_s", [1.5, 6])
def test_a_levelled_match_needs_no_warning_unless_a_preset_changes_its_balance(match, speaking_s):
    speech = noise(1, match.frames, seed=1) * (np.arange(match.frames)[:, None] % 288000 < speaking_s * 48000)
    roar = np.interp(np.arange(match.frames), [0, 250000, 300000, 500000], [1, 1, 4, 1])[:, None]
    crowd = noise(4, match.frames) * roar
    sources = scene_file(match.scene), write_wav("crowd.wav", crowd), write_wav("en.wav", speech)
    inputs = " ".join(f"{source} ! mux.sink_{index}" for index, source in enumerate(sources))
    pads = "sink_1::group=crowd sink_1::convention=ambix sink_2::group=commentary sink_2::language=en"
    mux = f'objectmux name=mux {pads} presets="{WHOLE_WORLD};near:crowd=-3;thud:kick=6"'
    printed = launch(f"{mux} ! scenelevel ! iamfenc codec=pcm order=1 ! fakesink {inputs}", flags="-e")
    assert sorted(re.findall(r'WARNING.* preset "(\w+)"', printed)) == ["near", "thud"]
    assert printed.count("WARNING") == 2


@pytest.mark.parametrize(
    "pads, order, profile, elements",
    [
        ([""], 3, 0, 1),
        ([""], 4, 2, 1),
        (["head-locked=true"], 3, 1, 2),
        (["language=en azimuth=20 head-locked=true"], 3, 1, 2),
        (["language=en", "language=de"], 3, 1, 3),
    ],
)
def test_the_lowest_profile_is_used(pads, order, profile, elements):
    encode(write_scene([(noise(1, 960), pad) for pad in pads]), f"order={order}")
    stream = read_iamf("out.iamf")
    assert (stream.profile, stream.elements) == (profile, elements)


def test_too_many_channels_are_refused_with_what_to_drop():
    source = write_scene([(noise(1, 960), f"language={tag} azimuth=20") for tag in ("en", "de")])
    assert "needs 29 channels" in (printed := encode(source, "order=4", fails=True))
    assert "Lower the order to 3, or drop 1 of the commentaries' channels" in printed


def test_a_commentary_that_starts_late_is_kept():
    source = write_scene([(noise(1), "azimuth=90"), (noise(1, 4800, seed=1), "language=en head-locked=true delay=0.2")])
    assert len(read_scene("in.oas")[0]["tracks"]) == 1
    assert "WARNING" not in encode(source, "codec=pcm")
    assert error_db(third_order(DECODED, "yaw=90"), third_order(source, "yaw=90")) < -80


@pytest.mark.parametrize(
    "pad, warning",
    [("head-locked=true", "becomes a part of the world"), ("language=en azimuth=30", "plays at the centre")],
)
def test_a_late_track_that_has_no_fitting_element_is_warned_of(pad, warning):
    source = write_scene([(noise(1), "gain=-100"), (noise(1, 4800, seed=1), f"{pad} delay=0.2")])
    printed = encode(source, "codec=pcm")
    assert printed.count("WARNING") == 1 and warning in printed
    assert error_db(heard(DECODED), heard(source)) < -80


def test_presets_and_languages_that_come_later_are_warned_of():
    write_mixes("first.oas", presets="loud:en=0", pads={"en": "language=en"})
    write_mixes("second.oas", presets="quiet:en=-6;loud:en=0", pads={"de-CH": "language=de-CH", "en": "language=en"})
    inputs = f"{scene_file('first.oas')} ! all. {scene_file('second.oas')} ! all."
    printed = launch(f"concat name=all ! iamfenc codec=pcm ! filesink location=out.iamf {inputs}", flags="-e")
    assert printed.count("WARNING") == 2
    assert 'preset "quiet" first comes at 1.0 s' in printed and 'language "de-CH" first comes at 1.0 s' in printed
    assert tone_gains(heard(DECODED)[48000:]) == pytest.approx({name: name == "en" for name in TONES_HZ}, abs=1e-4)


def test_there_is_headroom_and_clipping_beyond_it_is_warned_of():
    source = write_scene([(tone(500, 0.5) * 19, "")])
    assert "WARNING" not in encode(source, "codec=flac order=1")
    assert error_db(heard(DECODED), heard(source)) < -80
    printed = encode(write_scene([(tone(500, 0.5) * 40, "")]), "codec=flac order=1")
    assert printed.count("WARNING") == 1 and "6.0 dB too loud" in printed
    assert np.abs(heard(DECODED)).max() == pytest.approx(2, abs=0.01)


def test_a_file_states_its_measured_loudness_and_peaks():
    # By BS.1770, a 997 Hz sine with a peak of -20 dBFS is at -23.01 LUFS, in one channel or at -3 dB in each of two.
    write_scene([(tone(997, 1), "group=commentary head-locked=true")])
    encode(f'{scene_file("in.oas")} ! objectmux presets="quiet:commentary=-10;none:commentary=off"', "loudness=-16")
    main, quiet, silent = read_iamf("out.iamf").mixes
    assert (main.loudness, main.sample_peak, main.true_peak) == pytest.approx((-23.01, -23.01, -23.01), abs=0.1)
    assert (quiet.loudness, quiet.true_peak) == pytest.approx((-33.01, -33.01), abs=0.1)
    assert silent.loudness == -70


@pytest.mark.parametrize("target, warns", [(-23.2, False), (-24, True)])
def test_a_mix_that_misses_a_target_is_warned_of(target, warns):
    printed = encode(write_scene([(tone(997, 1), "head-locked=true")]), f"codec=pcm order=1 loudness={target}")
    assert ("plays at -23.0 LUFS with true peaks of -23.0 dBTP" in printed) == warns


@pytest.mark.parametrize("azimuth", [0, 30, 50])
def test_the_stated_loudness_of_a_lone_object_in_opus_is_that_of_our_render(azimuth):
    pink = "audiotestsrc wave=pink-noise num-buffers=50 samplesperbuffer=960 ! audio/x-raw,rate=48000,channels=1"
    encode(f"{pink} ! audioconvert ! mux.sink_0 objectmux name=mux sink_0::azimuth={azimuth}")
    write_wav("stereo.wav", raw_output(f"{DECODED} ! vbapdecode layout=stereo", 2))
    measured = re.findall(r"I: +(\S+) LUFS", run("ffmpeg -i stereo.wav -af ebur128 -f null -".split()))[-1]
    assert read_iamf("out.iamf").mixes[0].loudness == pytest.approx(float(measured), abs=0.5)


def test_a_stream_that_cannot_be_rewritten_states_the_target():
    source = write_scene([(tone(997, 1), "")])
    launch(f"{source} ! iamfenc loudness=-16 ! multifilesink location=%05d.part")
    Path("out.iamf").write_bytes(b"".join(part.read_bytes() for part in sorted(Path().glob("*.part"))))
    (mix,) = read_iamf("out.iamf").mixes
    assert (mix.loudness, mix.true_peak) == (-16, -1)


def test_the_bitrate_holds_when_every_channel_is_busy_and_every_gain_moves():
    crowd = (noise(16, 3 * 48000), "convention=ambix group=crowd")
    voices = [(noise(1, 3 * 48000, seed=1), f"group=commentary language={tag}") for tag in ("en", "de")]
    write_scene([crowd, *voices])
    source = f'{scene_file("in.oas")} ! objectmux presets="{WHOLE_WORLD}" ! scenelevel'
    launch(f"{source} ! iamfenc ! iamfmux fragment-duration=2 ! filesink location=out.mp4")
    assert 18 * 32000 < Path("out.mp4").stat().st_size * 8 / 3 < 700000
