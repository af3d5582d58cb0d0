"""Projects into which `simcore init` of an earlier release copied its rules and profiles."""

import shutil
import tarfile

import pytest

from tests.support import DATA, ROOT, blocks


def unpack(release, project):
    with tarfile.open(DATA / f"rules-{release}.tar.gz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (path := project.folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(archive.extractfile(member).read())
    project.source = project.folder


@pytest.mark.parametrize("release", [pytest.param("1.0", marks=pytest.mark.slow), "1.1"])
def test_the_old_rules_give_the_same_summary(project, release):
    before = project.summary()
    unpack(release, project)
    shutil.rmtree(*project.path("store/fit").glob("N4-beta6*"))
    project.path("summary.csv").unlink()
    project.target = "results/summary.csv"
    assert "these rules are from an earlier release" in project.call(project.command("-c1"))
    assert project.summary() == before


@pytest.mark.parametrize("release", [pytest.param("1.0", marks=pytest.mark.slow), "1.1"])
def test_simcore_run_takes_todays_rules_unless_the_copies_were_edited(project, release):
    unpack(release, project)
    project.write("name\tbeta", "a\t7")
    old_profile = ("--profile", "profiles/slurm")
    assert "Round 1 needs 1 derive, 2 equilibrate" in project.simcore("run", "-n", *old_profile)
    with open(project.folder / "Snakefile", "a") as file:
        file.write("# mine\n")
    said = project.simcore("run", "-n")
    assert "Round 1" not in said and "rule equilibrate:" in said


@pytest.mark.slow
def test_the_measurement_of_the_old_manual_beside_one_without_rules(project, tmp_path):
    unpack("1.1", project)
    for name in ("simcore", "workflow/schemas", "workflow/report"):
        shutil.copytree(ROOT / name, tmp_path / name)
    page, measurements = tmp_path / "docs/extending.md", tmp_path / "simcore/measurements"
    (code,), (rule,) = blocks(page, "python"), blocks(page, "snakemake")
    (measurements / "peak.py").write_text(code)
    (measurements / "crest.py").write_text(code.replace("peak", "crest"))
    (tmp_path / "workflow/rules/peak.smk").write_text(rule)
    names = measurements / "__init__.py"
    names.write_text(names.read_text().replace('"lyapunov"', '"lyapunov", "peak"'))
    project.environment["PYTHONPATH"] = str(tmp_path)
    project.write("name\tbeta\tpeak", "a\t6\ttrue")
    project.run()
    assert "peak" in project.rules()
    assert float(project.summary()["a"]["phi2_peak"]) > 0

    project.write("name\tbeta\tpeak\tcrest", "a\t6\ttrue\ttrue")
    project.run("--dry-run", check=False)
    assert "the copied rules do not know the measurement crest" in project.output
    shutil.copy(ROOT / "Snakefile", tmp_path)
    shutil.copytree(ROOT / "workflow", tmp_path / "workflow", dirs_exist_ok=True)
    assert project.run()["crest"] == 1
    row = project.summary()["a"]
    assert row["phi2_crest"] == row["phi2_peak"]
