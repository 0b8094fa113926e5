"""Models from Python's own values, and answers in them."""

import math
import pickle
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest

import tstar

P1 = {
    "N": {"N": 0.9125, "V": 0.0875},
    "V": {"V": 0.825, "O": 0.1125, "D": 0.045, "C": 0.0175},
    "O": {"O": 0.75, "D": 0.175, "C": 0.075},
}
PENALTIES = {"D": 14, "C": 5}
CLOSURE = {"penalty": 1, "closure": {"N": 0, "V": 0.3, "O": 1}}
MOVES = [(state, to, chance) for state, row in P1.items() for to, chance in row.items()]
LONG = pd.DataFrame(MOVES, columns=["from", "to", "probability"])
SITE = {"facility": ["a"], "state": ["N"], "elapsed": [0]}
WIDE = pd.DataFrame.from_dict(P1, orient="index")


@pytest.mark.parametrize(
    "transitions",
    [
        P1,
        WIDE,
        WIDE.astype("float32"),
        WIDE.astype("Float32"),
        WIDE.rename_axis("from").reset_index(),
        WIDE.rename_axis("from").reset_index().set_index("from", drop=False),
        WIDE.reset_index(drop=True),
        LONG,
        WIDE.stack().dropna().reset_index(),
        LONG.set_index(["from", "to"]),
        LONG.pivot(index="from", columns="to"),
        pl.DataFrame(MOVES, ["from", "to", "probability"], orient="row"),
        pl.DataFrame([{"from": state} | row for state, row in P1.items()]).cast(
            {"N": pl.Float32, "from": pl.Categorical, "D": pl.Decimal(9, 4)}
        ),
    ],
)
def test_the_papers_model_in_any_form_has_the_papers_periods(transitions):
    model = tstar.Model(transitions, PENALTIES, inspection=CLOSURE)
    assert model.transitions == tstar.Model.read("paper:p1").transitions
    assert (tstar.solve(model, no_closure=True).period, tstar.solve(model).period) == (27, 31)


@pytest.mark.parametrize("rows", [list, np.array, pd.DataFrame])
def test_rows_without_names_are_numbered(rows):
    first = 0 if rows is pd.DataFrame else 1
    model = tstar.Model(rows([[0.9, 0.1], [0, 1]]), {first + 1: 20})
    assert model.transitions == {
        str(first): {str(first): Fraction(9, 10), str(first + 1): Fraction(1, 10)}
    }


@pytest.mark.parametrize(
    "tenth", [0.1, "0.1", "10%", "1/10", Fraction(1, 10), Decimal("1E-1"), np.float32(0.1)]
)
def test_a_number_means_what_is_typed(tenth):
    model = tstar.Model({"up": {"up": 0.9, "down": tenth}}, {"down": tenth})
    assert model.transitions["up"]["down"] == model.penalties["down"] == Fraction(1, 10)
    # One wait earns 1, loses a tenth of the penalty, and else leaves an inspection worth 1.
    assert tstar.values(model, at=2).values == [1 - Fraction(1, 100) + Fraction(9, 10)]


def test_awkward_names_stay_names():
    names = ['a "b" \\', "--json", "é.😀 = [x]", "-"]
    model = tstar.Model({name: {"-x": 1} for name in names}, {"-x": 1}, start="--json")
    assert model.states == names
    assert tstar.solve(model, start="-", penalties={"-x": 3}).score == -3


def test_never_and_a_value_without_bound():
    answer = tstar.solve(tstar.Model({"up": {"up": 1}}))
    assert (answer.period, answer.value) == ("never", math.inf)


def test_a_value_of_many_thousand_digits_is_a_fraction():
    stay = Fraction(987_654_321, 10**9 + 7)
    model = tstar.Model({"up": {"up": stay, "down": 1 - stay}}, {"down": 0}, horizon=2000)
    assert tstar.solve(model).value == (1 - stay**2000) / (1 - stay)


def test_a_certificate_is_true_only_if_it_is_valid():
    certificate = tstar.solve("paper:p1").certificate()
    assert tstar.check(certificate).model == tstar.Model.read("paper:p1")
    assert tstar.check(certificate) and not tstar.check(certificate.replace(": 31", ": 30", 1))
    with pytest.raises(tstar.WorkLimitError):
        tstar.solve("paper:p1", max_periods=3).certificate()
    with pytest.raises(TypeError, match="is_refuted"):
        bool(tstar.search("theorem-4"))


def test_intervals_and_a_mixed_start_reach_the_model():
    extra = dict(start={"N": 0.5, "V": "1/2"}, intervals={"penalties": {"D": (12, 18)}})
    for transitions in (P1, WIDE):
        text = tstar.Model(transitions, PENALTIES, **extra).to_toml()
        assert "[start]\nN = 0.5\nV = 0.5" in text and "penalties.D = [12, 18]" in text


def test_a_model_of_counts_keeps_its_units_through_options_and_pickling():
    counts = tstar.Model({"N": {"N": 90, "D": 10}}, {"D": 4}, normalize=True)
    site = {"facility": ["a"], "state": ["N"], "elapsed": [0], "transitions.N.D": [30]}
    for model in (counts, pickle.loads(pickle.dumps(counts))):
        # The facility's chance of D is 30 in 120, and the event costs 7 and the period's 1.
        [row] = tstar.rank(site, model, normalize=True, penalties={"D": 7})
        assert row.score == 1 - 8 / 4


def test_notes_are_warnings_at_the_users_line_and_are_told_once():
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        tstar.solve(tstar.Model.read("paper:p1"))
        tstar.Model(WIDE.iloc[::-1], PENALTIES)
        tstar.Model(WIDE.iloc[::-1], PENALTIES, start={"N": 1})
    assert [(it.category, it.filename) for it in told] == [
        (tstar.Note, __file__),
        (tstar.Caution, __file__),
    ]
    assert "not an estimate" in str(told[0].message) and "`start` names" in str(told[1].message)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: tstar.Model({"N": {"N": 9, "D": 2}}, {"D": 1}),
            "^the model: .*`N`.*\nhelp: .*normalize=True",
        ),
        (lambda: tstar.Model({"N": {"N": math.nan}}), "is not a number"),
        (lambda: tstar.Model({"N": {"N": Fraction(1, 10**5000)}}), "thousands of digits"),
        (lambda: tstar.Model(pd.DataFrame([[0.9, 0.1], [0, 1]], columns=[1, 2])), "only count"),
        (lambda: tstar.rank(SITE, "paper:p1", as_of="07/01/2026"), "such as 2026-03-19"),
        (lambda: tstar.Model({}), "has no states"),
        (lambda: tstar.Model(WIDE, {"D": 1}), 'pass penalties={"C": X}'),
        (lambda: tstar.Model.read("absent.toml"), "^absent.toml: "),
        (lambda: tstar.solve("paper:p1", near=5), "^invalid value '5' for 'near': .* write 5%$"),
        (lambda: tstar.solve("paper:p1", horizon=-1), "for 'horizon': it must be a whole number"),
        (lambda: tstar.simulate("paper:p1", threads=0), "for 'threads'"),
        (lambda: tstar.check("{}"), "^the certificate: is not a certificate"),
        (lambda: tstar.search(tstar.Claim("for t: scor(t) > 0")), "did you mean `score`"),
    ],
)
def test_bad_input_is_a_value_error_in_pythons_words(call, message):
    with pytest.raises(tstar.InputError, match=message) as raised:
        call()
    assert isinstance(raised.value, ValueError) and " --" not in str(raised.value)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tstar.solve("paper:p1", penalty={"D": 1}), "did you mean 'penalties'"),
        (lambda: tstar.solve("paper:p1", penalties=14), "`penalties` must be a dict"),
        (lambda: tstar.solve("paper:p1", no_closure="no"), "must be True or False"),
        (lambda: tstar.solve("paper:p1", certificate=True), "not True or False"),
        (lambda: tstar.values("paper:p1", at=[3, 4]), "`at` must be one value"),
        (lambda: tstar.solve(P1), "expected a Model"),
        (lambda: tstar.Model("paper:p1"), "use Model.read"),
        (lambda: tstar.Model({("N", "N"): 1}), "needs a dict of chances"),
        (lambda: tstar.rank(pd.DataFrame(SITE).to_dict(), "paper:p1"), "must be a list"),
        (lambda: tstar.audit("paper:p1", "for t: score(t) > 0"), "use tstar.Claim"),
        (lambda: tstar.Claim("1 > 0", ["no-recovery"]), "must name each assumption"),
    ],
)
def test_a_wrong_keyword_or_type_is_a_type_error(call, message):
    with pytest.raises(TypeError, match=message):
        call()


def test_keywords_take_the_values_that_a_notebook_has():
    answer = tstar.simulate("paper:p1", runs=1e1, rule=pd.Series([3, 6]), noise=Fraction(1, 100))
    assert [answer.to_dict()[key] for key in ("runs", "noise")] == [10, 0.01]
    assert [rule.period for rule in answer.rules[3:5]] == [3, 6]


def test_a_notebook_shows_a_sentence_and_a_figure_in_which_names_are_text():
    page = tstar.solve("paper:p1")._repr_html_()
    assert page.startswith("<p>Inspect in period 31.") and "<svg" in page and "estimate" in page
    site = {"facility": ["<i>"], "state": ["N"], "elapsed": [0]}
    page = tstar.rank(site, "paper:p1")._repr_html_()
    assert "<svg" in page and "&lt;i&gt;" in page and "<i>" not in page


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("kind", [np.array, np.matrix, np.ma.array, np.float32])
def test_an_array_is_read_by_its_values_however_it_prints(kind):
    rows = [[0.986, 0.014, 0], [0, 0.896, 0.104]]
    with np.printoptions(precision=2, legacy="1.13"):
        model = tstar.Model(kind(rows), penalties={"3": 100})
    assert model.transitions["1"]["2"] == Fraction(14, 1000)
    assert tstar.solve(model).period == 13


def test_a_fits_warnings_are_repeated_by_every_answer_about_its_model():
    counts = {"from": ["up", "up"], "to": ["up", "D"], "gap": [1, 1], "count": [75, 25]}
    with pytest.warns(tstar.Caution, match="no end of follow-up"):
        model = tstar.fit(counts, penalties={"D": 14}, resamples=0).model
    for kept in (model, pickle.loads(pickle.dumps(model))):
        with pytest.warns(tstar.Caution, match="when this model was fitted"):
            answer = tstar.solve(kept)
        [warning] = answer.to_dict()["warnings"]
        assert kept.warnings[0] in warning and "no end of follow-up" in answer._repr_html_()
