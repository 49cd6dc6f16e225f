"""What DIMACS, networkx and KONECT add to a plain edge list. Rewriting keeps each row on its line."""

import re

# DIMACS starts each row with a letter: c for a comment, p for counts, n for a node, e for an edge, and a for an arc.
_DIMACS_COMMENTS = r"(?:[ \t]*(?:c(?:[ \t].*)?)?\n)*+"
_DIMACS_COUNTS = r"[ \t]*p[ \t]+[A-Za-z]+[ \t]+\d+[ \t]+\d+[ \t]*\n"
_DIMACS_START = re.compile(_DIMACS_COMMENTS + _DIMACS_COUNTS)
_DIMACS_MARKUP = re.compile(r"^[ \t]*(?:[cn](?:[ \t].*)?$|p[ \t]+\w+|[ea](?=\s))", re.MULTILINE)
_DIMACS_ARC = re.compile(r"^[ \t]*a\s", re.MULTILINE)

# networkx ends each row with a dictionary, as in "0 1 {'weight': np.float64(2.5)}".
_ATTRIBUTES = re.compile(r"""(?<=[ \t,;|])"?\{(?:['"].*)?\}"?[ \t]*$""", re.MULTILINE)
_WEIGHT_ATTRIBUTE = re.compile(r"""['"]weight['"]+: (?:np\.\w+\()?(?P<weight>[-+\d.e]+)""")
# Its grids have labels with a space inside, as in "(0, 1) (0, 2)".
_TUPLE_ENDS = re.compile(r"^(\([^()\n]*\)) (\([^()\n]*\))(?: |$)", re.MULTILINE)

_ONLY_NUMBERS = re.compile(r"[\d\s.eE+-]*")
_SPACE_BETWEEN_NUMBERS = re.compile(r"\d +\d")

_KONECT_KIND = re.compile(r"\s*%\s*(sym|asym|bip)\b")


def is_dimacs(text: str) -> bool:
    return _DIMACS_START.match(text) is not None


def is_dimacs_without_arcs(text: str) -> bool:
    return is_dimacs(text) and _DIMACS_ARC.search(text) is None


def plain_dimacs(text: str) -> str:
    """Only the counts and the edges, without their letters."""
    return _DIMACS_MARKUP.sub("", text).replace("\t", " ")


def weights_for_attributes(text: str) -> tuple[str, bool]:
    """The text with each of networkx's dictionaries replaced by the weight in it, and whether it had any."""

    def weight(attributes: re.Match[str]) -> str:
        found = _WEIGHT_ATTRIBUTE.search(attributes[0])
        return found["weight"] if found else "1"

    rewritten, dictionaries = _ATTRIBUTES.subn(weight, text)
    return rewritten, dictionaries > 0


def with_one_delimiter(text: str) -> str:
    """Tabs between labels that are tuples, and spaces where bare numbers mix tabs and spaces."""
    text = _TUPLE_ENDS.sub(r"\1\t\2\t", text)
    if _ONLY_NUMBERS.fullmatch(text) and _SPACE_BETWEEN_NUMBERS.search(text):
        return text.replace("\t", " ")
    return text


def konect_kind(comments: str) -> str | None:
    """What the first comment of a KONECT file calls its graph: "sym", "asym" or "bip"."""
    found = _KONECT_KIND.match(comments)
    return found[1] if found else None
