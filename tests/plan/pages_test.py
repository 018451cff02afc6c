"""Holds the manual's links to the files of the project."""

import re
import unittest
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*sorted(ROOT.glob("*.md")), ROOT / "data" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
CODE_FOLDERS = ("apps", "bench", "cmake", "configs", "fuzz", "include", "scripts", "src", "tests")
CODE_SUFFIXES = (".cpp", ".hpp", ".py", ".sh", ".sbatch", ".toml", ".cmake", ".js")


def prose(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.S | re.M)


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page: Path) -> Iterator[tuple[Path, str]]:
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def code_files(*folders: str) -> Iterator[Path]:
    for folder in folders:
        yield from (file for file in (ROOT / folder).rglob("*") if file.suffix in CODE_SUFFIXES)


class Pages(unittest.TestCase):
    maxDiff = None

    def test_links_lead_somewhere(self) -> None:
        broken = [
            f"{page.name}: {target.name}#{anchor}"
            for page in PAGES
            for target, anchor in links(page)
            if not target.exists() or (anchor and anchor not in anchors(target))
        ]
        self.assertEqual(broken, [])

    def test_the_readme_lists_every_page(self) -> None:
        listed = {target for target, _ in links(ROOT / "README.md")}
        self.assertEqual(set((ROOT / "docs").glob("*.md")) - listed, set())

    def test_pages_that_the_code_cites_exist(self) -> None:
        cited = {
            name
            for file in code_files(*CODE_FOLDERS)
            for name in re.findall(r"docs/[\w-]+\.md", file.read_text())
        }
        self.assertIn("docs/studies.md", cited)
        self.assertEqual([name for name in cited if not (ROOT / name).exists()], [])


if __name__ == "__main__":
    unittest.main()
