"""Certificates as JSON. docs/own-network.md describes the format."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from .._arrays import Matrix, finite, frozen, number, whole
from ..analysis import Certificate
from ..analysis.scope import SPLIT_NODES
from ..curvature import Curvature
from ..methods import GGT, variant
from ..network import Network
from .output import write_atomic
from .text import decode, read_bytes

FORMAT, VERSION = "ggtlib-certificate", 1


def _packed(matrix: Matrix) -> dict[str, Any]:
    entries = sparse.coo_array(matrix)
    parts = {"shape": entries.shape, "rows": entries.row, "columns": entries.col, "values": entries.data}
    return {key: np.asarray(value).tolist() for key, value in parts.items()}


def _unpacked(entry: dict[str, Any]) -> Matrix:
    shape = tuple(whole("a matrix size", size) for size in entry["shape"])
    if max(shape) > SPLIT_NODES:
        raise ValueError(f"a matrix has shape {shape}, past the limit of {SPLIT_NODES}")
    where = tuple(np.array(entry[key], dtype=np.int64) for key in ("rows", "columns"))
    return sparse.csr_array((np.array(entry["values"], dtype=float), where), shape=shape)


def _is_variant(method: GGT) -> bool:
    try:
        rebuilt = variant(method.name, method.network, method.eta)
    except ValueError:
        return False
    return all(a.shape == b.shape and not abs(a - b).max() for a, b in zip(rebuilt.H, method.H, strict=True))


def save_certificate(certificate: Certificate, path: str | Path) -> Path:
    """Write the rate, its witness, and all that is needed to check it."""
    if not isinstance(certificate, Certificate):
        raise ValueError("only a rate certificate can be saved: the result of certify, or tune(...).certificate")
    method, curvature = certificate.method, certificate.curvature
    described = {"name": method.name, "eta": np.asarray(method.eta).tolist()}
    if not _is_variant(method):
        described |= {"H": [*map(_packed, method.H)], "start": [*map(_packed, method.start)], "hops": method.hops}
    labels = [label if isinstance(label, int | str) else str(label) for label in method.network.labels]
    content = {
        "format": FORMAT,
        "version": VERSION,
        "rho": certificate.rho,
        "method": described,
        "curvature": {"mu": curvature.mu.tolist(), "L": curvature.L.tolist()},
        "network": {"labels": labels, "W": _packed(method.network.sparse)},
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
        if content["version"] != VERSION:
            raise ValueError(f"it has format version {content['version']!r}, and this ggtlib reads version {VERSION}")
        network, described = (
            Network(_unpacked(content["network"]["W"]), content["network"]["labels"]),
            content["method"],
        )
        if "H" in described:
            start, eta = [*map(_unpacked, described["start"])], described["eta"]
            options = {"name": str(described["name"]), "hops": min(described["hops"], network.n)}
            eta = None if eta is None else tuple(finite("eta", eta).tolist()) if np.ndim(eta) else number("eta", eta)
            method = GGT(network, *map(_unpacked, described["H"]), start=start, eta=eta, **options)
        else:
            method = variant(described["name"], network, described["eta"])
        curvature = Curvature(content["curvature"]["mu"], content["curvature"]["L"])
        curvature.per_node(network.n, max(curvature.d, method.block))
        witness, multiplier = (frozen(finite(key, content[key])) for key in ("witness", "multiplier"))
        return Certificate(method, curvature, number("rho", content["rho"]), witness, multiplier[()])
    except KeyError as error:
        raise ValueError(f"{path}: cannot be read: the entry {error} is missing") from None
    except (ValueError, TypeError, OverflowError, RecursionError) as error:
        raise ValueError(f"{path}: cannot be read: {error}") from None
