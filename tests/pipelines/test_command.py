import shutil
import subprocess
import xml.etree.ElementTree as ElementTree
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import soundfile

from scene_reader import read_scene
from tools import command, launch, noise, raw_output, read_log, read_wav, report, run


def test_extract_reports_and_draws_its_events(match):
    shutil.copy(match.wav, 'a "match" é.wav')
    Path("rig.json").write_text(match.rig.read_text().replace("far halfway", "<b>&"))
    summary = report(
        "extract", 'a "match" é.wav', "--rig", "rig.json", "-o", "m.oas", "--plot", "p.svg", "--encoding", "s16"
    )
    assert sum(summary["events"].values()) == len(match.truth)
    assert report("info", "m.oas")["events"] == summary["events"]
    titles = [title.text for title in ElementTree.parse("p.svg").iter("{http://www.w3.org/2000/svg}title")]
    assert len(titles) == 12 + len(match.truth) and "<b>&" in titles


def test_extract_reads_a_pipe(match):
    command(
        "extract",
        "-",
        "--rig",
        match.rig,
        "-o",
        "m.oas",
        "--events",
        "e.jsonl",
        "--types",
        "whistle",
        input=match.wav.read_bytes(),
    )
    assert [event["type"] for event in read_log("e.jsonl")] == [
        sound["type"] for sound in match.truth if sound["type"] == "whistle"
    ]


def test_render_gives_what_the_elements_give(match):
    assert report("render", match.scene, "--layout", "7.1", "-o", "out.wav")["duration"] == 12.345
    np.testing.assert_array_equal(
        read_wav("out.wav"), raw_output(f"filesrc location={match.scene} ! objectdemux ! vbapdecode layout=7.1", 8)
    )
    assert report("info", "out.wav")["channel-mask"] == 0x63F


def test_a_scene_can_be_piped_from_one_command_to_the_next(match):
    extract = ["objectaudio", "extract", match.wav, "--rig", match.rig, "-o", "-"]
    scene = subprocess.run(extract, capture_output=True, check=True).stdout
    assert scene == match.scene.read_bytes()
    assert "0:12.3" in command("render", "-", "-o", "out.wav", input=scene)


def test_render_warns_of_clipping():
    launch("audiotestsrc num-buffers=5 ! objectmux sink_0::gain=12 ! filesink location=loud.oas")
    assert "out.wav is clipped" in command("render", "loud.oas", "--encoding", "s16", "-o", "out.wav")


def test_simulate_is_the_same_for_a_seed():
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        command("simulate", "-o", f"{name}.wav", "--seconds", 2, "--seed", seed, "--rate", 16000)
    assert Path("a.wav").read_bytes() == Path("b.wav").read_bytes() != Path("c.wav").read_bytes()
    assert (soundfile.info("a.wav").frames, soundfile.info("a.wav").channels) == (32000, 12)


@pytest.mark.parametrize(
    "line, words",
    [
        ("extract absent.wav --rig RIG -o kept", "absent.wav"),
        ("extract RIG --rig RIG -o kept", "not a WAV"),
        ("extract WAV --rig SCENE -o kept", "match.oas"),
        ("extract WAV --rig RIG -o kept --events no/folder", "no/folder"),
        ("extract WAV --rig RIG -o kept --events kept", "two outputs"),
        ("extract WAV --rig RIG -o kept --events WAV", "is an input"),
        ("extract WAV --rig RIG -o - --events -", "two outputs"),
        ("extract WAV --rig RIG -o out.wav", "would be a .oas file"),
        ("extract WAV --rig RIG -o kept --types kick,kik", '"kik" is not'),
        ("extract WAV --rig /dev/stdin -o kept", "is a pipe"),
        ("extract WAV --rig RIG -o /dev/full", "/dev/full"),
        ("extract WAV --rig RIG -o kept --sensitivity nan", "from 0 to 1"),
        ("render RIG -o kept", "not an object scene"),
        ("render WAV -o kept", "match.wav has 12 channels"),
        ("render SCENE -o kept --layout ambix8", "from 1 to 7"),
        ("render SCENE -o kept --gains 6", "commentary=6"),
        ("render SCENE -o kept --layout binaural --sofa RIG", "not a SOFA file"),
        ("render SCENE -o kept --layout 5,1", "5.1"),
        ("render SCENE -o /dev/full", "/dev/full"),
        ("render SCENE", "--output"),
        ("info .", "directory"),
        ("render SCENE --ouput kept", 'Did you mean "--output"'),
        ("render SCENE -o out.mp3", "would be a .wav file"),
        ("render SCENE -o kept --layout binaural --order 2.5", "whole number"),
        ("render SCENE -o kept --convention fuma", "is for a WAV file"),
        ("render . -o kept", "directory"),
        ("simulate -o /dev/null", "must be a file"),
        ("simulate -o kept --seed -1", "from 0 to"),
        ("info SCENE --programme 2", "has no ADM"),
        ("venue remove Hall --database absent.json", "absent.json: cannot be read"),
        ("rendr SCENE", 'Did you mean "render"'),
    ],
)
def test_a_failure_is_one_clear_line_and_loses_nothing(match, line, words):
    Path("kept").write_text("precious")
    text = command(
        *({"WAV": match.wav, "RIG": match.rig, "SCENE": match.scene}.get(word, word) for word in line.split()),
        fails=True,
        input=b"",
    )
    assert text.count("\n") == 1 and words in text, text
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"kept": "precious"}


def test_a_number_with_a_zero_in_front_is_not_octal():
    assert report("simulate", "-o", "m.wav", "--seconds", "0.01", "--rate", "032000")["rate"] == 32000


def test_a_file_on_the_standard_input_is_read_as_a_file(match):
    soundfile.write("in.wav", noise(2), 48000, "FLOAT")
    with open("in.wav") as wav, open(match.log) as log:
        command("render", "-", "-o", "out.wav", stdin=wav)
        assert f"{len(read_log(match.log))} events" in command("events", "-", stdin=log)
    assert read_wav("out.wav") == pytest.approx(noise(2), abs=1e-6)


def test_info_knows_event_logs_and_the_names_of_layouts(match):
    assert report("info", match.log)["events"] == Counter(event["type"] for event in read_log(match.log))
    assert report("info", "5.1")["channels"] == 6


def test_an_installed_copy_works_from_anywhere(build, match, monkeypatch):
    run(["meson", "install", "-C", build, "--no-rebuild", "--destdir", Path("root").resolve()])
    found = {path.name: path for path in Path("root").resolve().rglob("*")}
    monkeypatch.setenv("GST_PLUGIN_PATH", str(found["libgstobjectaudio.so"].parent))
    monkeypatch.setenv("GST_REGISTRY", "registry.bin")
    launch(f"filesrc location={match.scene} ! objectdemux ! vbapdecode ! fakesink")
    assert "object scene" in run([found["bin"] / "objectaudio", "info", match.scene])
    assert [found[name].parent.name for name in ("objectaudio.1", "objectaudio.bash")] == ["man1", "completions"]

    monkeypatch.setenv("PKG_CONFIG_PATH", str(found["objectaudio.pc"].parent))
    prefix = f"--define-variable=prefix={found['include'].parent}"
    ours = run(["pkg-config", prefix, "--cflags", "--libs", "objectaudio"]).split()
    monkeypatch.setenv("LD_LIBRARY_PATH", str(found["libobjectaudio.so"].parent))
    includes = "".join(f"#include <{path.relative_to(found['include'])}>\n" for path in found["include"].rglob("*.hpp"))
    Path("user.cpp").write_text(includes + 'int main() { return oa::named_layout("5.1").size() - 6; }\n')
    run(["c++", "-std=c++20", "user.cpp", *ours])
    run(["./a.out"])

    playout = Path(__file__).parents[2] / "examples" / "playout" / "playout.cpp"
    run(["c++", "-std=c++20", playout, *ours, *run(["pkg-config", "--cflags", "--libs", "gstreamer-1.0"]).split()])
    check_playout(match)


def check_playout(match):
    Path("short.oas").write_bytes(match.scene.read_bytes()[: read_scene(match.scene)[300]["offset"]])
    soundfile.write("talk.wav", np.full(480000, 0.25), 48000)
    printed = run(["./a.out", "short.oas", "talk.wav", "7.1", "filesink location=played.raw sync=true"])
    played = np.fromfile("played.raw", "f4").reshape(-1, 8)
    events = [event for event in read_log(match.log) if event["time"] < 6]
    assert [line.split()[2] for line in printed.splitlines() if " s: " in line] == [event["type"] for event in events]
    assert "joins" in printed and "leaves" in printed and len(played) == 6 * 48000
    # The commentator is in the centre however the view turns, and only for a while.
    centre = played[:, 2].reshape(-1, 4800).mean(1)
    assert np.abs(centre[[5, -3]]).max() < 0.01 and centre[25:35] == pytest.approx(0.25, abs=0.01)
