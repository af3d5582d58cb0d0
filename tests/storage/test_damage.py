"""A damaged file of any kind is named as such: it is never misread, and never hangs its reader."""

import errno
import fcntl
import random
import subprocess
import sys

import pytest
import xarray as xr
from matplotlib.figure import Figure

from simcore.config.plan import Plan
from simcore.errors import StorageError
from simcore.storage import lock, netcdf, seal
from simcore.storage.figures import save
from simcore.workflow.presentation.figures import _whole_png
from tests.support import DATA, ROOT

OLD = DATA / "format-1"
SECTOR = 512


def damaged(content, rng):
    """With one bit flipped, or one sector zeroed or garbled. The last sector is a favourite."""
    changed, kind = bytearray(content), rng.randrange(4)
    at = len(content) - 1 - rng.randrange(len(content) if rng.random() < 0.9 else 100)
    if kind < 2:
        changed[at] ^= 1 << rng.randrange(8)
    else:
        size = len(content[(start := at // SECTOR * SECTOR) : start + SECTOR])
        changed[start : start + size] = bytes(size) if kind == 2 else rng.randbytes(size)
    return bytes(changed)


@pytest.fixture
def readers(tmp_path):
    """A file of each kind as this release writes it, with the function that reads it."""
    found = {}
    for old in sorted(OLD.glob("*.nc")):
        kind = xr.load_dataset(old).attrs["kind"]
        netcdf.write(tmp_path / old.name, kind, netcdf.read(old, kind))
        found[tmp_path / old.name] = lambda path, kind=kind: netcdf.read(path, kind)
    (tmp_path / "plan.json").write_text(Plan.read(OLD / "plan.json").to_json())
    save(Figure().add_subplot().figure, tmp_path / "sheet.png", dpi=30)
    return found | {tmp_path / "plan.json": Plan.read, tmp_path / "sheet.png": _whole_png}


def test_a_thousand_damages_are_all_noticed(readers, monkeypatch):
    monkeypatch.setattr(seal, "PROBE_CPU_SECONDS", 0.5)
    rng, damages = random.Random(0), 0
    for path, read in readers.items():
        content, whole = path.read_bytes(), read(path)
        for _ in range(110):
            if (changed := damaged(content, rng)) != content:
                path.write_bytes(changed)
                damages += 1
                try:
                    found = read(path)
                except StorageError as error:
                    assert path.name in str(error)
                else:  # JSON can spell one plan in two ways
                    assert path.suffix == ".json"
                    assert found == whole
    assert damages >= 1000


def test_a_sealed_file_is_plain_netcdf(readers):
    for path in readers:
        if path.suffix == ".nc":
            xr.testing.assert_equal(xr.load_dataset(path), xr.load_dataset(OLD / path.name))


def test_an_endless_parse_is_ended(monkeypatch):
    monkeypatch.setattr(seal, "PROBE_CPU_SECONDS", 0.05)
    assert seal.survives(lambda: 1 / 0)
    assert not seal.survives(lambda: sum(iter(int, 1)))


@pytest.mark.slow
def test_no_zeroed_sector_hangs_the_reader_of_format_1(tmp_path):
    content, refused = (OLD / "trajectories-0.nc").read_bytes(), 0
    for start in range(0, len(content), SECTOR):
        path = tmp_path / f"{start}.nc"
        path.write_bytes(
            (content[:start] + bytes(SECTOR) + content[start + SECTOR :])[: len(content)]
        )
        try:
            netcdf.read(path, "trajectories")
        except netcdf.DamagedFile:
            refused += 1
    assert refused > 10


def test_a_second_run_is_refused_until_the_first_is_killed(tmp_path, monkeypatch):
    monkeypatch.setattr(lock, "WAIT_SECONDS", 1)
    code = "import sys, pathlib, simcore.storage.lock as l; l.hold(pathlib.Path(sys.argv[1]))"
    command = [sys.executable, "-c", f"{code}; print(flush=True); input()", tmp_path]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=ROOT, **pipes) as first:
        first.stdout.readline()
        with pytest.raises(StorageError, match="another run is using"):
            lock.hold(tmp_path)
        first.kill()
    lock.hold(tmp_path)


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_disk_without_locks_shuts_nobody_out(tmp_path, monkeypatch, code):
    def flock(*_):
        raise OSError(code, "no locks here")

    monkeypatch.setattr(fcntl, "flock", flock)
    (tmp_path / "lock").write_text("1\nanother-node\n")  # as a killed run may have left it
    assert lock.hold(tmp_path) is None
