"""Finding the data files where each node has its own."""

import re
from collections.abc import Hashable, Sequence
from itertools import product
from pathlib import Path

from ..._wording import Notify, argument
from ..text import archives
from ..text.node_labels import Aliases, match_nodes, some
from . import libsvm

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_DATA_SUFFIXES = (*_TABLE_SUFFIXES, ".data", ".dat", *libsvm.SUFFIXES)
_PLACEHOLDER = "{node}"
_BY_ALIAS = "matched the files with the names of the nodes; the results give their labels"
_PART = re.compile(r"\d+|[^\W\d_]+|.")  # a name is never cut within a number or a word


def node_files(source: str, labels: Sequence[Hashable]) -> list[Path] | None:
    """The files that may be read, from a folder or a pattern with {node}. None for a single file."""
    if Path(source).is_dir():
        return list(_stems(Path(source)))
    return _files_of_pattern(source, labels) if _is_pattern(source) else None


def files_by_node(source: str, labels: Sequence[Hashable], aliases: Aliases, notify: Notify) -> list[Path] | None:
    """One file per node, which need not exist. None for a single file."""
    if Path(source).is_dir():
        return _files_in_folder(Path(source), labels, aliases, notify)
    if not _is_pattern(source):
        return None
    by_label = _files_of_pattern(source, labels)
    alias_of = {label: alias for alias, label in aliases.items()}
    by_alias = _files_of_pattern(source, [alias_of.get(label, label) for label in labels])
    if aliases and sum(map(Path.exists, by_alias)) > sum(map(Path.exists, by_label)):
        notify(f"{source}: {_BY_ALIAS}")
        return by_alias
    return by_label


def _is_pattern(source: str) -> bool:
    return _PLACEHOLDER in source and not Path(source).exists()


def _files_of_pattern(pattern: str, names: Sequence[Hashable]) -> list[Path]:
    return [Path(pattern.replace(_PLACEHOLDER, str(name))) for name in names]


def _stems(folder: Path) -> dict[Path, str]:
    """The files that may hold data, each with its name without the suffixes."""
    stems = {}
    for path in sorted(folder.iterdir()):
        unpacked = Path(path.stem) if path.suffix.lower() in archives.SUFFIXES else path
        if not path.name.startswith(".") and unpacked.suffix.lower() in _DATA_SUFFIXES:
            stems[path] = unpacked.stem
    return stems


def _is_plain_table(path: Path) -> bool:
    return path.suffix.lower() in _TABLE_SUFFIXES


def _files_in_folder(folder: Path, labels: Sequence[Hashable], aliases: Aliases, notify: Notify) -> list[Path]:
    """A plain table must belong to a node. Compressed and other files may be backups, so they only fill in."""
    stems = _stems(folder)
    required = {stem for path, stem in stems.items() if _is_plain_table(path)}
    node_of, by_alias = match_nodes(set(stems.values()), labels, aliases)
    affixes = None if node_of else _common_affixes(required or set(stems.values()), labels, aliases)
    if affixes:
        prefix, suffix = affixes
        notify(f"{folder}: matched the files with the nodes as {prefix}{_PLACEHOLDER}{suffix}")
        stems = {path: stem.removeprefix(prefix).removesuffix(suffix) for path, stem in stems.items()}
        node_of, by_alias = match_nodes(set(stems.values()), labels, aliases)
    if by_alias:
        notify(f"{folder}: {_BY_ALIAS}")

    tables: dict[int, Path] = {}
    stand_ins: dict[int, Path] = {}
    strangers = []
    for path, stem in stems.items():
        node = node_of.get(stem)
        if not _is_plain_table(path):
            if node is not None:
                stand_ins[node] = path
        elif node is None or node in tables:
            strangers.append(path)
        else:
            tables[node] = path
    if strangers:
        raise _strangers_error(strangers, list(stems), labels)
    found = stand_ins | tables
    return [found.get(node, folder / f"{label}.csv") for node, label in enumerate(labels)]


def _common_affixes(stems: set[str], labels: Sequence[Hashable], aliases: Aliases) -> tuple[str, str] | None:
    """The prefix and the suffix without which every stem names a node. None unless just one matching results."""
    parts = [_PART.findall(stem) for stem in sorted(stems)]
    prefixes = _shared_starts(parts)
    suffixes = _shared_starts([each[::-1] for each in parts])
    affixes_by_matching: dict[tuple[int, ...], tuple[str, str]] = {}
    for start, end in product(prefixes, suffixes):
        names = ["".join(each[len(start) : len(each) - len(end)]) for each in parts]
        node_of, _ = match_nodes(names, labels, aliases)
        if all(names) and len(set(node_of.values())) == len(names):
            matching = tuple(node_of[name] for name in names)
            affixes_by_matching[matching] = ("".join(start), "".join(reversed(end)))
    return affixes_by_matching.popitem()[1] if stems and len(affixes_by_matching) == 1 else None


def _shared_starts(lists: list[list[str]]) -> list[list[str]]:
    """Every start that all the lists have, from the empty one on."""
    starts: list[list[str]] = [[]]
    for items in zip(*lists, strict=False):
        if len(set(items)) > 1:
            break
        starts.append([*starts[-1], items[0]])
    return starts


def _strangers_error(strangers: list[Path], paths: list[Path], labels: Sequence[Hashable]) -> ValueError:
    more = f", and so are {len(strangers) - 1} more" if len(strangers) > 1 else ""
    pattern = _pattern_for_all(paths, labels)
    advice = f"{argument('data', pattern)} reads one file for each node" if pattern else "rename or move such files"
    return ValueError(
        f"{strangers[0]}: is named after an unknown node, or after one that has a file already{more}; "
        f"the network has {some(labels)}; {advice}"
    )


def _pattern_for_all(paths: list[Path], labels: Sequence[Hashable]) -> str | None:
    """The one pattern that gives every node one of these files. With less, the files may be numbered otherwise."""
    first = str(labels[0])
    patterns = set()
    for path in paths:
        for match in re.finditer(re.escape(first), path.name):
            patterns.add(str(path.with_name(path.name[: match.start()] + _PLACEHOLDER + path.name[match.end() :])))
    complete = [pattern for pattern in patterns if set(_files_of_pattern(pattern, labels)) <= set(paths)]
    return complete[0] if len(complete) == 1 else None
