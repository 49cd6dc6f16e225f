"""Theorem 1: a contraction rate, together with the witness that proves it."""

from dataclasses import dataclass
from typing import Any

from .._arrays import Array, frozen, number
from ..curvature import Curvature
from . import condition, riccati
from .plant import Plant


class NoCertificate(Exception):
    """No rate below 1 could be proved. The method may still converge on a particular loss."""


@dataclass(frozen=True, eq=False, repr=False)
class Certificate:
    """|z[k+1] - z*[k]|_P <= rho |z[k] - z*[k]|_P at every step, for all losses of the curvature class.

    `P` and `multiplier` satisfy the paper's LMI in the user's units, with z = (x, s, gradient).
    """

    method: Any
    curvature: Curvature
    rho: float
    P: Array
    multiplier: float = 1.0

    @property
    def cond(self) -> float:
        """cond(P). Only `least_condition` and the objective "bound" make it small."""
        return condition.condition_number(self.P)

    def verify(self) -> bool:
        """Check the witness again, by two symmetric eigenvalue computations."""
        plant = plant_of(self.method, self.curvature).weighted(self.multiplier)
        return 0 < self.rho < 1 and plant.contracts(plant.from_user(self.P), self.rho)

    def __repr__(self) -> str:
        return f"Certificate(rho={self.rho:.8g}, {self.method!r})"


def plant_of(method: Any, curvature: Curvature) -> Plant:
    if not isinstance(curvature, Curvature):
        raise ValueError("curvature must be a Curvature(mu, L)")
    if not hasattr(method, "state_space"):
        raise NoCertificate(f"{getattr(method, 'name', method)} is not a linear method, so Theorem 1 does not apply")
    return Plant.of(method.state_space(), curvature)


def certify(method: Any, curvature: Curvature) -> Certificate:
    """The least rate that Theorem 1 of Sharma and Rajawat proves, to 1e-6.

    With one multiplier the LMI is a bounded-real condition, so a Riccati equation decides it and no
    SDP solver is needed. Raises NoCertificate if there is no rate below 1.

    >>> import ggtlib as ggt
    >>> method = ggt.variant("d-nids", ggt.Network.random(10, 0.6, seed=0), 0.1)
    >>> round(certify(method, ggt.Curvature(1, 10)).rho, 4)
    0.9
    """
    plant = plant_of(method, curvature)
    estimate = riccati.least_rate(plant)
    found = riccati.witness(plant, estimate) if estimate < 1 else None
    if found is None:
        raise NoCertificate(f"no rate below 1 can be certified for {method!r} with {curvature!r}")
    return Certificate(method, curvature, found[0], frozen(plant.to_user(found[1])))


def least_condition(method: Any, curvature: Curvature, rho: float) -> Certificate:
    """The certificate for a given rate whose P has the least condition number in the user's units."""
    if not 0 < (rho := number("rho", rho)) < 1:
        raise ValueError(f"rho must lie in (0, 1), got {rho:g}")
    plant = plant_of(method, curvature)
    condition.require_small(len(plant.scale))
    if (P := condition.best_conditioned(plant, rho)) is None:
        raise NoCertificate(f"the rate {rho:g} cannot be certified for {method!r} with {curvature!r}")
    return Certificate(method, curvature, rho, frozen(plant.to_user(P)))
