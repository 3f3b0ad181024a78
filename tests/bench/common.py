"""What the benchmarks share."""

import argparse
from pathlib import Path

BUILD = Path(__file__).resolve().parents[2] / "build"


def add_common_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--build", type=Path, default=BUILD, help="the build folder")
    parser.add_argument(
        "--cache", type=Path, default=BUILD / "bench", help="where to keep the recordings that it makes"
    )


def command_in(build: Path) -> Path:
    return build / "gst" / "cli" / "objectaudio"
