"""Exit 0 if this is Python 3.11 or newer and has what pyproject.toml asks for under the given extras.

With --list, print those requirements instead. It runs before anything is installed, so it uses only the standard
library, and imports the newer parts of that only once the version is known.
"""

import re
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)


def requirements(extras):
    """The lines of pyproject.toml that ggtlib needs with these extras."""
    import tomllib

    path = Path(__file__).parents[1] / "pyproject.toml"
    project = tomllib.loads(path.read_text("utf-8"))["project"]
    lines = list(project["dependencies"])
    for extra in extras:
        lines += requirements_of_extra(project, extra)
    return lines


def requirements_of_extra(project, extra):
    """An extra may name other extras, as in ggtlib[lab,mpi]."""
    lines = []
    for line in project["optional-dependencies"][extra]:
        nested = re.fullmatch(r"ggtlib\[(.*)\]", line)
        if nested:
            for name in nested[1].split(","):
                lines += requirements_of_extra(project, name)
        else:
            lines.append(line)
    return lines


def is_met(requirement):
    """Understands the two forms that pyproject.toml uses: `name>=1.2` and `name; sys_platform != 'win32'`."""
    from importlib.metadata import PackageNotFoundError, version

    if f"sys_platform != '{sys.platform}'" in requirement:
        return True
    name, least = re.match(r"([\w-]+)(?:>=([\d.]+))?", requirement).groups(default="0")
    try:
        return release(version(name)) >= release(least)
    except PackageNotFoundError:
        return False


def release(version):
    """The major, minor and patch numbers."""
    return [int(part) for part in re.findall(r"\d+", version)[:3]]


def main(arguments):
    if sys.version_info < OLDEST_PYTHON:
        return 1
    extras = [word for word in arguments if word != "--list"]
    if not extras:
        return 0
    if "--list" in arguments:
        print("\n".join(requirements(extras)))
        return 0
    return 0 if all(is_met(line) for line in requirements(extras)) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
