"""Finding the data files where each node has its own."""

from collections.abc import Hashable, Sequence
from pathlib import Path

from ..text import archives
from ..text.node_labels import finder
from . import libsvm

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_DATA_SUFFIXES = (*_TABLE_SUFFIXES, ".data", ".dat", *libsvm.SUFFIXES)


def node_files(source: str, labels: Sequence[Hashable]) -> list[Path] | None:
    """One file per node, from a folder of LABEL.csv or a pattern with {node}. None for a single file."""
    if Path(source).is_dir():
        return _files_in_folder(Path(source), labels)
    if "{node}" in source and not Path(source).exists():
        return [Path(source.replace("{node}", str(label))) for label in labels]
    return None


def _files_in_folder(folder: Path, labels: Sequence[Hashable]) -> list[Path]:
    """A plain table must belong to a node. Compressed and other files may be backups, so they only fill in."""
    find_node = finder(labels)
    tables: dict[int, Path] = {}
    stand_ins: dict[int, Path] = {}
    for path in sorted(folder.iterdir()):
        if path.name.startswith("."):
            continue
        unpacked = Path(path.stem) if path.suffix.lower() in archives.SUFFIXES else path
        node = find_node(unpacked.stem)
        if path.suffix.lower() in _TABLE_SUFFIXES:
            if node is None or node in tables:
                raise ValueError(f"{path}: is named after an unknown node, or after one that has a file already")
            tables[node] = path
        elif unpacked.suffix.lower() in _DATA_SUFFIXES and node is not None:
            stand_ins[node] = path
    found = stand_ins | tables
    # A file that is not here is an error only for the MPI rank that has to read it.
    return [found.get(node, folder / f"{label}.csv") for node, label in enumerate(labels)]
