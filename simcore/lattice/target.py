"""The CPU that kernels are compiled for: this one, unless numba's own variables name another."""

import os
from functools import cache

import llvmlite.binding as llvm

from simcore.errors import InputError


@cache
def cpu() -> tuple[str, str]:
    """LLVM's name for the CPU, and its list of features."""
    if name := os.environ.get("NUMBA_CPU_NAME"):
        return name, os.environ.get("NUMBA_CPU_FEATURES", "")
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list them on some platforms
        features = ""
    return llvm.get_host_cpu_name(), os.environ.get("NUMBA_CPU_FEATURES", features)


def vector_bytes() -> int:
    """The width of a vector register, or the one fixed by SIMCORE_VECTOR_BYTES."""
    if chosen := os.environ.get("SIMCORE_VECTOR_BYTES"):
        if chosen not in ("16", "32", "64"):
            raise InputError(f"SIMCORE_VECTOR_BYTES is {chosen!r}; it must be 16, 32 or 64")
        return int(chosen)
    name, features = cpu()
    if "+avx512f" in features.split(","):
        return 64
    return 32 if "+avx" in features or name in ("haswell", "x86-64-v3") else 16


def machine() -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = cpu()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(cpu=name, features=features, opt=3, jit=True)
