"""A file is whole and right, or it is named as not."""

import subprocess
import sys

import netCDF4
import numpy as np
import pytest
import xarray as xr

from simcore.base.record import Record
from simcore.errors import StorageError
from simcore.storage import netcdf
from simcore.workflow.presentation.products import slug
from tests.support import ROOT


@pytest.fixture
def stored(tmp_path):
    record = Record(attrs={"topology": True, "v2": None, "seed": 2**63 - 1})
    record.add("Q", "t", np.arange(1000) + 0.5)
    netcdf.write(tmp_path / "a.nc", "trajectories", record)
    return tmp_path / "a.nc"


def test_xarray_reads_units_and_provenance(stored):
    data = xr.load_dataset(stored)
    assert data["Q"].attrs["units"] == "1"
    assert (data.topology, data.seed, data.format_version) == (1, 2**63 - 1, 2)


@pytest.mark.parametrize("kept", [0, 0.01, 0.3, 0.6, 0.999])
def test_a_truncated_file_is_named(stored, kept):
    content = stored.read_bytes()
    stored.write_bytes(content[: int(kept * len(content))])
    with pytest.raises(netcdf.DamagedFile, match=r"a\.nc is damaged"):
        netcdf.read(stored, "trajectories")


def test_one_wrong_number_is_noticed(stored):
    content = stored.read_bytes()
    old, new = np.float64(500.5).tobytes(), np.float64(501.5).tobytes()
    assert content.count(old) == 1
    stored.write_bytes(content.replace(old, new))
    with pytest.raises(netcdf.DamagedFile):
        netcdf.read(stored, "trajectories")


def test_another_kind_or_a_later_format_is_refused_and_not_called_damaged(stored):
    with pytest.raises(StorageError, match="holds 'trajectories', where 'fit' is needed"):
        netcdf.read(stored, "fit")
    with netCDF4.Dataset(stored, "a") as file:
        file.format_version = netcdf.FORMAT_VERSION + 1
    with pytest.raises(StorageError, match="upgrade simcore") as refusal:
        netcdf.read(stored, "trajectories")
    assert not isinstance(refusal.value, netcdf.DamagedFile)


def test_a_write_that_runs_out_of_room_leaves_the_old_file(stored):
    before = stored.read_bytes()
    write = f"from simcore.storage.netcdf import *; write(Path({str(stored)!r}), 'fit', Record())"
    command = ["prlimit", "--fsize=200", sys.executable, "-c", write]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 1
    assert f"StorageError: cannot write {stored}" in done.stderr
    assert list(stored.parent.iterdir()) == [stored]
    assert stored.read_bytes() == before


def test_names_become_distinct_plain_file_names():
    names = ["N8_b6.5", "../up", "a b", "a/b", "-rf", ".hidden", "β", "γ", "$(x)", "{a}", "é" * 100]
    slugs = list(map(slug, names))
    assert slugs[0] == names[0]
    assert len(set(slugs)) == len(names)
    assert all(s[0].isalnum() and s.isascii() and not set(s) & set("/ ${}()") for s in slugs)


def test_threads_may_read_at_once(tmp_path):
    """The progress display reads while Snakemake does. HDF5 alone would crash the process."""
    record = Record()
    for name in ("t", "tau", "lag"):
        record.add(name, name, np.arange(50.0))
    record.meanings = dict.fromkeys(record.variables, ("time", "a"))
    netcdf.write(tmp_path / "a.nc", "fit", record)
    code = """if True:
        import pathlib, sys
        from concurrent.futures import ThreadPoolExecutor
        from simcore.storage import netcdf
        read = lambda _: netcdf.read(pathlib.Path(sys.argv[1]), "fit")["t"].sum()
        print(sum(ThreadPoolExecutor(4).map(read, range(400))))
    """
    command = [sys.executable, "-c", code, tmp_path / "a.nc"]
    assert float(subprocess.check_output(command, cwd=ROOT)) == 400 * 1225
