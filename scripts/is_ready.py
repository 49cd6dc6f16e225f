"""Exit 0 if this is Python 3.11 or newer and has what pyproject.toml asks for under the given extras.

With --list, print those requirements instead.
"""

import re
import sys
from pathlib import Path


def requirements(project, extra):
    for line in project["optional-dependencies"][extra] if extra else project["dependencies"]:
        if nested := re.fullmatch(r"ggtlib\[(.*)\]", line):
            for name in nested[1].split(","):
                yield from requirements(project, name)
        else:
            yield line


def numbers(text):
    return [int(part) for part in re.findall(r"\d+", text)[:3]]


if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(1)
if extras := [word for word in sys.argv[1:] if word != "--list"]:
    import tomllib
    from importlib.metadata import version

    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
    lines = [line for extra in ["", *extras] for line in requirements(project, extra)]
    if "--list" in sys.argv:
        print("\n".join(lines))
        sys.exit()
    lines = [line for line in lines if f"sys_platform != '{sys.platform}'" not in line]
    needed = [re.match(r"([\w-]+)(?:>=([\d.]+))?", line).groups("0") for line in lines]
    sys.exit(any(numbers(version(name)) < numbers(least) for name, least in needed))
