"""Tests how errors reach the bus: with the file and line that raised them, and without hanging gst-launch-1.0."""

import os
import re
import shlex
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tools import launch, run

ROOT = Path(__file__).resolve().parents[3]


@pytest.mark.parametrize(
    "line, source",
    [
        ("audiotestsrc ! tdoalocate", "locating_filter.cpp"),
        ("audiotestsrc ! tdoalocate rig=absent.json", "file.cpp"),
        ("audiotestsrc ! tdoalocate rig=bad.csv", "rig_csv.cpp|table_cells.cpp"),
        ("filesrc location=bad.csv ! bw64parse", "wav_header.cpp"),
        ("audiotestsrc ! audio/x-raw,channels=4 ! objectmux", "mux_pad_settings.cpp"),
    ],
)
def test_an_error_names_the_line_that_raised_it(line, source):
    Path("bad.csv").write_text("x,y\n0,0\n1,north\n" + "2,2\n" * 20)
    output = launch(f"{line} ! fakesink", fails=True)
    name, number = re.search(r"(\w+\.[ch]pp)\((\d+)\)", output).groups()
    assert re.fullmatch(source, name), output
    (path,) = (found for top in ("lib", "gst") for found in (ROOT / top).rglob(name))
    # A compiler may give any line of a statement that spans several.
    rows = path.read_text().splitlines()[: int(number)]
    statement = re.split(r"[;{}]\n", "\n".join(rows))[-1]
    assert re.search(r"\bthrow\b|\bfail\(", statement), statement


def test_gst_launch_ends_on_an_error_that_comes_before_its_main_loop():
    """The main thread is held in the opening of a FIFO, while the other branch's streaming thread meets its error."""
    Path("bad.wav").write_bytes(b"not a WAV file" * 10)
    os.mkfifo("held")
    line = "filesrc location=held ! identity ! identity ! fakesink filesrc location=bad.wav ! bw64parse ! fakesink"
    with subprocess.Popen(
        ["gst-launch-1.0", "-f", *shlex.split(line)], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        try:
            # The pause only makes the race certain. The test must pass however long or short it is.
            time.sleep(1)
            with open("held", "wb"):
                pass
            output, _ = process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode > 0 and "bad.wav" in output, output


def test_an_application_gets_an_early_error_without_a_main_loop():
    """An element that waited for a main loop would leave its idle callback on the default context."""
    Path("bad.wav").write_bytes(b"not a WAV file" * 10)
    host = """
import gi
gi.require_version("Gst", "1.0")
from gi.repository import GLib, Gst
Gst.init(None)
pipeline = Gst.parse_launch("filesrc location=bad.wav ! bw64parse ! fakesink")
pipeline.set_state(Gst.State.PAUSED)
error = pipeline.get_bus().timed_pop_filtered(Gst.CLOCK_TIME_NONE, Gst.MessageType.ERROR).parse_error()[0]
print(error.message, "waiting:", GLib.MainContext.default().pending())
pipeline.set_state(Gst.State.NULL)
"""
    output = run([sys.executable, "-c", host])
    assert "bad.wav" in output and output.endswith("waiting: False\n")
