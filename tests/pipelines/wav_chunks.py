"""An independent reader and writer of the chunks of WAV, RF64 and BW64 files."""

import struct
import xml.etree.ElementTree as tree
from pathlib import Path


def chunk(name, body):
    return name + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


def chunk_list(path):
    """Returns each chunk's id and contents, in order. The sizes in the file must add up."""
    data, at, found = Path(path).read_bytes(), 12, []
    is_large = data[:4] != b"RIFF"
    riff_size, data_size = struct.unpack_from("<QQ", data, 20) if is_large else (*struct.unpack_from("<I", data, 4), 0)
    assert riff_size == len(data) - 8
    while at < len(data):
        name, size = struct.unpack_from("<4sI", data, at)
        size = data_size if is_large and name == b"data" else size
        found.append((name.decode(), data[at + 8 : at + 8 + size]))
        at += 8 + size + size % 2
    return found


def chunks_of(path):
    return dict(chunk_list(path))


def contents_of(path):
    """Returns all that a file holds: its chunks without those of padding and sizes."""
    return [(name, body) for name, body in chunk_list(path) if name not in ("JUNK", "ds64", "fact")]


def elements_of(path, name):
    return tree.fromstring(chunks_of(path)["axml"]).findall(f".//{{*}}{name}")


def pack(chunks):
    return b"".join(name.encode() + struct.pack("<I", len(body)) + body + bytes(len(body) % 2) for name, body in chunks)


def write_chunks(path, chunks):
    body = b"WAVE" + pack(chunks)
    Path(path).write_bytes(b"RIFF" + struct.pack("<I", len(body)) + body)


def pcm_format(channels, bits, tag=1, rate=48000):
    return "fmt ", struct.pack("<HHIIHH", tag, channels, rate, rate * channels * bits // 8, channels * bits // 8, bits)
