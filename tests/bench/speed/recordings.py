"""recordingsrc on 16 tracks of 24-bit noise, in each form and at two lengths."""

import shutil
import tempfile
from pathlib import Path

from speed.jobs import Runs, in_turns, launch, print_table
from workloads import Workloads, run

TRACKS = 16
FORMS = {"wav": "A folder of WAV files", "flac": "A folder of FLAC files", "mxf": "MXF", "mov": "MOV"}


def write_recording(folder: Path, form: str, seconds: int) -> Path:
    noise, path = f"ffmpeg -f lavfi -i anoisesrc=d={seconds}:r=48000:a=0.05", folder / f"T1.{form}"
    if form in ("mxf", "mov"):
        picture = f"-f lavfi -i color=s=64x64:d={seconds} -map 1 -c:v mpeg2video"
        run(f"{noise} {picture} {'-map 0 ' * TRACKS} -c:a pcm_s24le {path}")
        return path
    run(f"{noise} -c:a {'pcm_s24le' if form == 'wav' else 'flac'} {path}")
    for track in range(2, TRACKS + 1):
        shutil.copy(path, folder / f"T{track}.{form}")
    return folder


def print_recordings(work: Workloads) -> None:
    def read(form: str, seconds: int) -> Runs:
        with tempfile.TemporaryDirectory(dir=work.folder) as folder:
            job = launch(f"recordingsrc location={write_recording(Path(folder), form, seconds)}", seconds)
            return in_turns([job], 1)[0]

    def row(form: str) -> list[str]:
        short, long = read(form, work.seconds), read(form, 10 * work.seconds)
        return [FORMS[form], long.speed(), short.memory(), long.memory()]

    minutes = work.seconds / 60
    print_table(f"16 tracks | Real time | Memory, {minutes:g} min | Memory, {10 * minutes:g} min", map(row, FORMS))
