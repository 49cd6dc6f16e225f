"""The conditions on H1..H8. Each compares against the size of its own terms, so units do not matter."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from .._arrays import Array, Matrix, dense, finite, frozen
from ..network import Network

TOLERANCE = 1e-9


def square(network: Network, name: str, value: Any, size: int | None = None) -> Matrix:
    if sparse.issparse(value):
        value = sparse.csr_array(value, dtype=float, copy=True)
        finite(name, np.append(value.data, 0))
    else:
        value = frozen(finite(name, value))
    n, shape = network.n, value.shape
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] % n or size not in (None, shape[0]):
        wanted = f"{size} x {size}" if size else f"{n} x {n}, or nd x nd with n = {n}"
        raise ValueError(f"mismatched shapes: {name} must be {wanted}, got shape {shape}")
    return network.operator(value)


def shaped(network: Network, given: Sequence[Any]) -> list[Matrix]:
    H = [square(network, "H1", given[0])]
    size = H[0].shape[0]
    H += [square(network, f"H{i + 1}", given[i], size) for i in range(1, 5)]
    for i in range(5, 8):
        row = np.atleast_2d(finite(f"H{i + 1}", dense(given[i]) if sparse.issparse(given[i]) else given[i]))
        if row.shape != (size // network.n, size):
            raise ValueError(f"mismatched shapes: H{i + 1} must be {size // network.n} x {size}, got shape {row.shape}")
        H.append(frozen(row))
    return H


def edges_only(network: Network, matrices: dict[str, Matrix], hops: int = 1) -> None:
    links = network.W if network.n <= 64 else network.sparse
    for _ in range(hops - 1):
        links = links + links @ network.adjacency
    for name, matrix in matrices.items():
        i, j = (index // (matrix.shape[0] // network.n) for index in matrix.nonzero())
        i, j = i[i != j], j[i != j]
        if len(i) and not (linked := links[i, j] != 0).all():
            a, b = (network.labels[index[np.argmin(linked)]] for index in (i, j))
            apart = "share no edge of the graph" if hops == 1 else f"are more than {hops} hops apart"
            raise ValueError(f"{name} joins nodes {a!r} and {b!r}, which {apart}")


def vanishes(*products: tuple[Matrix, Matrix]) -> bool:
    """Whether a sum of products is zero up to rounding."""
    total = sum(left @ right for left, right in products)
    size = sum(abs(left) @ abs(right) for left, right in products)
    return bool(np.max(np.abs(total)) <= TOLERANCE * np.max(size))


def invariant(H: Sequence[Matrix]) -> None:
    H1, H2, H3, H4, H5, H6, H7, H8 = H
    minus = -np.eye(len(H6))
    conditions = {
        "H6 H1 + H7 H3 = H6": ((H6, H1), (H7, H3), (minus, H6)),
        "H6 H2 + H7 H4 = H7": ((H6, H2), (H7, H4), (minus, H7)),
        "H7 H5 = H8": ((H7, H5), (minus, H8)),
    }
    for text, products in conditions.items():
        if not vanishes(*products):
            raise ValueError(f"the invariant is not kept: {text} does not hold")


def fixed_point(n: int, H: Sequence[Matrix]) -> Array:
    """The s at which the method rests while all nodes sit on the optimum, per unit of that optimum."""
    H1, H2, H3, H4, _, H6, H7, H8 = H
    d = len(H6)
    x, minus = np.tile(np.eye(d), (n, 1)), -np.eye(d)
    if abs(H8 - np.tile(H8[:, :d], n)).max() > TOLERANCE * abs(H8).max():
        raise ValueError("wrong fixed point: H8 weighs the nodes unequally, so a weighted sum would be minimised")

    def rests(s: Array) -> bool:
        return (
            vanishes((H1, x), (H2, s), (x, minus))
            and vanishes((H3, x), (H4, s), (s, minus))
            and vanishes((H6, x), (H7, s))
        )

    for guess in (0 * x, x):
        if rests(guess):
            return guess
    size2, size7 = abs(H2).max() or 1.0, abs(H7).max() or 1.0
    left = np.vstack([dense(H2) / size2, np.eye(n * d) - dense(H4), H7 / size7])
    right = np.vstack([(x - H1 @ x) / size2, H3 @ x, -H6 @ x / size7])
    s: Array = np.linalg.lstsq(left, right)[0]
    if not rests(s):
        raise ValueError("wrong fixed point: no s keeps the nodes at rest when they agree on the optimum")
    return s


def start(network: Network, H: Sequence[Matrix], given: Any, hops: int) -> tuple[Matrix, Matrix]:
    H5, H6, H7, H8 = H[4:]
    if given is None:
        left, right = (np.stack(np.hsplit(row, network.n)) for row in (H7, H6))
        given = sparse.block_diag(list(-np.linalg.pinv(left) @ right)), -H5
    if len(given) != 2:
        raise ValueError("start must be a pair of matrices (Sx, Sg)")
    Sx, Sg = (square(network, "start", matrix, H5.shape[0]) for matrix in given)
    edges_only(network, {"the start's Sx": Sx, "the start's Sg": Sg}, hops)
    eye = np.eye(len(H6))
    if not (vanishes((H7, Sx), (eye, H6)) and vanishes((H7, Sg), (eye, H8))):
        raise ValueError("the start breaks the invariant: give start=(Sx, Sg) with H7 Sx = -H6 and H7 Sg = -H8")
    return Sx, Sg
