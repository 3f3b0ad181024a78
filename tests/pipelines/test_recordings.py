"""Real microphones. These need the outside recordings."""

import json
import math
from pathlib import Path

import soundfile

from tools import launch, read_log


def detect(path, kind):
    samples, rate = soundfile.read(path)
    soundfile.write("in.wav", samples, rate, "FLOAT")
    launch("filesrc location=in.wav ! bw64parse ! opaedetect events-location=events.jsonl ! fakesink")
    return [event for event in read_log("events.jsonl") if event["type"] == kind]


def test_every_whistle_in_a_hall_is_found(shared):
    found = {path.name: len(detect(path, "whistle")) for path in (shared / "sounds/whistles-in-halls").iterdir()}
    assert found and all(found.values()), found


def test_cries_and_birds_are_not_whistles(shared):
    found = {path.name: len(detect(path, "whistle")) for path in (shared / "sounds/not-whistles").iterdir()}
    assert found and sum(found.values()) <= 1, found


def test_the_kick_at_a_league_match_is_found(shared):
    assert len(detect(shared / "sounds/pitchside/kick_1.wav", "kick")) == 1


def test_gunshots_are_located_within_ten_metres(shared):
    misses_m = []
    for path in sorted((shared / "gunshots").glob("*.wav")):
        launch(
            f"filesrc location={path} ! bw64parse ! opaedetect types=impact "
            f"! tdoalocate rig={path.with_suffix('.rig.json')} events-location=events.jsonl ! fakesink"
        )
        truth = json.loads(Path(path.with_suffix(".truth.json")).read_text())
        [event] = read_log("events.jsonl")
        misses_m.append(math.hypot(event["x"] - truth["x"], event["y"] - truth["y"]))
    assert sum(miss < 10 for miss in misses_m) >= 3, misses_m
