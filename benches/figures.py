"""Times tstar beside what a user would run instead, in the same run, and prints the ratios.

    benches/run [JOB]...

A peer is timed without its imports or compilation, and tstar as a whole process. Each time is the
best of several.
"""

import argparse
import csv
import json
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parent.parent
TSTAR = PROJECT / "target" / "dist" / "tstar"
REPEATING = PROJECT / "examples" / "repeating.toml"


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str


@dataclass
class Bench:
    scratch: Path

    def peer(self, *arguments: object, runs: int = 1, script: str = "peers.py") -> dict[str, Any]:
        command = [sys.executable, str(PROJECT / "benches" / script), *map(str, arguments)]
        outputs = [subprocess.check_output(command, text=True) for _ in range(runs)]
        results: list[dict[str, Any]] = [json.loads(out.splitlines()[-1]) for out in outputs]
        return min(results, key=lambda result: result.get("seconds", 0))

    def tstar(self, *arguments: object, runs: int = 7, codes: tuple[int, ...] = (0,)) -> Run:
        return self.timed([TSTAR, *arguments], runs, codes)

    def timed(
        self,
        arguments: list[object],
        runs: int,
        codes: tuple[int, ...] = (0,),
        folder: Path | None = None,
    ) -> Run:
        output = self.scratch / "output"
        times, peak = [], 0
        for _ in range(runs):
            with output.open("w") as sink:
                start = time.perf_counter()
                command = list(map(str, arguments))
                process = subprocess.Popen(
                    command, cwd=folder, stdout=sink, stderr=subprocess.DEVNULL
                )
                _, status, usage = os.wait4(process.pid, 0)
                times.append(time.perf_counter() - start)
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode not in codes:
                sys.exit(f"{command} exited with {process.returncode}")
            peak = max(peak, usage.ru_maxrss)
        small = output.stat().st_size < 1 << 22
        return Run(min(times), peak / 1024, output.read_text() if small else "")


def show(job: str, ours: Run, peer: float | None = None) -> None:
    beside = f"peer {peer * 1000:8.1f} ms  ratio {peer / ours.seconds:6.1f}" if peer else ""
    print(f"{job:<50} {ours.seconds * 1000:8.1f} ms {ours.megabytes:6.0f} MB  {beside}", flush=True)


def cargo_bench(name: str, *files: Path) -> list[dict[str, Any]]:
    command = ["cargo", "bench", "--quiet", "--profile", "dist", "--bench", name]
    command += ["--", *map(str, files)]
    output = subprocess.check_output(command, cwd=PROJECT, text=True)
    return [json.loads(line) for line in output.splitlines()]


def value(bench: Bench) -> None:
    for job, way, period in (
        ("value", "walking", 10_000),
        ("power", "squaring", 10_000),
        ("power", "squaring", 100_000),
    ):
        peer = bench.peer(job, period)
        ours = bench.tstar("values", "paper:p1", "--no-closure", "--at", period, "--json")
        assert json.loads(ours.output)["values"] == [peer["value"]]
        show(f"V({period}), beside GMP {way}", ours, peer["seconds"])


def solve(bench: Bench) -> None:
    prism = bench.scratch / "p1.prism"
    prism.write_text(bench.tstar("export", "paper:p1", "--to", "prism", runs=1).output)
    peer = bench.peer("storm", prism, runs=3)
    ours = bench.tstar("solve", "paper:p1", "--json")
    exact = Fraction(json.loads(ours.output)["value"])
    assert Fraction(peer["lower"]) <= exact <= Fraction(peer["upper"])
    show("solve p1, beside Storm", ours, peer["seconds"])
    certificate = bench.scratch / "p1.json"
    proving = bench.tstar("solve", "paper:p1", "--certificate", certificate)
    checking = bench.tstar("check", certificate)
    checking.seconds += proving.seconds
    show("certify and check p1, beside Storm", checking, peer["seconds"])


def fifty_states(bench: Bench) -> None:
    """Dense rows of counts: every state can move to every later one, or to any with recovery."""
    draw = random.Random(1)
    for recovery in (False, True):
        lines = ["[transitions]"]
        for state in range(50):
            counts = {f"S{to}": draw.randint(1, 20) for to in range(0 if recovery else state, 50)}
            counts[f"S{min(state + 1, 49)}"] = 2000
            counts |= {f"S{state}": draw.randint(15_000, 20_000), "D": 1 + state * state // 4}
            total = sum(counts.values())
            row = {to: count * 10**6 // total for to, count in counts.items()}
            row[f"S{state}"] += 10**6 - sum(row.values())
            lines.append(f"S{state} = {{ {', '.join(f'{to} = {n}e-6' for to, n in row.items())} }}")
        model = bench.scratch / "fifty.toml"
        model.write_text("\n".join([*lines, "[penalties]", "D = 100"]))
        ours = bench.tstar("solve", model, "--json", runs=3)
        period = json.loads(ours.output)["period"]
        show(f"50 states, {'with' if recovery else 'no'} recovery (period {period})", ours)


def long_numbers(bench: Bench) -> None:
    """Recovery, sixteen-digit chances, long gaps and many states."""
    cases = PROJECT / "tests" / "solver"
    for command, model in (
        ("solve", "horizon-rising"),
        ("solve", "compare-slow"),
        ("compare", "compare-slow"),
        ("audit", "audit-slow"),
        ("solve", "far-states"),
    ):
        show(f"{command} {model}.toml", bench.tstar(command, cases / f"{model}.toml", runs=3))
    gaps = bench.scratch / "gaps.csv"
    gaps.write_text("facility,state,elapsed\n" + "".join(f"{n},N,{n}\n" for n in range(10_000)))
    for table, source in (
        (cases / "rank-slow.csv", cases / "rank-slow.toml"),
        (cases / "rank-refused.csv", cases / "rank-refused.toml"),
        (cases / "slow-500-sites-200-states.csv", cases / "slow-200-states.toml"),
        (gaps, Path("paper:p1")),
    ):
        show(f"rank {table.name}", bench.tstar("rank", table, "--model", source, "--csv", runs=3))


def fleets(bench: Bench) -> dict[str, Path]:
    """A million facilities, with their two columns of text plain, and quoted."""
    files = {}
    for way, quotes in (("plain", "necessary"), ("quoted", "non_numeric")):
        files[way] = bench.scratch / f"{way}.csv"
        bench.peer("fleet", files[way], 1_000_000, quotes)
    return files


def rank(bench: Bench) -> None:
    files, kernels = fleets(bench), []
    options = ("--model", "paper:p1", "--no-closure", "--csv")
    for way, fleet in files.items():
        # They take turns, so that a slow spell of the machine falls on both.
        peers, ours = [], []
        for _ in range(4):
            peers.append(bench.peer("rank", fleet, bench.scratch / "ranked.csv"))
            ours.append(bench.tstar("rank", fleet, *options, runs=3))
        best = min(ours, key=lambda run: run.seconds)
        show(
            f"rank a million, {way}, beside polars and numba",
            best,
            min(p["seconds"] for p in peers),
        )
        kernels += [peer["kernel"] for peer in peers]
    show("the same on one thread", bench.tstar("rank", fleet, *options, "--threads", 1, runs=3))
    workbook = ("-o", bench.scratch / "schedule.xlsx")
    show("the same to a workbook", bench.tstar("rank", fleet, *options[:3], *workbook, runs=1))
    for timed in cargo_bench("kernel", files["plain"]):
        job = "kernel, {instructions}, {threads} threads, {fallbacks} fell back".format(**timed)
        show(job, Run(timed["seconds"], 0, ""), min(kernels))


def python(bench: Bench) -> None:
    """The package: `solve` beside Storm, and `rank` on a frame beside the command on its file."""
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", PROJECT], check=True)
    prism = bench.scratch / "p1.prism"
    prism.write_text(bench.tstar("export", "paper:p1", "--to", "prism", runs=1).output)
    storm, ours = bench.peer("storm", prism, runs=3), bench.peer("solve", script="package.py")
    assert Fraction(storm["lower"]) <= Fraction(ours["value"]) <= Fraction(storm["upper"])
    show("tstar.solve on p1, beside Storm", Run(ours["seconds"], 0, ""), storm["seconds"])

    fleet, frames, files = bench.scratch / "fleet.csv", [], []
    bench.peer("fleet", fleet, 1_000_000)
    for _ in range(4):
        frames.append(bench.peer("rank", fleet, script="package.py"))
        run = bench.tstar("rank", fleet, "--model", "paper:p1", "--no-closure", "--csv", runs=3)
        files.append(run.seconds)
    with (bench.scratch / "output").open() as printed, Path(f"{fleet}.ranked").open() as made:
        for theirs, own in zip(csv.DictReader(printed), csv.DictReader(made), strict=True):
            assert (theirs["facility"], theirs["due_in"]) == (
                own["facility"],
                own["due_in"] or "never",
            )
    for job, key in (("tstar.rank on a million", "seconds"), ("with to_polars", "to_polars")):
        best = Run(min(timed[key] for timed in frames), 0, "")
        show(f"{job}, beside the command", best, min(files))
    for job, seconds in bench.peer("pandas", fleet, script="package.py").items():
        show(job, Run(seconds, 0, ""))


def parts(bench: Bench) -> None:
    """Our own splitting of text into cells, beside the usual crate."""
    for timed in cargo_bench("parts", *fleets(bench).values()):
        show(timed["job"], Run(timed["ours"], 0, ""), timed["theirs"])


def rank_ten_million(bench: Bench) -> None:
    fleet = bench.scratch / "fleet.csv"
    bench.peer("fleet", fleet, 10_000_000)
    command = ("rank", fleet, "--model", "paper:p1", "--no-closure", "--csv")
    show("rank ten million", bench.tstar(*command, runs=2))


def rank_exports(bench: Bench) -> None:
    """Made-up rows in the FDA's layout: its catalogue of drug sites, and a whole export."""
    draw = random.Random(1)
    header = (PROJECT / "examples" / "inspections.csv").read_text().splitlines()[0]
    classes = ["No Action Indicated (NAI)", "Voluntary Action Indicated (VAI)", "OAI"]
    for rows, sites in ((5000, 5000), (340_000, 120_000)):
        export = bench.scratch / "export.csv"
        with export.open("w") as file:
            print(f"{header},City,Zip,Country/Area,Fiscal Year,Product Type", file=file)
            for site in (row % sites for row in range(rows)):
                date = (
                    f"{draw.randint(1, 12):02}/{draw.randint(1, 28):02}/{draw.randint(2009, 2025)}"
                )
                found = f"{date},{draw.choice(classes)},Drug Quality Assurance"
                place = "Springfield,45501,United States,2025,Drugs"
                print(f'{site:010},"Example Site {site}, Inc.",Ohio,{found},{place}', file=file)
        command = ("rank", export, "--model", "paper:p1", "--as-of", "2026-01-01", "--csv")
        for period in ("month", "day"):
            ours = bench.tstar(*command, "--period", period, runs=3)
            show(f"rank {sites} sites from {rows} rows, by the {period}", ours)


def fit(bench: Bench) -> None:
    """It has a peer only if R's msm is installed: Debian's r-cran-msm."""
    options = ("--penalty", "D=14", "--penalty", "C=5", "--json")
    for sites in (20_000, 200_000):
        visits = bench.scratch / "visits.csv"
        bench.peer("history", visits, sites)
        ours = bench.tstar("fit", visits, *options, "--resamples", 0)
        if sites == 20_000 and shutil.which("Rscript"):
            peer = bench.peer("msm", visits, runs=2)
            stay = json.loads(ours.output)["transitions"]["N"]["N"]["estimate"]
            assert peer["converged"] and abs(peer["stay"] - stay) < 0.01
            show(f"fit {sites} histories, beside msm", ours, peer["seconds"])
        else:
            show(f"fit {sites} histories", ours)
        show("the same with 1,000 resamples", bench.tstar("fit", visits, *options, runs=3))


def groups(bench: Bench) -> None:
    """Its peer is msm too. The real records are timed if TSTAR_DATA names the published data."""
    visits = bench.scratch / "visits.csv"
    bench.peer("history", visits, 5000, 4)
    options = ("--penalty", "D=14", "--penalty", "C=5", "--resamples", 0, "--json")
    ours = bench.tstar("fit", visits, "--by", "group", *options)
    peer = bench.peer("msm", visits) if shutil.which("Rscript") else None
    if peer:
        stay = json.loads(ours.output)["groups"]["G0"]["transitions"]["N"]["N"]["estimate"]
        assert peer["converged"] and abs(peer["stay"] - stay) < 0.02
    show("fit 5000 histories in four groups", ours, peer["seconds"] if peer else None)
    if "TSTAR_DATA" in os.environ:
        real = Path(os.environ["TSTAR_DATA"]) / "histories" / "nyc_restaurants.csv"
        by_borough = (real, "--states", "A,B,C", "--after", "--by", "borough", "--resamples", 0)
        show("fit New York's restaurants by borough", bench.tstar("fit", *by_borough))
        show("their backtest", bench.tstar("backtest", *by_borough, "--cut", "2014-12-01"))


def large_fits(bench: Bench) -> None:
    """The most states, and random counts at many gaps, whose likelihood is nearly flat."""
    draw = random.Random(1)
    gaps = bench.scratch / "10000-gaps.csv"
    rows = (
        f"{draw.choice('ABC')},{draw.choice('ABCD')},{gap},{draw.randint(1, 5)}\n"
        for gap in range(1, 10_001)
    )
    gaps.write_text("from,to,gap,count\n" + "".join(rows))
    for history in (PROJECT / "tests" / "solver" / "25-states.csv", gaps):
        show(f"fit {history.name}", bench.tstar("fit", history, "--penalty", "D=100", runs=1))


def robust(bench: Bench) -> None:
    """There is no peer: we know of no other tool that gives a period of least regret."""
    draw, states, lines = random.Random(1), range(20), ["horizon = 120", "[transitions]"]
    for state in states:
        row = {f"S{to}": draw.randint(100, 2000) for to in states}
        row |= {f"S{min(state + 1, 19)}": 250_000, "D": 500 + 400 * state * state}
        row[f"S{state}"] += 10**6 - sum(row.values())
        lines.append(f"S{state} = {{ {', '.join(f'{to} = {n}e-6' for to, n in row.items())} }}")
    dense, certificate = bench.scratch / "dense.toml", bench.scratch / "regret.json"
    dense.write_text("\n".join([*lines, "[penalties]", "D = 20"]))
    for name, model in (("p1", "paper:p1"), ("20 dense states", dense)):
        ours = bench.tstar(
            "robust", model, "--within", "5%", "--certificate", certificate, "--json"
        )
        ours.seconds += bench.tstar("check", certificate).seconds
        show(f"robust and check, {name} (period {json.loads(ours.output)['period']})", ours)


def slowly_degrading(states: int, horizon: int) -> str:
    """Every move can happen, with a four-digit chance, and V rises to the horizon."""
    draw, lines = random.Random(1), [f"horizon = {horizon}", "[transitions]"]
    for state in range(states):
        row = {f"S{to}": draw.randint(11, 99) for to in range(states)} | {"D": 3 + 10 * state}
        row[f"S{state}"] += 10**4 - sum(row.values())
        lines.append(f"S{state} = {{ {', '.join(f'{to} = {n}e-4' for to, n in row.items())} }}")
    return "\n".join([*lines, "[penalties]", "D = 14"])


def coq(bench: Bench) -> None:
    """We know of no other verified checker of these claims, so the peer is our unverified one."""
    if not shutil.which("coqc"):
        print("coq: skipped, since there is no coqc")
        return
    models: dict[str, object] = {"p1": "paper:p1"}
    for states in (3, 5):
        file = bench.scratch / f"slow-{states}.toml"
        file.write_text(slowly_degrading(states, 1000))
        models[f"{states} states, 1,000 periods"] = file
    certificate, theorem = bench.scratch / "answer.json", bench.scratch / "answer.v"
    for name, model in models.items():
        bench.tstar("solve", model, "--certificate", certificate, runs=1)
        bench.tstar("prove", certificate, "-o", theorem, runs=1)
        ours = bench.timed(["coqc", theorem], runs=1, folder=bench.scratch)
        if ours.output != "Closed under the global context\n":
            sys.exit(f"coqc printed {ours.output}")
        show(f"coqc, {name}", ours, bench.tstar("check", certificate).seconds)


def five_searches(bench: Bench, *arguments: object) -> str:
    runs = [
        bench.tstar("search", *arguments, "--seed", seed, "--json", runs=1, codes=(0, 1))
        for seed in range(5)
    ]
    results = [json.loads(run.output) for run in runs]
    found = sum(result["found"] for result in results)
    cases = statistics.median(result["cases"] for result in results)
    seconds = statistics.median(run.seconds for run in runs)
    return f"{found} of 5, medians {cases:6} cases {seconds:5.2f} s"


def aim(bench: Bench) -> None:
    """False claims. A blind case is far cheaper, so blind sampling gets ten times as many."""
    for claim in sorted((PROJECT / "benches" / "claims").glob("*.toml")):
        aimed = five_searches(bench, claim)
        blind = five_searches(bench, claim, "--blind", "--cases", 100_000)
        print(f"{claim.stem:<24} aimed {aimed}   blind {blind}", flush=True)


def claims(bench: Bench) -> None:
    paper = PROJECT / "examples" / "claims" / "paper"
    printed = ("search", paper / "theorem-4.toml")
    for horizon in (3, 4):
        peer = bench.peer("z3", horizon)
        sizes = ("--states", 2, "--events", 1, "--horizon", horizon)
        ours = bench.tstar(*printed, *sizes, codes=(1,))
        show(f"Theorem 4 at horizon {horizon}, beside Z3 ({peer['answer']})", ours, peer["seconds"])
    seeds = [bench.tstar(*printed, "--seed", seed, runs=1, codes=(1,)) for seed in range(20)]
    show("Theorem 4, the slowest of 20 seeds", max(seeds, key=lambda run: run.seconds))
    corrected = paper / "theorem-4-corrected.toml"
    for options in (("--cases", 110_000), ("--exhaustive",)):
        ours = bench.tstar("search", corrected, *options, "--json", runs=1)
        result = json.loads(ours.output)
        show(f"its correction, {result['eligible']} eligible of {result['cases']}", ours)


def twenty_dense_states(seed: int) -> str:
    """Every state can move to every other, and a visit mends each in part. Gaps have no limit."""
    draw = random.Random(seed)

    def row(counts: dict[str, int], rest: str) -> str:
        chances = {to: count * 10**6 // sum(counts.values()) for to, count in counts.items()}
        chances[rest] += 10**6 - sum(chances.values())
        return "{ " + ", ".join(f"{to} = {n}e-6" for to, n in chances.items()) + " }"

    moves, after = [], []
    for state in range(20):
        own = f"S{state}"
        counts = {f"S{to}": draw.randint(1, 20) for to in range(20)}
        counts[f"S{min(state + 1, 19)}"] = 2000
        counts |= {own: draw.randint(15_000, 20_000), "D": 1 + 2 * state * state}
        moves.append(f"{own} = {row(counts, own)}")
        mended = {f"S{to}": draw.randint(1, 20) for to in range(state + 1)}
        after.append(f"after.{own} = {row(mended, own)}")
    costs = ["[penalties]", "D = 100", "[inspection]", "cost = 5"]
    return "\n".join(["[transitions]", *moves, *costs, *after])


def policy(bench: Bench) -> None:
    peer = bench.peer("storm", REPEATING, script="repeating.py")
    ours = bench.tstar("policy", REPEATING, "--json")
    assert json.loads(ours.output)["cost"] == peer["cost"]
    show("policy, beside Storm's exact engine", ours, peer["seconds"])
    model = bench.scratch / "twenty.toml"
    for seed in range(3):
        model.write_text(twenty_dense_states(seed))
        ours = bench.tstar("policy", model, "--json", runs=3)
        longest = max(json.loads(ours.output)["gaps"].values())
        show(f"policy, 20 dense states (gaps up to {longest})", ours)


def plan(bench: Bench) -> None:
    sites = bench.scratch / "sites.csv"
    options = (sites, "--model", REPEATING, "--json", "--capacity")
    bench.peer("sites", sites, 5000, 200, script="repeating.py")
    peer = bench.peer("highs", REPEATING, sites, 200, runs=3, script="repeating.py")
    ours = bench.tstar("plan", *options, 200, "--runs", 0)
    shortfall = 1 - Fraction(json.loads(ours.output)["bound"]) / Fraction(peer["bound"])
    assert -1e-9 <= shortfall <= 1e-6
    show("plan --runs 0, 5,000 of 200 kinds, beside HiGHS", ours, peer["seconds"])
    for count, kinds in ((5000, 5000), (10_000, 20), (100_000, 20)):
        bench.peer("sites", sites, count, kinds, script="repeating.py")
        ours = bench.tstar("plan", *options, count // 25, runs=3)
        show(f"plan, {count:,} facilities of {kinds:,} kinds", ours)


def simulate(bench: Bench) -> None:
    peer = bench.peer("simulate", 10_000_000)
    ours = bench.tstar("simulate", "paper:p1", "--runs", 10_000_000, "--json")
    assert abs(json.loads(ours.output)["end_time"]["mean"] - peer["mean_end_time"]) < 0.03
    show("simulate ten million runs, beside numpy", ours, peer["seconds"])
    show("reproduce", bench.tstar("reproduce", runs=1))


JOBS: dict[str, Callable[[Bench], None]] = {
    job.__name__: job
    for job in (
        value,
        solve,
        fifty_states,
        long_numbers,
        rank,
        python,
        parts,
        rank_ten_million,
        rank_exports,
        policy,
        plan,
        fit,
        groups,
        large_fits,
        robust,
        coq,
        aim,
        claims,
        simulate,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"any of {', '.join(JOBS)}")
    arguments = parser.parse_args()
    if unknown := set(arguments.jobs) - set(JOBS):
        parser.error(f"unknown jobs: {', '.join(unknown)}")
    subprocess.run(["cargo", "build", "--quiet", "--profile", "dist"], cwd=PROJECT, check=True)
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.jobs or JOBS:
            JOBS[name](Bench(Path(scratch)))


if __name__ == "__main__":
    main()
