import json
import shlex
import subprocess
from pathlib import Path

import numpy as np
import soundfile


def run(arguments, fails=False, **options):
    """Returns what it printed on both outputs. It must exit as expected, and never by a signal."""
    result = subprocess.run(
        [str(word) for word in arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=120,
        check=False,
        **options,
    )
    text = result.stdout.decode()
    assert result.returncode >= 0 and (result.returncode != 0) == fails, text
    return text


def launch(line, flags="-q", **options):
    return run(["gst-launch-1.0", "-f", flags, *shlex.split(line)], **options)


def command(*arguments, **options):
    return run(["objectaudio", *arguments], **options)


def report(*arguments):
    return json.loads(subprocess.check_output(["objectaudio", *map(str, arguments), "--json"]))


def read_log(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def read_wav(path):
    return soundfile.read(path, dtype="float32", always_2d=True)[0]


def write_wav(path, samples, rate=48000):
    soundfile.write(path, samples, rate, "FLOAT")
    return f"filesrc location={path} ! bw64parse"


def noise(channels, frames=24000, seed=0):
    return np.random.default_rng(seed).normal(0, 0.1, (frames, channels)).astype("f4")


def raw_output(line, channels, **options):
    launch(f"{line} ! filesink location=out.raw", **options)
    return np.fromfile("out.raw", "f4").reshape(-1, channels)
