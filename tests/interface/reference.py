"""Generates docs/elements.md from the built plugin, the elements' opening comments and notes.yaml."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml  # type: ignore[import]

from features import Element, Pad, Property
from messages import ANY, Fields, Message
from sources import opening_of_element

NOTES = Path(__file__).with_name("notes.yaml")
HEADER = "<!-- Written by tests/interface/update.py. Change notes.yaml there, or the element, and run it again. -->"
KINDS = {
    "message": "The message",
    "warning": "A warning with the details",
    "meta": "The meta",
    "tags": "The tags",
    "caps": "The output",
}
# These are described once, under the conventions.
HEALTH_PROPERTIES = ("status-interval", "stats")
LARGEST_INT = str(2**31 - 1)


def read_notes() -> Any:
    return yaml.safe_load(NOTES.read_text())


def table(header: list[str], rows: list[list[str]]) -> str:
    lines = [
        "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in row) + " |" for row in [header, *rows]
    ]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def sentence(text: str) -> str:
    """Turns a plain-text description from the plugin into a Markdown sentence, escaping special characters."""
    return re.sub(r"([*_<\\])", r"\\\1", text).rstrip(".") + "."


def values_of(each: Property) -> str:
    if not each.writable:
        return "Read only"
    if each.range:
        numbers = " to ".join(each.range).replace("-", "−").replace(f"to {LARGEST_INT}", "or more")
        return numbers + (", whole" if each.type != "double" else "")
    return {"enum": "A choice", "flags": "Any, joined by `+`", "boolean": "A switch"}.get(each.type, "Text")


def property_table(title: str, properties: list[Property], notes: dict[str, str]) -> Iterator[str]:
    rows = []
    for each in properties:
        meaning = f"{sentence(each.description)} {notes.get(each.name, '')}".strip()
        meaning += "".join(f"<br>`{choice.name}`: {sentence(choice.description)}" for choice in each.choices)
        name = f"`{each.name}`" + (" •" if each.changes_in == "playing" else "")
        rows.append([name, values_of(each), f"`{each.default}`" if each.default and each.writable else "", meaning])
    if rows:
        yield table([title, "Values", "Default", "Meaning"], rows)


def caps_text(caps: str, names: dict[str, str]) -> str:
    """Abbreviates caps: the longest prefix that is a key of `names` becomes its name, and the other fields follow."""
    caps = re.sub(r"\(\w+\)", "", caps)
    start = max((usual for usual in names if caps.startswith(usual)), key=len, default="")
    rest = caps[len(start) :].removeprefix(", ").replace(f"channels=[ 1, {LARGEST_INT} ]", "").strip(", ")
    return " with ".join(filter(None, [names.get(start), f"`{rest}`" if rest else ""]))


def pad_table(pads: list[Pad], names: dict[str, str]) -> str:
    rows = [
        [
            f"`{pad.name}`" + ("" if pad.presence == "always" else f" ({pad.presence})"),
            "<br>".join(caps_text(caps, names) for caps in pad.caps),
        ]
        for pad in pads
    ]
    return table(["Pad", "Caps"], rows)


def key_of(message: Message) -> str:
    return message.name or f"{message.element}-{message.kind}"


def messages_of(element: str, messages: dict[Message, Fields], notes: Any) -> list[Message]:
    """Returns one element's messages, in the order of their notes."""
    order = list(notes["messages"])
    own = [each for each in messages if each.element == element]
    return sorted(own, key=lambda each: order.index(key_of(each)) if key_of(each) in order else 0)


def message_text(message: Message, messages: dict[Message, Fields], notes: Any) -> Iterator[str]:
    """Yields the paragraphs on one message. If its note has a `like` key, only the fields that differ are listed."""
    if key_of(message) not in notes["messages"]:
        raise ValueError(f"{NOTES.name} does not explain {key_of(message)}. Add it under messages.")
    note, fields = notes["messages"][key_of(message)], messages[message]
    words = f"**{KINDS[message.kind]}{f' `{message.name}`' if message.name else ''}** {note['when'].strip()}"
    if "like" in note:
        other = next(each for each in messages if each.name == note["like"])
        lacking = [f"`{name}`" for name in messages[other] if name not in fields]
        fields = {name: kind for name, kind in fields.items() if messages[other].get(name) != kind}
        words += f" It has the fields of [`{other.name}`](#{other.element})"
        words += (f" but {', '.join(lacking)}" if lacking else "") + (", and these." if fields else ".")
    yield words

    meanings = dict(note.get("fields", {}))
    meanings |= {name: text for name, text in notes["common fields"].items() if name in fields and name not in meanings}
    if missing := fields.keys() - meanings.keys():
        raise ValueError(f"{NOTES.name} gives no meaning for {sorted(missing)} of {key_of(message)}. Add each.")
    if unseen := meanings.keys() - fields.keys():
        raise ValueError(f"{key_of(message)} never had {sorted(unseen)}, which {NOTES.name} explains.")
    if fields:
        yield table(
            ["Field", "Type", "Meaning"], [[f"`{name}`", fields[name], text] for name, text in meanings.items()]
        )


def element_text(element: Element, messages: dict[Message, Fields], notes: Any) -> Iterator[str]:
    opening, note = opening_of_element(element.name), notes["elements"].get(element.name, {})
    pad_properties = [each for pad in element.pads for each in pad.properties]
    property_notes = note.get("properties", {})
    if unknown := property_notes.keys() - {each.name for each in element.properties + pad_properties}:
        raise ValueError(f"{element.name} has no {sorted(unknown)}, which {NOTES.name} explains.")
    yield f"## {element.name}"
    yield f"`{element.name}`{opening.purpose.removeprefix(element.name)}"
    yield "\n".join(["```sh", *(" \\\n    ".join(rows) for rows in opening.launch_lines), "```"])
    yield pad_table(element.pads, notes["caps"])
    own_properties = [each for each in element.properties if each.name not in HEALTH_PROPERTIES]
    yield from property_table("Property", own_properties, property_notes)
    yield from property_table("Pad property", pad_properties, property_notes)
    if element.base != "GstElement":
        yield f"It also has the properties of `{element.base}`."
    if "text" in note:
        yield note["text"].strip()
    for message in messages_of(element.name, messages, notes):
        yield from message_text(message, messages, notes)


def make_reference(elements: list[Element], messages: dict[Message, Fields]) -> str:
    """Returns the text of docs/elements.md. Elements that were not built are left out."""
    notes = read_notes()
    named = {element.name: element for element in elements}
    order = [name for names in notes["groups"].values() for name in names]
    if lost := [name for name in named if name not in order or not re.search(rf"\b{name}\b", notes["diagram"])]:
        raise ValueError(f"Add {lost} to the groups and the diagram in {NOTES.name}.")
    if unseen := notes["messages"].keys() - set(map(key_of, messages)):
        raise ValueError(f"{sorted(unseen)} never came. Provoke each in messages.py.")
    groups = [[job, ", ".join(f"[`{name}`](#{name})" for name in names)] for job, names in notes["groups"].items()]
    parts = [
        HEADER,
        "# Elements",
        f"```text\n{notes['diagram']}```",
        table(["To", "Use"], groups),
        notes["conventions"].strip(),
        table(
            ["Where a pad takes or gives", "Its caps are"],
            [[name, f"`{caps}`"] for caps, name in notes["caps"].items()],
        ),
    ]
    health_properties = [each for each in named["objectmux"].properties if each.name in HEALTH_PROPERTIES]
    parts += [notes["health"].strip(), *property_table("Property", health_properties, {})]
    for message in messages_of(ANY, messages, notes):
        parts += filter(None, [notes["messages"].get(message.name, {}).get("heading")])
        parts += message_text(message, messages, notes)
    parts += [part for name in order if name in named for part in element_text(named[name], messages, notes)]
    return "\n\n".join(parts) + "\n"
