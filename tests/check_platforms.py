"""Asks the package index, through uv, whether every dependency has a wheel for each platform.

It installs and runs nothing.
"""

import re
import subprocess
from pathlib import Path

PLATFORMS = {
    "Linux, x86-64": "x86_64-manylinux_2_28",
    "Linux, ARM": "aarch64-manylinux_2_28",
    "macOS, Apple silicon": "aarch64-apple-darwin",
    "macOS, Intel": "x86_64-apple-darwin",
    "Windows, x86-64": "x86_64-pc-windows-msvc",
    "Windows, ARM": "aarch64-pc-windows-msvc",
}
PROJECT = Path(__file__).parents[1] / "pyproject.toml"


def resolved(platform, python, *extras):
    command = ["uv", "pip", "compile", "--quiet", PROJECT, "--only-binary", ":all:"]
    command += ["--prerelease", "disallow", "--python-platform", platform]
    command += ["--python-version", python, *(f"--extra={extra}" for extra in extras)]
    found = subprocess.run(command, capture_output=True, text=True, check=False)
    if not found.returncode:
        return "yes, with " + re.search(r"^numba==\S+", found.stdout, re.M)[0]
    if "No solution" not in found.stderr:
        raise SystemExit(found.stderr)
    return "no"


for name, platform in PLATFORMS.items():
    for python in "3.11", "3.12", "3.13", "3.14":
        with_extras = resolved(platform, python, "jax", "dask")
        print(f"{name}, Python {python}: {resolved(platform, python)}; JAX and Dask: {with_extras}")
