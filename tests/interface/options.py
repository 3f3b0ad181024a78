"""The command's subcommands and options, read from what --help prints."""

import re
import subprocess
from collections.abc import Iterator

# Where CLI11 starts a description. One that does not fit beside its option is on the next line.
DESCRIPTION_COLUMN = 30
OPTION = re.compile(
    r"(?P<names>[\w,-]+)(?: (?P<type>[A-Z]+)(?::(?P<check>\{.*?\}|\S+ to [^\s=]+))?(?:=(?P<default>\S+))?)?"
    r"(?P<several> \.\.\.)?(?P<required> REQUIRED)?(?P<ties>(?: (?:Excludes|Needs):(?: [\w-]+)+)*)"
)


def entries_of(help_text: str) -> Iterator[tuple[str, str]]:
    """Each one's heading, and what stands left of its description."""
    heading = ""
    lines = help_text.split("\nUsage:")[1].splitlines()[1:]
    for line in lines:
        if re.fullmatch(r"\S.*:", line):
            heading = line[:-1]
        elif not line.strip() or line.startswith(" " * DESCRIPTION_COLUMN):
            continue
        elif not line.startswith("  "):
            heading = ""  # A footer, such as examples.
        elif heading and not heading.startswith(("Example", "Exit")):
            has_description = line[DESCRIPTION_COLUMN - 1 : DESCRIPTION_COLUMN] == " " and not OPTION.fullmatch(
                line[2:]
            )
            yield heading, (line[:DESCRIPTION_COLUMN] if has_description else line).strip()


def facts_of_option(text: str, position: int | None) -> Iterator[str]:
    option = OPTION.fullmatch(text)
    if not option:
        raise ValueError(f"options.py cannot read this line of --help: {text}")
    names, check = option["names"].split(","), option["check"] or ""
    main_name = next((name for name in names if name.startswith("--")), names[0])
    subject = f"option {main_name}" if position is None else f"argument {position}"
    takes = [
        (option["type"] or "flag").lower(),
        "" if check.startswith("{") else check,
        f"default {option['default']}" if option["default"] else "",
        "several" if option["several"] else "",
        "required" if option["required"] else "",
    ]
    yield f"{subject}: {', '.join(filter(None, takes))}"
    yield from (f"{subject} value {value}" for value in check[1:-1].split(",") if check.startswith("{"))
    yield from (f"option {name}: another name for {main_name}" for name in names if name != main_name)


def command_facts(*words: str) -> Iterator[str]:
    """Of the subcommand with these words, and all below it."""
    name = " ".join(["objectaudio", *words])
    yield f"{name}: command"
    position = 0
    for heading, text in entries_of(subprocess.check_output(["objectaudio", *words, "--help"], text=True)):
        if heading == "Subcommands":
            first, *others = text.split(", ")
            yield from command_facts(*words, first)
            yield from (f"{name} {other}: another name for {first}" for other in others)
        else:
            position += heading == "Positionals"
            yield from (
                f"{name} {fact}" for fact in facts_of_option(text, position if heading == "Positionals" else None)
            )
