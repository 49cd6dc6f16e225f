"""The flag behind each argument that the library names in a message."""

import re
import shlex

# Any other argument is its flag, with dashes for underscores.
FLAGS = {"format": "--network-format", "part": "--network-part", "order": "--changing"}
# What is no bare switch, or has the opposite sense of its flag.
SWITCHES = {
    ("header", True): "--header yes",
    ("header", False): "--header no",
    ("intercept", False): "--no-intercept",
    ("regret", False): "--no-regret",
}
_PASSES_FOR_FLAG = re.compile(r"-(?!\d+$|\d*\.\d+$)")  # standing alone, -1e+30 would; -999 would not


def as_flag(name: str, value: object) -> str:
    """An argument as it is typed on the command line, with the quotes that a shell needs.

    >>> as_flag("format", "edges"), as_flag("undirected", True), as_flag("ignore", ["id", "date"])
    ('--network-format edges', '--undirected', '--ignore id date')
    """
    if isinstance(value, bool) and (name, value) in SWITCHES:
        return SWITCHES[name, value]
    flag = FLAGS.get(name, "--" + name.replace("_", "-"))
    if value is None or value is True:
        return flag
    texts = [str(each) for each in value] if isinstance(value, list | tuple) else [str(value)]
    dashed = [text for text in texts if _PASSES_FOR_FLAG.match(text)]
    others = [shlex.quote(text) for text in texts if text not in dashed]
    parts = [flag, *others] if others or not dashed else []
    return " ".join([*parts, *(f"{flag}={shlex.quote(text)}" for text in dashed)])
