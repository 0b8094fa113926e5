"""The manual's examples print what the page says. In a page, `…` stands for anything.

A `console` block is run by the shell, and a `pycon` block by doctest. A `toml` block whose first
line is a comment with a file's name is saved under that name.
"""

import doctest
import re
import subprocess
from pathlib import Path

import pytest

import tstar

PAGES = [
    "README.md",
    "docs/fitting.md",
    "docs/backtest.md",
    "docs/policy.md",
    "docs/plan.md",
    "docs/tutorial.md",
    "docs/python.md",
    "docs/portfolios.md",
    "docs/robust.md",
]
# These build the project, so they are left to `.ci/run`, which builds both packages.
SETUP = {"cargo test", "pip install .", "cargo install --locked --path ."}


def run_console(block):
    for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        line, _, shown = example.partition("\n")
        line = line.replace("cargo run -q --release --", "tstar")
        done = subprocess.run(
            line, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
        )
        pattern = ".*".join(re.escape(part.strip()) for part in shown.split("…"))
        assert re.fullmatch(pattern, done.stdout.strip(), re.DOTALL), f"{line}\n{done.stdout}"
        assert done.returncode in (0, 1), line


def run_python(block, names):
    test = doctest.DocTestParser().get_doctest(block, names, "the page", None, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    failed, tried = doctest.DocTestRunner(optionflags=flags).run(test, clear_globs=False)
    assert tried and not failed
    names.update(test.globs)


@pytest.mark.filterwarnings("ignore::tstar.Caution")
@pytest.mark.parametrize("page", PAGES)
def test_examples_print_what_the_page_says(page, project):
    text, names = (project / page).read_text("utf-8"), {}
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert blocks and 2 * len(blocks) == text.count("```")
    for language, block in blocks:
        if language == "console":
            run_console(block)
        elif language == "pycon":
            run_python(block, names)
        elif language == "toml":
            Path(block.split()[1]).write_text(block, "utf-8")
        else:
            assert {line.split("#")[0].strip() for line in block.splitlines()} <= SETUP


def test_the_packages_own_example():
    run_python(tstar.__doc__, {})


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere(project):
    for page in [
        it for folder in ("", "docs", "proofs-notes") for it in (project / folder).glob("*.md")
    ]:
        for path, anchor in re.findall(
            r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")
        ):
            target = page.parent / path if path else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (
                page,
                path,
                anchor,
            )
