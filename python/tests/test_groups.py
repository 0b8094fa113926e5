"""A model's groups."""

import pickle
from pathlib import Path

import pytest

import tstar

GROUPS = Path(__file__).parents[2] / "tests" / "models" / "groups.toml"


def test_each_group_is_a_whole_model() -> None:
    model = tstar.Model.read(GROUPS)
    assert model.group_by == "region"
    assert list(model.groups) == ["foreign", 'St. "Mary\'s" isle', "2"]
    foreign = model.groups["foreign"]
    assert (model.cost, foreign.cost) == (2, 5)
    assert (foreign.group_by, foreign.groups) == (None, {})
    assert foreign == tstar.Model.read(GROUPS, group="foreign")


def test_groups_survive_pickling() -> None:
    model = tstar.Model.read(GROUPS)
    copy = pickle.loads(pickle.dumps(model))
    assert copy == model
    assert copy.groups["foreign"].cost == 5


def test_a_kept_model_knows_its_groups_names() -> None:
    with pytest.raises(ValueError, match="did you mean `foreign`"):
        tstar.policy(tstar.Model.read(GROUPS), group="foriegn")
