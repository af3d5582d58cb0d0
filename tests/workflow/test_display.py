"""A run shows its progress in a few lines, and ends with what it found."""

import os
import pty
import re
import subprocess
from contextlib import suppress

from simcore.storage.tables import with_uncertainty
from tests.support import Project


def test_into_a_pipe_with_a_failing_point(project):
    row = project.summary()["a"]
    project.write("name\tbeta\tdt\tintegrator", "bad\t0.5\t0.38\tleapfrog", "a\t6")
    output = project.call(project.command("--cores", "2"), check=False)
    assert len(output.splitlines()) < 30
    assert "Traceback" not in output
    assert re.search(r"diverged.*\(see results/store/evolve/.*\.log\)", output)
    rate = with_uncertainty(float(row["kappa"]), float(row["kappa_err"]))
    assert re.search(rf"^a +4 +6 +{re.escape(rate)}", output, re.MULTILINE)
    assert "warning: bad: no result" in output
    assert "Report:" not in output
    (log,) = re.findall("Full log: (.*)", output)
    assert "bad: evolve chains 0-1" in (project.folder / log).read_text()


def test_an_overdamped_row_ends_with_its_rate(tmp_path):
    project = Project(tmp_path)
    project.defaults = "{N: 4, model: pure_gauge, dynamics: overdamped, configs: 8, t_run: 100}"
    project.write("name\tbeta", "slow\t2")
    output = project.call(project.command("--cores", "1"))
    row = project.summary()["slow"]
    rate = with_uncertainty(float(row["log_kappa_prime"]), float(row["log_kappa_prime_err"]))
    assert re.search(rf"^slow +4 +2 +{re.escape(rate)}", output, re.MULTILINE)


def test_at_a_terminal(project):
    project.path("report.html").unlink()
    screen, terminal = pty.openpty()
    streams = {"stdout": terminal, "stderr": terminal, "cwd": project.folder}
    environment = {**project.environment, "TERM": "xterm"}
    with subprocess.Popen(project.command("--cores", "1"), env=environment, **streams) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # how a terminal says that it has closed
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    assert process.returncode == 0
    assert b"\x1b[?25l" in shown and b"\x1b[?25h" in shown, "a live display, and the cursor back"
    assert b"warning: a: too few chains" in shown
    assert shown.rstrip().endswith(b"Report: results/report.html")
    assert b"localrule" not in shown


def test_a_configuration_that_snakemake_cannot_decode_is_explained(project):
    command = project.command("--cores", "1")
    (project.folder / "my.yaml").write_text("points: points.tsv", encoding="utf-16")
    output = project.call(command, check=False)
    assert "UTF-16" in output
    assert "Traceback" not in output
