"""The two ways in which a request for a certificate is refused."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike


class NoCertificate(Exception):
    """No rate below 1 could be proved. The method may still converge on a particular loss.

    The message names the premise of the proof that fails, if one does.

    Examples
    --------
    >>> import ggtlib as ggt
    >>> too_long = ggt.variant("d-gt", ggt.Network([[1.0]]), 3)
    >>> try:
    ...     ggt.certify(too_long, ggt.Curvature(1, 1))
    ... except ggt.NoCertificate as refusal:
    ...     print(str(refusal).split(" for ")[0])
    no rate below 1 can be certified
    """


class TooLarge(ValueError):
    """The problem is past a stated size limit."""


def require_finite(*results: ArrayLike) -> None:
    """A method whose numbers leave the range of floats has no certificate."""
    for result in results:
        if not np.isfinite(result).all():
            raise NoCertificate("no rate can be certified: a step or weight is so large that numbers overflow")


@contextmanager
def refusing_overflow() -> Iterator[None]:
    """Decorates an analysis, in which `require_finite` alone says what has overflowed.

    The processor's flags cannot, since Apple's Accelerate sets them on harmless products.
    """
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        yield
