"""Programs written against releases 1.0 and 1.1 find every name that those defined."""

from importlib import import_module

import pytest

from tests.support import DATA


def test_every_released_name_is_found():
    lost = []
    for line in (DATA / "released-names.txt").read_text().splitlines():
        module, *names = line.split()
        found = import_module(module)
        lost += [f"{module}.{name}" for name in names if not hasattr(found, name)]
    assert lost == []


def test_an_old_name_is_the_new_object_and_an_unknown_one_is_refused():
    new = import_module("simcore.theory.epochs")
    assert import_module("simcore.theory.history").Couplings is new.Theory
    assert import_module("simcore.pipeline.stage") is import_module("simcore.tasks.stage")
    with pytest.raises(AttributeError, match="nothing"):
        _ = import_module("simcore.settings").nothing
