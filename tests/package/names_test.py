"""The order of the source, where the compiler does not keep it."""

import re
import unittest
from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter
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
        """Two of one name compile, but the linker then gives one of them the other's inline functions."""
        files = defaultdict(set)
        for folder in ("src", "apps", "include", "tests"):
            for source in (ROOT / folder).rglob("*.[ch]pp"):
                for name in linked_types(source):
                    files[name].add(str(source.relative_to(ROOT)))
        self.assertIn("gridrisk::Network", files)
        self.assertEqual({name: places for name, places in files.items() if len(places) > 1}, {})


class Folders(unittest.TestCase):
    def test_no_folders_include_each_other(self) -> None:
        includes = defaultdict(set)
        source = ROOT / "src" / "gridrisk"
        for file in source.rglob("*.[ch]pp"):
            folder = str(file.parent.relative_to(source))
            includes[folder] |= set(re.findall(r'#include "gridrisk/(.*)/\w+\.hpp"', file.read_text())) - {
                folder
            }
        self.assertIn("grid", includes["io/network"])
        TopologicalSorter(includes).prepare()  # Raises an error that names any cycle, however long.
        layers = {
            folder.split("/")[0] for own in includes if own.split("/")[0] == "io" for folder in includes[own]
        }
        self.assertEqual(layers - {"io"}, {"core", "grid"})


if __name__ == "__main__":
    unittest.main()
