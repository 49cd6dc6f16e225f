"""Rates on many unequal nodes, from a few directions of node space. They steer searches, and prove nothing."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._arrays import Array, Matrix, block_diagonal, frozen, symmetric
from .._old_searches import old_searches_in_use
from ..analysis import frequency, riccati
from ..analysis.limits import recursion_of, size_of
from ..analysis.plant import Plant
from ..analysis.plant_choice import plant_of, whole_plant
from ..curvature import Curvature
from ..methods import Method
from ..methods.recursion import GRADIENT
from ..network import Network
from ..statespace import StateSpace
from . import ties
from .objectives import RATE, Point, Scorer, score_of

LEAST_SIZE = 30  # up to here the whole problem is as cheap
MOST_ROUNDS = 25  # of searching and correcting. The last one searches the whole problem
LARGEST_SHARE = 0.8  # a basis with more of all directions than this saves too little
CONVEXITY = 1e-10  # M moves this share of the way to L. No rate shows it, but the last digits of tuned steps do
FLAT = 1e-15  # as a share of L: a direction whose curvature is below this has none, to rounding
SAME_EIGENVALUE = 1e-10  # two of W that are nearer differ by rounding
COARSENESS = 5  # rates are found to so many times the resolution of `certify`

# A direction joins the basis if so much of it is new.
FIRST_CUTOFF = 1e-10  # for the first basis: anything but rounding
SIGNAL_CUTOFF = 3e-3  # for worst signals
CUTOFF_DIVISOR = 10  # lowers that when the model was wrong and yet learned nothing
LEAST_NORM = 1e-300  # a zero vector stays zero

# The model is right if the true rate is within both of these of its own.
RATE_TOLERANCE = 2e-5
SHARE_OF_GAP = 1e-3  # of 1 - rho
MARGIN = 1e-6  # of the Riccati equation that confirms it, as a share of the tolerance

POLE_DECIDES = 1e-5  # a pole this near the rate is what sets it
OFF_POLE = 1e-6  # its signals are taken this far outside it, where they are finite
FREQUENCY_DECIMALS = 5  # points on the unit circle that agree to so many are one

# A gain of 1 decides the rate. Signals are learned where the gain comes near that.
RELEVANT_GAIN = 0.7  # at a frequency whose largest gain is below this, none is
SIGNALS_PER_FREQUENCY = 2
HIGH_GAIN = 0.9  # a signal is learned if its gain is above this,
NEARLY_LARGEST = 0.99  # or above this share of the largest


def worth_reducing(example: Method, curvature: Curvature) -> bool:
    """Not if the problem is small, nor if `certify` splits it by the eigenvalues of W."""
    if size_of(example, curvature) <= LEAST_SIZE or curvature.equal or example.network.directed:
        return False
    is_split = plant_of(example, curvature).is_split
    return not is_split


class _Projected(Curvature):
    """The bounds of all nodes on a basis, as those of one node. Each has shape (rank, rank).

    No user could give this class: where nodes see only a part of the state, even L is singular. The network makes up
    for that, so the checks of `Curvature` do not apply.
    """

    def __init__(self, M: Array, L: Array) -> None:
        object.__setattr__(self, "mu", frozen(M[None]))  # the class is frozen
        object.__setattr__(self, "L", frozen(L[None]))

    def spread(self, d: int) -> Array:
        """A direction without curvature has no unit of its own, and keeps that of L."""
        shares = self.L[0].diagonal() / self.mean_L
        return np.sqrt(np.where(shares > FLAT, shares, 1.0))


class ReducedModel(Scorer):
    """Methods like the example, and the curvature, all projected on a basis that holds the worst signals met so far.

    With a worst signal and its adjoint in the basis, the model has the true rate and the true slope there.
    So a few rounds of searching the model and correcting it end at an optimum of the whole problem.
    """

    def __init__(self, example: Method, curvature: Curvature) -> None:
        super().__init__(RATE, curvature)
        self.exact = False  # whether the model has given way to the whole problem
        self.cutoff = SIGNAL_CUTOFF
        self.size = size_of(example, curvature)
        network = example.network
        d = self.size // network.n

        M, L = map(block_diagonal, curvature.matrices(network.n, d))
        self.bounds = (M + CONVEXITY * (L - M), L)  # each (size, size)

        # The first basis: consensus, what the method keeps invariant, and the modes at both ends of W's spectrum.
        recursion = recursion_of(example)
        consensus = np.tile(np.eye(d), (network.n, 1))
        invariants = np.kron(recursion.F.reshape(-1, recursion.size), np.eye(self.size // recursion.size))
        ends = [_mode(network, place) for place in (0, -min(2, network.n))]
        end_modes = np.kron(np.transpose(ends), np.ones((d, 1)))
        self.basis = np.zeros((self.size, 0))  # its columns are orthonormal
        self._extend(np.hstack([consensus, invariants.T]), FIRST_CUTOFF)
        self._extend(end_modes, FIRST_CUTOFF)

    def rate(self, method: Method) -> float:
        """An estimate of the rate's score, which is accurate near the methods that `confirms` has seen."""
        if self.exact:
            return super().rate(method)
        return ties.rounded(score_of(_least_rate(self._plant(method))))

    def score(self, method: Method, slack: float = 0.0) -> float:
        return self.rate(method)

    def make_exact(self) -> bool:
        was_estimating = not self.exact
        self.exact = True
        return was_estimating

    def settle(self, build: Callable[[Point], Method], point: Point, improve: Callable[[Point], Point]) -> Point:
        """From a point that is best by `score`, search again with `improve` until the whole problem agrees."""
        for attempt in range(1, MOST_ROUNDS + 1):
            if self.confirms(build(point)):
                break
            if attempt == MOST_ROUNDS or self.basis.shape[1] > LARGEST_SHARE * self.size:
                self.make_exact()
            point = improve(point)
        return point

    def confirms(self, method: Method) -> bool:
        """Whether the score of this method was right. In either case the model learns from it."""
        if self.exact:
            return True
        whole = whole_plant(method, self.curvature)
        model = self._plant(method)
        claimed = _least_rate(model)

        # First the cheap tests: learn where the model sees its worst signals, then solve one Riccati equation.
        if claimed < 1:
            tolerance = min(RATE_TOLERANCE, SHARE_OF_GAP * (1 - claimed))
            self._learn(whole, claimed, _critical_angles(model, claimed))
            if abs(_least_rate(self._plant(method)) - claimed) > tolerance:
                return False
            if riccati.solve(*whole.reduced, claimed + tolerance, MARGIN * tolerance) is not None:
                return True

        actual = _least_rate(whole)
        if actual >= 1 and claimed >= 1:
            return True
        if not self._learn_what_decides(whole, min(actual, 1)):
            self.cutoff /= CUTOFF_DIVISOR
        return False

    def _plant(self, method: Method) -> Plant:
        """The method on the basis V: each of its matrices H becomes V'HV."""
        recursion = recursion_of(method)
        states = recursion.states
        V = self.basis
        rank = V.shape[1]
        eye = np.eye(rank)
        by_row = V.reshape(recursion.size, -1)  # so that a matrix over nodes acts on each of the d coordinates

        def projected(H: Matrix) -> Array:
            if isinstance(H, float):
                return H * eye
            return np.asarray(V.T @ (H @ by_row).reshape(V.shape))

        def row_of(state: str) -> list[Array]:
            return [projected(recursion.advance[state].get(source, 0.0)) for source in (*states, GRADIENT)]

        step = np.block([row_of(state) for state in states])
        A = step[:, :-rank]
        B = step[:, -rank:]
        F = np.hstack([(part @ by_row).reshape(-1, rank) for part in np.hsplit(recursion.F, len(states))])
        # A rate depends on neither the start nor the state at rest, which only set the units here.
        x = np.eye(len(step), rank)
        space = StateSpace(A, B, F, Sx=x, Sg=0 * x, Zx=x, Zg=0 * x, balanced=eye, n=1, states=states)
        return Plant.of(space, self.projected_curvature)

    def _learn_what_decides(self, whole: Plant, rho: float) -> bool:
        """Add the signals that set the true rate. Returns whether the basis grew."""
        A, _, _ = whole.reduced
        pole = max(np.linalg.eigvals(A), key=abs)
        if abs(pole) > rho - POLE_DECIDES:
            # The uncertain part of the gradient may not reach this pole, so every state is driven and observed.
            eye = np.eye(len(whole.A))
            return self._learn(replace(whole, B=eye, C=eye), abs(pole) + OFF_POLE, [float(np.angle(pole))])
        return self._learn(whole, rho, _critical_angles(whole, rho))

    def _learn(self, whole: Plant, radius: float, angles: list[float]) -> bool:
        """Add the worst signals at these angles on the circle of this radius. Returns whether the basis grew."""
        points = {complex(np.round(np.exp(1j * angle), FREQUENCY_DECIMALS)) for angle in angles}
        signals = []
        for point in points:
            z = radius * (point if point.imag else point.real)  # real arithmetic is cheaper
            signals += self._worst_signals(whole, z)
        if not signals:
            return False
        return self._extend(np.transpose(signals), self.cutoff)

    def _worst_signals(self, whole: Plant, z: complex) -> list[Array]:
        """Each state's part, with shape (size,), of the most amplified signals at z and of their adjoints."""
        resolvent = np.linalg.inv(z * np.eye(len(whole.A)) - whole.A)
        response = resolvent @ whole.B
        outputs, gains, inputs = np.linalg.svd(whole.C @ response)
        if gains[0] <= RELEVANT_GAIN:
            return []
        least_gain = min(HIGH_GAIN, NEARLY_LARGEST * gains[0])
        parts: list[Array] = []
        for i in np.flatnonzero(gains[:SIGNALS_PER_FREQUENCY] > least_gain):
            signal = response @ inputs[i].conj()
            adjoint = outputs[:, i].conj() @ whole.C @ resolvent
            parts.extend((signal * whole.scale).reshape(-1, self.size))
            parts.extend((adjoint / whole.scale).reshape(-1, self.size))
        return parts

    def _extend(self, vectors: Array, cutoff: float) -> bool:
        """Add what is new in these columns, which may be complex. Returns whether the basis grew."""
        units = vectors / np.maximum(np.linalg.norm(vectors, axis=0), LEAST_NORM)
        real = np.hstack([units.real, units.imag])
        outside = real - self.basis @ (self.basis.T @ real)
        directions, weights, _ = np.linalg.svd(outside, full_matrices=False)
        V, _ = np.linalg.qr(np.hstack([self.basis, directions[:, weights > cutoff]]))
        self.basis = V
        M, L = (symmetric(V.T @ bound @ V) for bound in self.bounds)
        self.projected_curvature = _Projected(M, L)
        return bool(weights[0] > cutoff)


def _mode(network: Network, place: int) -> Array:
    """An eigenvector of W. Where an eigenvalue repeats, as on a ring, rounding would choose among its eigenvectors."""
    values, vectors = network.spectrum
    eigenspace = vectors[:, abs(values - values[place]) < SAME_EIGENVALUE]
    if eigenspace.shape[1] == 1 or old_searches_in_use():
        return vectors[:, place]
    any_vector = np.random.default_rng(0).normal(size=network.n)
    return np.asarray(eigenspace @ (eigenspace.T @ any_vector))


def _least_rate(plant: Plant) -> float:
    return riccati.least_rate(plant, coarse=COARSENESS)


def _critical_angles(plant: Plant, radius: float) -> list[float]:
    """Where the circle of this radius meets the real axis, and where the gain on it is largest."""
    A, B, C = plant.reduced
    return [0.0, np.pi, frequency.worst_angle(A / radius, B / radius, C)]
