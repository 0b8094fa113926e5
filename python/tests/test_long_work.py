"""Threads, Ctrl-C, forks and panics."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import tstar
from tstar import _native

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
RISKS = {"NAI": {"NAI": 1}, "VAI": {"VAI": 1}, "OAI": {"OAI": 0.9, "D": 0.1}}


def slow_certificate():
    """Its claim is false, but that shows only after many periods of long numbers."""
    states = [f"S{number}" for number in range(8)]
    row = dict.fromkeys(states, "0.1249999999999999") | {"D": "0.0000000000000008"}
    model = {"transitions": dict.fromkeys(states, row), "penalties": {"D": "5"}, "horizon": 30_000}
    form = {"name": "tstar-certificate", "version": 1}
    claim = {"period": 5, "value": "1"}
    return json.dumps({"format": form, "model": model, "claim": claim, "proof": {"horizon": {}}})


# Left alone, each would run for far longer than its test waits.
ENDLESS = {
    "search": lambda: tstar.search("theorem-4-corrected", cases=10**12),
    "claim": lambda: tstar.search(tstar.Claim("for t: loss(t) >= 0"), cases=10**12),
    "check": lambda: tstar.check(slow_certificate()),
    "simulate": lambda: tstar.simulate("paper:p1", runs=10**9, noise=0.01),
    "fit": lambda: tstar.fit(
        "examples/history.csv", tstar.Model(RISKS, {"D": 50}), resamples=10**6
    ),
}


def threads():
    return set(os.listdir("/proc/self/task"))


def wait_until(is_so):
    """The limit is only there so that a failure ends."""
    for _ in range(1500):
        if is_so():
            return True
        time.sleep(0.01)
    return False


@on_linux
@pytest.mark.filterwarnings("ignore::tstar.Caution")
@pytest.mark.parametrize("work", ENDLESS)
def test_ctrl_c_ends_the_call_and_its_threads(work):
    # This leaves idle threads that the work cannot use, so that it starts its own.
    tstar.simulate("paper:p1", runs=1, threads=1)
    before, workers = threads(), set()

    def press_ctrl_c():
        # This thread can only run if the work has let go of the GIL.
        time.sleep(0.5)
        workers.update(threads() - before - {str(threading.get_native_id())})
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=press_ctrl_c).start()
    with pytest.raises(KeyboardInterrupt):
        ENDLESS[work]()
    assert workers and wait_until(lambda: not workers & threads())
    assert tstar.solve("paper:p1").period == 31


@on_linux
def test_ctrl_c_ends_the_command():
    with subprocess.Popen(["tstar", "search", "lemma-1", "--cases", str(10**12)]) as process:
        try:
            assert wait_until(lambda: len(list(Path(f"/proc/{process.pid}/task").iterdir())) > 1)
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == -signal.SIGINT
        finally:
            process.kill()


def period_of(model):
    return tstar.solve(model).period


@on_linux
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_can_solve_too():
    models = [tstar.Model.read("paper:p1", no_closure=closed) for closed in (True, False)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(period_of, models).get(30) == [27, 31]


def test_a_panic_is_an_ordinary_error():
    with pytest.raises(tstar.InternalError, match="this was asked for"):
        _native.fail_as_a_bug_would()
    assert tstar.solve("paper:p1").period == 31


def test_a_damaged_workbook_is_bad_input(project, capfd):
    with pytest.raises(tstar.InputError, match="rank-damaged.xls"):
        tstar.rank(project / "tests/tables/rank-damaged.xls", "paper:p1")
    assert capfd.readouterr().err == ""
