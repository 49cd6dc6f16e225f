"""Beyond the paper: the rate of a method that predicts, from the witness of its plain form.

The plain method shrinks the error of a guess by its own rate. So only the predictor is left to analyse, in a loop with
an unknown gain of at most that rate. Its m x m witness Q and the plain P make the witness Q x P of the whole.
docs/prediction.md has the proof.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Array, frozen, symmetric
from ..curvature import Curvature
from ..methods.messages import Messages
from ..methods.predicted_linear import Predicted, predicts_all
from ..methods.predictor import Predictor
from ..statespace import StateSpace
from . import riccati
from .certificate import Certificate
from .condition import condition_number
from .errors import NoCertificate, TooLarge
from .limits import EXACT_SIZE, size_of
from .lossy import MeanSquareLMI
from .plant import Plant
from .plant_choice import plant_of

QUICK_ROWS = 150  # an LMI with up to so many takes about a second
MOST_ROWS = 1600  # and with so many, as a filtered variant has at the size limit, minutes
DEAD_MODE = 1e-9  # a smaller eigenvalue of the plain loop may be one of those that the projection on ker F adds


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PredictedCertificate(Certificate):
    """A `Certificate` in two parts. Its `witness` and `multiplier` are those of the plain method, for `plain_rho`."""

    plain_rho: float
    predictor_witness: Array  # Q, (m, m)

    @property
    def plain(self) -> Certificate:
        method = self._predicted.plain
        return Certificate(method, self.curvature, self.plain_rho, self.witness, self.multiplier, self.link_failure)

    @cached_property
    def P(self) -> Array:
        """The witness of the whole: on the plain states, then the predictor's first state for each, and so on."""
        return frozen(np.kron(self._on_state_and_memory, self.plain.P))

    @property
    def cond(self) -> float:
        return condition_number(self._on_state_and_memory) * self.plain.cond

    @cached_property
    def lower_bound(self) -> float | None:
        """The slower of the rates on two fixed losses: the flattest of the class, and the steepest."""
        if self.link_failure:
            plant: Plant | None = MeanSquareLMI(self.plain.method, self.curvature, self.link_failure).plant
        else:
            plant = None if self.enveloped else plant_of(self.plain.method, self.curvature, exact=not self.is_split)
        if plant is None:
            return None
        # Each eigenvalue of the plain loop is a gain with which the predictor's guess comes back to it.
        gains = np.concatenate([np.linalg.eigvals(plant.A + sign * plant.B @ plant.C).ravel() for sign in (-1, 1)])
        gains = gains[abs(gains) > DEAD_MODE]
        predictor = self._predicted.predictor
        loops = predictor.a + gains[:, None, None] * np.outer(predictor.b, np.eye(predictor.order)[0])
        return float(abs(np.linalg.eigvals(loops)).max(initial=0))

    def verify(self) -> bool:
        if not predicts_all(self.method) or not 0 < self.rho < 1:
            return False
        order = self.method.predictor.order
        if self.predictor_witness.shape != (order, order) or not self.plain.verify():
            return False
        loop = predictor_loop(self.method.predictor, self.plain_rho)
        proved = loop.contracts(self.predictor_witness[None], self.rho - riccati.resolution(self.rho) / 2)
        return proved and (self.lower_bound is None or self.lower_bound <= self.rho)

    @property
    def _predicted(self) -> Predicted:
        assert isinstance(self.method, Predicted)
        return self.method

    @property
    def _on_state_and_memory(self) -> Array:
        """Q on the next xi, as a form in (z, xi). A trace of Q on xi itself makes it definite."""
        predictor = self._predicted.predictor
        Q = self.predictor_witness
        to_next = np.column_stack([predictor.b, predictor.a])
        form = to_next.T @ Q @ to_next
        form[1:, 1:] += (self.rho**2 - (self.rho - riccati.resolution(self.rho) / 2) ** 2) * Q
        return symmetric(form)


def from_plain(method: Predicted, plain: Certificate) -> PredictedCertificate:
    """The rate that follows from a certificate of the plain method. Raises NoCertificate if there is none below 1."""
    loop = predictor_loop(method.predictor, plain.rho)
    estimate = closed_form_rate(method.predictor, plain) or riccati.least_rate(loop)
    witness = riccati.witness(loop, estimate) if estimate < 1 else None
    if witness is None:
        raise NoCertificate(f"the rate of {plain.method!r} is too slow for this predictor")
    rho = witness.rho + riccati.resolution(witness.rho)  # room to make the witness of the whole definite
    return PredictedCertificate(
        method,
        plain.curvature,
        rho,
        plain.witness,
        plain.multiplier,
        plain.link_failure,
        plain_rho=plain.rho,
        predictor_witness=frozen(witness.P[0]),
    )


def require_whole(method: Predicted, curvature: Curvature, exact: bool, failure: float, quick: bool) -> None:
    """Refuse the LMI on all of the method's states, if it is too large or would not speak of what the nodes send."""
    advice = "Make the prediction the outermost wrapper, with the plain method's certified rate"
    if failure and Messages.of(method.plain_recursion).carried:
        raise NoCertificate(
            f"under loss, {method!r} can get a rate only from its plain form, and none follows. {advice}"
        )
    size = size_of(method, curvature)
    may_split = not failure and (curvature.equal or size > EXACT_SIZE)
    splits = may_split and plant_of(method.plain, curvature, exact).is_split
    rows = len(method.recursion.states) * (size // method.network.n if splits else size)
    if rows > (QUICK_ROWS if quick else MOST_ROWS):
        raise TooLarge(
            f"the whole LMI of a method that predicts is limited to {MOST_ROWS} rows, and this one has {rows}. {advice}"
        )


def closed_form_rate(predictor: Predictor, plain: Certificate) -> float | None:
    """rate^(1/m), if the poles are in closed form for a rate that the plain method has."""
    if predictor.rate is None or plain.rho > predictor.rate:
        return None
    return float(predictor.rate ** (1 / predictor.order))


def predictor_loop(predictor: Predictor, gain: float) -> Plant:
    """xi+ = a xi + b w with |w| <= gain |guess|, as a plant of one block. Its premise is that it guesses a constant."""
    m = predictor.order
    a = predictor.a[None]
    b = predictor.b.reshape(1, m, 1)
    guess = np.eye(1, m)[None]
    rest = predictor.rest.reshape(1, m, 1)
    nothing = np.zeros((1, m, 1))
    one = np.ones((1, 1, 1))
    space = StateSpace(a, b, nothing.mT, Sx=nothing, Sg=rest, Zx=nothing, Zg=rest, balanced=one, n=1, states=("xi",))
    return Plant(
        A=a, B=b, C=gain * guess, output=guess, invariant=0 * a, scale=np.ones(m), unit=1.0, space=space, half=one
    )
