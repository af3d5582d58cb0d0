"""A results folder of release 1.0, whose default step was omelyan2 at 0.2."""

import simcore
from tests.support import Project

POINT = {"N": 4, "v2": 0.28, "configs": 2, "chain_length": 1, "t_therm": 20, "t_gap": 4}


def test_only_rows_that_name_no_step_are_evolved_again_and_the_user_is_told(tmp_path):
    project = Project(tmp_path)
    for beta in (6, 8):
        simcore.measure(project.path(""), **POINT, t_run=100, beta=beta, dt=0.2)
    project.write("name\tbeta\tdt", "open\t6", "named\t8\t0.2")
    told = "evolved again from their kept fields: open\n"
    assert told in project.simcore("plan")
    jobs = project.run()
    assert (jobs["equilibrate"], jobs["evolve"]) == (0, 2)
    assert told in project.output
    assert "give those rows dt 0.2" in project.output
    assert "note:" not in project.simcore("plan")
