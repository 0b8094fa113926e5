"""Fails if a locked dependency needs a later Rust than the one that the README promises."""

import json
import re
import subprocess
import sys
from pathlib import Path


def release(version: str) -> tuple[int, ...]:
    """1.89 is 1.89.0."""
    return (*map(int, version.split(".")), 0)[:3]


def main() -> None:
    promise = re.search(r"Rust\]\(\S+\) ([\d.]+) or later", Path("README.md").read_text("utf-8"))
    if promise is None:
        sys.exit("README.md does not say which Rust it needs")
    command = ["cargo", "metadata", "--locked", "--format-version", "1"]
    packages = json.loads(subprocess.check_output(command))["packages"]
    later = [
        f"{package['name']} {package['version']} needs Rust {package['rust_version']}"
        for package in packages
        if release(package["rust_version"] or "1.0") > release(promise[1])
    ]
    if later:
        sys.exit("\n".join([f"README.md promises Rust {promise[1]}, but:", *later]))


if __name__ == "__main__":
    main()
