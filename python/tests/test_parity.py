"""Each function is its command."""

import datetime
import inspect
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import tstar
from tstar import _fields, _types

EXPORT, HISTORY = "examples/inspections.csv", "examples/history.csv"
CLAIM = "examples/claims/matrices/riskier-states.toml"
REPEATING = "examples/repeating.toml"
RISKS = """transitions = { NAI.NAI = 1, VAI.VAI = 1, OAI = { OAI = 0.9, D = 0.1 } }
penalties.D = 50"""

CASES = {
    "solve paper:p1": lambda: tstar.solve(tstar.Model.read("paper:p1")),
    "solve paper:p2 --penalty D=20.5 --no-closure --start V --horizon 9 --near 1%": lambda: (
        tstar.solve(
            tstar.Model.read("paper:p2"),
            penalties={"D": 20.5},
            no_closure=True,
            start="V",
            horizon=9,
            near=Fraction(1, 100),
        )
    ),
    "solve paper:p1 --max-periods 3": lambda: tstar.solve("paper:p1", max_periods=3),
    "robust paper:p2 --within 5%": lambda: tstar.robust("paper:p2", within=0.05),
    "robust paper:p2 --within 1% --period never": lambda: tstar.robust(
        "paper:p2", within="1%", period="never"
    ),
    f"policy {REPEATING}": lambda: tstar.policy(tstar.Model.read(REPEATING)),
    f"policy {REPEATING} --every 24 --gap OAI=6 --cost 2.5 --harm OAI=1 --max-gap 30": lambda: (
        tstar.policy(REPEATING, every=24, gap={"OAI": 6}, cost=2.5, harm={"OAI": 1}, max_gap=30)
    ),
    f"plan {HISTORY} --model {REPEATING} --capacity 8 --as-of 2026-01-15 --runs 50 --seed 2": (
        lambda: tstar.plan(HISTORY, REPEATING, capacity=8, as_of="2026-01-15", runs=50, seed=2)
    ),
    "check policy.json": lambda: tstar.check(tstar.policy(REPEATING).certificate()),
    f"rank {EXPORT} --model paper:p1 --as-of 2026-01-15 --budget 4 --period quarter": lambda: (
        tstar.rank(
            Path(EXPORT), "paper:p1", as_of=datetime.date(2026, 1, 15), budget=4, period="quarter"
        )
    ),
    f"rank {EXPORT} --model paper:p1 --as-of 2026-01-15 --project-area all --exact": lambda: (
        tstar.rank(
            EXPORT, tstar.Model.read("paper:p1"), as_of="2026-01-15", project_area="all", exact=True
        )
    ),
    f"fit {HISTORY} --where Classification=NAI --where Classification=VAI": lambda: tstar.fit(
        HISTORY, where={"Classification": ["NAI", "VAI"]}
    ),
    f"fit {HISTORY} --model risks.toml --resamples 20 --seed 3": lambda: tstar.fit(
        HISTORY, "risks.toml", resamples=20, seed=3, threads=1
    ),
    f"fit {HISTORY} --after --by region --sites examples/sites.csv --resamples 0": lambda: (
        tstar.fit(HISTORY, after=True, by="region", sites="examples/sites.csv", resamples=0)
    ),
    f"backtest {HISTORY} --cut 2023-12-31 --bad VAI --after": lambda: tstar.backtest(
        HISTORY, cut=datetime.date(2023, 12, 31), bad="VAI", after=True
    ),
    "report paper:p2 --horizon 5 -o page.html": lambda: tstar.report(
        "paper:p2", horizon=5, output="page.html"
    ),
    "values paper:p1 --periods 5": lambda: tstar.values("paper:p1", periods=5),
    "values paper:p1 --at 9 --float --method paths": lambda: tstar.values(
        "paper:p1", at=9, float=True, method="paths"
    ),
    "compare paper:p1 --rule 3 --rule 9 --catch 80%": lambda: tstar.compare(
        "paper:p1", rule=[3, 9], catch=0.8
    ),
    "simulate paper:p2 --runs 50 --noise 0.01 --seed 2 --rule 5": lambda: tstar.simulate(
        "paper:p2", runs=50, noise=0.01, seed=2, rule=5
    ),
    "sensitivity paper:p2 --vary D --period 1 --period 2": lambda: tstar.sensitivity(
        "paper:p2", "D", period=range(1, 3)
    ),
    "sensitivity paper:p2 --vary D --vary C --period 8 --highest D=50": lambda: tstar.sensitivity(
        "paper:p2", ["D", "C"], period=8, highest={"D": 50}
    ),
    "export paper:p1 --to prism": lambda: tstar.export("paper:p1", to="prism"),
    "check proof.json --model paper:p1": lambda: tstar.check("proof.json", "paper:p1"),
    "check proof.json --model paper:p2": lambda: tstar.check(
        Path("proof.json").read_text(), tstar.Model.read("paper:p2")
    ),
    "prove paper:p1 -o p1.v": lambda: tstar.prove(tstar.Model.read("paper:p1")),
    "prove proof.json -o p1.v": lambda: tstar.prove(Path("proof.json").read_text()),
    "audit paper:p2 --horizon 6": lambda: tstar.audit("paper:p2", horizon=6),
    f"audit paper:p1 --claim {CLAIM} --horizon 9": lambda: tstar.audit(
        "paper:p1", CLAIM, horizon=9
    ),
    "search theorem-4 --states 2-3 --seed 1": lambda: tstar.search(
        "theorem-4", states=(2, 3), seed=1
    ),
    f"search {CLAIM} --exhaustive --grid 2 --drop only-worsens": lambda: tstar.search(
        CLAIM, exhaustive=True, grid=2, drop="only-worsens"
    ),
    "reproduce": lambda: tstar.reproduce(),
}
MAY_BE_ABSENT = ("near", "regret", "ranges", "regions", "gaps", "gap_after_event", "cost")
MAY_BE_ABSENT += ("capacity", "bound", "name", "attributes", "after", "groups", "groups_differ")
FUNCTIONS = {name: it for name, it in vars(tstar).items() if inspect.isfunction(it)}


def read_every_attribute(value):
    """And check that each is a field of the JSON, unless it is one that the JSON may leave out."""
    if isinstance(value, _fields.Record):
        for name, field in inspect.getmembers(type(value)):
            if isinstance(field, _fields.Field):
                assert name in value._fields or name in MAY_BE_ABSENT
                read_every_attribute(getattr(value, name))
        assert repr(value)
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            read_every_attribute(item)


@pytest.mark.filterwarnings("ignore::tstar.Caution")
@pytest.mark.parametrize("line", CASES)
def test_to_dict_is_the_commands_json(line, command):
    Path("risks.toml").write_text(RISKS)
    tstar.solve("paper:p1", certificate="proof.json")
    tstar.policy(REPEATING, certificate="policy.json")
    answer, (expected, code) = CASES[line](), command(line)
    assert answer.to_dict() == expected
    assert (answer.is_refuted, answer.is_undecided) == (code == 1, code == 3)
    read_every_attribute(answer)


def help_of(*words):
    return subprocess.check_output(["tstar", *words, "-h"], text=True, encoding="utf-8")


def test_every_question_is_a_function_and_is_compared():
    commands = set(re.findall(r"^  ([a-z]+) ", help_of(), re.MULTILINE))
    assert commands - {"init", "completions", "man"} == set(FUNCTIONS)
    assert {line.split()[0] for line in CASES} == set(FUNCTIONS)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_option_is_a_keyword_with_the_same_default(name):
    parameters = dict(inspect.signature(FUNCTIONS[name]).parameters)
    shared = parameters.pop("options", None)
    keywords = set(parameters)
    if shared:
        keywords |= getattr(_types, shared.annotation[len("Unpack[") : -1]).__optional_keys__
    for flag, meaning in re.findall(
        r"^ +(?:-\w, )?--([a-z-]+)(.*(?:\n {8,}\w.*)?)", help_of(name), re.M
    ):
        keyword = "penalties" if flag == "penalty" else flag.replace("-", "_")
        assert keyword in keywords or flag in ("help", "json", "csv", "verbose")
        own = parameters[keyword].default if keyword in parameters else None
        if own is not None and (default := re.search(r"\[default: (\w+)\]", meaning)):
            assert type(own)(default[1]) == own
    assert all(keyword in FUNCTIONS[name].__doc__ for keyword in parameters)


def test_the_stubs_match_the_module():
    done = subprocess.run(
        [sys.executable, "-m", "mypy.stubtest", "tstar._native"], capture_output=True
    )
    assert done.returncode == 0, done.stdout.decode()
