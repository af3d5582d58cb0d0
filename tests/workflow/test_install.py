"""The packaged workflow, outside the checkout. The libraries are those already installed."""

import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from importlib.metadata import requires, version

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

import simcore
from tests.support import ROOT, TABLE, Project, blocks

SOURCES = ("simcore", "snakemake_logger_plugin_simcore", "workflow", "config", "envs", "profiles")
FILES = ("Snakefile", "pyproject.toml", "README.md", "LICENSE", ".gitignore")


def call(*command, cwd=None):
    subprocess.run(command, cwd=cwd, check=True)


@pytest.mark.parametrize("origin", ["wheel", pytest.param("git", marks=pytest.mark.slow)])
def test_init_then_run_does_the_main_job(origin, finished, tmp_path):
    source, venv, pip = tmp_path / "source", tmp_path / "venv", [sys.executable, "-m", "pip", "-q"]
    for name in SOURCES:
        shutil.copytree(ROOT / name, source / name)
    for name in FILES:
        shutil.copy(ROOT / name, source)
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    if origin == "wheel":
        call(*pip, "wheel", *offline, "--wheel-dir", tmp_path, source)
        (package,) = tmp_path.glob("*.whl")
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost"]
        for arguments in (["init", "-q"], ["add", "."], ["commit", "-qm", "Test"]):
            call(*git, *arguments, cwd=source)
        package = f"git+{source.as_uri()}"
    call(sys.executable, "-m", "venv", "--without-pip", venv)
    (site,) = venv.glob("lib/*/site-packages")
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    call(*pip, "--python", venv / "bin/python", "install", "--ignore-installed", *offline, package)
    shutil.rmtree(source)
    installed = sorted(site.rglob("*"))

    call(venv / "bin/simcore", "init", tmp_path / "my project", cwd=tmp_path)
    project = Project(tmp_path / "my project")
    del project.environment["PYTHONPATH"]
    project.write(*TABLE[:2])
    project.command()
    assert str(site) in project.call([venv / "bin/python", "-c", "import simcore; print(simcore)"])
    project.call([venv / "bin/simcore", "run", "--configfile", "my.yaml"])
    assert project.summary() == {"a": finished.summary()["a"]}
    assert project.path("report.html").exists()
    (project.folder / "scan.dat").write_text(*blocks("theories.md#A table of couplings", "text"))
    columns = ["--columns", "g3sq=gsq", "lambda3=lam", "m3sq=msq", "mu3=T"]
    answer = project.call([venv / "bin/simcore", "rate", "scan.dat", "--by", "id", *columns])
    assert "2 of 2 theories have an answer" in answer
    scan = project.call([venv / "bin/simcore", "rate", "smeft", "--set", "Lambda=600,900"])
    assert "2 of 2 theories have an answer" in scan
    assert "baryon_decay" in project.call([venv / "bin/simcore", "export", "--format=cpp"])
    assert sorted(site.rglob("*")) == installed, "a run must not write to the install"


def pins(lines, platform="linux"):
    """The version of each package on a platform, under Python 3.11."""
    machine = {"sys_platform": platform, "python_full_version": "3.11.0", "extra": ""}
    wanted = [r for r in map(Requirement, lines) if not r.marker or r.marker.evaluate(machine)]
    return {canonicalize_name(r.name): r.specifier for r in wanted}


def exact(specifier):
    (pin,) = specifier
    assert pin.operator == "=="
    return Version(pin.version)


PINS = (ROOT / "envs/requirements.txt").read_text().splitlines()
BOUNDS = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]


@pytest.mark.parametrize("platform", ["linux", "darwin"])
def test_the_pins_meet_the_bounds(platform):
    pinned = pins(PINS, platform)
    for name, bound in pins(BOUNDS, platform).items():
        assert exact(pinned[name]) in bound
        assert platform != sys.platform or version(name) in bound
    assert "/" not in "".join(PINS)


def test_the_lower_bounds_can_be_installed_together():
    """As far as a library that is installed at its own lower bound tells."""
    lowest = {
        name: next(Version(each.version) for each in bound if each.operator == ">=")
        for name, bound in pins(BOUNDS).items()
    }
    demands = [
        (other, demand)
        for name in lowest
        if Version(version(name)).release[:2] == (*lowest[name].release, 0)[:2]
        for other, demand in pins(requires(name) or []).items()
        if other in lowest
    ]
    assert {"numpy", "pandas", "llvmlite"} <= dict(demands).keys()
    assert all(lowest[other] in demand for other, demand in demands), demands


def test_macos_14_gets_a_netcdf4_that_has_a_wheel_there():
    assert exact(pins(PINS, "darwin")["netcdf4"]) <= Version("1.7.4")


def test_the_conda_file_needs_no_other_file():
    """Snakemake copies it away from its folder. If this fails, run `make pins`."""
    conda = yaml.safe_load((ROOT / "envs/simcore.yaml").read_text())
    listed = conda["dependencies"][-1]["pip"]
    assert set(listed) <= set(PINS)
    assert pins(listed).keys() >= pins(BOUNDS).keys()


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_refuses_an_old_python_and_keeps_no_bad_venv(tmp_path):
    """The stand-ins are Pythons that claim a version, and whose pip only records its calls."""
    for name in ("Makefile", "pyproject.toml", "envs/requirements.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    for name, minor in {"old": 10, "new": 12, "newest": 99}.items():
        (tmp_path / name).write_text(
            f"""#!/bin/sh
            case "$1 $2" in
            "-m venv") mkdir -p .venv/bin; touch .venv/bin/pip3; cp "$0" .venv/bin/python;;
            "-m pip") echo {name} >> installs; test {name} = new;;
            *) exec "{sys.executable}" -c "import sys; sys.version_info = (3, {minor}); $2";;
            esac"""
        )
        (tmp_path / name).chmod(0o755)

    def make(python):
        command = ["make", "install", f"PYTHON=./{python}"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    assert re.search(r"needs Python 3.11 or later, and .* is 3.10.*PYTHON=", make("old").stderr)
    assert not (tmp_path / ".venv").exists()
    call("./old", "-m", "venv", cwd=tmp_path)  # as release 1.0 left it
    assert "supported platforms" in make("newest").stderr
    assert make("new").returncode == 0
    assert (tmp_path / "installs").read_text().split() == ["newest", "new", "new"]


def test_the_citation_names_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == simcore.__version__
