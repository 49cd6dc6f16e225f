"""Exit 0 if this is Python 3.11 or newer and has what pyproject.toml asks for under the given extras."""

import re
import sys
from pathlib import Path


def requirements(project, extra):
    for line in project["optional-dependencies"][extra] if extra else project["dependencies"]:
        if nested := re.fullmatch(r"ggtlib\[(.*)\]", line):
            for name in nested[1].split(","):
                yield from requirements(project, name)
        else:
            yield re.match(r"([\w-]+)(?:>=([\d.]+))?", line).groups("0")


def numbers(text):
    return [int(part) for part in re.findall(r"\d+", text)[:3]]


if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(1)
if extras := sys.argv[1:]:
    import tomllib
    from importlib.metadata import version

    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
    needed = [pair for extra in ["", *extras] for pair in requirements(project, extra)]
    sys.exit(any(numbers(version(name)) < numbers(least) for name, least in needed))
