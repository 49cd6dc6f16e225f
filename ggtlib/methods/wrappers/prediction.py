"""Prediction: each step starts from a guess of the method's next states, so that it does not lag behind."""

from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Array
from ..base import Method, State
from ..changing import Changing
from ..linear import Linear
from ..predicted_linear import Predicted
from ..predictor import Predictor
from .base import Wrapper, wrapped_name

SECOND_MOMENTS = ("v", "vbar")  # Adam's, in a baseline's state. A guess of them could be negative.


@overload
def predicted(
    method: Linear,
    frequencies: ArrayLike = (),
    degree: int = 0,
    rate: float | None = None,
    poles: ArrayLike | None = None,
) -> Linear: ...
@overload
def predicted(
    method: Method,
    frequencies: ArrayLike = (),
    degree: int = 0,
    rate: float | None = None,
    poles: ArrayLike | None = None,
) -> Method: ...
def predicted(
    method: Method,
    frequencies: ArrayLike = (),
    degree: int = 0,
    rate: float | None = None,
    poles: ArrayLike | None = None,
) -> Method:
    """The method, with each step taken from a guess of its next states in place of the last ones.

    If the optimum and the local gradients there are a polynomial trend plus these sinusoids, a method that is exact on
    a fixed loss then tracks them exactly. With z the states, and from z[j] = z[0] and miss[j] = 0 for j <= 0:

        p(z) = (z - 1)^(1 + degree) * product over the frequencies w of (z^2 - 2 cos(w) z + 1)
        guess[k+1] = sum over j = 1..m of  h_j miss[k+1-j] - p_j z[k+1-j],        miss = z - guess

    m is the degree of p, and h is the monic polynomial whose roots are the poles.

    Parameters
    ----------
    method : Method
        Any method that does not predict already.
    frequencies : sequence of float, default ()
        In radians per step, above 0 and at most pi.
    degree : int, default 0
        Of the trend: 0 is a constant, and 1 a ramp.
    rate : float, optional
        Gives the poles in closed form. If the method has this rate or a better one, the result has rate^(1/m).
    poles : sequence of m complex numbers, optional
        In place of `rate`. They lie inside the unit circle, in conjugate pairs.

    Returns
    -------
    Method
        It sends what `method` sends. A linear method stays linear, with m more states for each of its own. Any
        other has those parts of its state predicted that have the shape of the action, but for Adam's second moments.

    Raises
    ------
    ValueError
        If `method` is no method or predicts already, a number is out of its range, the poles are unstable, or the
        model is too ill-conditioned to compute with.

    Examples
    --------
    >>> method = ggt.variant("d-nids", ggt.read_network("complete:3"), 0.5)
    >>> wave = ggt.LeastSquares(np.ones((3, 1, 1)), np.sin(0.3 * np.arange(201))[:, None, None] * np.ones((3, 1)))
    >>> run = ggt.simulate(ggt.methods.predicted(method, frequencies=[0.3], rate=0.5), wave)
    >>> bool(abs(run.final - wave.optimum(200)).max() < 1e-12)
    True
    """
    name = wrapped_name("predicted", method)
    if isinstance(method, Changing):
        return method.around(predicted(method.template, frequencies, degree, rate, poles))
    if _predicts(method):
        raise ValueError(f"{method.name} predicts already; give all frequencies and the degree in one call")
    predictor = Predictor(frequencies, degree, rate, poles)
    if method.recursion is None:
        return PredictedWrapper(method, name, predictor)
    return Predicted(method, predictor, len(method.recursion.states), name, method.healed)


def _predicts(method: Method) -> bool:
    if isinstance(method, Predicted | PredictedWrapper):
        return True
    return isinstance(method, Wrapper) and _predicts(method.inner)


class PredictedWrapperState(NamedTuple):
    action: Array
    query: Array
    inner: State  # with the guesses in it
    memory: Array  # the predictor's states, (m, parts, n, d)


class PredictedWrapper(Wrapper):
    """The state that a step returns holds the next action already, so it is replaced by the guess that it leads to."""

    def __init__(self, inner: Method, name: str, predictor: Predictor) -> None:
        super().__init__(inner, name)
        self.predictor = predictor

    def init(self, x: Array, g: Array) -> PredictedWrapperState:
        inner = self.inner.init(x, g)
        return self._state(inner, self.predictor.start(np.stack(_moving_parts(inner, x.shape))))

    def step(self, state: PredictedWrapperState, g: Array) -> PredictedWrapperState:
        inner = self.inner.step(state.inner, g)
        parts = np.stack(_moving_parts(inner, state.action.shape))
        return self._state(inner, self.predictor.advance(state.memory, parts))

    def _state(self, inner: State, memory: Array) -> PredictedWrapperState:
        guesses = list(memory[0])
        guessed = _with_parts(inner, guesses[0].shape, guesses)
        action, query, *_ = guessed
        return PredictedWrapperState(action, query, guessed, memory)


def _named_entries(state: State) -> list[tuple[str, Any]]:
    names = getattr(state, "_fields", [""] * len(state))
    return list(zip(names, state, strict=True))


def _moves(name: str, entry: Any, shape: tuple[int, ...]) -> bool:
    return isinstance(entry, np.ndarray) and entry.shape == shape and name not in SECOND_MOMENTS


def _moving_parts(state: State, shape: tuple[int, ...]) -> list[Array]:
    """The entries to predict, in order, those of an inner method's state included."""
    parts = []
    for name, entry in _named_entries(state):
        if isinstance(entry, tuple):
            parts += _moving_parts(entry, shape)
        elif _moves(name, entry, shape):
            parts.append(entry)
    return parts


def _with_parts(state: State, shape: tuple[int, ...], parts: list[Array]) -> State:
    """The state with its `_moving_parts` replaced by the first of these, which are taken off the list."""
    entries: list[Any] = []
    for name, entry in _named_entries(state):
        if isinstance(entry, tuple):
            entries.append(_with_parts(entry, shape, parts))
        elif _moves(name, entry, shape):
            entries.append(parts.pop(0))
        else:
            entries.append(entry)
    return type(state)(*entries) if hasattr(state, "_fields") else tuple(entries)
