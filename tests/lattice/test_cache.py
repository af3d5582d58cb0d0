"""Compilation, in fresh processes."""

import os
import platform
import subprocess
import sys

import numpy as np
import pytest

from simcore.lattice import cache
from simcore.lattice.field import Field
from simcore.lattice.geometry import Lattice
from simcore.lattice.kernel import formula
from tests.support import ROOT

ENERGY = """
import sys
from simcore import Fields, Lattice, Model
from simcore.dynamics.hamiltonian import measure
print(measure(Fields(Lattice(4)), Model(8, 0.5)).energy, "numba" in sys.modules)
"""
COMPILE = """
import os, sys, time
from simcore.lattice import cache
time.sleep = lambda _: sys.exit("waited for the lock")
cache.address("any", lambda: {})
"""
WITHOUT_FLOCK = """
import errno, fcntl
def unsupported(*_):
    raise OSError(errno.ENOSYS, "no flock")
fcntl.flock = unsupported
"""
ASSEMBLY = """
import llvmlite.binding as llvm
from simcore import Fields, Lattice
from simcore.dynamics.hamiltonian import kick_drift
from simcore.lattice import target
code, _ = kick_drift(*Fields(Lattice(24)).parts, 0.5, 0.2, 0.1, 0.1).code()
print(target.machine().emit_assembly(llvm.parse_assembly(code)))
"""


def python(code, **environment):
    environment = {**os.environ, **environment}
    return subprocess.check_output(
        [sys.executable, "-c", code], cwd=ROOT, env=environment, text=True
    )


def test_kernels_compile_once_and_again_only_if_damaged(tmp_path):
    assert python(ENERGY, SIMCORE_CACHE=tmp_path) == "0.125 True\n"
    assert python(ENERGY, SIMCORE_CACHE=tmp_path) == "0.125 False\n"
    for kernel in tmp_path.glob("*/*.kernel"):
        assert b"numba_" not in kernel.read_bytes()  # it must load without numba's runtime
    driver = next(tmp_path.glob("*/driver.kernel"))
    driver.write_bytes(driver.read_bytes()[:-100])
    assert python(ENERGY, SIMCORE_CACHE=tmp_path) == "0.125 True\n"


def test_an_unwritable_cache_and_another_cpu_give_the_same_answer(tmp_path):
    (tmp_path / "file").touch()
    unusable = tmp_path / "file" / "cache"
    assert python(ENERGY, SIMCORE_CACHE=unusable, NUMBA_CPU_NAME="generic") == "0.125 True\n"


def test_kernels_compile_with_numbas_jit_disabled(tmp_path):
    assert python(ENERGY, SIMCORE_CACHE=tmp_path, NUMBA_DISABLE_JIT="1") == "0.125 True\n"


def test_kernels_built_under_other_numba_settings_are_kept_apart(tmp_path, monkeypatch):
    def folder(**settings):
        with monkeypatch.context() as patch:
            for name, value in settings.items():
                patch.setenv(name, value)
            return cache.folder.__wrapped__()

    usual = folder()
    assert folder(NUMBA_NUM_THREADS="3") == usual
    others = {folder(NUMBA_OPT="0"), folder(NUMBA_OPT="1"), folder(NUMBA_LOOP_VECTORIZE="0")}
    monkeypatch.chdir(tmp_path)
    (tmp_path / ".numba_config.yaml").write_text("opt: 0\n")
    assert len({usual, folder(), *others}) == 5


@pytest.mark.parametrize("disk", ["", WITHOUT_FLOCK], ids=["flock", "no flock"])
def test_a_process_killed_while_compiling_holds_up_no_other(disk, tmp_path):
    with pytest.raises(subprocess.CalledProcessError) as killed:
        python(disk + COMPILE.format("os.kill(os.getpid(), 9)"), SIMCORE_CACHE=tmp_path)
    assert killed.value.returncode == -9
    assert list(tmp_path.glob("*/*.lock"))
    code = disk + COMPILE.format("sys.exit(print('compiling'))")
    assert python(code, SIMCORE_CACHE=tmp_path) == "compiling\n"


def test_each_cpu_has_its_own_folder():
    code = "from simcore.lattice import cache; print(cache.folder())"
    other = "haswell" if os.environ.get("NUMBA_CPU_NAME") == "generic" else "generic"
    assert python(code).strip() == str(cache.folder()) != python(code, NUMBA_CPU_NAME=other).strip()


@pytest.mark.skipif(platform.machine() != "x86_64", reason="reads x86 assembly")
@pytest.mark.parametrize(
    ("cpu", "features", "register"),
    [("haswell", "+avx,+avx2,+fma", "%ymm"), ("skylake-avx512", "+avx512f,+fma", "%zmm")],
)
def test_the_step_is_packed_multiply_adds(cpu, features, register):
    lines = python(ASSEMBLY, NUMBA_CPU_NAME=cpu, NUMBA_CPU_FEATURES=features).splitlines()
    fused = [line for line in lines if line.lstrip().startswith(("vfmadd", "vfnmadd", "vfmsub"))]
    assert len(fused) > 300
    assert all(register in line for line in fused)


def test_an_edited_formula_of_the_users_is_compiled_again():
    field = Field(Lattice(4), 1)
    field.set(np.ones((4, 4, 4, 1)))
    for factor in (2, 3):
        scaled = formula(sums=1)(lambda x, values, factor=factor: (values[x] * factor,))
        assert scaled(field).run()[0] == 64 * factor
