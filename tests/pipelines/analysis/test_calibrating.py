"""Tests what tdoalocate reports: the trace of its decisions, and the survey that it learns of the rig."""

import json
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

from application import plain
from live import Gst, Running, wait_until
from tools import command, launch, read_log, read_wav, report

ROOT = Path(__file__).parents[3]
# PyGObject can read a GstValueArray only through the deprecated GObject.ValueArray, so that warning is ignored.
pytestmark = pytest.mark.filterwarnings("ignore:GObject.ValueArray.get_nth")


def locating(match, properties, element="tdoalocate"):
    return f"filesrc location={match.wav} ! bw64parse ! opaedetect ! {element} name=locator {properties} ! fakesink"


def surveys_of(player):
    return [plain(message) for message in player.messages if message.has_name("tdoalocate-survey")]


def write_moved_rig(match, move):
    rig = json.loads(match.rig.read_text())
    for each in [*rig["microphones"], rig["viewpoint"]]:
        each["position"] = move(*each["position"])
    Path("rig.json").write_text(json.dumps(rig))


def misses_m(events, truth):
    nearest = (min(truth, key=lambda sound: abs(sound["time"] - event["time"])) for event in events)
    return np.array([np.hypot(event["x"] - true["x"], event["y"] - true["y"]) for event, true in zip(events, nearest)])


def test_the_trace_accounts_for_every_event_and_changes_none(match):
    command("extract", match.wav, "--rig", match.rig, "-o", "out.oas", "--trace", "trace.jsonl")
    assert Path("out.oas").read_bytes() == match.scene.read_bytes()
    trace = read_log("trace.jsonl")
    assert all(("event" in line) == (line["verdict"] in ("located", "coarse")) for line in trace)
    times_s = np.array([line["event"]["time"] for line in trace if "event" in line])
    assert all(np.abs(times_s - event["time"]).min() < 0.001 for event in read_log(match.log))
    assert all(line["hypotheses"] and line["arrivals"] for line in trace if line["verdict"] == "located")
    manual = (ROOT / "docs" / "files.md").read_text()
    assert [key for key in set(re.findall(r'"([\w-]+)":', json.dumps(trace))) if f"`{key}`" not in manual] == []


def test_the_manual_has_every_verdict_and_no_other():
    names = re.search(r"name_of\(Verdict.*?array\{(.*?)\}", (ROOT / "lib/locate/decision.hpp").read_text(), re.S)[1]
    manual = (ROOT / "docs" / "files.md").read_text()
    table = manual.split("| Verdict | |")[1].split("\n\n")[0]
    assert re.findall(r"^\| `(.+?)` \|", table, re.M) == re.findall(r'"(.+?)"', names)


def test_surveys_come_at_most_once_a_second_and_the_last_is_the_file(match):
    with Running(locating(match, f"rig={match.rig} survey-location=out.json")) as player:
        wait_until(player.poll)
    *during, last = surveys_of(player)
    assert len(during) > 1 and np.diff([each["time"] for each in during]).min() > 0.999
    assert last["final"] and not any(each["final"] for each in during) and last["time"] == pytest.approx(12.345)
    assert last["rig"] == Path("out.json").read_text() and os.listdir() == ["out.json"]
    places_m = [[each[axis] for axis in "xyz"] for each in last["microphones"]]
    assert np.allclose(places_m, [each["position"] for each in json.loads(last["rig"])["microphones"]], atol=0.001)


@pytest.mark.parametrize("output", ["survey-location", "trace-location", "events-location"])
def test_no_output_may_be_the_rig(match, output):
    shutil.copy(match.rig, "rig.json")
    os.symlink("rig.json", "soft")
    os.link("rig.json", "hard")
    for name in ("./rig.json", "soft", "hard"):
        assert "would be overwritten" in launch(locating(match, f"rig=rig.json {output}={name}"), fails=True)
    assert Path("rig.json").read_bytes() == match.rig.read_bytes()


@pytest.mark.parametrize(
    "setting, reason",
    [("survey-location=no/out.json", "no/out.json"), ("marks=12", 'no "="'), ("trace-location=./log", "for both")],
)
def test_a_bad_setting_stops_it_before_the_match(match, setting, reason):
    assert reason in launch(locating(match, f"rig={match.rig} events-location=log {setting}"), fails=True)
    assert not Path("log").exists()


def test_marks_may_change_while_it_plays_and_a_bad_text_is_only_a_warning(match):
    kick = next(sound for sound in match.truth if sound["type"] == "kick")
    texts = {200: f"{kick['time']}={kick['x']},{kick['y']}; 10:00=0,0", 300: "kick-off"}
    player = Running(locating(match, f"rig={match.rig}"))
    packets = iter(range(10**6))

    def on_packet(*_):
        if text := texts.get(next(packets)):
            player["locator"].set_property("marks", text)
        return Gst.PadProbeReturn.OK

    player["locator"].get_static_pad("src").add_probe(Gst.PadProbeType.BUFFER, on_packet)
    with player:
        wait_until(player.poll)
    assert [each["status"] for each in surveys_of(player)[-1]["marks"]] == ["used", "no-sound"]
    bad_text, unused = player.warnings
    assert '"kick-off"' in bad_text and "600 s at 0, 0 matches no sound" in unused


def test_without_calibration_a_late_channel_is_named_and_left_as_it_is():
    command("simulate", "-o", "day.wav", "--flaws", "survey,delays", "--seconds", 60, "--rate", 16000)
    truth = [sound for sound in read_log("day.truth.jsonl") if sound.get("audible")]
    medians_m = []
    for options, advice in (([], "is corrected"), (["--no-calibrate"], "turn calibrate on")):
        said = report("extract", "day.wav", "--rig", "day.rig.json", "-o", "out.oas", "--events", "log.jsonl", *options)
        delayed = [text for text in said["warnings"] if "is delayed" in text]
        assert delayed and all(advice in text for text in delayed)
        medians_m.append(np.median(misses_m([event for event in read_log("log.jsonl") if event["time"] > 30], truth)))
    assert medians_m[0] < medians_m[1]


def test_a_microphone_that_is_knocked_and_put_back_is_named_both_times():
    command("simulate", "-o", "day.wav", "--flaws", "knock", "--seconds", 90, "--rate", 16000)
    (knock,) = (line for line in read_log("day.truth.jsonl") if line["type"] == "knock")
    audio = read_wav("day.wav")
    soundfile.write("back.wav", np.concatenate([audio, audio[: 44 * 16000]]), 16000, "FLOAT")
    for element, advice in (("tdoalocate", "is being learnt"), ("poimix", "its fader still follows")):
        line = f"filesrc location=back.wav ! bw64parse ! opaedetect ! {element} rig=day.rig.json ! fakesink"
        with Running(line) as player:
            wait_until(player.poll)
        moves = [text for text in player.warnings if "is moved" in text]
        assert len(moves) == 2 and all(f"Microphone {knock['channel']} " in text and advice in text for text in moves)


@pytest.mark.parametrize("height_m", [25, 45])
def test_heights_above_the_sea_are_named_once_and_give_the_same_places(match, height_m):
    write_moved_rig(match, lambda x, y, z: [x, y, z + height_m])
    for element, properties in (("tdoalocate", "events-location=log.jsonl"), ("poimix", "follow=events")):
        with Running(locating(match, f"rig=rig.json {properties}", element)) as player:
            wait_until(player.poll)
        (warning,) = player.warnings
        assert "another datum" in warning
        assert float(re.search(r"about (\S+) m", warning)[1]) == pytest.approx(height_m, abs=0.5)
    events = read_log("log.jsonl")
    assert len(events) == len(read_log(match.log)) and np.median(misses_m(events, match.truth)) < 0.3


@pytest.mark.parametrize(
    "move, cause", [(lambda x, y, z: [x + 52.5, y + 34, z], "corner flag"), (lambda x, y, z: [y, x, z], "other axes")]
)
def test_another_origin_or_other_axes_are_named(match, move, cause):
    write_moved_rig(match, move)
    assert cause in command("info", "rig.json") and cause not in command("info", match.rig)
    assert command("extract", match.wav, "--rig", "rig.json", "-o", "out.oas").count(cause) == 1
    assert cause in launch(locating(match, "rig=rig.json follow=events", "poimix"), "-f")
