import pickle

from simcore.base.cautions import SEPARATOR, Caution, as_attributes, from_attributes, joined
from simcore.base.record import Record
from simcore.config.load import load_plan
from simcore.config.plan import Plan
from simcore.storage import netcdf

COARSE = Caution("coarse", "the spacing is coarse (m a = 2; too large)", "raise beta")
PLAIN = Caution("plain", "no result: not finished", "")


def parts(cautions):
    return [(each.code, each.text, each.remedy) for each in cautions]


def test_a_cell_has_each_sentence_once():
    cell = joined([COARSE.at("T = 140"), "", PLAIN, PLAIN])
    assert cell == f"at T = 140, {COARSE.text}: raise beta; no result: not finished"


def test_a_cell_splits_into_the_warnings_that_it_was_made_of():
    assert joined([COARSE, PLAIN]).split(SEPARATOR) == [COARSE, PLAIN]


def test_the_parts_survive_a_file_and_a_pickle(tmp_path):
    netcdf.write(tmp_path / "a.nc", "test", Record(attrs=as_attributes([COARSE, PLAIN])))
    stored = from_attributes(netcdf.read(tmp_path / "a.nc", "test").attrs)
    assert parts(stored) == parts(pickle.loads(pickle.dumps(stored))) == parts([COARSE, PLAIN])


def test_a_row_keeps_its_codes_in_the_stored_plan(tmp_path):
    (tmp_path / "points.tsv").write_text("N\tbeta\tx\ty\n8\t4\t0.3\t0.2\n")
    plan = load_plan({"points": str(tmp_path / "points.tsv")})
    (tmp_path / "plan.json").write_text(plan.to_json())
    (point,) = Plan.read(tmp_path / "plan.json").points
    assert [note.code for note in point.notes] == ["coarse_spacing"]
