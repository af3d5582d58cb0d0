"""The time of one call of the Standard Model's Γ(T): in Python, and as it is exported."""

import shutil
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from simcore.atlas.export import exported
from simcore.atlas.grid import load
from simcore.atlas.theories import rate_of
from simcore.atlas.theory_export import TheoryExport
from simcore.measurements.benchmark import timed_rounds

CALLS, PYTHON_CALLS, ROUNDS = 1_000_000, 2000, 5
PROGRAM = """
#include <cstdio>
#include <ctime>
#include <vector>
#include "rate.hpp"
int main() {
  std::vector<double> temperatures(CALLS);
  if (!std::fread(temperatures.data(), sizeof(double), CALLS, stdin)) return 1;
  for (int round = 0; round < ROUNDS; ++round) {
    double sum = 0;
    const std::clock_t start = std::clock();
    for (double T : temperatures) sum += simcore::rate(T);
    std::printf("%g %g\\n", double(std::clock() - start) / CLOCKS_PER_SEC, sum);
  }
}
"""


def calls() -> dict[str, float]:
    """At random temperatures from 100 to 200 GeV, so that no branch can be predicted. Without a
    C++ compiler there is no time for C++."""
    theory = TheoryExport.of("standard_model", rate := rate_of("standard_model", couplings_error=0))
    T = np.random.default_rng(0).uniform(100, 200, CALLS)
    module: dict[str, Any] = {}
    exec(exported(load(), "python", theory), module)
    compiled, few, nodes = numba.njit(module["rate"]), T[:PYTHON_CALLS].tolist(), rate.nodes
    summed = numba.njit(lambda T: sum([compiled(each) for each in T]))
    tasks = {
        "rate": lambda: [rate(each) for each in few],
        "interp": lambda: [np.interp(each, nodes.T, nodes.log_rate) for each in few],
        "numba": lambda: summed(T),
    }
    seconds = timed_rounds(tasks, ROUNDS, time.process_time)
    found = {
        "rate_call_over_interp": float(np.median(seconds["rate"] / seconds["interp"])),
        "rate_call_numba_ns": float(np.median(seconds["numba"])) / CALLS * 1e9,
    }
    if shutil.which("c++"):
        found["rate_call_cpp_ns"] = _in_cpp(exported(load(), "cpp", theory), T) / CALLS * 1e9
    return found


def _in_cpp(header: str, T: NDArray) -> float:
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "rate.hpp").write_text(header, encoding="ascii")
        (folder / "main.cpp").write_text(PROGRAM, encoding="ascii")
        flags = ["-std=c++11", "-O2", f"-DCALLS={CALLS}", f"-DROUNDS={ROUNDS}"]
        subprocess.run(["c++", *flags, "main.cpp", "-o", "main"], cwd=folder, check=True)
        printed = subprocess.check_output([folder / "main"], input=T.tobytes())
    return float(np.median(np.array(printed.split()[::2], float)))
