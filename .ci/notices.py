"""Prints the licence notices of the crates that the wheel links: the file LICENSE-THIRD-PARTY."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

HEADING = """\
tstar's programs and its Python package include the crates below, and Rust's standard library, which
is Copyright (c) The Rust Project Contributors, and is under the MIT or the Apache 2.0 licence.

Each text stands once, under the crates that have it. .ci/notices.py writes this file.
"""
NOTICE = re.compile(r"(licen[cs]e|copying|copyright|notice|unlicense)", re.IGNORECASE)

Package = dict[str, Any]


def linked() -> list[Package]:
    """What the native module depends on, on any system, less what runs only as it is built."""
    command = ["cargo", "tree", "--locked", "--package", "tstar-python", "--target", "all"]
    command += ["--edges", "normal,no-proc-macro", "--prefix", "none", "--format", "{p}"]
    lines = subprocess.check_output(command, text=True).splitlines()
    wanted = {(name, version[1:]) for name, version, *_ in map(str.split, lines)}
    command = ["cargo", "metadata", "--locked", "--format-version", "1"]
    packages = json.loads(subprocess.check_output(command))["packages"]
    return [it for it in packages if it["source"] and (it["name"], it["version"]) in wanted]


def notices(package: Package) -> list[str]:
    folder = Path(package["manifest_path"]).parent
    named = [path for path in folder.iterdir() if NOTICE.match(path.name)]
    files = [it for path in named for it in (path.iterdir() if path.is_dir() else [path])]
    texts = [file.read_text("utf-8", errors="replace") for file in sorted(files)]
    if not texts:
        authors = ", ".join(package["authors"]) or "its authors"
        return [f"By {authors}. It has no file of its own for its licence, {package['license']}."]
    return ["\n".join(line.rstrip() for line in text.strip().splitlines()) for text in texts]


def main() -> None:
    # Texts that differ only in their spacing are one.
    texts: dict[str, str] = {}
    holders: dict[str, list[str]] = defaultdict(list)
    for package in sorted(linked(), key=lambda it: (it["name"], it["version"])):
        for text in notices(package):
            words = " ".join(text.split())
            texts.setdefault(words, text)
            holders[words].append(f"{package['name']} {package['version']} ({package['license']})")
    rule = "=" * 100
    sections = ("\n".join([rule, *holders[words], rule, "", texts[words], ""]) for words in texts)
    sys.stdout.buffer.write("\n".join([HEADING, *sections]).encode())


if __name__ == "__main__":
    main()
