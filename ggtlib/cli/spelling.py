"""The flag behind each argument that the library names in a message."""

# Any other argument is its flag, with dashes for underscores.
FLAGS = {"format": "--network-format", "part": "--network-part"}
# What is no bare switch, or has the opposite sense of its flag.
SWITCHES = {
    ("header", True): "--header yes",
    ("header", False): "--header no",
    ("intercept", False): "--no-intercept",
    ("regret", False): "--no-regret",
}


def as_flag(name: str, value: object) -> str:
    """An argument as it is typed on the command line.

    >>> as_flag("format", "edges"), as_flag("undirected", True), as_flag("ignore", ["id", "date"])
    ('--network-format edges', '--undirected', '--ignore id date')
    """
    if isinstance(value, bool) and (name, value) in SWITCHES:
        return SWITCHES[name, value]
    flag = FLAGS.get(name, "--" + name.replace("_", "-"))
    if value is None or value is True:
        return flag
    values = value if isinstance(value, list | tuple) else [value]
    if len(values) == 1 and "e" in str(values[0]) and str(values[0]).startswith("-"):
        return f"{flag}={values[0]}"  # standing alone, -1e+30 would pass for a flag
    return " ".join([flag, *map(str, values)])
