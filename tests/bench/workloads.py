"""The files that the performance benchmark plays, and the starts of launch lines that read them."""

import json
import shlex
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile  # type: ignore[import]

from accuracy import Ring
from loud_scenes import write_moving_objects

RATE_HZ = 48000
LANGUAGES = ("en", "de")


def run(line: str) -> None:
    subprocess.run(shlex.split(line), check=True, capture_output=True)


def wav(path: Path) -> str:
    return f"filesrc location={path} ! bw64parse"


def oas(path: Path) -> str:
    return f"filesrc location={path} ! objectdemux"


@dataclass
class Match:
    recording: Path
    rig: Path

    def locating(self) -> str:
        return f"{wav(self.recording)} ! opaedetect ! tdoalocate rig={self.rig}"


class Workloads:
    """Makes each input file when it is first needed, and keeps it in `folder` for later runs."""

    def __init__(self, build: Path, folder: Path, shared: Path | None, quick: bool) -> None:
        self.build, self.folder, self.shared, self.quick = build, folder, shared, quick
        self.seconds = 6 if quick else 60
        # The length for jobs that are slow, or whose files are large.
        self.short_s = self.seconds // 6

    def rounds(self, usual: int) -> int:
        return 1 if self.quick else usual

    def kept(self, name: str, write: Callable[[Path], object]) -> Path:
        """Calls `write(path)` unless the file exists. It and its side files appear only once they are whole."""
        if not (self.folder / name).exists():
            with tempfile.TemporaryDirectory(dir=self.folder) as staging:
                write(Path(staging) / name)
                for path in sorted(Path(staging).iterdir(), key=lambda each: each.name == name):
                    path.replace(self.folder / path.name)
        return self.folder / name

    def made(self, name: str, command: str) -> Path:
        return self.kept(name, lambda path: run(f"objectaudio {command} -o {path}"))

    def launched(self, name: str, line: str) -> Path:
        return self.kept(name, lambda path: run(f"gst-launch-1.0 -q {line} ! filesink location={path}"))

    def stadium(self, microphones: int = 12, seconds: int = 0, flawed: bool = False) -> Match:
        """A simulated match, of recorded sounds if there is shared material. `flawed` adds a real match day's flaws."""
        name = f"{'day' if flawed else 'stadium'}-{microphones}-{seconds or self.seconds}"
        ring = Ring(microphones, 105, 68).rig()
        rig = self.kept(f"{name}.ring.json", lambda path: path.write_text(json.dumps(ring)))
        options = f"--rig {rig} --seconds {seconds or self.seconds}"
        if not self.shared:
            return Match(self.made(f"{name}.wav", f"simulate {options} {'--flaws all' * flawed}"), rig)
        model = self.shared / "match" / ("make-match-day" if flawed else "make-match")
        return Match(self.kept(f"{name}.wav", lambda path: run(f"{model} {path.with_suffix('')} {options}")), rig)

    def feed(self, microphones: int = 16, seconds: int = 0) -> Match:
        """A simulated match in 24 bits. The last two microphones are for the crowd, and the commentaries follow."""
        seconds = seconds or self.seconds

        def write(path: Path) -> None:
            (ring := path.with_suffix(".ring.json")).write_text(json.dumps(Ring(microphones - 2, 105, 68).rig()))
            voices = [path.with_suffix(f".{language}.wav") for language in LANGUAGES]
            spoken = " ".join(f"--commentary {language}={voice}" for language, voice in zip(LANGUAGES, voices))
            length = f"--seconds {seconds} --goals {seconds // 60}"
            run(f"objectaudio simulate --rig {ring} --crowd-pair {length} {spoken} -o {path}")
            channels = [soundfile.read(each, dtype="float32")[0] for each in (path, *voices)]
            soundfile.write(path, np.column_stack(channels), RATE_HZ, "PCM_24")

        recording = self.kept(f"feed-{microphones}-{seconds}.wav", write)
        return Match(recording, recording.with_suffix(".rig.json"))

    def production_options(self, microphones: int = 16, seconds: int = 0) -> str:
        """The options with which `produce` takes that feed."""
        channels = enumerate(LANGUAGES, microphones + 1)
        spoken = " ".join(f"--commentary {language}={channel}" for channel, language in channels)
        return f"--rig {self.feed(microphones, seconds).rig} {spoken}"

    def programme(self) -> Path:
        """What `produce` makes of the feed: three presets in two languages."""
        return self.made(f"produced-{self.seconds}.oas", f"produce {self.feed().recording} {self.production_options()}")

    def iamf(self, codec: str = "opus") -> Path:
        line = f"{oas(self.programme())} ! iamfenc codec={codec}"
        return self.launched(f"produced-{self.seconds}-{codec}.iamf", line)

    def scene(self, count: int = 64, seconds: int = 0, wide: bool = False) -> Path:
        seconds = seconds or self.seconds
        more = {"extent": (30, 30, 0), "diffuse": 0.3} if wide else {}
        name = f"objects-{count}-{seconds}{'-wide' * wide}.oas"
        return self.kept(name, lambda path: write_moving_objects(path, count, seconds, "noise", **more))

    def objects(self, count: int = 64, seconds: int = 0, wide: bool = False) -> str:
        return oas(self.scene(count, seconds, wide))

    def field(self) -> str:
        def write(path: Path) -> None:
            noise = np.random.default_rng(0).uniform(-0.2, 0.2, (RATE_HZ * self.seconds, 16))
            soundfile.write(path, noise, RATE_HZ, "FLOAT")

        return wav(self.kept(f"field-{self.seconds}.wav", write))

    def yardstick(self) -> str:
        gains = np.random.default_rng(0).random((22, 16))
        matrix = ",".join("<" + ",".join(f"(float){gain:.3f}" for gain in row) + ">" for row in gains)
        return f"{self.field()} ! audioconvert mix-matrix=<{matrix}> ! audio/x-raw,channels=22,channel-mask=(bitmask)0"
