import pytest

from tests.support import TABLE, Project


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """Read it, or run a copy."""
    project = Project(tmp_path_factory.mktemp("finished"))
    project.write(*TABLE)
    project.jobs = project.run()
    return project


@pytest.fixture
def project(finished, tmp_path):
    return finished.copy(tmp_path)
