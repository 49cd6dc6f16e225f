"""A contraction rate, together with the witness that proves it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Array
from .._wording import lower_rate_text, rate_text
from ..curvature import Curvature
from ..methods import Method
from ..methods.messages import NotDroppable
from . import lossy
from .certificate_view import certificate_view
from .condition import condition_number
from .errors import NoCertificate
from .plant_choice import ENVELOPE
from .witnessed import Witnessed
from .worst_case import worst_case


@dataclass(frozen=True, eq=False, repr=False)
class Certificate(Witnessed):
    """A proof that at every step, for all losses of the curvature class,

        |z[k+1] - z*[k]|_P <= rho |z[k] - z*[k]|_P

    where z is the method's states in order, and z* their rest at the optimum. `certify` makes one.

    Attributes
    ----------
    method : Method
        The method that it speaks of.
    curvature : Curvature
        The class of losses.
    rho : float
        The rate, below 1.
    witness : array
        P, or one block of it for each eigenvalue of W.
    multiplier : float or array of shape (n,)
        The weight of Lemma 1's form in the paper's LMI.
    link_failure : float
        If positive, the rate holds in mean square, for links that lose each of `Node`'s packets with this
        probability, both ways at once and independently.
    separate_messages : bool
        Whether the links lose each state's message by itself instead, as in files of format 3.
    P : array of shape (N, N)
        The witness in the user's units, with n rows for each state, or nd with matrices.
    cond : float
        cond(P).
    lower_bound : float or None
        The slowest rate found on actual losses of the class.
    enveloped : bool
        Whether unequal nodes were certified from the least mu and the largest L, which is looser.

    Examples
    --------
    >>> certificate = ggt.certify(ggt.variant("d-nids", ggt.read_network("complete:4"), 0.1), ggt.Curvature(1, 10))
    >>> round(certificate.rho, 4), certificate.P.shape, certificate.verify()
    (0.9, (12, 12), True)
    """

    method: Method
    curvature: Curvature
    rho: float
    witness: Array
    multiplier: float | Array = 1.0
    link_failure: float = 0.0
    separate_messages: bool = False

    @property
    def cond(self) -> float:
        """cond(P). Only `least_condition` and the objective "bound" make it small."""
        return condition_number(self.witness)

    @cached_property
    def lower_bound(self) -> float | None:
        """The slowest rate found on actual losses of the class. No analysis can prove a rate below it."""
        # Under loss, the mean of the error cannot shrink more slowly than its mean square.
        method = self._mean_square_lmi.mean if self.link_failure else self.method
        try:
            slowest = worst_case(method, self.curvature)
        except NoCertificate:  # the search overflowed, and so found no losses. The witness does not rest on it.
            return None
        return None if slowest is None else slowest.rho

    @property
    def meaning(self) -> str:
        """What must be said wherever the rate is printed."""
        if self.link_failure:
            return lossy.meaning(self.link_failure, self.separate_messages)
        return ENVELOPE if self.enveloped else ""

    def verify(self) -> bool:
        """Check the premises and the witness again, with no solver.

        Returns
        -------
        bool
            True if they prove the rate, and no losses found are slower than it.
        """
        if not 0 < self.rho < 1:
            return False
        proved = self._holds_in_mean_square() if self.link_failure else self._holds()
        return proved and (self.lower_bound is None or self.lower_bound <= self.rho)

    def _repr_html_(self) -> str:
        return certificate_view(self)

    def __repr__(self) -> str:
        lower_bound = "" if self.lower_bound is None else f", lower_bound={lower_rate_text(self.lower_bound)}"
        meaning = f"; {self.meaning}" if self.meaning else ""
        return f"Certificate(rho={rate_text(self.rho)}{lower_bound}, {self.method!r}{meaning})"

    def _holds(self) -> bool:
        plant = self._plant()
        if plant is None or np.shape(self.multiplier) not in ((), (plant.space.n,)) or np.min(self.multiplier) <= 0:
            return False
        return plant.weighted(self.multiplier).contracts(plant.from_user(self.witness), self.rho)

    def _holds_in_mean_square(self) -> bool:
        if not 0 < self.link_failure < 1 or np.any(self.multiplier != 1):
            return False
        try:
            lmi = self._mean_square_lmi
        except NotDroppable:
            return False
        return lmi.plant.A.shape == self.witness.shape and lmi.contracts(lmi.plant.from_user(self.witness), self.rho)

    @property
    def _mean_square_lmi(self) -> lossy.MeanSquareLMI:
        return lossy.MeanSquareLMI(self.method, self.curvature, self.link_failure, self.separate_messages)
