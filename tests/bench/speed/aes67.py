"""The CPU time of receiving and sending AES67 over loopback, beside GStreamer's stock RTP elements."""

import contextlib
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from aes67_sending import live_source
from common import Cost, cost_so_far
from live import HOST, free_ports, listening, started, unread_bytes, wait_until
from speed.jobs import Job, print_table
from stage_box import RATE_HZ, Stream, random_words, send
from workloads import Workloads

STREAM_CHANNELS = 8


@contextlib.contextmanager
def sdp_files(streams: list[Stream]) -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        yield [stream.write_sdp(str(Path(folder) / f"{number}.sdp")) for number, stream in enumerate(streams)]


def noise_streams(count: int, packet_samples: int = 48, lost: range = range(0)) -> list[Stream]:
    words = random_words(1, STREAM_CHANNELS)
    return [Stream(words, packet_samples=packet_samples, is_lost=lost.__contains__) for _ in range(count)]


def wait_for_receiver(streams: list[Stream]) -> None:
    wait_until(lambda: all(unread_bytes(stream.port) is not None for stream in streams))


def receiving_cost(line: str, streams: list[Stream], seconds: int) -> Cost:
    """The cost of a launch line while the streams play, without its start."""
    with started(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as receiver:
        wait_for_receiver(streams)
        before_s = cost_so_far(receiver).cpu_s
        send(*(stream.packets(repeats=seconds) for stream in streams))
        after = cost_so_far(receiver)
        return Cost(after.cpu_s - before_s, after.megabytes)


def our_receiving_cost(streams: list[Stream], seconds: int) -> Cost:
    with sdp_files(streams) as files:
        return receiving_cost(f"aes67src sdp={','.join(files)} ! fakesink", streams, seconds)


def stock_receiving_cost(streams: list[Stream], seconds: int) -> Cost:
    """The streams stay apart and unaligned, so this does less than aes67src."""
    caps = f"application/x-rtp,media=audio,clock-rate={RATE_HZ},encoding-name=L24,channels={STREAM_CHANNELS}"
    rest = "rtpjitterbuffer latency=20 ! rtpL24depay ! fakesink async=false"
    line = " ".join(f"udpsrc address={HOST} port={stream.port} caps={caps} ! {rest}" for stream in streams)
    return receiving_cost(line, streams, seconds)


def print_receiving(work: Workloads) -> None:
    def row(name: str, streams: list[Stream]) -> list[str]:
        costs = (cost(streams, work.short_s) for cost in (our_receiving_cost, stock_receiving_cost))
        return [name, *(f"{100 * cost.cpu_s / work.short_s:.1f} %" for cost in costs)]

    cases = {
        "1 ms": noise_streams(8),
        "1 ms, with 2 % lost": noise_streams(8, lost=range(25, 10**9, 50)),
        "125 µs": noise_streams(8, packet_samples=6),
    }
    print_table("Packets | `aes67src` | Stock elements", (row(*case) for case in cases.items()))


@contextlib.contextmanager
def receiving_ports(streams: int) -> Iterator[range]:
    """Holds a loopback port for each stream, in steps of two as aes67sink uses them."""
    first = free_ports(2 * streams)
    with contextlib.ExitStack() as sockets:
        for port in (ports := range(first, first + 2 * streams, 2)):
            sockets.enter_context(listening(port))
        yield ports


def our_sending_cost(streams: int, seconds: int, packet_ms: float = 1) -> Cost:
    with receiving_ports(streams) as ports:
        sink = f"aes67sink host={HOST} port={ports[0]} packet-time={packet_ms}"
        return Job(f"gst-launch-1.0 -q {live_source(streams * STREAM_CHANNELS, seconds)} ! {sink}", seconds).run()


def stock_sending_cost(streams: int, seconds: int, packet_ms: float = 1) -> Cost:
    packet_ns = round(packet_ms * 1e6)
    payloader = f"audioconvert ! rtpL24pay min-ptime={packet_ns} max-ptime={packet_ns}"
    with receiving_ports(streams) as ports:
        source = live_source(STREAM_CHANNELS, seconds)
        line = " ".join(f"{source} ! {payloader} ! udpsink host={HOST} port={port}" for port in ports)
        return Job(f"gst-launch-1.0 -q {line}", seconds).run()


def print_sending(work: Workloads) -> None:
    def row(streams: int, packet_ms: float) -> list[str]:
        costs = (cost(streams, work.short_s, packet_ms) for cost in (our_sending_cost, stock_sending_cost))
        shares = (f"{100 * cost.cpu_s / work.short_s:.1f} %" for cost in costs)
        return [str(streams * STREAM_CHANNELS), f"{packet_ms} ms", *shares]

    cases = ((2, 1), (8, 1), (8, 0.125))
    print_table("Channels | Packets | `aes67sink` | Stock elements", (row(*case) for case in cases))
