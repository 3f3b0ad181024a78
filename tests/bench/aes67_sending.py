#!/usr/bin/python3
"""Measures how evenly aes67sink paces its packets over loopback, beside the stock payloader."""

import argparse
import os
import subprocess

import numpy as np

from aes67_capture import Capture
from common import add_common_options
from live import HOST

BUFFER_SAMPLES = 960
STOCK = f"audioconvert ! rtpL24pay min-ptime=1000000 max-ptime=1000000 ! udpsink host={HOST}"
SENDERS = ["aes67sink", "aes67sink priority=0", "aes67sink packet-time=0.125", STOCK]


def live_source(channels: int, seconds: int) -> str:
    """The start of a launch line that gives live 24-bit audio in buffers of 20 ms."""
    return (
        f"audiotestsrc is-live=true wave=square samplesperbuffer={BUFFER_SAMPLES} num-buffers={50 * seconds} "
        f"! audio/x-raw,format=S24LE,rate=48000,channels={channels},channel-mask=(bitmask)0 ! queue"
    )


def print_spacing(seconds: int) -> None:
    print("| Sender | Spacing: 1st percentile, median, 99th | After its time: median, 99.9th percentile, worst |")
    print("|---|---|---|")
    for sender in SENDERS:
        with Capture() as capture:
            line = f"gst-launch-1.0 -q {live_source(8, seconds)} ! {sender} port={capture.port}"
            subprocess.run(line.split(), check=True, capture_output=True)
        spacing = np.percentile(np.diff(capture[0].arrivals_s()), [1, 50, 99])
        lateness = capture[0].lateness_s()
        # The stock payloader's timestamps start at random, so its earliest packet is taken to be on time.
        lateness -= lateness.min() if sender == STOCK else 0
        columns = (spacing, np.percentile(lateness, [50, 99.9, 100]))
        print(f"| `{sender}` |", *(", ".join(f"{1000 * each:.3f}" for each in column) + " ms |" for column in columns))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_common_options(parser)
    parser.add_argument("--seconds", type=int, default=20, help="of each run")
    options = parser.parse_args()
    os.environ["GST_PLUGIN_PATH"] = str(options.build.resolve() / "gst")
    print_spacing(options.seconds)


if __name__ == "__main__":
    main()
