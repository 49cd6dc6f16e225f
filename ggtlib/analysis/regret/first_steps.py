"""The start of the bound for smooth drift, which depends on the two moves before the run.

Those never happened, so any will do. They appear only in V[1], r[2] and r[3], and each sum takes those that make it
least: a small least-squares problem. Zeros would charge the target's initial speed as a jump.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Array
from ..runs import squared_norms


class _Square(NamedTuple):
    """|known + from_earlier @ earlier|^2 in the norm of `form`, where `earlier` stacks dx[1] and dx[0]."""

    form: Array
    known: Array
    from_earlier: Array


def opening_sums(P: Array, error: Array, r: Array, drift: tuple[float, float], charge: Array) -> Array:
    """The least V[1], the least V[1] + the charge for r[2], and the least with that for r[3] too.

    `error` is z[1] - z*[1]. `r` holds r[2] and r[3] as they would be if no move came before the run, with shape (2, d);
    a shorter run has fewer, and gets fewer sums. `charge` is the form that r is charged by, (d, d) or (1, 1).
    """
    c1, c2 = drift
    d = r.shape[1]
    columns = (error.size + 2 * d) // len(P)  # P covers one coordinate, or all d written out
    move_rows = d // columns
    error_rows = len(P) - 2 * move_rows

    known_state = np.pad(error.reshape(error_rows, columns), [(0, 2 * move_rows), (0, 0)])
    last_rows = np.eye(len(P), 2 * move_rows, -error_rows)
    squares = [_Square(P, known_state, last_rows)]

    form = np.kron(np.eye(move_rows // len(charge)), charge)
    predictions = ([c1, c2], [c2, 0])  # what dx[1] and dx[0] predict of dx[2], and of dx[3]
    for known, prediction in zip(r, predictions, strict=False):
        from_earlier = -np.kron(prediction, np.eye(move_rows))
        squares.append(_Square(form, known.reshape(move_rows, columns), from_earlier))

    return np.array([_least_sum(squares[:count]) for count in range(1, len(squares) + 1)])


def _least_sum(squares: list[_Square]) -> float:
    hessian = sum(from_earlier.T @ form @ from_earlier for form, _, from_earlier in squares)
    slope = sum(from_earlier.T @ form @ known for form, known, from_earlier in squares)
    earlier = -np.linalg.solve(hessian, slope)
    return float(sum(squared_norms(known + from_earlier @ earlier, form) for form, known, from_earlier in squares))
