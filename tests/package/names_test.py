"""Two types of one name compile, but the linker then gives one of them the other's inline functions."""

import re
import unittest
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DEFINITION = re.compile(r"(?:struct|class|enum class|enum) (\w+)(?: final)? [{:]")


def linked_types(source: Path) -> Iterator[str]:
    """The full names of the types that a file defines outside classes and unnamed namespaces."""
    namespaces = []
    for line in source.read_text().splitlines():
        if opened := re.match(r"namespace ?([\w:]*) ?\{$", line):
            namespaces.append(opened[1])
        elif line.startswith("} // namespace"):
            namespaces.pop()
        elif "" not in namespaces and (defined := DEFINITION.match(line)):
            yield "::".join([*namespaces, defined[1]])


class Names(unittest.TestCase):
    def test_each_type_is_defined_once(self) -> None:
        files = defaultdict(set)
        for folder in ("src", "apps", "include", "tests"):
            for source in (ROOT / folder).rglob("*.[ch]pp"):
                for name in linked_types(source):
                    files[name].add(str(source.relative_to(ROOT)))
        self.assertIn("gridrisk::Network", files)
        self.assertEqual({name: places for name, places in files.items() if len(places) > 1}, {})


if __name__ == "__main__":
    unittest.main()
