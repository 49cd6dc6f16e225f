"""The regret certificate: how it is found, checked again, and applied to a run."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Array, frozen
from ..._checks import finite
from ..._wording import bound_text
from ...curvature import Curvature
from ...methods import Method
from ...methods.predicted_linear import Predicted, predicts_all
from ...problems import Problem
from ...simulation import Run
from ..drift import moves
from ..errors import refusing_overflow
from ..limits import recursion_of
from ..plant import Plant
from ..plant_choice import ENVELOPE, plant_of, refusal, split_plant, whole_plant
from ..prediction import require_whole
from ..runs import checked_against_regret, first_error, require_covered, squared_norms
from ..witnessed import Witnessed
from . import predicting
from .drifting_plant import Drifting, is_directional
from .first_steps import opening_sums
from .gain import fair_weight, least_gain, witness


@dataclass(frozen=True, eq=False, repr=False)
class RegretCertificate(Witnessed):
    """A bound on the regret of every run of a method, for all losses of a class. `certify_regret` finds it.

        Reg^K <= V[1] + gain * sum over k of (|r[k]|^2 + weight |dg[k]|^2 / (n L^2))

    r is the optimum's move less what `drift` predicts from the last two, and dg the move of the local gradients there.
    V is P's form in the error z - z*, followed by those two moves unless `drift` is (0, 0). With matrices in L, r has
    the norm of their mean over `mean_L`, and dg that of its inverse.

    Parameters
    ----------
    method : Method
        The linear method.
    curvature : Curvature
        The class of losses.
    gain : float
        The factor on the drift in the bound.
    witness : ndarray
        P itself, or one block of it for each eigenvalue of W along a first axis.
    multiplier : float
        The weight of Lemma 1's form in the inequality that P meets.
    drift : tuple of two floats, default (0, 0)
        (c1, c2) in r[k] = dx[k] - c1 dx[k-1] - c2 dx[k-2].
    weight : float, default 1
        The weight of dg against r.

    Attributes
    ----------
    method, curvature, gain, witness, multiplier, drift, weight
        As given. The constructor checks nothing; `verify` does.
    P : ndarray
        The witness as one matrix, in the user's units. It has n rows for each state, or n d with matrices. With a
        `drift`, each of the last two moves adds 1 row, or d.
    enveloped : bool
        Whether a large network of unequal nodes was certified from min mu and max L, which is looser.

    Examples
    --------
    >>> method = ggt.variant("d-nids", ggt.read_network("ring:4"), 0.4)
    >>> certificate = ggt.certify_regret(method, ggt.Curvature(1, 2), drift=(0.5, 0))
    >>> certificate.P.shape  # three states at four nodes, and two moves
    (14, 14)
    """

    method: Method
    curvature: Curvature
    gain: float
    witness: Array
    multiplier: float
    drift: tuple[float, float] = (0.0, 0.0)
    weight: float = 1.0

    def verify(self) -> bool:
        """Check the premises and the witness again.

        Returns
        -------
        bool
            Whether the witness proves the bound.

        Examples
        --------
        >>> descent = ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5)
        >>> ggt.certify_regret(descent, ggt.Curvature(1, 2)).verify()
        True
        """
        method = self.method.plain if predicts_all(self.method) else self.method
        still = split_plant(method, self.curvature) if self.is_split else whole_plant(method, self.curvature)
        if still is None:
            return False
        if not all(0 < number < np.inf for number in (self.gain, self.multiplier, self.weight)):
            return False
        plant = _charged(Drifting.around(still, self.curvature), self.method, self.drift, self.weight)
        if plant.A.shape != self.witness.shape:
            return False
        blocks = _block_count(plant)
        P = plant.from_user(blocks * self.witness)
        return plant.proves(P, blocks * self.multiplier, self.gain / _gain_unit(plant, self.curvature))

    @cached_property
    def P(self) -> Array:
        """The witness by state, then node, then coordinate. With a drift, the last two moves follow."""
        if not self.is_split or not any(self.drift):
            return super().P
        n = len(self.witness)
        states = len(recursion_of(self.method).states)
        block_d = self.witness.shape[-1] // (states + 2)  # a block's rows for each state, and for each of two moves
        errors = self._joined(self.witness[:, : -2 * block_d, : -2 * block_d])

        # The optimum moves only in the last block, where the nodes agree, so every node gets the same cross terms.
        d = len(errors) // (states * n)  # above block_d where matrices were enveloped by numbers
        last = np.kron(self.witness[-1], np.eye(d // block_d))
        of_errors = slice(states * d)
        of_moves = slice(states * d, None)
        one_node = last[of_errors, of_moves].reshape(states, 1, d, 2 * d)
        cross = np.repeat(one_node, n, axis=1).reshape(len(errors), 2 * d)
        return frozen(np.block([[errors, cross], [cross.T, n * last[of_moves, of_moves]]]))

    def bound(self, run: Run) -> float:
        """An upper bound on the final regret of a run.

        Parameters
        ----------
        run : Run
            A run of this method on perfect links.

        Returns
        -------
        float
            The last entry of `running_bound`.

        Raises
        ------
        ValueError
            If the run used another method or lost messages, or its losses are known to lie outside the class.
            A regret above the bound shows that they do.

        Examples
        --------
        >>> descent = ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5)
        >>> ramp = ggt.LeastSquares([[[1.0]]], np.arange(1001.0).reshape(-1, 1, 1))
        >>> run = ggt.simulate(descent, ramp)
        >>> bound = ggt.certify_regret(descent, ramp.curvature).bound(run)
        >>> round(bound / float(run.regret[-1]), 1)  # a steady drift attains it
        1.0
        """
        return float(self.running_bound(run)[-1])

    def running_bound(self, run: Run) -> Array:
        """An upper bound on the regret after each step of a run. Each uses the losses up to that step only.

        For a method that predicts, the first 200 steps also serve to continue the optimum's path backwards.

        Parameters
        ----------
        run : Run
            A run of this method on perfect links.

        Returns
        -------
        ndarray of shape (K,)
            The bound on Reg^k for k = 1..K.

        Raises
        ------
        ValueError
            If the run used another method or lost messages, or its losses are known to lie outside the class.
            A regret above the bound shows that they do.

        Examples
        --------
        >>> descent = ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5)
        >>> ramp = ggt.LeastSquares([[[1.0]]], np.arange(5.0).reshape(-1, 1, 1))
        >>> bounds = ggt.certify_regret(descent, ramp.curvature).running_bound(ggt.simulate(descent, ramp))
        >>> np.diff(bounds).round(1)  # each move of 1 adds the gain
        array([2., 2., 2.])
        """
        require_covered(run, self.method, self.curvature)
        norm = _norm_of_moves(self.curvature)
        if predicts_all(self.method):
            return checked_against_regret(self._bounds_on_misses(run, self.method, norm), run, self.curvature)
        r, dg_squares = _charged_moves(run.problem, self.drift, norm)
        r_squares = squared_norms(r[..., None], norm)

        error = first_error(run)
        if any(self.drift):
            # The opening sums hold the charges up to r[3]. The last of them serves all later steps.
            openings = opening_sums(self.P, error, r[1:3], self.drift, self.gain * norm)
            start = openings[np.minimum(np.arange(len(r)), 2)]
            r_squares[:3] = 0
        else:
            start = squared_norms(error, self.P)

        dg_weight = self.weight / (run.problem.n * self.curvature.mean_L**2)
        bounds = start + self.gain * np.cumsum(r_squares + dg_weight * dg_squares)
        return checked_against_regret(bounds, run, self.curvature)

    def _bounds_on_misses(self, run: Run, method: Predicted, norm: Array) -> Array:
        """The bound holds for any starting values of the predictor on the optimum's path. Each step takes the best."""
        dg_norm = self.weight / (run.problem.n * self.curvature.mean_L**2) * np.linalg.inv(norm)
        bounds = []
        for start in predicting.starting_values(method.predictor, run.problem):
            misses = predicting.misses(method.predictor, start, run.problem)
            error = predicting.first_error(run, method, start, first_miss=next(misses))
            charges = [_square(miss.x, norm) + _square(miss.gradients, dg_norm) for miss in misses]
            bounds.append(squared_norms(error, self.P) + self.gain * np.cumsum([0, *charges]))
        return np.asarray(np.min(bounds, axis=0))

    def __repr__(self) -> str:
        c1, c2 = self.drift
        drift = f"drift=({c1:.6g}, {c2:.6g}), " if any(self.drift) else ""
        caveat = f"; {ENVELOPE}" if self.enveloped else ""
        return f"RegretCertificate(gain={bound_text(self.gain)}, {drift}{self.method!r}{caveat})"


@refusing_overflow()
def certify_regret(method: Method, curvature: Curvature, drift: ArrayLike | None = None) -> RegretCertificate:
    """The least gain from the drift of the optimum to the regret that one quadratic storage V proves.

    Every step obeys

        V+ - V + (the step's regret) <= gain (|r|^2 + weight |dg|^2 / (n L^2)),

    where r[k] = dx[k] - c1 dx[k-1] - c2 dx[k-2], dx is the optimum's move, and dg the move of the local gradients
    there. docs/regret.md has the proof.

    For a method that predicts, r and dg are its predictor's own misses of the optimum and of those gradients. They
    vanish for an exact model, whose bound then does not grow with K. The gain is twice the least, which lowers V.

    Parameters
    ----------
    method : Method
        A linear method.
    curvature : Curvature
        The class of losses.
    drift : array_like of shape (2,), optional
        A stable pair (c1, c2). The bound holds for every run, and is far lower for one that the pair predicts:
        (1.9 cos w, -0.9025) suits a sinusoid that turns by w per step. Without a pair, r = dx and the weight is 1.
        A method that predicts has its own model, and needs none.

    Returns
    -------
    RegretCertificate
        The gain, about 0.1% above the least one, with its checked witness.

    Raises
    ------
    NoCertificate
        If the method is not linear, or has no certified rate below 1.
    ValueError
        If the pair is not stable, the curvature does not fit the method, or the problem is past a size limit.

    Examples
    --------
    >>> descent = ggt.variant("d-gt", ggt.Network([[1.0]]), 0.5)
    >>> round(ggt.certify_regret(descent, ggt.Curvature(1, 1)).gain, 1)  # L / (2 (eta L)^2)
    2.0
    """
    pair = _stable_pair(drift)
    if isinstance(method, Predicted):
        require_whole(method, curvature, exact=False, failure=0, quick=False)
    if predicts_all(method):
        pair = (0.0, 0.0)  # its own model takes the pair's place
    still = plant_of(method.plain if predicts_all(method) else method, curvature)
    plain = Drifting.around(still, curvature)
    weight = fair_weight(plain, *pair)
    plant = _charged(plain, method, pair, weight)

    failure = f"no regret gain with drift={pair}" if any(pair) else "no regret gain"
    estimate = least_gain(plant)
    if estimate is None:
        raise refusal(failure, method, curvature, still)
    if predicts_all(method):
        estimate = estimate._replace(gain=predicting.GAIN_FACTOR * estimate.gain)
    found = witness(plant, estimate, stiff=any(pair) or is_directional(curvature) or predicts_all(method))
    if found is None:
        raise refusal(failure, method, curvature, still)

    blocks = _block_count(plant)
    return RegretCertificate(
        method,
        curvature,
        gain=found.gain * _gain_unit(plant, curvature),
        witness=frozen(plant.to_user(found.P) / blocks),
        multiplier=estimate.multiplier / blocks,
        drift=pair,
        weight=weight,
    )


def _charged(plain: Drifting, method: Method, drift: tuple[float, float], weight: float) -> Drifting:
    """The plant whose inputs are what the bound charges for."""
    if predicts_all(method):
        return predicting.with_predictor(plain, method.predictor).charging(weight)
    return plain.predicting(*drift).charging(weight)


def _square(values: Array, form: Array) -> float:
    """The sum of a (d, d) or (1, 1) form over the rows."""
    return float(np.vdot(values.reshape(-1, len(form)) @ form, values))


def _stable_pair(drift: ArrayLike | None) -> tuple[float, float]:
    if drift is None:
        return 0.0, 0.0
    pair = finite("drift", drift)
    if pair.shape != (2,):
        raise ValueError(f"drift must be a pair (c1, c2), got shape {pair.shape}")
    c1, c2 = map(float, pair)
    if not (c2 > -1 and abs(c1) + c2 < 1):
        raise ValueError(
            f"drift must be a stable pair, with c2 > -1 and |c1| + c2 < 1, got ({c1:g}, {c2:g}); "
            "for a sinusoid that turns by w per step, take (1.9 cos w, -0.9025)"
        )
    return c1, c2


def _block_count(plant: Plant) -> int:
    """A block is analysed as a network of one node, whose inequality is n times its share of the whole."""
    return len(plant.A) if plant.is_split else 1


def _gain_unit(plant: Plant, curvature: Curvature) -> float:
    """The unit of the gain. A cost with the mean matrix is exact even where the plant is that of an envelope."""
    return curvature.mean_L if is_directional(curvature) else plant.unit


def _norm_of_moves(curvature: Curvature) -> Array:
    """The form N of docs/regret.md, (d, d), or (1, 1) where all coordinates are alike."""
    if is_directional(curvature):
        return np.asarray(curvature.L.mean(axis=0) / curvature.mean_L)
    return np.eye(1)


def _charged_moves(problem: Problem, drift: tuple[float, float], norm: Array) -> tuple[Array, Array]:
    """r with shape (K, d), as if no move came before the run, and |dg|^2 in the inverse norm with shape (K,)."""
    c1, c2 = drift
    inverse_norm = np.linalg.inv(norm)
    dx = np.zeros((2 + problem.steps, problem.d))  # after two zeros, for the moves before the run
    dg_squares = np.zeros(problem.steps)
    for k, move in enumerate(moves(problem)):
        dx[2 + k] = move.x
        dg_squares[k] = _square(move.gradients, inverse_norm)
    r = dx[2:] - c1 * dx[1:-1] - c2 * dx[:-2]
    return r, dg_squares
