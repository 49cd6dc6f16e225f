"""Certificates as JSON. docs/own-network.md describes the format."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from .._arrays import Matrix, frozen
from .._checks import failure_rate, finite, number, whole_number
from ..analysis import Certificate
from ..analysis.scope import SPLIT_NODES, recursion_of, size_of
from ..curvature import Curvature
from ..methods import GGT, Linear, Method, variant
from ..methods.recursion import Recursion
from ..methods.variants import canonical
from ..network import Network
from .atomic import write_atomic
from .text.decoding import decode, read_bytes

FORMAT = "ggtlib-certificate"
TABLES = ("advance", "start", "rest")
Json: TypeAlias = dict[str, Any]


def _packed(matrix: Matrix) -> Json | float:
    if isinstance(matrix, float):
        return matrix
    entries = sparse.coo_array(matrix)
    parts = {"shape": entries.shape, "rows": entries.row, "columns": entries.col, "values": entries.data}
    return {key: np.asarray(value).tolist() for key, value in parts.items()}


def _unpacked(entry: Json | float) -> Matrix:
    if not isinstance(entry, dict):
        return number("a weight", entry)
    shape = tuple(whole_number("a matrix size", size) for size in entry["shape"])
    if max(shape) > SPLIT_NODES:
        raise ValueError(f"a matrix has shape {shape}, past the limit of {SPLIT_NODES}")
    where = tuple(np.array(entry[key], dtype=np.int64) for key in ("rows", "columns"))
    return sparse.csr_array((np.array(entry["values"], dtype=float), where), shape=shape)


def is_variant(method: Method) -> bool:
    """Whether the method's name and step alone give its matrices."""
    try:
        return variant(method.name, method.network, method.eta or ()).recursion.matches(method.recursion)
    except ValueError:
        return False


def described(method: Method) -> Json:
    """A variant by its name and step, and any other method by its description too."""
    entry: Json = {"name": method.name, "eta": np.asarray(method.eta).tolist()}
    if not is_variant(method):
        recursion = recursion_of(method)
        entry |= {"hops": recursion.hops, "invariant": {s: _packed(row) for s, row in recursion.invariant.items()}}
        for key in TABLES:
            # Pairs, because the order of the states is that of P, and JSON tools may sort an object's keys.
            entry[key] = [[s, {t: _packed(M) for t, M in row.items()}] for s, row in getattr(recursion, key).items()]
    return entry


def _method(entry: Json, network: Network) -> Linear:
    if "H" not in entry and "advance" not in entry:
        return variant(entry["name"], network, entry["eta"])
    eta = entry["eta"]
    eta = None if eta is None else tuple(finite("eta", eta).tolist()) if np.ndim(eta) else number("eta", eta)
    labels: Json = {"name": str(entry["name"]), "eta": eta, "hops": min(entry["hops"], network.n)}
    method: Linear
    if "H" in entry:
        method = GGT(network, *map(_unpacked, entry["H"]), start=[*map(_unpacked, entry["start"])], **labels)
    else:
        tables: Json = {key: {s: {t: _unpacked(M) for t, M in row.items()} for s, row in entry[key]} for key in TABLES}
        invariant = {state: _unpacked(row) for state, row in entry["invariant"].items()}
        method = Linear(network, invariant=invariant, **tables, **labels)
        with suppress(ValueError, KeyError):
            method = _as_ggt(method.recursion, labels)
    with suppress(ValueError):
        if canonical(method.name) and not is_variant(method):  # it must not pass for the variant that it names
            return _method(entry | {"name": "custom", "eta": None}, network)
    return method


def _as_ggt(recursion: Recursion, labels: Json) -> GGT:
    """What was saved as a GGT comes back as one."""
    H = [recursion.matrix(recursion.advance, [source], [state]) for state, source in ("xx", "xs", "sx", "ss", "sg")]
    start = [recursion.matrix(recursion.start, [source], ["s"]) for source in ("x", "gradient")]
    method = GGT(recursion.network, *H, *(recursion.invariant[state] for state in "xsg"), start=start, **labels)
    if not recursion.matches(method.recursion):
        raise ValueError("the method is not a GGT")
    return method


def save_certificate(certificate: Certificate, path: str | Path) -> Path:
    """Write the rate, its witness, and all that is needed to check it."""
    if not isinstance(certificate, Certificate):
        raise ValueError("only a rate certificate can be saved: the result of certify, or tune(...).certificate")
    method, network, curvature = described(certificate.method), certificate.method.network, certificate.curvature
    labels = [label if isinstance(label, int | str) else str(label) for label in network.labels]
    newer = "advance" in method or method["name"] == "full" or curvature.L.ndim == 3
    lossy = {"link_failure": certificate.link_failure, "healed": certificate.method.healed}
    lossy = lossy if any(lossy.values()) else {}
    content = {
        "format": FORMAT,
        "version": 3 if lossy else 2 if newer else 1,  # the oldest that can hold it
        "rho": certificate.rho,
        **lossy,
        "method": method,
        "curvature": {"mu": curvature.mu.tolist(), "L": curvature.L.tolist()},
        "network": {"labels": labels, "W": _packed(network.sparse)},
        "multiplier": np.asarray(certificate.multiplier).tolist(),
        "witness": certificate.witness.tolist(),
    }
    return write_atomic(path, json.dumps(content) + "\n")


def load_certificate(path: str | Path) -> Certificate:
    """Read a saved certificate. It is only a claim until its `verify()` returns True."""
    text = decode(read_bytes(path), str(path))
    try:
        content = json.loads(text)
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            raise ValueError("it is not a ggtlib certificate")
        if content["version"] not in (1, 2, 3):
            raise ValueError(f"it has format version {content['version']!r}, and this ggtlib reads versions 1 to 3")
        network = Network(_unpacked(content["network"]["W"]), content["network"]["labels"])
        method = _method(content["method"], network)
        failure = failure_rate("link_failure", content.get("link_failure", 0))
        if not isinstance(healed := content.get("healed", False), bool):
            raise ValueError(f"healed must be true or false, got {healed!r}")
        if healed:
            method = Linear.of(method.recursion, method.name, method.eta, healed=True)
        curvature = Curvature(content["curvature"]["mu"], content["curvature"]["L"])
        size_of(method, curvature)  # checks the shapes
        witness, multiplier = (frozen(finite(key, content[key])) for key in ("witness", "multiplier"))
        return Certificate(method, curvature, number("rho", content["rho"]), witness, multiplier[()], failure)
    except KeyError as error:
        raise ValueError(f"{path}: cannot be read: the entry {error} is missing") from None
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise ValueError(f"{path}: cannot be read: {error}") from None
