#!/usr/bin/python3
"""Measures sadmenc on a produced programme: its bursts, and the error of its ADM in each mix."""

import argparse
import os
import shlex
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from common import add_common_options
from sadm_reader import Array, bursts_in, error_db, render

LAUNCH = ["gst-launch-1.0", "-q"]
MIXES = [(preset, language) for preset in ("main", "clear", "stadium") for language in ("en", "de")]


def floats_from(line: str, channels: int) -> Array:
    with tempfile.NamedTemporaryFile() as output:
        rest = f"! audio/x-raw,format=F32LE ! filesink location={output.name}"
        subprocess.run([*LAUNCH, *shlex.split(f"{line} {rest}")], check=True, capture_output=True)
        return np.fromfile(output.name, "f4").reshape(-1, channels)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", type=Path, help="a programme from objectaudio produce, in the languages en and de")
    add_common_options(parser)
    options = parser.parse_args()
    os.environ["GST_PLUGIN_PATH"] = str(options.build / "gst")
    source = f"filesrc location={options.scene} ! objectdemux"
    pcm = floats_from(f"{source} ! sadmenc", 16)
    sizes = [3 * burst.words for burst in bursts_in(pcm[:, -1])]
    print(f"bursts: {np.median(sizes):.0f} bytes as a median, and {max(sizes)} at most")
    for programme, (preset, language) in enumerate(MIXES):
        view = f"! sceneview preset={preset} language={language} ! ambiencode order=1"
        wanted = floats_from(f"{source} {view}", 4)
        decoded = floats_from(f"{source} ! sadmenc ! sadmdec {view}", 4)
        print(f"{preset} in {language}: {error_db(render(pcm, programme), wanted):.1f} dB from the ADM alone, "
              f"{error_db(decoded, wanted):.1f} dB through sadmdec")


if __name__ == "__main__":
    main()
