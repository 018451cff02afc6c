#!/usr/bin/env python3
"""Writes the manual's tables of study keys and results from what `gridrisk describe` declares.

A page marks each place with `<!-- keys: SECTION... -->` or `<!-- tables: COMMAND... -->`, and `<!-- end -->`.
"""

import argparse
import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PAGES = (ROOT / "docs" / "studies.md", ROOT / "docs" / "results.md")
PLACE = re.compile(r"(<!-- (keys|tables): ([^>]*) -->\n).*?(<!-- end -->)", re.S)
Entry = dict[str, Any]


def markdown(header: list[str], rows: list[list[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]]) + "\n"


def toml(value: object) -> str:
    is_whole = isinstance(value, float) and value.is_integer()
    return json.dumps(int(value) if isinstance(value, float) and is_whole else value)


def key_row(key: Entry) -> list[str]:
    words = [f"`{word}`" for word in key["words"]]
    is_explained = key["type"] != "word" or all(word in key["meaning"] for word in key["words"])
    choices = "" if is_explained else f" The choices are {', '.join(words[:-1])} and {words[-1]}."
    default = "" if key["default"] is None else f"`{toml(key['default'])}`"
    return [f"`{key['name']}`", default, key["units"] or "", key["meaning"] + choices]


def column_row(table: Entry, column: Entry) -> list[str]:
    remarks = []
    if column["across"]:
        remarks.append(f"a matrix by `{column['across']}`")
    if table["path"] and table["json"]:
        if not column["dataset"] or not column["json"]:
            remarks.append("file only" if column["dataset"] else "JSON only")
        elif column["json"] != column["name"]:
            remarks.append(f"`{column['json']}` in JSON")
    if column["outcome"]:
        remarks.append("swept" if column["outcome"] == column["name"] else f"swept as `{column['outcome']}`")
    name = column["name"] if column["dataset"] else column["json"] or column["name"]
    units = "" if column["units"] in ("1", "text") else column["units"]
    return [f"`{name}`", units, column["meaning"] + (f" *({'; '.join(remarks)})*" if remarks else "")]


def table_text(table: Entry, main_tables: list[str]) -> str:
    places = [f"`{table['path']}`"] if table["path"] else []
    if table["json"]:
        places.append("`--json`" + ("" if table["json"] == "/" else f" `{table['json'][1:]}`"))
    is_main = table["path"] in main_tables and table["shape"] != "single"
    title = f"**{' and '.join(places) or 'In a sweep'}**{' (main)' if is_main else ''}. {table['meaning']}\n"
    rows = [column_row(table, column) for column in table["columns"]]
    if table["shape"] == "list" and table["columns"][0]["meaning"] == table["meaning"]:
        name = table["columns"][0]["name"]
        return title.replace(f"`{table['path']}`", f"`{table['path']}/{name}`")
    return (
        title
        + "\n"
        + markdown(["Value" if table["shape"] == "single" else "Column", "Units", "Meaning"], rows)
    )


class Reference:
    def __init__(self, described: Entry) -> None:
        self.owners = {"common": described} | {command["name"]: command for command in described["commands"]}
        self.keys = [key for owner in self.owners.values() for key in owner["keys"]]
        self.unplaced = {("keys", key["name"].split(".")[0]) for key in self.keys}
        self.unplaced |= {("tables", name) for name, owner in self.owners.items() if owner["tables"]}
        self.tables_shown: list[Entry] = []

    def fill(self, place: re.Match[str]) -> str:
        kind, names = place[2], place[3].split()
        self.unplaced -= {(kind, name) for name in names}
        if kind == "keys":
            rows = [key_row(key) for name in names for key in self.keys if key["name"].startswith(name + ".")]
            return f"{place[1]}\n{markdown(['Key', 'Default', 'Units', 'Meaning'], rows)}\n{place[4]}"
        texts = []
        for owner in (self.owners[name] for name in names):
            for table in owner["tables"]:
                if table not in self.tables_shown:  # Some commands share a table.
                    self.tables_shown.append(table)
                    texts.append(table_text(table, owner.get("main_tables", [])))
        return "\n".join([place[1], *texts, place[4]])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "gridrisk")
    parser.add_argument(
        "--check", action="store_true", help="fail if a page is out of date, and write nothing"
    )
    arguments = parser.parse_args()
    reference = Reference(json.loads(subprocess.check_output([arguments.program, "describe"])))
    for page in PAGES:
        text = PLACE.sub(reference.fill, page.read_text())
        if not arguments.check:
            page.write_text(text)
        elif text != page.read_text():
            sys.exit(f"{page.name} is out of date; run scripts/reference.py")
    if reference.unplaced:
        sys.exit(f"no page has a place for {sorted(reference.unplaced)}")


if __name__ == "__main__":
    main()
