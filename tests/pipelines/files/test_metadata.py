"""Tests that ADM's XML and a WAV file's chunks survive a conversion where they are still true, and are named if not."""

import gzip
import struct
import subprocess
import xml.etree.ElementTree as tree
from pathlib import Path

import numpy as np
import pytest

import adm_writer as adm
import scene_writer
from tools import command, launch, noise, raw_output, read_wav, report
from wav_chunks import chunks_of, contents_of, elements_of, pack, pcm_format, write_chunks

FRAMES = 24000
TEN_O_CLOCK = 36000 * 48000
BEXT = (
    b"Take 7\r\nzTRK1=Boom\r\nB-format AmbiX\r\n".ljust(338, b"\0")
    + struct.pack("<QH64s5h180x", TEN_O_CLOCK, 2, b"umid", -2300, 500, -100, -1800, -2000)
    + b"A=PCM,F=48000,W=24,T=desk\r\n"
)
IXML = (
    "<BWFXML><PROJECT>Caf&#233; &amp; bar</PROJECT><SPEED><FILE_SAMPLE_RATE>48000</FILE_SAMPLE_RATE>"
    "<TIMESTAMP_SAMPLE_RATE>48000</TIMESTAMP_SAMPLE_RATE>"
    f"<TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO>{TEN_O_CLOCK}</TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO></SPEED>"
    "<LOUDNESS><LOUDNESS_VALUE>-23</LOUDNESS_VALUE></LOUDNESS>"
    "<TRACK_LIST><TRACK><INTERLEAVE_INDEX>1</INTERLEAVE_INDEX><NAME>Boom</NAME></TRACK></TRACK_LIST></BWFXML>"
).encode()


def markers(points, region_samples):
    """Returns the chunks for cue points, given as samples by their ids. The point with the id 3 is a region."""
    cue = struct.pack("<I", len(points)) + b"".join(
        struct.pack("<II4sIII", number, at, b"data", 0, 0, at) for number, at in points.items()
    )
    labels = [("labl", struct.pack("<I", number) + b"mark\0") for number in points]
    return [("cue ", cue), ("LIST", b"adtl" + pack([*labels, ("ltxt", struct.pack("<II12x", 3, region_samples))]))]


INFO = ("LIST", b"INFO" + pack([("INAM", b"Final\0")]))
CHUNKS = [("bext", BEXT), ("iXML", IXML), *markers({1: 100, 2: 9600, 3: 2400}, 9600), INFO, ("acme", b"odd")]
DESCRIBED = f"""<ebuCoreMain xmlns="urn:ebu:metadata-schema:ebuCore_2017" xmlns:x="urn:acme"><coreMetadata>
<title>The &lt;final&gt;</title><format><audioFormatExtended version="ITU-R_BS.2076-3"><!-- a remark -->
<audioProgramme audioProgrammeID="APR_1007" audioProgrammeName="Main" audioProgrammeLanguage="ger" x:take="7">
<audioProgrammeLabel language="en">Final</audioProgrammeLabel><audioContentIDRef>ACO_100a</audioContentIDRef>
<loudnessMetadata><integratedLoudness>-23.0</integratedLoudness></loudnessMetadata></audioProgramme>
<audioContent audioContentID="ACO_100a" audioContentName="Speech" audioContentLanguage="ger">
<audioObjectIDRef>AO_1002</audioObjectIDRef><audioObjectIDRef>AO_1003</audioObjectIDRef>
<audioObjectIDRef>AO_1004</audioObjectIDRef><dialogue dialogueContentKind="5">1</dialogue></audioContent>
{adm.track(2, adm.block(adm.time(0.1), adm.time(0.25), azimuth=30.123456789, elevation=0), "Objects",
           'importance="9" interact="1"', '<audioObjectInteraction onOffInteract="1"/><x:note>hello</x:note>')}
{adm.track(3, adm.block(more="<speakerLabel>M+030</speakerLabel><gain>0.3</gain>", azimuth=30, elevation=0),
           "DirectSpeakers")}
{adm.track(4, adm.block(more="<order>1</order><degree>0</degree><normalization>N3D</normalization>"), "HOA")}
<profileList><profile profileName="acme" profileVersion="1" profileLevel="1">Acme</profile></profileList>
<tagList><tagGroup><tag>speech</tag><audioObjectIDRef>AO_1002</audioObjectIDRef></tagGroup></tagList>
</audioFormatExtended></format></coreMetadata></ebuCoreMain>""".encode()
# The objects are not in the order of their channels, and the second of the four channels is unused.
CHNA = adm.chna(
    [
        (channel, f"ATU_{n:08X}", f"AT_000{kind}100{n}_01", f"AP_000{kind}100{n}")
        for channel, n, kind in [(4, 2, 3), (1, 3, 1), (3, 4, 4)]
    ]
)[8:]


def audio(channels, bits=24, tag=1):
    samples = noise(channels, FRAMES).astype("f8") * (1 + 1e-9 * np.arange(FRAMES)[:, None])
    whole = (samples * 2**31).astype("<i4").view("u1").reshape(-1, 4)[:, 4 - min(bits, 32) // 8 :]
    stored = samples.astype(f"<f{bits // 8}") if tag == 3 else whole
    return [pcm_format(channels, bits, tag), ("data", stored.tobytes())]


def save_adm(bits=24, tag=1, xml=("axml", DESCRIBED)):
    form, data = audio(4, bits, tag)
    write_chunks("in.wav", [form, *CHUNKS[:2], ("chna", CHNA), data, xml, *CHUNKS[2:], ("dbmd", bytes(8))])


def assert_comes_back(path, *options):
    """Converts directly and by way of a scene. Every chunk, the XML and the audio among them, must keep its bytes."""
    said = command("convert", path, "-o", "direct.wav") + command("convert", path, "-o", "scene.oas", *options)
    said += command("convert", "scene.oas", "-o", "back.wav")
    assert contents_of("direct.wav") == contents_of(path), path
    assert contents_of("back.wav") == contents_of(path), path
    assert "anew" not in said and "metadata" not in said


@pytest.mark.parametrize("bits, tag", [(16, 1), (24, 1), (32, 1), (32, 3), (64, 3)])
def test_adm_comes_back_as_it_was(bits, tag):
    save_adm(bits, tag)
    assert_comes_back("in.wav")


def test_compressed_xml_comes_back_through_a_scene_of_24_bits():
    save_adm(xml=("bxml", b"\1\0" + gzip.compress(DESCRIBED)))
    assert_comes_back("in.wav", "--encoding", "s24")


def test_our_own_adm_comes_back_with_its_chunk():
    assert_comes_back(Path(__file__).parents[2] / "fixtures" / "archive-v1.adm")


def test_every_outside_file_comes_back(shared):
    paths = [path for folder in ("adm", "faults/adm") for path in sorted((shared / folder).rglob("*.wav"))]
    paths = [path for path in paths if b"axml" in path.read_bytes()]
    assert len(paths) > 20
    for path in paths:
        assert_comes_back(path)
        if "dolby_sample" in path.name:
            assert b"Dolby Atmos Master" in subprocess.check_output(["mediainfo", "back.wav"])


def test_launch_lines_do_the_same_and_the_archive_is_in_the_first_packet_alone():
    save_adm()
    launch("filesrc location=in.wav ! admdemux ! admmux ! filesink location=a.wav")
    launch("filesrc location=in.wav ! admdemux ! filesink location=a.oas")
    launch("filesrc location=a.oas ! objectdemux ! admmux ! filesink location=b.wav")
    assert contents_of("a.wav") == contents_of("b.wav") == contents_of("in.wav")
    assert Path("a.oas").read_bytes().count(b"acme") == 1
    launch("filesrc location=in.wav ! admdemux archive=false ! filesink location=bare.oas")
    assert b"acme" not in Path("bare.oas").read_bytes()


def test_a_stored_scene_with_an_archive_gives_its_source_back():
    command("convert", Path(__file__).parents[2] / "fixtures" / "scene-v1-archive.oas", "-o", "out.wav")
    chunks = chunks_of("out.wav")
    assert (chunks["axml"], chunks["bext"], chunks["acme"]) == (DESCRIBED, BEXT, b"odd")
    assert chunks["data"] == struct.pack("<400h", *range(400))


def assert_described(path, loudness):
    (programme,), (content,) = elements_of(path, "audioProgramme"), elements_of(path, "audioContent")
    (speech,) = [each for each in elements_of(path, "audioObject") if each.get("audioObjectName") == "track 2"]
    assert {"audioProgrammeName": "Main", "audioProgrammeLanguage": "ger", "{urn:acme}take": "7"}.items() <= set(
        programme.items()
    )
    assert programme.findtext("{*}audioProgrammeLabel") == "Final"
    assert programme.findtext(".//{*}integratedLoudness") == loudness
    assert (content.get("audioContentLanguage"), content.find("{*}dialogue").get("dialogueContentKind")) == ("ger", "5")
    assert (speech.get("importance"), speech.findtext("{urn:acme}note")) == ("9", "hello")
    assert speech.find("{*}audioObjectInteraction").attrib == {"onOffInteract": "1"}
    assert elements_of(path, "title")[0].text == "The <final>"
    assert elements_of(path, "tagGroup")[0].findtext("{*}audioObjectIDRef") == speech.get("audioObjectID")


@pytest.mark.parametrize(
    "options, loudness",
    [
        (["--rate", "44100"], "-23.0"),
        (["--slots", "1"], "-23.0"),
        (["--to", "0.3"], None),
        (["--gains", "Speech=-3"], None),
        (["--loudness", "-30"], None),
    ],
)
def test_descriptions_stay_with_their_tracks_in_a_changed_scene(options, loudness):
    save_adm()
    said = command("convert", "in.wav", "-o", "out.wav", *options)
    assert_described("out.wav", loudness)
    assert "written anew" in said and "profileList" in said and '"dbmd"' in said
    assert ("loudnessMetadata" in said) == (loudness is None)
    assert (struct.unpack_from("<h", chunks_of("out.wav")["bext"], 412)[0] == -2300) == (loudness is not None)
    assert "dbmd" not in chunks_of("out.wav") and not elements_of("out.wav", "profileList")


@pytest.mark.parametrize("first, second", [(["--from", "0.1"], []), ([], ["--from", "0.1"])])
def test_an_excerpt_has_the_metadata_whichever_conversion_cuts_it(first, second):
    save_adm()
    command("convert", "in.wav", "-o", "scene.oas", *first)
    command("convert", "scene.oas", "-o", "out.wav", *second)
    assert_described("out.wav", None)
    assert struct.unpack_from("<Q", chunks_of("out.wav")["bext"], 338)[0] == TEN_O_CLOCK + 4800
    assert set(markers({2: 4800, 3: 0}, 7200)) <= set(contents_of("out.wav"))
    command("convert", "out.wav", "--to", "0.2", "-o", "again.wav")
    assert_described("again.wav", None)


def test_a_scene_that_is_cut_short_or_joined_is_not_taken_for_its_source():
    save_adm()
    command("convert", "in.wav", "-o", "whole.oas")
    whole = Path("whole.oas").read_bytes()
    Path("cut.oas").write_bytes(whole[: whole.rindex(b"\x8fOAS")])
    assert "loudnessMetadata" in command("convert", "cut.oas", "-o", "out.wav")
    to_adm = "! admmux ! filesink location=out.wav"
    said = launch(f"filesrc location=cut.oas ! objectdemux {to_adm}", flags="-e")
    assert "Only 0.480 s of the source's 0.500 s" in said
    launch(f"concat name=c {to_adm} " + "filesrc location=in.wav ! admdemux ! c. " * 2)
    assert len(read_wav("out.wav")) == 2 * FRAMES
    assert not elements_of("out.wav", "loudnessMetadata")


@pytest.mark.parametrize("channels, options", [(2, []), (4, []), (4, ["--as", "adm"]), (2, ["--as", "adm"])])
def test_plain_files_keep_all_their_chunks(channels, options):
    chunks = [("bext", BEXT.replace(b"B-format AmbiX", b"Second attempt")), *CHUNKS[1:]]
    write_chunks("in.wav", [*audio(channels), *chunks])
    assert "metadata" not in command("convert", "in.wav", "-o", "out.wav", *options)
    assert set(chunks) <= set(contents_of("out.wav"))


def test_times_and_markers_follow_an_excerpt_at_another_rate():
    write_chunks("in.wav", [*audio(4), *CHUNKS])
    said = command("convert", "in.wav", "--from", "0.1", "--to", "0.22", "--rate", "96000", "-o", "out.wav")
    chunks = chunks_of("out.wav")
    start = 2 * (TEN_O_CLOCK + 4800)
    assert struct.unpack_from("<Q", chunks["bext"], 338)[0] == start
    assert struct.unpack_from("<5h", chunks["bext"], 412) == (0x7FFF,) * 5
    assert chunks["bext"][:338] == BEXT[:338]
    assert chunks["bext"][602:] == BEXT[602:] + b"A=PCM,F=96000,W=24,T=gst-objectaudio\r\n"
    ixml = tree.fromstring(chunks["iXML"])
    assert [int(each.text) for each in ixml.find("SPEED")] == [96000, 96000, start]
    assert [each.tag for each in ixml] == ["PROJECT", "SPEED", "TRACK_LIST"] and ixml[0].text == "Café & bar"
    assert {*markers({2: 9600, 3: 0}, 11520), INFO} <= set(contents_of("out.wav"))
    assert "acme" not in chunks
    for name in ('the chunk "acme"', "1 marker outside", "the loudness in bext", "the loudness in iXML"):
        assert name in said


@pytest.mark.parametrize("depth, is_kept", [(100, True), (101, False), (140000, False)])
def test_ixml_is_revised_only_within_its_depth(depth, is_kept):
    inner = b"<a>" * (depth - 2) + b"</a>" * (depth - 2)
    write_chunks("in.wav", [*audio(2), ("iXML", b"<BWFXML><LOUDNESS>" + inner + b"</LOUDNESS></BWFXML>")])
    said = command("convert", "in.wav", "--from", "0.1", "-o", "out.wav")
    assert ("iXML" in chunks_of("out.wav")) == is_kept == ('the chunk "iXML"' not in said)


def test_what_a_file_says_of_its_channels_goes_when_they_change():
    write_chunks("in.wav", [*audio(4), *CHUNKS])
    said = command("convert", "in.wav", "-o", "out.amb")
    chunks = chunks_of("out.amb")
    assert chunks["bext"][:256].rstrip(b"\0") == b"Take 7\r\n" and b"TRACK_LIST" not in chunks["iXML"]
    assert "what bext says of the channels" in said and "TRACK_LIST" in said
    assert set(CHUNKS[2:5]) <= set(contents_of("out.amb"))


@pytest.mark.parametrize("tag", ["rf64", "bw64"])
@pytest.mark.parametrize("how", [["convert"], ["convert", "--slots", "1"], ["convert", "--layout", "5.1"], ["render"]])
def test_the_tag_can_be_chosen(tag, how):
    save_adm()
    command(*how, "in.wav", "--container", tag, "-o", "out.wav")
    assert Path("out.wav").read_bytes()[:4] == tag.upper().encode()
    assert struct.unpack_from("<Q", chunks_of("out.wav")["ds64"], 16)[0] == (FRAMES if tag == "rf64" else 0)
    assert report("info", "out.wav")["frames"] == FRAMES


def test_a_damaged_archive_costs_only_the_metadata():
    archive = scene_writer.record(10, b"\0\0\0\2\1\xff")
    track = scene_writer.record(2, scene_writer.record(6, scene_writer.varint(0, 0, 4 * 960, 0)))
    samples = scene_writer.floats(np.full(960, 0.5))
    Path("in.oas").write_bytes(scene_writer.packet(archive + track, samples, 0, 960, 48000))
    assert "archive that holds it cannot be read" in command("convert", "in.oas", "-o", "out.wav")
    assert raw_output("filesrc location=out.wav ! admdemux ! ambiencode order=1", 4)[:, 0] == pytest.approx(0.5)
