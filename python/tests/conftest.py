"""The tests run on the installed package, and on the `tstar` command that came with it."""

import json
import os
import shlex
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test works in its own folder, which has the project's examples."""
    shutil.copytree(PROJECT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    return tmp_path


@pytest.fixture
def project():
    return PROJECT


@pytest.fixture
def command():
    """The JSON and the exit code of a command line."""

    def run(line):
        done = subprocess.run(["tstar", *shlex.split(line), "--json"], capture_output=True)
        assert done.stdout, done.stderr
        return json.loads(done.stdout), done.returncode

    return run
