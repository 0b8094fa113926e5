"""What a model says of visits that repeat."""

import pickle
from fractions import Fraction

import pandas as pd
import polars as pl
import pytest

import tstar

MOVES = {
    "NAI": {"NAI": 0.954723, "VAI": 0.045277},
    "VAI": {"NAI": 0.013468, "VAI": 0.953478, "OAI": 0.023054, "failure": 0.01},
    "OAI": {"VAI": 0.018098, "OAI": 0.931902, "failure": 0.05},
}
PENALTIES = {"failure": 100}
AFTER = {"VAI": {"NAI": 0.5, "VAI": 0.5}, "OAI": {"NAI": 0.2, "VAI": 0.5, "OAI": 0.3}}
AFTER_FRAME = pd.DataFrame.from_dict(AFTER, orient="index")
WEAR = {"good": {"good": 0.9, "worn": 0.1}, "worn": {"worn": 1}}


@pytest.fixture
def repeating(project):
    return tstar.Model.read(project / "tests/models/repeating.toml")


@pytest.mark.parametrize("moves", [MOVES, pd.DataFrame.from_dict(MOVES, orient="index")])
@pytest.mark.parametrize(
    "after",
    [
        AFTER,
        AFTER_FRAME,
        AFTER_FRAME.astype("float32"),
        AFTER_FRAME.rename_axis("found"),
        AFTER_FRAME.rename_axis("found").reset_index(),
        pl.DataFrame([{"found": state} | row for state, row in AFTER.items()]),
        pl.DataFrame([{"found": state} | row for state, row in AFTER.items()])
        .cast({"NAI": pl.Float32})
        .lazy(),
    ],
)
def test_keywords_give_the_files_model(moves, after, repeating):
    model = tstar.Model(moves, PENALTIES, cost=2, after=after, min_gap=3, max_gap=60)
    assert model.transitions == repeating.transitions
    assert (model.cost, model.min_gap, model.max_gap) == (2, 3, 60)
    assert model.after == repeating.after


def test_the_keys_are_attributes_and_are_pickled(project):
    model = tstar.Model.read(
        project / "tests/models/repeating.toml", harm={"OAI": "1/3"}, cost=0.1, max_gap=12
    )
    for copy in (model, pickle.loads(pickle.dumps(model))):
        assert copy.harm == {"NAI": 0, "VAI": 0, "OAI": Fraction(1, 3)}
        assert (copy.cost, copy.min_gap, copy.max_gap) == (Fraction(1, 10), 3, 12)
        assert copy.after["NAI"] == {"NAI": 1, "VAI": 0, "OAI": 0}
        assert copy.after["VAI"] == {"NAI": 0.5, "VAI": 0.5, "OAI": 0}
    plain = tstar.Model.read("paper:p1")
    assert (plain.cost, plain.min_gap, plain.max_gap) == (0, 1, None)
    assert plain != tstar.Model.read("paper:p1", min_gap=2)


@pytest.mark.parametrize("moves", [WEAR, pd.DataFrame.from_dict(WEAR, orient="index")])
def test_with_harm_a_model_needs_no_events(moves):
    closure = {"penalty": 1, "closure": {"worn": 0.5}}
    model = tstar.Model(moves, harm=pd.Series({"worn": 3}), cost=1, inspection=closure)
    assert (model.events, model.harm, model.cost) == ([], {"good": 0, "worn": 3}, 1)
    assert "closure" in model.to_toml()


def test_each_answer_on_one_inspection_cautions_anew(repeating):
    for _ in range(2):
        with pytest.warns(tstar.Caution, match="leaves out the model's `cost`") as told:
            answer = tstar.solve(repeating)
        assert [it.category for it in told].count(tstar.Caution) == 1
        assert len(answer.to_dict()["warnings"]) == 1
    with pytest.warns(tstar.Caution, match="leaves out the model's `harm` and `min_gap`"):
        tstar.solve("paper:p1", harm={"O": 1}, min_gap=2)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"after": {"OAI": {"NAI": 0.9}}}, tstar.InputError, "sums to 0.9"),
        ({"after": {"OAI": {"failure": 1}}}, tstar.InputError, "which is an event"),
        ({"after": pd.concat([AFTER_FRAME] * 2)}, tstar.InputError, "have one name"),
        ({"min_gap": 4, "max_gap": 3}, tstar.InputError, "above the `max_gap`"),
        ({"harm": {"oai": 1}}, tstar.InputError, "`harm` names `oai`"),
        ({"harm": 1}, TypeError, "harm"),
        ({"cost": 1, "inspection": {"cost": 2}}, TypeError, "given twice"),
    ],
)
def test_faults_are_named(keywords, error, message):
    with pytest.raises(error, match=message):
        tstar.Model(MOVES, PENALTIES, **keywords)
