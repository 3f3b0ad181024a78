"""Tests the input limits that docs/limits.md lists. Each process runs with tight limits on memory and CPU time."""

import gzip
import json
import os
import resource
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest

import adm_writer as adm
from scene_reader import checksum
from scene_writer import bed, field, packet, record, varint
from tools import command, launch

MIB = 1 << 20
FRONT = adm.block(azimuth=0, elevation=0)


@pytest.fixture(scope="module")
def capped(build):
    """Returns subprocess options that limit CPU time and memory.

    A build with AddressSanitizer is slow and reserves terabytes, so it gets more time and no memory limit.
    """
    sanitized = b"__asan_init" in (build / "gst" / "cli" / "objectaudio").read_bytes()
    launch("fakesrc num-buffers=1 ! fakesink")  # Builds GStreamer's plugin registry before any limit applies.

    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (60 if sanitized else 5,) * 2)
        if not sanitized:
            resource.setrlimit(resource.RLIMIT_DATA, (400 * MIB,) * 2)

    return {"preexec_fn": cap}


def refusal(path, capped):
    text = command("convert", path, "-o", "out.oas", fails=True, **capped)
    assert path in text and len(text.splitlines()) == 1 and not Path("out.oas").exists()
    return text


def tracks(count, records=b""):
    return b"".join(record(2, record(1, varint(number)) + records) for number in range(count))


def claiming(size):
    header = bytearray(packet(b"", b"", 0, 960)[:44])
    struct.pack_into("<I", header, 8, size)
    return header + struct.pack("<I", checksum(header))


def changes(count):
    return b"".join(record(7, record(1, varint(offset))) for offset in range(count))


SCENES = {
    "4096 tracks": lambda: packet(tracks(4097), b"", 0, 960),
    "16384 channels": lambda: packet(tracks(257, field(7)), b"", 0, 960),
    "512 loudspeakers": lambda: packet(tracks(1, bed([("", 0, 0)] * 513)), b"", 0, 960),
    "4096 events": lambda: packet(record(3, b"") * 4097, b"", 0, 960),
    "262144 changes": lambda: packet(tracks(274, changes(960)), b"", 0, 960),
    "67108864 samples": lambda: packet(tracks(256, field(7)), b"", 0, 192000, 192000),
    "256 MiB": lambda: claiming(256 * MIB + 16),
    "7999 Hz": lambda: packet(b"", b"", 0, 960, 7999),
    "192001 Hz": lambda: packet(b"", b"", 0, 960, 192001),
    "48001 samples": lambda: packet(b"", b"", 0, 48001),
}


@pytest.mark.parametrize("words", SCENES)
def test_a_scene_past_a_limit_is_refused(words, capped):
    Path("in.oas").write_bytes(SCENES[words]())
    assert words in refusal("in.oas", capped)


@pytest.mark.parametrize("count, records", [(4096, b""), (256, field(7))], ids=["tracks", "channels"])
def test_a_scene_at_a_limit_is_read(count, records, capped):
    Path("in.oas").write_bytes(packet(tracks(count, records), b"", 0, 960))
    assert json.loads(command("info", "in.oas", "--json", **capped))["tracks"][0]["count"] == count


def test_an_hour_between_frames_of_one_sample_is_quick(capped):
    Path("in.oas").write_bytes(packet(b"", b"", 0, 1) + packet(b"", b"", 3600 * 48000 - 1, 1))
    assert "3600.000 s at 0:00.0" in command("info", "in.oas", **capped)


def test_a_frame_that_is_too_large_to_send_is_refused(capped):
    Path("in.oas").write_bytes(packet(tracks(65, field(7)), b"", 0, 960))
    line = "filesrc location=in.oas ! objectdemux ! rtpobjectpay ! fakesink"
    assert "more than a receiver takes: 4096 channels" in launch(line, fails=True, **capped)


def xml(elements, prolog=b""):
    return adm.chna(adm.entries_for(1)) + adm.chunk("axml", prolog + adm.document(elements))


def objects(count, references):
    return "".join(f'<audioObject audioObjectID="AO_{n + 0x2000:X}">{references}</audioObject>' for n in range(count))


def sharing_a_wide_pack():
    channels = "<audioChannelFormatIDRef>AC_00010001</audioChannelFormatIDRef>" * 10000
    pack = f'<audioPackFormat audioPackFormatID="AP_00011001">{channels}</audioPackFormat>'
    return xml(pack + objects(10000, "<audioPackFormatIDRef>AP_00011001</audioPackFormatIDRef>"))


def own_chunk(unpacked_bytes):
    packed = zlib.compress(bytes(unpacked_bytes), 1)
    return adm.chna([]) + adm.chunk("oasc", struct.pack("<IIqI", 1, 0, 0, len(packed)) + packed)


# The apostrophe does not start a quoted value, which would hide the rest from the limits.
DOCTYPE = b"<!DOCTYPE ebuCoreMain [<!-- The studio's export -->]>"
ARCHIVES = {
    "100 elements": lambda: xml("<a>" * 400000 + "</a>" * 400000, DOCTYPE),
    "8000000 tags": lambda: xml("<a/>" * 8000001, DOCTYPE),
    "1048576 bytes in one block": lambda: xml(adm.track(1, adm.block(more="<a/>" * 8000001))),
    "1000000 references": sharing_a_wide_pack,
    "4096 tracks": lambda: xml(
        adm.track(1, FRONT) + objects(4096, "<audioTrackUIDRef>ATU_00000001</audioTrackUIDRef>")
    ),
    '"bxml" chunk cannot be read: it unpacks': lambda: adm.chunk("bxml", b"\1\0" + gzip.compress(b" " * 20 * MIB)),
    "67108864 bytes": lambda: own_chunk(65 * MIB),
}


@pytest.mark.parametrize("words", ARCHIVES)
def test_adm_past_a_limit_is_refused(words, capped):
    adm.write("in.wav", np.zeros(960), ARCHIVES[words]())
    assert words in refusal("in.wav", capped)


@pytest.mark.parametrize("name, max_mib", [("axml", 2048), ("chna", 16)])
def test_a_chunk_past_its_limit_is_refused_unread(name, max_mib, capped):
    size = max_mib * MIB + 2
    adm.write("in.wav", np.zeros(960), name.encode() + struct.pack("<I", size))
    # This makes a sparse file, which takes almost no disk space.
    os.truncate("in.wav", Path("in.wav").stat().st_size + size)
    assert f'"{name}" chunk has {size} bytes, and the most is {max_mib} MiB' in refusal("in.wav", capped)


@pytest.mark.parametrize("channels, rate", [(4097, 48000), (1, 7999), (1, 384000)])
def test_audio_that_no_scene_holds_is_refused(channels, rate, capped):
    adm.write("in.wav", np.zeros((8, channels)), xml(adm.track(1, FRONT)), rate)
    assert f"{channels} channels at {rate} Hz" in refusal("in.wav", capped)


def test_a_long_name_that_many_tracks_share_is_cut(capped):
    uid = "<audioTrackUIDRef>ATU_00000001</audioTrackUIDRef>"
    elements = adm.programme(1, "€" * MIB, [1]) + adm.track(1, FRONT, more=uid * 999)
    adm.write("in.wav", np.zeros(960), xml(elements))
    listed = json.loads(command("info", "in.wav", "--json", **capped))["tracks"]
    assert {track["group"] for track in listed} == {"€" * (1024 // 3)}


def test_a_venue_database_past_a_limit_is_refused(capped):
    def listed():
        return command("venue", "list", "--database", "venues.json", fails=True, **capped)

    Path("venues.json").write_text('{"enrolments": [{"rt60": [' + "{}," * 4 * MIB)
    assert "over 1000 values" in listed()
    os.truncate("venues.json", 256 * MIB + 1)
    assert "256 MiB" in listed()
