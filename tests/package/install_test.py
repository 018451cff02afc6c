"""Installs the build, and uses it from outside the checkout."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import h5py

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("GRIDRISK_PROGRAM", ROOT / "build" / "gridrisk")).resolve().parent


class InstallTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def call(self, *command: object) -> str:
        run = subprocess.run(list(map(str, command)), cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        return run.stdout

    def check_contents(self, prefix: Path) -> None:
        program, shared = prefix / "bin" / "gridrisk", prefix / "share" / "gridrisk"
        self.assertRegex(self.call(program, "--version"), r"^gridrisk \d+\.\d+\.\d+\n$")
        self.assertTrue(os.access(shared / "slurm" / "year.sbatch", os.R_OK))
        self.assertIn("BSD 3-Clause", (prefix / "share" / "doc" / "gridrisk" / "LICENSE").read_text())
        self.assertNotIn(str(ROOT), self.call("readelf", "--dynamic", program, *prefix.rglob("*.so.1")))
        for study in (shared / "configs").glob("*.toml"):
            for line in study.read_text().splitlines():
                if '"../data/' in line:
                    self.assertTrue((study.parent / line.split('"')[1]).exists(), line)
        self.call(program, "risk", shared / "configs" / "demo.toml", "--hours", "1:24")
        self.call(program, "report", "demo-risk.h5")


class Installed(InstallTest):
    def test_a_moved_installation_serves_a_separate_project(self) -> None:
        self.call("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "moved here")
        self.check_contents(prefix)

        shutil.copytree(ROOT / "tests" / "package" / "consumer", self.folder / "consumer")
        self.call("cmake", "-S", "consumer", "-B", "built", f"-DCMAKE_PREFIX_PATH={prefix}")
        self.call("cmake", "--build", "built")
        name, risk = self.call("built/riskiest", prefix / "share/gridrisk/configs/demo.toml").split()
        with h5py.File(self.folder / "week.h5") as result:
            cumulative = result["risk/cumulative"][:]
            self.assertEqual(name, result["risk/contingency"].asstr()[cumulative.argmax()])
            self.assertAlmostEqual(float(risk) / cumulative.max(), 1, places=5)
            self.assertIn("lost_load_price = 5000", result["study/resolved"].asstr()[()])

    def completions(self, *words: str) -> list[str]:
        script = """source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
            _gridrisk "$1" "${@: -1}"; echo "${COMPREPLY[@]}\""""
        return self.call(
            "bash", "-c", script, "-", ROOT / "packaging/completion.bash", BUILD / "gridrisk", *words
        ).split()

    def test_completion_knows_every_command_and_each_has_an_example(self) -> None:
        commands = [word for word in self.completions("") if not word.startswith("-")]
        self.assertLessEqual({"check", "risk", "report", "export", "sweep"}, set(commands))
        for command in commands:
            self.assertRegex(
                self.call(BUILD / "gridrisk", command, "--help"), rf"Examples?:\n  gridrisk {command} "
            )
        self.assertEqual(self.completions("rep"), ["report"])
        self.assertEqual(self.completions("risk", "case.m", "--ve"), ["--verify"])
        self.assertEqual(self.completions("risk", "--ou"), ["--output"])
        self.assertEqual(self.completions("risk", "ca"), [])


class Packaged(InstallTest):
    def test_the_debian_package(self) -> None:
        if shutil.which("dpkg-shlibdeps") is None:
            print("SKIPPED: there is no dpkg-dev")
            self.skipTest("no dpkg-dev")
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake")
        (package,) = self.folder.glob("gridrisk_*.deb")
        needs = self.call("dpkg-deb", "--field", package, "Depends")
        self.assertRegex(needs, "libpetsc-real.*openmpi-bin|openmpi-bin.*libpetsc-real")
        self.assertNotIn("-dev", needs)
        self.call("dpkg-deb", "--extract", package, "root")
        self.check_contents(self.folder / "root" / "usr")


if __name__ == "__main__":
    unittest.main()
