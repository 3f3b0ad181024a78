"""Tests how sadmdec finds bursts in PCM, and what it does when they are damaged or absent."""

import numpy as np
import pytest

from application import Application
from serial_streams import COUNT, LENGTH, STATIC, STEREO, assert_plays, bursts_of, faults_in, hear, noise_pcm, on_left
from serial_streams import swinging_frames, swung, warnings_in, write_stream
from serial_writer import block, burst, channel, data_burst, frame, put_bursts, spaced, write_pcm, zipped
from tools import launch

LEFT = frame(STATIC + channel(1, block(30)), {1: 1})
RIGHT = frame(STATIC + channel(1, block(-30)), {1: 1})


def in_three(xml, flags):
    data = zipped(xml)
    return spaced(burst(part, assemble=flag) for part, flag in zip((data[:100], data[100:200], data[200:]), flags))


FORMS = {
    "plain": lambda xml: burst(xml, format_type=0),
    "no format_info": lambda xml: burst(xml, format_type=None),
    "assemble_info": lambda xml: burst(zipped(xml), assemble=0),
    "assemble_info alone": lambda xml: burst(xml, format_type=None, assemble=0),
    "20 bits": lambda xml: burst(zipped(xml), bits=20),
    "16 bits": lambda xml: burst(zipped(xml), bits=16),
    "three bursts": lambda xml: in_three(xml, (1, 2, 3)),
    "three bursts, counting down": lambda xml: in_three(xml, (3, 2, 1)),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_burst_plays(form):
    pcm = noise_pcm()
    assert_plays(f"{write_stream(pcm, map(FORMS[form], swinging_frames()))} ! sadmdec", swung(pcm[:, 0]))


@pytest.mark.parametrize("first, width", [(0, 1), (2, 2), (0, 2)])
def test_the_data_may_be_in_any_channel_or_pair(first, width):
    pcm = noise_pcm(5)
    source = write_stream(pcm, bursts_of(swinging_frames(track=5)), first=first, width=width)
    assert_plays(f"{source} ! sadmdec", swung(pcm[:, 4]))


@pytest.mark.parametrize("length", [400, 2002, 9600])
def test_frames_may_have_any_length(length):
    pcm = noise_pcm(samples=5 * length + 390)
    source = write_stream(pcm, bursts_of(swinging_frames(6, length)), length)
    assert_plays(f"{source} ! sadmdec", swung(pcm[:, 0], length))


@pytest.mark.parametrize("sample_format", ["S24BE", "S24_32LE", "S32BE", "S32LE", "F32LE", "F64BE"])
def test_any_format_that_holds_24_bits_plays(sample_format):
    pcm = noise_pcm()
    source = write_stream(pcm, bursts_of(swinging_frames()))
    assert_plays(f"{source} ! audioconvert ! audio/x-raw,format={sample_format} ! sadmdec", swung(pcm[:, 0]))


@pytest.mark.parametrize("skipped", [20, 33, 100, LENGTH - 1])
def test_it_joins_at_any_sample_and_is_silent_until_it_has_metadata(skipped):
    whole = put_bursts(noise_pcm(), [in_three(LEFT, (1, 2, 3))] * COUNT, range(0, COUNT * LENGTH, LENGTH))
    expected = on_left(whole[:, 0])
    expected[: LENGTH if skipped > 32 else 0] = 0
    assert_plays(f"{write_pcm('in.wav', whole[skipped:])} ! sadmdec", expected[skipped:])


def with_word(words, index, value):
    return np.concatenate([words[:index], [value], words[index + 1 :]])


GOOD = burst(zipped(RIGHT))
DAMAGE = {
    "has not come": np.zeros(1, "i4"),
    "it is damaged": with_word(GOOD, 40, GOOD[40] ^ 1),
    "error flag": burst(zipped(RIGHT), error=True),
    "cut short": with_word(GOOD, 3, 24 * 50000),
    "impossible": with_word(GOOD, 3, -1),
    "not well-formed": burst(RIGHT[:-3], format_type=0),
    "AC_00031001, which is not defined": burst(zipped(frame(STATIC, {1: 1}))),
    "last of a frame's bursts": burst(zipped(RIGHT)[:50], assemble=1),
    "over 4194304 bytes": burst(zipped(RIGHT + b" " * 2**22)),
}


@pytest.mark.parametrize("cause", DAMAGE)
def test_a_damaged_burst_keeps_the_last_metadata_with_a_fault_that_ends(cause):
    # The fault ends after 2 s without damage, which is 50 frames.
    pcm = noise_pcm(samples=60 * LENGTH)
    bursts = bursts_of([LEFT] * 3) + [DAMAGE[cause]] + bursts_of([LEFT]) * 56
    heard, text = hear(f"{write_stream(pcm, bursts)} ! sadmdec ! {STEREO}")
    np.testing.assert_allclose(heard, on_left(pcm[:, 0]), atol=1e-5)
    (warning,) = warnings_in(text)
    assert cause in warning and faults_in(text) == ["metadata-lost begin", "metadata-lost end"]


def test_stats_count_the_frames():
    bursts = bursts_of([LEFT] * COUNT)
    bursts[3], bursts[6:8] = DAMAGE["it is damaged"], [DAMAGE["has not come"]] * 2
    line = f"{write_stream(noise_pcm(), bursts)} ! sadmdec name=decoder ! {STEREO} ! appsink name=sink sync=false"
    with Application(line) as application:
        application.hear()
        stats = application["decoder"].get_property("stats")
    counts = [stats.get_value(name) for name in ("frames", "frames-damaged", "frames-missing", "data-channel")]
    assert counts == [COUNT - 3, 1, 3, 3]


def test_the_data_channel_is_silent_even_if_a_track_is_on_it_and_its_bursts_are_ruined():
    pcm = put_bursts(noise_pcm(samples=96000), bursts_of(swinging_frames(50, track=3)), range(0, 96000, LENGTH))
    pcm[2 * LENGTH :, 2] //= 2
    heard, text = hear(f"{write_pcm('in.wav', pcm)} ! sadmdec ! {STEREO}")
    assert len(heard) == len(pcm) and not heard.any()
    assert "puts AO_1001 on channel 3, which has the data" in text


@pytest.mark.parametrize("name, data_type, bits", [("Dolby E", 28, 20), ("AC-3", 1, 16), ("KLV, such as PMD", 27, 20)])
def test_other_data_is_named_and_muted(name, data_type, bits):
    other = data_burst(data_type, np.random.default_rng(1).bytes(2000), bits)
    pcm = put_bursts(noise_pcm(), [other] * 16, range(0, COUNT * LENGTH, 1536), first=0, width=2)
    heard, text = hear(f"{write_stream(pcm, bursts_of([LEFT] * COUNT))} ! sadmdec ! {STEREO}")
    assert len(heard) == len(pcm) and not heard.any()
    assert f"Channels 1 and 2 carry {name} (SMPTE ST 337 data), which is muted" in text


@pytest.mark.parametrize(
    "spoiler",
    ["volume volume=0.99", "audioconvert ! audio/x-raw,format=S16LE", "audioresample ! audio/x-raw,rate=96000"],
)
def test_input_without_bursts_says_why_that_may_be(spoiler):
    heard, text = hear(f"{write_stream(noise_pcm(), bursts_of([LEFT] * COUNT))} ! {spoiler} ! sadmdec ! {STEREO}")
    assert len(heard) >= COUNT * LENGTH and not heard.any()
    (warning,) = warnings_in(text)
    assert "a gain, dither, resampling or a cut to 16 bits" in warning
    assert ("under 24 bits" in warning) == ("S16" in spoiler)


@pytest.mark.parametrize(
    "words, reason", [(burst(zipped(LEFT), assemble=1 << 2), "several channels"), (burst(LEFT, 24, 5), "format_type")]
)
def test_bursts_that_are_not_supported_are_named(words, reason):
    heard, text = hear(f"{write_stream(noise_pcm(), [words] * COUNT)} ! sadmdec ! {STEREO}")
    assert not heard.any() and sum(reason in warning for warning in warnings_in(text)) == 1


def test_of_two_streams_it_reads_the_last_channel_or_the_chosen_one():
    pcm = put_bursts(noise_pcm(), bursts_of([RIGHT] * COUNT), range(0, COUNT * LENGTH, LENGTH), first=1)
    source = write_stream(pcm, bursts_of([LEFT] * COUNT))
    heard, text = hear(f"{source} ! sadmdec ! {STEREO}")
    np.testing.assert_allclose(heard, on_left(pcm[:, 0]), atol=1e-5)
    assert "more than one stream" in text
    assert_plays(f"{source} ! sadmdec data-channel=2", on_left(pcm[:, 0])[:, ::-1])
    assert "the input has 3 channels" in launch(f"{source} ! sadmdec data-channel=4 ! fakesink", fails=True)


def test_a_sender_without_a_guard_band_is_aligned_by_the_property():
    pcm = noise_pcm()
    source = write_pcm("in.wav", put_bursts(pcm, bursts_of(swinging_frames()), range(-32, len(pcm), LENGTH)))
    assert_plays(f"{source} ! sadmdec guard-band=0", swung(pcm[:, 0]))
