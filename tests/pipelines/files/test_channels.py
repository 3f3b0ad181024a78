"""Tests that files play as their makers meant: masks, recorders' metadata, other containers, and samples of NaN."""

import ctypes
import struct
from pathlib import Path

import numpy as np
import pytest
import soundfile

from tools import command, launch, noise, raw_output, read_wav, report, run
from wav_chunks import chunk

RATE = 48000
PLAIN_GUID = bytes.fromhex("0300000000001000800000aa00389b71")
AMB_GUID = bytes.fromhex("030000002107d3118644c8c1ca000000")
AMB_GUID_AS_PRINTED = bytes.fromhex("00000003072111d38644c8c1ca000000")
SOUND = noise(1, 4800)
# A sound from this direction (front, left, up), in AmbiX and in FuMa.
X, Y, Z = 0.36, 0.8, 0.48
AMBIX = SOUND * [1, Y, Z, X]
FUMA = SOUND * [0.5**0.5, X, Y, Z]
CAPSULES = SOUND * (1 + np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) @ [X, Y, Z] / 3**0.5) / 2


def write(path, samples, mask=0, guid=PLAIN_GUID, names="", history=""):
    count = samples.shape[1]
    fields = struct.pack("<HHIIHHHHI", 0xFFFE, count, RATE, 4 * RATE * count, 4 * count, 32, 22, 32, mask)
    tracks = "".join(f"<TRACK><NAME>{name}</NAME></TRACK>" for name in names.split())
    parts = [
        chunk(b"bext", bytes(602) + history.encode()) if history else b"",
        chunk(b"iXML", f"<BWFXML><TRACK_LIST>{tracks}</TRACK_LIST></BWFXML>".encode()) if names else b"",
        chunk(b"fmt ", fields + guid),
        chunk(b"data", samples.astype("f4").tobytes()),
    ]
    Path(path).write_bytes(chunk(b"RIFF", b"WAVE" + b"".join(parts)))


def rendered(path, layout, *options):
    command("render", path, "--layout", layout, "--channel-order", "bs2051", "-o", "out.wav", *options)
    return read_wav("out.wav")


def tones(count):
    """A tone for each channel, low enough for an LFE, and each on a bin of the spectrum that `tones_in` takes."""
    return 0.2 * np.sin(2 * np.pi * np.arange(RATE // 2)[:, None] * (32 + 8 * np.arange(count)) / RATE)


def tones_in(audio):
    """Says which of those tones each channel has, or -1 for none."""
    spectrum = np.abs(np.fft.rfft(audio[RATE // 8 : RATE // 8 * 3], axis=0)) / (RATE / 8)
    return [int(bins.argmax() - 8) // 2 if 0.15 < bins.max() < 0.25 else -1 for bins in spectrum.T]


def encode(name, count, layout, options):
    tones(count).astype("f4").tofile("in.raw")
    source = f"-f f32le -ar {RATE} {'-channel_layout ' + layout if layout else ''} -ac {count} -i in.raw"
    run(["ffmpeg", "-v", "error", *source.split(), *options.split(), name])


def test_spare_channels_are_named_and_left_out_but_copied():
    bed = noise(8)
    write("in.wav", bed, 0x3F)
    assert "spare channels 7 and 8" in command("render", "in.wav", "--layout", "5.1", "-o", "out.wav")
    assert read_wav("out.wav") == pytest.approx(bed[:, :6], abs=1e-6)
    for middle in ["objectmux ! vbapdecode", "vbapdecode"]:
        line = f"filesrc location=in.wav ! bw64parse ! {middle} layout=5.1"
        assert "spare channels 7 and 8" in launch(f"{line} ! fakesink", "-e")
        assert raw_output(line, 6) == pytest.approx(bed[:, :6], abs=1e-6)
    command("convert", "in.wav", "-o", "copy.wav")
    assert report("info", "copy.wav")["channel-mask"] == 0x3F and (read_wav("copy.wav") == bed).all()


def test_an_auro_bed_plays_and_keeps_its_mask():
    bed = noise(12)
    write("in.wav", bed, 0x2F83F)
    assert rendered("in.wav", "auro-11.1") == pytest.approx(bed, abs=1e-6)
    command("convert", "in.wav", "-o", "copy.wav")
    assert report("info", "copy.wav")["channel-mask"] == 0x2F83F


@pytest.mark.parametrize("mask", [0x60F, 0x3E6, 0x3])
def test_a_copy_has_the_very_mask_of_its_source(mask):
    write("in.wav", noise(6), mask)
    command("convert", "in.wav", "-o", "copy.wav")
    assert report("info", "copy.wav")["channel-mask"] == mask


def test_an_atmos_bed_with_a_mask_for_its_lower_layer_is_no_field():
    bed = noise(9)
    write("in.wav", bed, 0x637)
    assert rendered("in.wav", "7.0.2") == pytest.approx(bed[:, [0, 1, 2, 5, 6, 3, 4, 7, 8]], abs=1e-6)


def test_a_layout_file_places_the_channels():
    bed = noise(3)
    write("in.wav", bed)
    Path("room.csv").write_text("azimuth,elevation\n-110,0\n0,0\n30,0\n")
    expected = np.c_[bed[:, 2], 0 * bed[:, 0], bed[:, 1], np.zeros((len(bed), 2)), bed[:, 0]]
    assert rendered("in.wav", "5.1", "--input-layout", "room.csv") == pytest.approx(expected, abs=1e-5)
    line = "filesrc location=in.wav ! bw64parse ! objectmux sink_0::layout=room.csv ! vbapdecode layout=5.1"
    assert raw_output(line, 6) == pytest.approx(expected, abs=1e-5)


FIELDS = {
    "names.wav": (FUMA, {"names": "W X Y Z", "mask": 0x33}),
    "history.wav": (FUMA, {"history": "A=PCM,T=Recorder; Rec Mode=FuMa"}),
    "mix.wav": (np.c_[noise(2, 4800, 1), AMBIX], {"names": "MixL MixR W Y Z X"}),
    "capsules.wav": (CAPSULES, {"names": "FLU FRD BLD BRU"}),
    "guid.wav": (FUMA, {"guid": AMB_GUID, "mask": 0x33}),
    "printed-guid.wav": (FUMA, {"guid": AMB_GUID_AS_PRINTED}),
    "plain.amb": (FUMA, {}),
    "mixed-order.amb": (np.c_[FUMA, np.zeros((4800, 2))], {"guid": AMB_GUID}),
}


@pytest.mark.parametrize("name", FIELDS)
def test_a_field_is_as_its_file_says(name):
    write(name, FIELDS[name][0], **FIELDS[name][1])
    assert rendered(name, "ambix1") == pytest.approx(AMBIX, abs=1e-5)
    command("convert", name, "--order", 1, "-o", "converted.wav")
    assert rendered("converted.wav", "ambix1") == pytest.approx(AMBIX, abs=1e-5)
    for source in [f"filesrc location={name} ! bw64parse", f"recordingsrc location={name}"]:
        assert raw_output(f"{source} ! objectmux ! ambiencode order=1", 4) == pytest.approx(AMBIX, abs=1e-5)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_head_locked_stereo_beside_a_field_stays_with_the_listener(order):
    pair = noise(2, 4800)
    write("in.wav", np.c_[np.zeros((4800, (order + 1) ** 2)), pair])
    for layout in ["stereo", "binaural"]:
        assert rendered("in.wav", layout, "--convention", "ambix", "--yaw", 90) == pytest.approx(pair, abs=1e-5)
    line = "filesrc location=in.wav ! bw64parse ! binauraldecode convention=ambix"
    assert raw_output(line, 2) == pytest.approx(pair, abs=1e-5)


def test_mid_side_is_decoded():
    mid, side = noise(2).T
    write("in.wav", np.c_[mid, side], names="Mid Side")
    assert rendered("in.wav", "stereo") == pytest.approx(np.c_[mid + side, mid - side] / 2**0.5, abs=1e-6)


CODECS = {
    "a.flac": "",
    "a.caf": "",
    "a.aiff": "",
    "a.w64": "-c:a pcm_f32le",
    "a.ogg": "-c:a libvorbis",
    "a.opus": "-c:a libopus",
    "a.m4a": "",
    "a.wv": "",
    "a.mov": "-c:a pcm_s24le",
    "a.mka": "-c:a flac",
}


@pytest.mark.parametrize("name", CODECS)
def test_each_container_gives_its_beds_and_fields_in_order(name):
    encode(f"bed-{name}", 6, "5.1", CODECS[name])
    assert tones_in(rendered(f"bed-{name}", "5.1")) == list(range(6))
    encode(f"field-{name}", 4, "quad" if name in ["a.ogg", "a.opus"] else "4.0", CODECS[name])
    assert tones_in(rendered(f"field-{name}", "ambix1")) == list(range(4))


@pytest.mark.parametrize("name", ["a.flac", "a.opus", "a.ogg", "a.wv", "a.caf"])
def test_the_sides_and_the_back_of_seven_point_one_are_not_swapped(name):
    encode(name, 8, "7.1", CODECS[name])
    assert tones_in(rendered(name, "7.1")) == [0, 1, 2, 3, 6, 7, 4, 5]


def test_the_mask_in_a_flac_comment_counts():
    encode("in.flac", 6, "FL+FR+FC+LFE+TFL+TFR", "")
    assert tones_in(rendered("in.flac", "5.1.2")) == [0, 1, 2, 3, -1, -1, 4, 5]


@pytest.mark.parametrize("family, count, content", [(2, 11, "AmbiX of order 2 and head-locked stereo"), (255, 5, None)])
def test_opus_of_ambisonics_or_of_no_meaning_keeps_its_order(family, count, content):
    encode("in.opus", count, "", f"-c:a libopus -mapping_family {family}")
    found = report("info", "in.opus")
    assert (found.get("content"), found["frames"]) == (content, RATE // 2)
    assert tones_in(raw_output("recordingsrc location=in.opus", count)) == list(range(count))


def ogg_page(number, flags, granule, packet):
    lacing = bytes([255] * (len(packet) // 255) + [len(packet) % 255])
    page = struct.pack("<4sxBqII4xB", b"OggS", flags, granule, 1, number, len(lacing)) + lacing + packet
    crc = 0
    for byte in page:
        crc ^= byte << 24
        for _ in range(8):
            crc = (crc << 1) ^ (0x104C11DB7 if crc >> 31 else 0)
    return page[:22] + struct.pack("<I", crc) + page[26:]


def test_opus_with_a_demixing_matrix_is_decoded_in_time():
    opus, streams, coupled, size, skip = ctypes.CDLL("libopus.so.0"), *(ctypes.c_int() for _ in range(4))
    opus.opus_projection_ambisonics_encoder_create.restype = ctypes.c_void_p
    counts = ctypes.byref(streams), ctypes.byref(coupled)
    encoder = ctypes.c_void_p(opus.opus_projection_ambisonics_encoder_create(RATE, 4, 3, *counts, 2049, None))
    opus.opus_projection_encoder_ctl(encoder, 4027, ctypes.byref(skip))  # OPUS_GET_LOOKAHEAD
    opus.opus_projection_encoder_ctl(encoder, 6003, ctypes.byref(size))  # The size of the demixing matrix.
    matrix, packet = ctypes.create_string_buffer(size.value), ctypes.create_string_buffer(4000)
    opus.opus_projection_encoder_ctl(encoder, 6005, matrix, size)
    head = struct.pack("<8sBBHIhBBB", b"OpusHead", 1, 4, skip.value, RATE, 0, 3, streams.value, coupled.value)
    pages = [ogg_page(0, 2, 0, head + matrix.raw), ogg_page(1, 0, 0, b"OpusTags" + bytes(8))]
    field = np.tile(tones(4), (4, 1)).astype("f4")
    for index, block in enumerate(np.split(field, 100)):
        length = opus.opus_projection_encode_float(encoder, block.ctypes, 960, packet, 4000)
        pages.append(ogg_page(index + 2, 4 * (index == 99), 960 * (index + 1), packet.raw[:length]))
    Path("in.opus").write_bytes(b"".join(pages))
    assert "warning" not in command("convert", "in.opus", "--from", 1.5, "--to", 1.8, "-o", "out.wav")
    assert read_wav("out.wav") == pytest.approx(field[72000:86400], abs=0.04)


def caf(samples, layout):
    description = struct.pack(">d4s5I", RATE, b"lpcm", 3, 4 * samples.shape[1], 1, samples.shape[1], 32)
    parts = {b"desc": description, b"chan": layout, b"data": bytes(4) + samples.astype("<f4").tobytes()}
    return b"caff\0\1\0\0" + b"".join(name + struct.pack(">q", len(body)) + body for name, body in parts.items())


@pytest.mark.parametrize(
    "samples, layout",
    [
        (FUMA, struct.pack(">HH8x", 107, 4)),
        (AMBIX * [1, *[3**0.5] * 3], struct.pack(">HH8x", 191, 4)),
        (AMBIX[:, ::-1], struct.pack(">8xI", 4) + b"".join(struct.pack(">HH16x", 2, acn) for acn in [3, 2, 1, 0])),
    ],
    ids=["B-format", "N3D", "labels"],
)
def test_a_caf_layout_names_a_field(samples, layout):
    Path("in.caf").write_bytes(caf(samples, layout))
    assert rendered("in.caf", "ambix1") == pytest.approx(AMBIX, abs=1e-5)


def test_a_caf_bed_is_copied_in_the_order_of_wav():
    bed = noise(6)
    Path("in.caf").write_bytes(caf(bed, struct.pack(">HH8x", 123, 6)))  # L C R Ls Rs LFE
    command("convert", "in.caf", "-o", "copy.wav")
    assert (read_wav("copy.wav") == bed[:, [0, 2, 1, 5, 3, 4]]).all()
    assert report("info", "copy.wav")["channel-mask"] == 0x3F


@pytest.mark.parametrize("arguments", ["render", "convert", "convert --rate 44100", "convert --as adm"])
@pytest.mark.parametrize("count", [2, 4])
def test_samples_that_are_not_numbers_are_counted(arguments, count):
    audio = noise(count)
    audio[[4800, 12000, 12001], [1, 0, 0]] = np.nan, np.inf, np.nan
    soundfile.write("in.wav", audio, RATE, "FLOAT")
    said = command(*arguments.split(), "in.wav", "-o", "out.wav")
    assert said.count("3 samples are NaN") == 1 and "first at 0.100 s in channel 2" in said and "0.250 s" in said
    assert np.isfinite(read_wav("out.wav")).all()


@pytest.mark.parametrize("name", ["in.flac", "in.opus", "in.aiff", "in.caf", "in.m4a"])
def test_the_tags_of_other_containers_are_named(name):
    encode(name, 2, "stereo", "-metadata title=Tosca")
    for output in (["out.wav"], ["out.oas"], ["out.wav", "--as", "adm"]):
        assert "its tags are left out: title." in command("convert", name, "-o", *output)
    encode("plain" + name, 2, "stereo", "")
    assert "tags" not in command("convert", "plain" + name, "-o", "out.wav")


def test_head_locked_stereo_that_an_output_cannot_keep_apart_is_announced():
    write("in.wav", noise(6), 0)
    assert "header of copy.wav cannot say" in command("convert", "in.wav", "--convention", "ambix", "-o", "copy.wav")
    assert "cannot say" not in command("convert", "in.wav", "--input-layout", "5.1", "-o", "copy.wav")
    write("field.wav", noise(4), 0)
    for source in ("in.wav", "field.wav"):
        for kind, scene in (("adm", "scene.wav"), ("oas", "scene.oas")):
            command("convert", source, "--convention", "ambix", "--as", kind, "-o", scene)
            text = command("convert", scene, "--as", "ambix", "--order", "1", "-o", "out.wav")
            assert ("head-locked sound" in text) == (source == "in.wav")


def test_a_decoder_announces_that_it_takes_quad_for_ambix():
    quad = noise(4)
    write("in.wav", quad, 0x33)
    source = "filesrc location=in.wav ! bw64parse"
    for line in (f"{source} ! vbapdecode", "recordingsrc location=in.wav ! binauraldecode"):
        assert "is read as AmbiX" in launch(f"{line} ! fakesink", "-e")
        assert "WARNING" not in launch(f"{line} convention=ambix ! fakesink", "-e")
    decoder = "vbapdecode layout=5.1"
    assert (raw_output(f"{source} ! {decoder}", 6) == raw_output(f"{source} ! {decoder} convention=ambix", 6)).all()
    as_bed = raw_output(f"{source} ! objectmux sink_0::kind=bed ! {decoder}", 6)
    # Each channel of the quad is loudest in the nearest loudspeaker of 5.1.
    assert list(np.abs(quad.T @ as_bed).argmax(axis=1)) == [0, 1, 4, 5]
