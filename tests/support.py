"""Helpers that several test files share."""

import csv
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import xarray as xr

from simcore.base.statistics.resampling import jackknife
from simcore.base.statistics.stopping import next_chains, widening
from simcore.lattice.field import Fields
from simcore.lattice.geometry import Lattice
from simcore.theory.model import Model

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
HIGGS, PURE = Model(8, 0.27894, 0.7), Model(8)
TABLE = ("name\tbeta", "a\t6", "b\t8")
PRESENTING_RULES = ("summary", "figures", "html_report", "all")
SMALL_ATLAS = (
    "{method: counts, N: 10, beta: 4.5, x: [0.2, 0.3], above: [0.2], target_error: 1}",
    "{method: condensates, N: 12, beta: 6, x: [0.2, 0.3], v: [1.1, 1.6]}",
)


def on_lattice(state, precision="float64", **options):
    return Fields.from_arrays(Lattice(len(state["U"]), precision, **options), **state)


def assert_same(state, other, tolerance):
    assert state.keys() == other.keys()
    for name in state:
        np.testing.assert_allclose(state[name], other[name], rtol=0, atol=tolerance, err_msg=name)


def assert_same_file(path, other):
    xr.testing.assert_identical(xr.load_dataset(path), xr.load_dataset(other))


def known_answer():
    data = dict(np.load(DATA / "known-answer.npz"))
    return {name: data[name] for name in ("U", "E", "phi", "pi")}, data


def stopped_runs(draws, target, rule=next_chains, widen=widening):
    """(value, error, chains) of runs that each take their chains' rates from a line of `draws`."""
    results = []
    for rates in draws:
        chains, chosen = 0, 2
        while chosen > chains:
            chains, (value, error) = chosen, jackknife(rates[:chosen])
            chosen = rule(chains, error / value, target, rates.size)
        results.append((value, error * widen(rates[:chains]), chains))
    return np.transpose(results)


def text(page):
    """With `#Heading` after its name, only what stands between that heading and the next."""
    name, _, heading = str(page).partition("#")
    whole = (ROOT / "docs" / name).read_text(encoding="utf-8")
    return whole.split(f"# {heading}\n")[1].split("\n##")[0] if heading else whole


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text(page), re.M | re.S)


def read_csv(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def in_every_job(project, code):
    """Have this code run as each of simcore's processes starts."""
    (folder := project.folder / "site").mkdir(exist_ok=True)
    (folder / "sitecustomize.py").write_text(
        f"import os, sys\nif sys.orig_argv[1:3] == ['-m', 'simcore']:\n    exec({code!r})"
    )
    project.environment["PYTHONPATH"] += f"{os.pathsep}{folder}"


class Project:
    """A working folder with a table of tiny points, run through real Snakemake."""

    def __init__(self, folder, results="results", config=""):
        self.folder, self.results, self.extra = folder, results, config
        self.source, self.target = ROOT, "all"
        self.seed, self.environment = 1, {**os.environ, "PYTHONPATH": str(ROOT)}
        self.defaults = (
            "{N: 4, v2: 0.28, configs: 2, chain_length: 1, t_therm: 20, t_gap: 4, t_run: 1e2}"
        )

    def copy(self, folder, results="results"):
        """A project with this one's table and results, new time stamps, and no `.snakemake`."""
        other = Project(folder, results, self.extra)
        shutil.copy(self.folder / "points.tsv", folder)
        shutil.copytree(self.path(""), other.path(""), copy_function=shutil.copy)
        return other

    def write(self, *lines):
        (self.folder / "points.tsv").write_text("\n".join(lines) + "\n", encoding="utf-8")

    def command(self, *options):
        quoted = self.results.replace("'", "''")
        (self.folder / "my.yaml").write_text(
            f"points: points.tsv\nresults: '{quoted}'\nseed: {self.seed}\n"
            f"defaults: {self.defaults}\n{self.extra}",
            encoding="utf-8",
        )
        snakemake = [sys.executable, "-m", "snakemake", "--snakefile", self.source / "Snakefile"]
        return [*snakemake, self.target, "--configfile", "my.yaml", *options]

    def call(self, command, check=True):
        done = subprocess.run(
            command,
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        assert (done.returncode == 0) == check, done.stdout
        return done.stdout

    def run(self, *options, check=True):
        """How many units of each stage were made, or would be in a dry run, and how often each
        rule ran that presents them. The text is in `output`."""
        self.output = self.call(
            self.command("--logger-simcore-raw", "--cores", "2", *options), check
        )
        verb = "needs" if "--dry-run" in options else "made"
        work = Counter(rule for rule in self.rules() if rule in PRESENTING_RULES)
        for line in re.findall(rf"^Round \d+ {verb} (.*?)(?:, in .*)?$", self.output, re.MULTILINE):
            work.update({stage: int(n) for n, stage in re.findall(r"(\d+) (\w+)", line)})
        return work

    def rules(self):
        """That of each of Snakemake's jobs in the last run."""
        heading = r"^ *(?:Job \d+:|(?:local)?(?:rule|checkpoint)) (\w+)(?::| \(threads)"
        return re.findall(heading, self.output, re.MULTILINE)

    def simcore(self, *arguments):
        self.command()
        return self.call([sys.executable, "-m", "simcore", *arguments, "--configfile", "my.yaml"])

    def path(self, name):
        return self.folder / self.results / name

    def summary(self):
        return {row.pop("name"): row for row in read_csv(self.path("summary.csv"))}
