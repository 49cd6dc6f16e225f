"""Theorem 1: a contraction rate, together with the witness that proves it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Array, frozen
from .._checks import failure_rate, number
from .._wording import rate_text
from ..curvature import Curvature
from ..methods import Linear, Method
from ..methods.messages import Messages, NotMessages
from . import condition, riccati, scope
from .lossy import MEANING, Noisy
from .multipliers import best_multipliers
from .plant import Plant
from .worst_case import worst_case


@dataclass(frozen=True, eq=False, repr=False)
class Certificate(scope.Witnessed):
    """|z[k+1] - z*[k]|_P <= rho |z[k] - z*[k]|_P at every step, for all losses of the curvature class.

    `P` and `multiplier` satisfy the paper's LMI in the user's units, with z the method's states in order. With a
    `link_failure`, the rate holds in mean square, for links that fail both ways, independently.
    """

    method: Method
    curvature: Curvature
    rho: float
    witness: Array
    multiplier: float | Array = 1.0  # a number, or one per node
    link_failure: float = 0.0

    @property
    def cond(self) -> float:
        """cond(P). Only `least_condition` and the objective "bound" make it small."""
        return condition.condition_number(self.witness)

    @cached_property
    def lower_bound(self) -> float | None:
        """The slowest rate found on actual losses of the class. No analysis can prove a rate below it."""
        method = self.method
        if self.link_failure:  # the mean of the error cannot shrink more slowly than its mean square
            method = Linear.of(Messages.of(method.recursion).mean(self.link_failure), method.name, None)
        found = worst_case(method, self.curvature)
        return None if found is None else found.rho

    @property
    def meaning(self) -> str:
        """What must be said wherever the rate is printed."""
        if self.link_failure:
            return f"{MEANING}, with probability {self.link_failure:g}"
        return scope.ENVELOPE * self.enveloped

    def _plant(self) -> Plant | None:
        if not self.link_failure:
            return super()._plant()
        if not 0 < self.link_failure < 1 or np.any(self.multiplier != 1):
            return None
        try:
            plant = Noisy.failing(self.method, self.curvature, self.link_failure)
        except NotMessages:
            return None
        return plant if plant.A.shape == self.witness.shape else None

    def verify(self) -> bool:
        """Check the premises and the witness again, and that no losses found are slower than the rate."""
        plant = self._plant()
        if plant is None or np.shape(self.multiplier) not in ((), (plant.space.n,)) or np.min(self.multiplier) <= 0:
            return False
        proved = 0 < self.rho < 1 and plant.weighted(self.multiplier).contracts(plant.from_user(self.witness), self.rho)
        return proved and (self.lower_bound or 0) <= self.rho

    def __repr__(self) -> str:
        lower = "" if self.lower_bound is None else f", lower_bound={rate_text(self.lower_bound)}"
        return f"Certificate(rho={rate_text(self.rho)}{lower}, {self.method!r}{self.meaning and f'; {self.meaning}'})"


def certify(
    method: Method, curvature: Curvature, *, per_node: bool = False, exact: bool = False, link_failure: float = 0.0
) -> Certificate:
    """The least rate that Theorem 1 of Sharma and Rajawat proves, to 1e-6.

    With one multiplier the LMI is a bounded-real condition, so a Riccati equation decides it and no
    SDP solver is needed. Equal nodes split it by the eigenvalues of W. More than 150 unequal nodes get
    the looser rate of min mu and max L, unless `exact` is set. `per_node` gives each node its own
    multiplier, which is slower and never worse. Raises NoCertificate if there is no rate below 1.

    With `link_failure`, the rate is in mean square, for links that fail both ways, independently, with that
    probability. It is found to about 1e-4 of 1 - rho, for up to 100 nodes.

    >>> import ggtlib as ggt
    >>> method = ggt.variant("d-nids", ggt.Network.random(10, 0.6, seed=0), 0.1)
    >>> round(certify(method, ggt.Curvature(1, 10)).rho, 4)
    0.9
    """
    if failure := failure_rate("link_failure", link_failure):
        if per_node:
            raise ValueError("per_node does not go with link_failure, which has one multiplier")
        return _under_loss(method, curvature, failure)
    if per_node and (size := scope.size_of(method, curvature)) > scope.EXACT_SIZE:
        raise ValueError(
            f"one multiplier per node is limited to {scope.EXACT_SIZE} nodes, not {size}; use a single one"
        )
    plant = scope.plant_of(method, curvature, exact)
    found = [_proved(method, curvature, plant, 1.0)]
    if per_node:
        plant = scope.whole_plant(method, curvature)
        found.append(_proved(method, curvature, plant, frozen(best_multipliers(plant))))
    if not any(found):
        raise scope.refusal("no rate below 1", method, curvature, plant)
    return min(filter(None, found), key=lambda certificate: certificate.rho)


def _proved(method: Method, curvature: Curvature, plant: Plant, multiplier: float | Array) -> Certificate | None:
    plant = plant.weighted(multiplier)
    estimate = riccati.least_rate(plant)
    if estimate >= 1 or plant.fault or (found := riccati.witness(plant, estimate)) is None:
        return None
    return Certificate(method, curvature, found[0], frozen(plant.to_user(found[1])), multiplier)


def _under_loss(method: Method, curvature: Curvature, failure: float) -> Certificate:
    plant = Noisy.failing(method, curvature, failure)
    if (
        plant.fault
        or (estimate := plant.least_rate()) >= 1
        or not (found := riccati.witness(plant, estimate, plant.solve))
    ):
        raise scope.refusal(f"no rate below 1 ({MEANING}, with probability {failure:g})", method, curvature, plant)
    return Certificate(method, curvature, found[0], frozen(plant.to_user(found[1])), link_failure=failure)


def least_condition(method: Method, curvature: Curvature, rho: float) -> Certificate:
    """The certificate for a given rate whose P has the least condition number in the user's units."""
    if not 0 < (rho := number("rho", rho)) < 1:
        raise ValueError(f"rho must lie in (0, 1), got {rho:g}")
    plant = condition.small(method, curvature)
    if (P := condition.best_conditioned(plant, rho)) is None:
        raise scope.refusal(f"no rate of {rho:g}", method, curvature, plant)
    return Certificate(method, curvature, rho, frozen(plant.to_user(P)))
