"""A disk that fails for a moment, or has no locks, damages no file."""

import errno
import os
import shutil
import subprocess
import sys

import netCDF4
import numpy as np
import pytest

from simcore.base.record import Record
from simcore.errors import DiskError
from simcore.storage import netcdf, seal
from simcore.storage.atomic import write_text
from simcore.storage.checkpoint import Checkpoints
from simcore.storage.damage import explained
from tests.support import DATA, ROOT

STALE = OSError(errno.ESTALE, os.strerror(errno.ESTALE))
HDF_ERROR = OSError(-101, "NetCDF: HDF error")  # all that HDF5 tells of a read that failed
WITHOUT_FLOCK = "#include <errno.h>\nint flock(int file, int how) { errno = ENOLCK; return -1; }"
AFTER_NETCDF4 = """
import netCDF4, simcore, sys
print(simcore.atlas.critical_y(0.03).value)
for _ in range(2):
    print(simcore.measure(sys.argv[1], N=4, beta=6, v2=0.28, configs=2, t_run=100)["kappa"])
"""


@pytest.fixture
def failing(monkeypatch):
    """Makes a function fail for its next few calls."""
    monkeypatch.setattr(netcdf, "PAUSES", (0, 0))

    def failing(owner, name, error, times):
        real, errors = getattr(owner, name), [error] * times

        def function(*arguments, **options):
            if errors:
                raise errors.pop()
            return real(*arguments, **options)

        monkeypatch.setattr(owner, name, function)

    return failing


@pytest.fixture(params=["sealed", "format 1"])
def stored(request, tmp_path):
    path, old = tmp_path / "store/fit/key/fit.nc", DATA / "format-1/fit.nc"
    netcdf.write(path, "fit", netcdf.read(old, "fit"))
    if request.param == "format 1":
        shutil.copy(old, path)
    return path


@pytest.mark.parametrize(
    ("owner", "name", "error"), [(seal, "intact", STALE), (netCDF4, "Dataset", HDF_ERROR)]
)
def test_one_failed_read_is_tried_again(stored, failing, monkeypatch, owner, name, error):
    monkeypatch.setattr(netcdf, "_LOCKS_ARE_ON", False)
    kappa = netcdf.read(stored, "fit")["kappa"]
    failing(owner, name, error, 1)
    assert netcdf.read(stored, "fit")["kappa"] == kappa


@pytest.mark.parametrize(
    ("owner", "name", "error", "times"), [(seal, "intact", STALE, 3), (netcdf, "take", STALE, 1)]
)
def test_a_disk_that_stays_away_leaves_the_file_alone(stored, failing, owner, name, error, times):
    failing(owner, name, error, times)
    with pytest.raises(OSError, match="Stale") as raised:  # which makes Snakemake retry the job
        netcdf.read(stored, "fit")
    assert "damaged" not in explained(raised.value)
    assert list(stored.parent.iterdir()) == [stored]


def test_a_checkpoint_is_not_given_up_for_an_error_of_its_disk(tmp_path, failing):
    checkpoints, record = Checkpoints(tmp_path / "chain.nc", "identity", 300), Record()
    record.add("Q", "t", np.arange(3.0))
    checkpoints.save("state", record)
    failing(seal, "intact", STALE, 3)
    with pytest.raises(DiskError):
        checkpoints.load("state")
    assert list(checkpoints.load("state")["Q"]) == [0, 1, 2]


def test_a_failed_write_may_be_retried_and_blames_no_full_disk(tmp_path, failing):
    failing(os, "fsync", STALE, 1)
    with pytest.raises(DiskError) as raised:
        write_text(tmp_path / "a.txt", "text")
    assert "full" not in str(raised.value)


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("cc"), reason="preloads a library")
def test_a_disk_without_locks_serves_a_program_that_loaded_netcdf4_first(tmp_path):
    library = tmp_path / "without_flock.so"
    compiler = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", library]
    subprocess.run(compiler, input=WITHOUT_FLOCK, text=True, check=True)
    environment = {k: v for k, v in os.environ.items() if k != netcdf.LOCKING}

    def printed(folder, **more):
        command = [sys.executable, "-c", AFTER_NETCDF4, tmp_path / folder]
        return subprocess.check_output(command, cwd=ROOT, env=environment | more).split()

    usual = printed("usual")
    assert printed("without", LD_PRELOAD=str(library)) == usual
    assert len(usual) == 3
