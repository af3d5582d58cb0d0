"""Every command of releases 1.0 and 1.1 still takes all its arguments and flags."""

import pytest

from simcore.cli.main import parser
from tests.support import DATA

LINES = (DATA / "released-commands.txt").read_text().splitlines()
COMMANDS = dict.fromkeys(line for line in LINES if not line.startswith("#"))


@pytest.fixture(scope="module")
def commands():
    return parser()


@pytest.mark.parametrize("line", COMMANDS, ids=lambda line: line.split()[0])
def test_a_released_command_is_accepted(commands, line):
    _, unknown = commands.parse_known_args(line.split())
    assert unknown == []
