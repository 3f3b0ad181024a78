"""Tests the first step of the demo, and the ways in which the project can be configured."""

import json
import math
import re
from pathlib import Path

import numpy as np

from tools import command, read_log, read_wav, run

ROOT = Path(__file__).parents[3]


def test_the_first_sound_has_each_kick_and_whistle_on_its_side(build):
    printed = run([build / "examples" / "first-sound", "first.wav"])
    located = [(kind, *map(float, rest)) for kind, *rest in re.findall(r" s  (\w+) +x +(\S+) m  y +(\S+) m", printed)]
    # The command plays the same script when it has the same seed and length.
    command("simulate", "-o", "match.wav", "--seconds", 15, "--rate", 8000)
    truth = [each for each in read_log("match.truth.jsonl") if each["type"] in ("kick", "whistle")]
    assert len(located) == len(truth) > 5
    stereo = read_wav("first.wav")
    assert stereo.shape == (15 * 48000, 2) and 0.5 < abs(stereo).max() < 1
    for (kind, *place), sound in zip(located, truth):
        assert kind == sound["type"] and math.dist(place, (sound["x"], sound["y"])) < 0.5
    for side, extreme in enumerate((min, max)):
        start = round(extreme(truth, key=lambda each: each["x"])["time"] * 48000)
        assert np.argmax(abs(stereo[start : start + 2400]).max(axis=0)) == side


def compile_commands(folder):
    return {each["output"]: each["command"] for each in json.loads(Path(folder, "compile_commands.json").read_text())}


def test_a_subproject_needs_no_gstreamer_and_keeps_its_early_parts_when_features_are_added():
    Path("subprojects").mkdir()
    Path("subprojects", "gst-objectaudio").symlink_to(ROOT)
    page = (ROOT / "docs" / "installing.md").read_text()
    for language, name in (("ini", "subprojects/gst-objectaudio.wrap"), ("meson", "meson.build")):
        Path(name).write_text(re.search(rf"```{language}\n(.*?)```", page, re.S)[1])
    Path("play.cpp").touch()
    options = ["--wrap-mode=nodownload", "--force-fallback-for=objectaudio"]
    assert "gstreamer-1.0" not in run(["meson", "setup", "out", *options, "-Dauto_features=disabled"])
    bare = compile_commands("out")
    more = ["-Dauto_features=auto", "-Dgst-objectaudio:gstreamer=true", "-Dgst-objectaudio:browser=disabled"]
    run(["meson", "setup", "--reconfigure", "out", *more])
    full = compile_commands("out")
    early = [name for name in bare if "libearly_" in name]
    assert early and all(bare[name] == full[name] for name in early)
    assert any("/gst/" in name for name in full) and not any("/tests/" in name for name in full)
