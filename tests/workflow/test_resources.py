"""What the rules ask of a cluster."""

import pytest

from simcore.config.load import load_plan
from simcore.workflow import Jobs


@pytest.fixture
def jobs(tmp_path):
    def jobs(*rows):
        (tmp_path / "p.csv").write_text("\n".join(["name,N,configs,t_run", *rows]))
        config = {"points": str(tmp_path / "p.csv"), "results": str(tmp_path / "results")}
        made = Jobs(load_plan({**config, "defaults": {"beta": 10, "v2": 0.26}}))
        return made, [keys.evolve for keys in made.keys.values()]

    return jobs


def test_time_and_memory_follow_the_point_and_rise_on_retry(jobs):
    made, (small, large, long) = jobs("a,8,2,1000", "b,128,2,1000", "c,128,2,10000")
    assert made.minutes("evolve", long, 1) == pytest.approx(
        10 * made.minutes("evolve", large, 1), rel=0.02
    )
    assert made.minutes("evolve", large, 3) == 4 * made.minutes("evolve", large, 1)
    assert made.megabytes("evolve", large, 1) > 2 * made.megabytes("evolve", small, 1)
    assert made.megabytes("evolve", large, 2) == 2 * made.megabytes("evolve", large, 1)
    assert made.group("evolve", small)
    assert made.group("evolve", large) is None


@pytest.mark.parametrize(
    ("N", "configs", "cores", "threads"),
    [(64, 4, 32, 8), (64, 16, 32, 4), (64, 64, 32, 1), (24, 2, 32, 1), (64, 1, 2, 2)],
)
def test_large_lattices_get_the_spare_cores(jobs, N, configs, cores, threads):
    made, (key,) = jobs(f"a,{N},{configs},1000")
    assert made.threads(key, cores) == threads
