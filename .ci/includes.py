#!/usr/bin/python3
"""Checks that includes run one way.

A folder may include only its own headers and those of the layers below it, and lib/ may not include GStreamer or GLib.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# The layers, from the bottom up. Folders that share a layer may not include each other.
LAYERS = [
    "lib/dsp",
    "lib/dsp/simd",
    "lib/dsp/filters lib/dsp/pcm",
    "lib/iamf lib/io lib/space",
    "lib/iamf/stream lib/mp4 lib/scene lib/text",
    "lib/scene/codec lib/timing",
    "lib/control lib/detect/spectrum lib/formats/wav lib/picture lib/plot lib/render/core lib/render/extent "
    "lib/scene/mux",
    "lib/formats/channels",
    "lib/capture lib/detect lib/formats lib/formats/recording lib/publish lib/render/vbap lib/transport lib/view",
    "lib/adm lib/aes67 lib/level lib/render/ambisonic lib/render/oars lib/render/wfs",
    "lib/sadm",
    "lib/adm/read lib/adm/write lib/render/binaural",
    "lib/acoustics lib/adm/profile lib/guard lib/locate/model lib/render lib/scope lib/search lib/simulate",
    "lib/locate/solve lib/locate/tdoa lib/sadm/write",
    "lib/aes67/send lib/locate/calibrate",
    "lib/locate",
    "lib/extract",
    "lib/iamf/decode lib/iamf/encode lib/mix lib/publish/scene",
    "lib/embed",
    "lib/browser",
    "gst/base/gobject",
    "gst/base/health",
    "gst/base/audio gst/base/osc",
    "gst/base/classes",
    "gst/analysis gst/capture gst/iamf gst/library gst/picture gst/recording gst/render gst/scene gst/transport",
    "gst/mix gst/plant",
    "gst/cli/support",
    "gst/cli/console",
    "gst/cli/commands",
    "gst/cli",
]
HEIGHTS = {folder: height for height, layer in enumerate(LAYERS) for folder in layer.split()}
INCLUDE = re.compile(r'^\s*#\s*include\s*([<"])([^>"]+)', re.M)
GSTREAMER = re.compile(r"(gst|gio|glib|gobject)\b")


def folder_of(path: Path) -> str:
    """Returns the folder whose layer the file belongs to. A subfolder that is not in LAYERS counts as its parent."""
    subfolder = "/".join(path.parts[:3])
    return subfolder if subfolder in HEIGHTS else "/".join(path.parts[:2])


def faults_of(path: Path) -> Iterator[str]:
    folder = folder_of(path)
    if folder not in HEIGHTS and len(path.parts) > 2:
        yield f"{folder} is in no layer. Add it to LAYERS in .ci/includes.py"
        return
    for quote, name in INCLUDE.findall((ROOT / path).read_text()):
        ours = f"gst/{name}" if quote == '"' else re.sub("^objectaudio/", "lib/", name)
        other = folder_of(Path(ours))
        if ".." in name or (path.parts[0] == "lib" and (quote == '"' or GSTREAMER.match(name))):
            yield f"{name} is outside what it may include"
        elif other != folder and (ROOT / ours).exists() and HEIGHTS.get(other, -1) >= HEIGHTS.get(folder, len(LAYERS)):
            yield f"{name} is in {other}, which is not below {folder}"


def main() -> int:
    paths = sorted(path.relative_to(ROOT) for top in ("lib", "gst") for path in (ROOT / top).rglob("*.[ch]pp"))
    faults = [f"{path}: {fault}." for path in paths for fault in faults_of(path)]
    print("\n".join(faults) or f"The includes of {len(paths)} files run one way.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
