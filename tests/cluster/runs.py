"""What the tests of stopping, resuming and Slurm share: real runs of the demo study, and their files."""

import os
import struct
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = str(Path(os.environ.get("GRIDRISK_PROGRAM", ROOT / "build" / "gridrisk")).resolve())
DEMO = str(ROOT / "configs" / "demo.toml")
PATIENCE_SECONDS = 100  # Only a hang takes this long.

HEADER = struct.Struct("<16sIIII")
RECORD_HEAD = struct.Struct("<IIQQqiid")


@dataclass(frozen=True)
class Record:
    file: Path
    offset: int
    size: int
    batch: int
    task: int


def environment(**extra: str) -> dict[str, str]:
    dropped = ("OMPI_", "OPAL_", "ORTE_", "PMIX_", "PMI_", "HWLOC_", "OMP_", "SLURM_", "SBATCH_")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(dropped)}
    # Left to itself, mpirun asks every X display about its graphics card.
    return (
        kept
        | {"HWLOC_COMPONENTS": "-gl", "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
        | extra
    )


def rank_files(journal: Path) -> list[Path]:
    with suppress(FileNotFoundError):  # The run may end meanwhile.
        return sorted(Path(f"{journal}.ranks").glob("turn-*/rank-*"))
    return []


def records_in(path: Path, has_header: bool) -> Iterator[Record]:
    with suppress(FileNotFoundError, struct.error), path.open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        offset = HEADER.size + HEADER.unpack(file.read(HEADER.size))[2] if has_header else 0
        while True:
            file.seek(offset)
            _, _, length, batch, task, *_ = RECORD_HEAD.unpack(file.read(RECORD_HEAD.size))
            end = offset + RECORD_HEAD.size + length
            if end > size:
                return
            yield Record(path, offset, end - offset, batch >> 32, task)
            offset = end


def records(journal: Path) -> list[Record]:
    """The whole records so far, rank 0's first, read as docs/clusters.md specifies them."""
    return [each for path in (journal, *rank_files(journal)) for each in records_in(path, path == journal)]


def repeatable_part(result: Path) -> dict[str, bytes]:
    """The exact contents of every dataset outside /run."""
    contents = {}

    def keep(name: str, item: object) -> None:
        if isinstance(item, h5py.Dataset) and not name.startswith("run/"):
            contents[name] = f"{item.dtype} {item.shape}".encode() + np.asarray(item[()]).tobytes()

    with h5py.File(result) as file:
        file.visititems(keep)
    return contents


def differences(result: Path, expected: dict[str, bytes]) -> list[str]:
    found = repeatable_part(result)
    return sorted(name for name in found.keys() | expected.keys() if found.get(name) != expected.get(name))


def run_column(result: Path, name: str) -> list[float]:
    with h5py.File(result) as file:
        return list(file["run"][name][()])


def wait_until(condition: Callable[[], object], what: str, patience: float = PATIENCE_SECONDS) -> None:
    start = time.monotonic()
    while not condition():
        waited = time.monotonic() - start
        if waited > patience:
            raise TimeoutError(f"waited {patience} s for {what}")
        time.sleep(min(0.002 + waited / 100, 0.5))


def children(pid: int) -> Iterator[int]:
    for listing in Path("/proc", str(pid), "task").glob("*/children"):
        yield from map(int, listing.read_text().split())


def finish(process: subprocess.Popen[str]) -> subprocess.CompletedProcess[str]:
    try:
        out, err = process.communicate(timeout=PATIENCE_SECONDS)
    except subprocess.TimeoutExpired:
        process.terminate()
        raise
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)
