#!/usr/bin/python3
"""Prints the tables of docs/performance.md.

It needs aubio-tools, ffmpeg, time, libbenchmark-dev, libopenblas-dev, GStreamer's H.264 coders, and 10 GB of disk.
"""

import argparse
import os
from pathlib import Path

from common import add_common_options, command_in
from speed import aes67, frames, growth, library, live_chain, pipelines, programmes, recordings, serial, views
from workloads import Workloads

TABLES = {
    "library": library.print_library,
    "pipelines": pipelines.print_pipelines,
    "guard": pipelines.print_guard,
    "locating": pipelines.print_locating,
    "producing": programmes.print_producing,
    "live": live_chain.print_live_chain,
    "recordings": recordings.print_recordings,
    "iamf": programmes.print_iamf,
    "serial": serial.print_serial,
    "views": views.print_views,
    "receiving": aes67.print_receiving,
    "sending": aes67.print_sending,
    "elements": frames.print_frames,
    "cores": pipelines.print_cores,
    "sizes": growth.print_sizes,
    "lengths": growth.print_lengths,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    parser.add_argument("--shared", type=Path, help="the shared material, for a stadium of recorded sounds")
    parser.add_argument("--quick", action="store_true", help="run each job once, on a tenth of the material")
    add_common_options(parser)
    options = parser.parse_args()
    build = options.build.resolve()
    options.cache.mkdir(parents=True, exist_ok=True)
    os.environ["GST_PLUGIN_PATH"] = str(build / "gst")
    os.environ["PATH"] = f"{command_in(build).parent}:{os.environ['PATH']}"
    work = Workloads(build, options.cache.resolve(), options.shared, options.quick)
    for name in options.tables:
        TABLES[name](work)


if __name__ == "__main__":
    main()
