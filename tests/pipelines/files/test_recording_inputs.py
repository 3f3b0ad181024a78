"""Tests the forms in which a recording may come, and that its time of day and other metadata survive."""

import os
import re
import struct
from pathlib import Path

import numpy as np
import pytest
import soundfile

from tools import command, launch, noise, raw_output, read_log, read_wav, report, run, write_wav
from wav_chunks import chunk

RATE = 48000
TEN_O_CLOCK = 36000 * RATE + 7


def bext(start, description=b""):
    fields = description, b"Recorder", b"", b"2026-05-3019:45:07", start
    return chunk(b"bext", struct.pack("<256s32s32s18sQ256x", *fields))


def ixml(number, name):
    track = f"<CHANNEL_INDEX>{number}</CHANNEL_INDEX><INTERLEAVE_INDEX>1</INTERLEAVE_INDEX><NAME>{name}</NAME>"
    return chunk(b"iXML", f"<BWFXML><TRACK_LIST><TRACK>{track}</TRACK></TRACK_LIST></BWFXML>".encode() + bytes(9))


def write_bwf(path, samples, before=b"", after=b""):
    channels = samples.size // len(samples)
    header = chunk(b"fmt ", struct.pack("<HHIIHH", 3, channels, RATE, 4 * RATE * channels, 4 * channels, 32))
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_bytes(chunk(b"RIFF", b"WAVE" + before + header + chunk(b"data", samples.tobytes()) + after))


def noise_24(channels, frames):
    return (np.round(noise(channels, frames) * 2**23) / 2**23).astype("f4")


def ffmpeg(*arguments):
    run(["ffmpeg", "-v", "error", *arguments])


def start_of(scene):
    return round(report("info", scene)["time-of-day"] * RATE)


def write_tracks(samples, path, *options):
    """Has ffmpeg write a picture, and a mono track for each channel."""
    inputs = ["-f", "lavfi", "-i", f"color=s=64x64:r=25:d={len(samples) / RATE}"]
    for index, channel in enumerate(samples.T):
        write_bwf(f"mono/{index}.wav", channel)
        inputs += ["-i", f"mono/{index}.wav"]
    maps = [word for index in range(samples.shape[1] + 1) for word in ("-map", index)]
    ffmpeg(*inputs, *maps, "-c:v", "mpeg2video", "-c:a", "pcm_s24le", *options, path)


def test_mono_files_in_parts_give_the_scene_of_the_polyphonic_file(match):
    samples, cut = read_wav(match.wav), 250001
    for index, channel in enumerate(samples.T):
        track = ixml(index + 1, "mic")
        write_bwf(f"card/{chr(ord('z') - index)}_001.WAV", channel[:cut], bext(TEN_O_CLOCK), track)
        write_bwf(f"card/{chr(ord('z') - index)}_002.WAV", channel[cut:], bext(TEN_O_CLOCK + cut), track)
    for name in "._z_001.WAV", "z_001.WAV.reapeaks", "notes.txt":
        Path("card", name).write_text("no audio")
    write_bwf("whole.wav", samples, bext(TEN_O_CLOCK))
    command("extract", "whole.wav", "--rig", match.rig, "-o", "whole.oas")
    said = report("extract", "card", "--rig", match.rig, "-o", "card.oas")
    assert said["warnings"] == ["card/notes.txt is left out, since it is not named as an audio file."]
    assert Path("card.oas").read_bytes() == Path("whole.oas").read_bytes() and start_of("card.oas") == TEN_O_CLOCK
    command("survey", "whole.wav", "--rig", match.rig, "-o", "whole.json")
    command("survey", *Path("card").glob("?_00?.WAV"), "--rig", match.rig, "-o", "card.json")
    assert Path("card.json").read_text() == Path("whole.json").read_text()


def test_files_are_lined_up_to_the_sample():
    samples = noise(4, 20000)
    write_bwf("in/T1.wav", samples[:, 0], bext(TEN_O_CLOCK))
    write_bwf("in/T2.wav", samples[4801:, 1:3], bext(TEN_O_CLOCK + 4801))
    write_bwf("in/T4.wav", samples[1:-5, 3], after=bext(TEN_O_CLOCK + 1))
    samples[:4801, 1:3] = samples[:1, 3] = samples[-5:, 3] = 0
    assert np.array_equal(raw_output("recordingsrc location=in", 4), samples)


@pytest.mark.parametrize("name", ["truck.mxf", "truck.mov", "truck.mkv"])
def test_a_track_for_each_microphone(name):
    samples = noise_24(12, 2 * RATE)
    write_tracks(samples, name)
    assert np.array_equal(raw_output(f"recordingsrc location={name}", 12), samples)


def test_a_track_that_ends_long_before_the_others():
    samples = noise_24(2, 100 * RATE)
    write_bwf("long.wav", samples[:, 1])
    write_bwf("short.wav", samples[:RATE, 0])
    ffmpeg("-i", "short.wav", "-i", "long.wav", "-map", "0", "-map", "1", "-c", "copy", "truck.mkv")
    samples[RATE:, 0] = 0
    assert np.array_equal(raw_output("recordingsrc location=truck.mkv", 2), samples)


def test_an_error_at_the_start_stops_the_source(match):
    write_tracks(noise_24(16, RATE), "truck.mxf")
    for _ in range(5):
        assert "has 16 channels" in command("extract", "truck.mxf", "--rig", match.rig, "-o", "truck.oas", fails=True)


def test_mxf_gives_its_timecode(match):
    write_tracks(noise_24(12, RATE), "truck.mxf", "-timecode", "10:00:01:12")
    command("extract", "truck.mxf", "--rig", match.rig, "-o", "truck.oas")
    assert start_of("truck.oas") == 36001 * RATE + 12 * RATE // 25


@pytest.mark.parametrize("name", ["a.flac", "a.caf", "a.aiff", "a.w64", "a.mka"])
@pytest.mark.parametrize("channels", [3, 6, 8])
def test_channels_keep_their_order_and_their_bits(name, channels):
    samples = noise_24(channels, 9001)
    soundfile.write("a.flac" if name == "a.mka" else name, samples, RATE, "PCM_24")
    if name == "a.mka":
        ffmpeg("-i", "a.flac", "-c", "copy", name)
    assert np.array_equal(raw_output(f"recordingsrc location={name}", channels), samples)


def test_mono_flac_files_keep_their_times():
    samples = noise_24(2, 9001)
    Path("in").mkdir()
    for index, late in enumerate([0, 333]):
        soundfile.write("mono.wav", samples[late:, index], RATE, "PCM_24")
        ffmpeg("-i", "mono.wav", "-metadata", f"time_reference={TEN_O_CLOCK + late}", f"in/T{index + 1}.flac")
    samples[:333, 1] = 0
    assert np.array_equal(raw_output("recordingsrc location=in", 2), samples)


def test_decoded_parts_join_without_a_seam():
    samples = noise_24(3, 3 * RATE)
    for name, part in ("part1.mov", samples[:100001]), ("part2.mov", samples[100001:]):
        write_tracks(part, name)
    assert np.array_equal(raw_output("recordingsrc location=part2.mov,part1.mov", 3), samples)


@pytest.mark.parametrize("name", ["cut.flac", "cut.mxf"])
def test_a_file_that_is_cut_short_is_named(name):
    samples = noise_24(8 if name == "cut.flac" else 2, 4 * RATE)
    soundfile.write(name, samples, RATE, "PCM_24") if name == "cut.flac" else write_tracks(samples, name)
    Path(name).write_bytes(Path(name).read_bytes()[: Path(name).stat().st_size // 2])
    said = launch(f"recordingsrc location={name} ! fakesink", "-t", fails=name == "cut.flac")
    assert re.search(f"{name}: .*cut short", said)


def test_op_atom_is_read_or_refused_but_never_repeated():
    samples = noise_24(1, 2 * RATE)
    write_bwf("mono.wav", samples)
    ffmpeg("-i", "mono.wav", "-c:a", "pcm_s24le", "-f", "mxf_opatom", "atom.mxf")
    line = "gst-launch-1.0 -fq recordingsrc location=atom.mxf num-buffers=100 ! filesink location=out.raw"
    said = run(["sh", "-c", f"{line} || echo refused"])
    assert "atom.mxf: " in said if "refused" in said else Path("out.raw").read_bytes() == samples.tobytes()


def test_bad_folders_are_refused_with_the_name_of_the_file(match):
    def refusal(output="out.oas"):
        said = command("extract", "in", "--rig", match.rig, "-o", output, fails=True)
        assert not Path("out.oas").exists()
        return said

    for number in range(1, 12):
        write_bwf(f"in/T{number}.wav", noise(1))
    assert "in/T11.wav have 11 channels, but 12 are needed" in refusal()
    Path("in/T12.wav").write_text("no audio")
    assert "in/T12.wav: This is not a WAV file" in refusal()
    write_bwf("in/T12.wav", noise(1))
    Path("link.oas").symlink_to("in/T5.wav")
    assert "link.oas is an input" in refusal("link.oas")
    write_bwf("in/T13.wav", noise(1))
    assert "in/T13.wav would be channel 13" in refusal()


@pytest.mark.parametrize(
    "reader",
    [
        "filesrc location=in.wav ! bw64parse ! opaedetect",
        "filesrc location=in.wav blocksize=50 ! queue ! bw64parse ! objectmux ! vbapdecode",
        "filesrc location=in.wav ! admdemux ! sceneview",
        "recordingsrc location=in.wav",
    ],
)
def test_metadata_becomes_tags(reader):
    info = chunk(b"LIST", b"INFO" + chunk(b"INAM", b"Final\0") + chunk(b"IART", b"Z\xfcrich\0"))
    write_bwf("in.wav", noise(1), bext(TEN_O_CLOCK, b"Cup\r\n\x1b[2J") + info + ixml(3, "Goal &amp; net"))
    utf8 = {**os.environ, "LC_ALL": "C.UTF-8"}
    tags = dict(re.findall(r"^ *([\w ]+): (.*)$", launch(f"{reader} ! fakesink", "-t", env=utf8), re.M))
    assert tags["description"] == "Cup \ufffd[2J" and tags["encoded by"] == "Recorder"
    assert tags["title"] == "Final" and tags["artist"] == "Zürich" and tags["channel names"] == "1=Goal & net"
    assert tags["datetime"] == "2026-05-30 19:45:07 (UTC)"
    assert "objectmux" in reader or round(float(tags["time of day"]) * RATE) == TEN_O_CLOCK


def test_damaged_ixml_is_only_a_warning():
    samples = noise(1)
    write_bwf("in.wav", samples, chunk(b"iXML", b"<BWFXML><TRACK_LIST>"))
    for reader in "filesrc location=in.wav ! bw64parse", "recordingsrc location=in.wav":
        assert "in.wav: The iXML chunk is damaged" in launch(f"{reader} ! filesink location=out.raw", "-t")
        assert Path("out.raw").read_bytes() == samples.tobytes()


def test_launch_lines_keep_the_time_of_day(match):
    write_bwf("in.wav", noise(12), bext(TEN_O_CLOCK))
    source = "filesrc location=in.wav ! bw64parse"
    launch(f"{source} ! opaedetect ! tdoalocate rig={match.rig} ! filesink location=located.oas")
    launch(f"{source} ! objectmux sink_0::kind=object time-of-day=60 ! filesink location=set.oas")
    launch(f"{source} ! objectmux sink_0::kind=object ! admmux ! filesink location=adm.wav")
    command("extract", "-", "--rig", match.rig, "-o", "piped.oas", input=Path("in.wav").read_bytes())
    assert [start_of("located.oas"), start_of("piped.oas"), start_of("set.oas")] == [TEN_O_CLOCK] * 2 + [60 * RATE]
    archive = Path("adm.wav").read_bytes()
    assert struct.unpack_from("<Q", archive, archive.index(b"bext") + 8 + 338) == (TEN_O_CLOCK,)


def test_parts_through_concat_keep_their_times(match):
    audio, rate = soundfile.read(match.wav, dtype="float32")
    chain = f"opaedetect ! tdoalocate rig={match.rig} events-location={{0}}.jsonl ! filesink location={{0}}.oas"
    launch(f"filesrc location={match.wav} ! bw64parse ! {chain.format('whole')}")
    whole = read_log("whole.jsonl")
    # The first join falls while a sound is on its way to the microphones.
    joins = [round((whole[0]["time"] + 0.05) * rate), len(audio) * 3 // 4]
    parts = [write_wav(f"part{index}.wav", part, rate) for index, part in enumerate(np.split(audio, joins))]
    launch(f"concat name=parts ! {chain.format('parts')} " + " ".join(f"{part} ! parts." for part in parts))
    assert len(whole) > 1 and read_log("parts.jsonl") == whole
    assert Path("parts.oas").read_bytes() == Path("whole.oas").read_bytes()
