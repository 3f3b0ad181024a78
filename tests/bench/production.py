#!/usr/bin/python3
"""Measures what `objectaudio produce` makes of the stadium model and recorded speech, for docs/accuracy.md."""

import argparse
import json
import re
import subprocess
from pathlib import Path

import numpy as np
import soundfile  # type: ignore[import]
from numpy.typing import NDArray
from scipy import signal  # type: ignore[import]

from common import add_common_options, command_in

Audio = NDArray[np.float32]
RATE = 48000
SECONDS = 60
GROUPS = ("commentary", "crowd", "pitch")
CROWD_PAIR = slice(12, 14)
ROAR_FROM_S, ROAR_TO_S, ROAR_DB = 25, 37, 15
# For each language: the recordings of one talker, their level in dBFS, and the chance of a long pause after a sentence.
TALKERS = {"en": ("*aew*", -22, 0.1), "de": ("*axb*", -42, 0.4)}


def commentary(shared: Path, language: str, seed: int) -> Audio:
    """Sentences at levels that vary by 6 dB, over a hiss 45 dB down. There is no long pause during the roar."""
    pattern, level_db, pause_chance = TALKERS[language]
    random = np.random.default_rng([seed, -level_db])
    audio = random.normal(0, 10 ** ((level_db - 45) / 20), SECONDS * RATE)
    paths = sorted(map(str, (shared / "sounds" / "speech").glob(pattern)))
    at_s = random.uniform(0, 5)
    while at_s < SECONDS:
        sentence, rate_hz = soundfile.read(random.choice(paths))
        sentence = signal.resample_poly(sentence, RATE, rate_hz)
        stretch = audio[int(at_s * RATE) :][: len(sentence)]
        stretch += sentence[: len(stretch)] / sentence.std() * 10 ** ((level_db + random.uniform(-3, 3)) / 20)
        at_s += len(sentence) / RATE
        is_long = random.random() < pause_chance and not ROAR_FROM_S - 6 < at_s < ROAR_TO_S
        at_s += random.uniform(2, 5) if is_long else random.uniform(0.1, 0.5)
    return audio.astype(np.float32)


def write_feed(options: argparse.Namespace, crowd: str, seed: int) -> Path:
    """Writes 16 channels: the model's 14 microphones with a roar in the crowd pair, and the two commentaries."""
    match = options.cache / f"minute-{crowd}-{seed}"
    if not Path(f"{match}.wav").exists():
        settings = ["--rig", options.rig, "--crowd", crowd, "--seed", str(seed), "--seconds", str(SECONDS)]
        subprocess.run([options.shared / "match" / "make-match", match, *settings], check=True)
    audio = soundfile.read(f"{match}.wav", dtype="float32")[0]
    time_s = np.arange(len(audio)) / RATE
    swell = np.clip(np.minimum(2 * (time_s - ROAR_FROM_S), (ROAR_TO_S - time_s) / 3), 0, 1)
    audio[:, CROWD_PAIR] *= 10 ** (ROAR_DB * swell[:, None] / 20)
    feed = Path(options.cache / "feed.wav")
    speech = [commentary(options.shared, language, seed) for language in TALKERS]
    soundfile.write(feed, np.column_stack([audio, *speech]), RATE, "FLOAT")
    return feed


def producing(options: argparse.Namespace, source: list[str], scene: Path) -> list[str]:
    commentaries = ["--commentary", "en=15", "--commentary", "de=16"]
    return [str(command_in(options.build)), "produce", *source, "--rig", options.rig, *commentaries, "-o", str(scene)]


class Render:
    """A stereo render of some of a scene's groups, as ffmpeg's ebur128 measures it."""

    def __init__(self, options: argparse.Namespace, scene: Path, choice: list[str], groups: tuple[str, ...] = GROUPS):
        path = options.cache / "render.wav"
        muted = ",".join(f"{group}={0 if group in groups else 'off'}" for group in GROUPS)
        words = [command_in(options.build), "render", scene, *choice, "--gains", muted, "-o", path]
        subprocess.run(words, check=True, capture_output=True)
        meter = ["ffmpeg", "-nostats", "-i", path, "-af", "ebur128=peak=true", "-f", "null", "-"]
        printed = subprocess.run(meter, check=True, capture_output=True, text=True).stderr
        self.loudness_lufs, self.peak_db = (float(re.findall(rf"{key}: +(\S+)", printed)[-1]) for key in ("I", "Peak"))
        # ffmpeg prints these every 0.1 s.
        self.momentary_lufs, self.short_term_lufs = np.array(re.findall(r" M: *(\S+) S: *(\S+)", printed), float).T


def kick_spread_db(render: Render, events: list[tuple[str, float]]) -> float:
    """The range of the highest momentary loudness of the kicks that have no other event near them."""
    peaks_lufs = [
        render.momentary_lufs[int(10 * time_s) :][:5].max()
        for kind, time_s in events
        if kind == "kick"
        and time_s < SECONDS - 1
        and sum(-(4 if other == "whistle" else 0.6) < other_s - time_s < 0.6 for other, other_s in events) == 1
    ]
    return float(np.ptp(peaks_lufs))


def print_match(options: argparse.Namespace, crowd: str, seed: int) -> None:
    feed = write_feed(options, crowd, seed)
    scene, raw, log = (options.cache / name for name in ("programme.oas", "unlevelled.oas", "programme.jsonl"))
    scene.unlink(missing_ok=True)
    # As a live source, the programme gets no second pass, so these are the leveller's own figures.
    source = ["--source", f"filesrc location={feed} ! bw64parse"]
    subprocess.run(producing(options, source, scene), check=True, capture_output=True)
    choices = {
        (preset, language): ["--preset", preset, "--language", language]
        for preset in ("main", "clear", "stadium")
        for language in TALKERS
    }
    mixes = [Render(options, scene, choice) for choice in choices.values()]
    roar = slice(10 * (ROAR_FROM_S + 3), 10 * (ROAR_TO_S - 3))
    over_roar_lu, over_rest_lu = [], []
    for language in TALKERS:
        speech, crowd_alone = (Render(options, scene, choices["main", language], (group,)) for group in GROUPS[:2])
        over_roar_lu.append((speech.short_term_lufs - crowd_alone.short_term_lufs)[roar].min())
        speech, rest = (Render(options, scene, choices["clear", language], part) for part in (GROUPS[:1], GROUPS[1:]))
        over_rest_lu.append(speech.loudness_lufs - rest.loudness_lufs)
    extracting = ["extract", options.cache / f"minute-{crowd}-{seed}.wav", "--rig", options.rig, "--events", log]
    subprocess.run([command_in(options.build), *extracting, "-o", raw], check=True, capture_output=True)
    events = [(event["type"], event["time"]) for event in map(json.loads, log.read_text().splitlines())]
    before_db, after_db = (kick_spread_db(Render(options, each, [], ("pitch",)), events) for each in (raw, scene))
    loudness_lufs = [mix.loudness_lufs for mix in mixes]
    print(
        f"| `{crowd}`, {seed} | {min(loudness_lufs):.1f} to {max(loudness_lufs):.1f} "
        f"| {max(mix.peak_db for mix in mixes):.1f} | {min(over_roar_lu):.1f} | {min(over_rest_lu):.1f} "
        f"| {before_db:.0f} → {after_db:.0f} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path, help="the folder of outside recordings and models")
    parser.add_argument("--seeds", type=int, nargs="+", default=[11, 12])
    add_common_options(parser)
    options = parser.parse_args()
    options.cache.mkdir(parents=True, exist_ok=True)
    options.rig = str(options.shared / "match" / "rig-14.json")
    print("| Crowd, seed | Six mixes (LUFS) | True peak (dBTP) | Speech over the roar (LU) | `clear` (LU) ", end="")
    print("| Kicks (dB) |")
    print("|---" * 6 + "|")
    for crowd in ("match", "loud"):
        for seed in options.seeds:
            print_match(options, crowd, seed)


if __name__ == "__main__":
    main()
