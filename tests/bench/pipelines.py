#!/usr/bin/python3
"""CPU time and memory of whole pipelines from a file, beside stock audioconvert. It prints docs/speed.md's table."""

import argparse
import os
import statistics

import numpy as np
import soundfile  # type: ignore[import]

from common import add_common_options
from loud_scenes import write_moving_objects
from speed import measure

SECONDS = 30
LAYOUTS = "layouts=stereo,5.1,7.1.4,22.2"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_common_options(parser)
    options = parser.parse_args()
    options.cache.mkdir(parents=True, exist_ok=True)
    os.environ["GST_PLUGIN_PATH"] = str(options.build / "gst")
    points, spread, field = (options.cache / name for name in ("points.oas", "spread.oas", "field.wav"))
    random = np.random.default_rng(0)
    write_moving_objects(points, 64, SECONDS)
    write_moving_objects(spread, 64, SECONDS, extent=(30, 30, 0), diffuse=0.3)
    soundfile.write(field, random.uniform(-0.2, 0.2, (48000 * SECONDS, 16)), 48000, "FLOAT")

    matrix = ",".join("<" + ",".join(f"(float){gain:.3f}" for gain in row) + ">" for row in random.random((22, 16)))
    raw = f"filesrc location={field} ! bw64parse"
    objects, wide = (f"filesrc location={path} ! objectdemux" for path in (points, spread))
    jobs = {
        "Yardstick": f"{raw} ! audioconvert mix-matrix=<{matrix}> ! audio/x-raw,channels=22,channel-mask=(bitmask)0",
        "Objects to 22.2": f"{objects} ! vbapdecode layout=22.2",
        "The same, wide and diffuse": f"{wide} ! vbapdecode layout=22.2",
        "Objects to third order": f"{objects} ! ambiencode",
        "Third order to 22.2": f"{raw} ! vbapdecode layout=22.2",
        "Third order to headphones": f"{raw} ! binauraldecode",
        "`clipguard`": f"{objects} ! clipguard",
        "`clipguard true-peak=true`": f"{objects} ! clipguard true-peak=true",
        "`clipguard mode=limit`": f"{objects} ! clipguard mode=limit",
        "The same, with four layouts": f"{objects} ! clipguard mode=limit {LAYOUTS}",
        "The same, with only those": f"{objects} ! clipguard mode=limit {LAYOUTS} worst-case=none",
        "`clipguard mode=limit`, wide and diffuse": f"{wide} ! clipguard mode=limit {LAYOUTS}",
    }
    # In turns, so that a busy moment of the machine hits all alike.
    rounds = [[measure(f"gst-launch-1.0 -fq {job} ! fakesink".split()) for job in jobs.values()] for _ in range(5)]
    print("| Work | Real time, on one core | In yardsticks | Memory |\n|---|---|---|---|")
    for index, name in enumerate(jobs):
        speed = SECONDS / statistics.median(costs[index].cpu_s for costs in rounds)
        yardsticks = statistics.median(costs[0].cpu_s / costs[index].cpu_s for costs in rounds)
        print(f"| {name} | {speed:.0f} × | {yardsticks:.2f} | {rounds[0][index].megabytes:.0f} MB |")


if __name__ == "__main__":
    main()
