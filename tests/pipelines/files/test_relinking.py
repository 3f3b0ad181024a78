"""Tests which RECONFIGURE events a file's reader sends upstream, where one can deadlock a `queue` at the file's end."""

import pytest

from live import Gst
from sites import write_tones


@pytest.fixture
def feed():
    """Gives a function that links a bare pad to a reader. It returns the reader, the pad and the pad's events."""
    Gst.init(None)
    readers = []

    def link(name):
        reader, pad, events = Gst.ElementFactory.make(name), Gst.Pad.new("src", Gst.PadDirection.SRC), []
        readers.append(reader)
        pad.link(reader.get_static_pad("sink"))
        pad.set_active(True)
        reader.set_state(Gst.State.PLAYING)
        pad.add_probe(
            Gst.PadProbeType.EVENT_UPSTREAM,
            lambda _, probe: events.append(probe.get_event().type) or Gst.PadProbeReturn.OK,
        )
        return reader, pad, events

    yield link
    for reader in readers:
        reader.set_state(Gst.State.NULL)


@pytest.mark.parametrize("name", ["admdemux", "bw64parse", "iamfdec", "iamfdemux", "iamfparse", "objectdemux"])
def test_a_reader_holds_back_reconfigure_and_passes_other_events(feed, name):
    reader, _, events = feed(name)
    for event in (Gst.Event.new_reconfigure(), Gst.Event.new_latency(0)):
        reader.get_static_pad("sink").push_event(event)
    assert events == [Gst.EventType.LATENCY]


def test_a_new_link_restarts_an_upstream_that_stopped_for_want_of_one(feed):
    reader, pad, events = feed("objectdemux")
    segment = Gst.Segment()
    segment.init(Gst.Format.BYTES)
    pad.push_event(Gst.Event.new_stream_start("file"))
    pad.push_event(Gst.Event.new_segment(segment))
    with open(write_tones("tones.oas", 1), "rb") as scene:
        assert pad.push(Gst.Buffer.new_wrapped(scene.read())) == Gst.FlowReturn.NOT_LINKED
    listener = Gst.Pad.new("sink", Gst.PadDirection.SINK)
    reader.get_static_pad("src").link(listener)
    assert events == [Gst.EventType.RECONFIGURE]
