"""The two ways in which a request for a certificate is refused."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np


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


@contextmanager
def refusing_overflow() -> Iterator[None]:
    """Decorates an analysis: a method whose numbers leave the range of floats has no certificate."""
    try:
        with np.errstate(over="raise", divide="raise", invalid="raise"):
            yield
    except FloatingPointError:
        raise NoCertificate("no rate can be certified: a step or weight is so large that numbers overflow") from None
