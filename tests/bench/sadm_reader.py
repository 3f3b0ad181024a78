"""Reads serial ADM from 24-bit PCM, independently of the library: ST 337 bursts, and the BS.2125 frames in them."""

import gzip
import re
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element, fromstring

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]
SYNC_WORDS = (0x96F872, 0xA54E1F)
GUARD_BAND = 32
RATE_HZ = 48000


def samples_in(time: str) -> int:
    """Converts a time such as 01:02:03.24000S48000."""
    hours, minutes, seconds, samples, rate = map(int, re.split("[:.S]", time))
    return ((hours * 60 + minutes) * 60 + seconds) * rate + samples


@dataclass
class Burst:
    position: int  # That of the first sync word.
    words: int
    changed: bool
    xml: bytes

    @property
    def frame(self) -> Element:
        return fromstring(self.xml)

    @property
    def format(self) -> dict[str, str]:
        return next(self.frame.iter("frameFormat")).attrib


def bursts_in(channel: Array) -> list[Burst]:
    """Reads a channel of floats. Its every sample must be a 24-bit word, and zero unless it is in a burst."""
    scaled = channel.astype("f8") * 2**23
    assert np.array_equal(scaled, np.round(scaled))
    words = scaled.astype("i8") & 0xFFFFFF
    bursts: list[Burst] = []
    end = 0
    for start in np.flatnonzero((words[:-1] == SYNC_WORDS[0]) & (words[1:] == SYNC_WORDS[1])):
        assert not words[end:start].any()
        info, bits, data_type, reserved, payload_format = words[start + 2:start + 7]
        # An extended data type, 24-bit words, no error, one chunk in one burst, and a word that names the format.
        assert info >> 8 & ~0x100 == 0x045F and (data_type, reserved, payload_format) == (1, 0, 0x100)
        assert (bits // 24 - 3) % 4 == 0  # MediaInfo 23.04 aborts on some other numbers of words.
        end = start + 4 + -(-bits // 24)
        payload = words[start + 7:end].astype(">u4").view("u1").reshape(-1, 4)[:, 1:].tobytes()
        xml = gzip.decompress(payload[:bits // 8 - 9])
        bursts.append(Burst(int(start), int(end - start), bool(info >> 16 & 1), xml))
    assert not words[end:].any()
    return bursts


def gain_of(element: Element, otherwise: float = 1) -> float:
    gain = element.find("gain")
    if element.findtext("mute") == "1" or gain is None:
        return 0 if element.findtext("mute") == "1" else otherwise
    value = float(gain.text or "")
    return 10 ** (value / 20) if gain.get("gainUnit") == "dB" else value


def ambix_of(block: Element) -> Array:
    """Returns a block's gains to W, Y, Z and X, as a point source or as a harmonic."""
    if block.find("order") is not None:
        order, degree = int(block.findtext("order", "")), int(block.findtext("degree", ""))
        return np.array([order * (order + 1) + degree == acn for acn in range(4)]) * gain_of(block)
    place = {each.get("coordinate"): np.radians(float(each.text or "")) for each in block.iter("position")}
    across, up = place["azimuth"], place["elevation"]
    return np.array([1, np.sin(across) * np.cos(up), np.sin(up), np.cos(across) * np.cos(up)]) * gain_of(block)


def gains_over_frame(channel: Element, samples: int) -> Array:
    """Returns a channel's gains for each sample. It fails unless the blocks cover the frame without earlier frames."""
    gains, reached, last = np.zeros((samples, 4)), 0, None
    for block in channel.iter("audioBlockFormat"):
        target = ambix_of(block)
        if block.get("initializeBlock") != "1":
            length = samples_in(block.attrib["lduration"]) if "lduration" in block.attrib else samples
            assert samples_in(block.get("lstart", "0:0:0.0S1")) == reached
            jump = block.find("jumpPosition")
            fade = length if channel.get("typeDefinition") == "Objects" else 0
            if jump is not None:
                fade = round(float(jump.get("interpolationLength", 0)) * RATE_HZ)
            progress = np.minimum(np.arange(length) / fade, 1)[:, None] if fade else None
            gains[reached:reached + length] = target if progress is None else last + (target - last) * progress
            reached += length
        last = target
    assert reached == samples
    return gains


def render_frame(frame: Element, pcm: Array, programme: int) -> Array:
    by_id = {}
    for each in next(frame.iter("audioFormatExtended")).iter():
        if name := each.get(each.tag + "ID", each.get("UID")):
            assert name.upper() not in by_id
            by_id[name.upper()] = each

    def referred(element: Element, kind: str) -> list[Element]:
        return [by_id[(each.text or "").upper()] for each in element.findall(kind + "Ref")]

    columns = {each[0].text: int(each.attrib["trackID"]) - 1 for each in frame.iter("audioTrack")}
    chosen = list(frame.iter("audioProgramme"))[programme]
    value_sets = referred(chosen, "alternativeValueSetID")

    def render_object(sound: Element) -> Array:
        heard = sum(map(render_object, referred(sound, "audioObjectID")), np.zeros((len(pcm), 4)))
        for uid in referred(sound, "audioTrackUID"):
            gains = gains_over_frame(referred(uid, "audioChannelFormatID")[0], len(pcm))
            heard += pcm[:, [columns[uid.attrib["UID"].upper()]]] * gains
        return heard * gain_of(next((each for each in sound if each in value_sets), sound))

    sounds = [each for content in referred(chosen, "audioContentID") for each in referred(content, "audioObjectID")]
    return sum(map(render_object, sounds), np.zeros((len(pcm), 4)))


def render(pcm: Array, programme: int = 0) -> Array:
    """Renders the ADM of 48 kHz PCM to first-order AmbiX, for polar point sources and fields. It ignores the scene
    comment, and a frame without a burst is silent."""
    heard = np.zeros((len(pcm), 4))
    for burst in bursts_in(pcm[:, -1]):
        start = burst.position - GUARD_BAND
        part = slice(start, start + samples_in(burst.format["duration"]))
        heard[part] = render_frame(burst.frame, pcm[part], programme)
    return heard


def error_db(heard: Array, wanted: Array) -> float:
    assert heard.shape == wanted.shape
    return float(10 * np.log10(np.sum((heard - wanted) ** 2) / np.sum(wanted**2) + 1e-30))
