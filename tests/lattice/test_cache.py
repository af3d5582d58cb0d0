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


def test_each_cpu_has_its_own_folder():
    code = "from simcore.lattice import cache; print(cache.folder())"
    assert (
        python(code).strip()
        == str(cache.folder())
        != python(code, NUMBA_CPU_NAME="generic").strip()
    )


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
