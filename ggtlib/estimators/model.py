"""What the classifier and the regressor share."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeAlias

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_consistent_length, check_is_fitted

from .._arrays import Array
from .._wording import argument, warn
from ..analysis import Certificate
from ..files import read_network
from ..learning.arrays import learner_for, node_indices, numbers
from ..learning.choices import require_fixed
from ..learning.online import Online
from ..learning.outcome import diverged_text, notify_of_doubts
from ..learning.scores import Score
from ..learning.settings import Settings, Titles
from ..methods import Method
from ..network import Network
from . import pickling
from .inputs import checked_features, feature_names
from .view import draw_history, fitted_view, unfitted_view

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Nodes: TypeAlias = Iterable[Hashable] | None  # the label of each row's node


class NetworkModel(BaseEstimator):  # type: ignore[misc]  # scikit-learn has no types
    """A linear model at each node of a network. A subclass has a loss, and turns y into its targets."""

    _loss: ClassVar[str]

    # `nodes` has one meaning, so meta-estimators may route it here without being asked.
    __metadata_request__fit: ClassVar = {"nodes": True}
    __metadata_request__partial_fit: ClassVar = {"nodes": True}
    __metadata_request__predict: ClassVar = {"nodes": True}
    __metadata_request__score: ClassVar = {"nodes": True}

    def __init__(
        self,
        network: Any,
        *,
        directed: bool = False,
        gamma: float = 0.01,
        method: str | Method | None = None,
        eta: float | Sequence[float] | None = None,
        objective: str | None = None,
        smoothness: str | None = None,
        offline_share: float | None = None,
        intercept: bool | None = None,
        cap: float | None = None,
        replay: int | None = None,
        seed: int = 0,
        regret: bool = True,
    ) -> None:
        self.network = network
        self.directed = directed
        self.gamma = gamma
        self.method = method
        self.eta = eta
        self.objective = objective
        self.smoothness = smoothness
        self.offline_share = offline_share
        self.intercept = intercept
        self.cap = cap
        self.replay = replay
        self.seed = seed
        self.regret = regret

    def fit(self, X: Any, y: Any, nodes: Nodes = None) -> Self:
        """Learn a whole table, with the numbers that `ggt run` gives for a file of the same rows.

        Parameters
        ----------
        X : array_like or DataFrame of shape (rows, features)
            Numbers, with no gaps. Each node learns its rows in this order, and then replays them, shuffled.
        y : array_like of shape (rows,)
            The targets.
        nodes : array_like of shape (rows,), optional
            The label of each row's node. By default the nodes get contiguous blocks. A node with no rows only relays.

        Returns
        -------
        self

        Raises
        ------
        ValueError
            If a parameter or the data is not valid, or a given step diverges.
        NoCertificate
            If the step is to be tuned, and none has a certificate.
        """
        if self.__sklearn_is_fitted__():
            del self._online  # a fit that fails must not leave an earlier model behind
        features = checked_features(self, X, first=True)
        targets = self._first_targets(y)
        check_consistent_length(features, targets)
        settings = self._settings()
        learner = learner_for(self._read_network(), features, targets, settings, nodes, feature_names(self), warn)
        learned = learner.finish()
        if learned.diverged_at is not None:
            raise ValueError(diverged_text())
        models = learned.models["mean"]
        notify_of_doubts(replace(learned, models={"mean": models}), warn)  # the last models are not on offer
        self._keep(Online.following(learner, learned), models, learned.regret, learned.scores)
        return self

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Plot the regret per step, Reg^k / k, over all rows so far.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new pyplot figure.

        Returns
        -------
        matplotlib.axes.Axes

        Raises
        ------
        ValueError
            If the model is not fitted, or has no regret.

        Examples
        --------
        >>> from matplotlib.figure import Figure
        >>> X = np.random.default_rng(0).normal(size=(400, 2))
        >>> model = ggt.NetworkRegressor("ring:4").partial_fit(X, X @ [2, -1])
        >>> model.plot(Figure().add_subplot()).get_xlabel()
        'step $k$'
        """
        online = self._fitted()
        if not online.settings.regret:
            raise ValueError(f"there is no regret to plot, as the model was fitted with {argument('regret', False)}")
        if online.history.steps == 0:
            raise ValueError("there is no regret to plot yet: it starts with each node's second row")
        return draw_history(online, ax)

    @property
    def network_(self) -> Network:
        """The network that was read. Its labels give the order of the nodes."""
        return self._fitted().method.network

    @property
    def certificate_(self) -> Certificate | None:
        """The proof of the method's rate. It is None only if a given step or method has none."""
        return self._fitted().certificate

    @property
    def guaranteed_(self) -> bool:
        """Whether there is a certificate, and it covers the loss of every row so far."""
        return self._fitted().guaranteed

    def _first_targets(self, y: Any) -> Array:
        """The targets of a new model, as floats."""
        raise NotImplementedError

    def _keep_mean(self, coef: Array, intercept: float) -> None:
        """Set `coef_` and `intercept_`, in the shapes that scikit-learn has for this kind of model."""
        raise NotImplementedError

    def _go_on(self, X: Any, targets: Array, nodes: Nodes) -> Self:
        """`partial_fit`, once y has become the targets."""
        is_first = not self.__sklearn_is_fitted__()
        features = checked_features(self, X, first=is_first)
        check_consistent_length(features, targets)
        table = np.column_stack([numbers("X", features), numbers("y", targets)])
        network = self._read_network() if is_first else self.network_
        node_of_row = None if nodes is None else node_indices(nodes, network, len(table))
        online = Online.start(network, table, feature_names(self), self._settings(), warn) if is_first else self._online
        online, regret = online.after(table, node_of_row, warn)
        self._keep(online, online.models, regret, online.stream_scores)
        return self

    def _keep(self, online: Online, models: Array, regret: Array | None, scores: dict[str, Score]) -> None:
        self._online: Online = online
        self.node_coef_: Array = np.zeros((len(models), self.n_features_in_))  # a constant column has the weight 0
        self.node_coef_[:, online.scaling.columns] = models[:, :-1]
        self.node_intercept_: Array = models[:, -1]
        self._keep_mean(self.node_coef_.mean(axis=0), float(self.node_intercept_.mean()))
        self.regret_ = regret
        self.scores_ = scores

    def _linear_prediction(self, X: Any, nodes: Nodes) -> Array:
        """Of the nodes' mean model, or of each row's own node."""
        network = self.network_
        features = checked_features(self, X, first=False)
        if nodes is None:
            return np.asarray(features @ np.ravel(self.coef_) + self.intercept_)
        own = node_indices(nodes, network, len(features))
        return np.asarray(np.vecdot(features, self.node_coef_[own]) + self.node_intercept_[own])

    def _read_network(self) -> Network:
        network = read_network(self.network, directed=self.directed)
        require_fixed(network)
        return network

    def _settings(self) -> Settings:
        arguments = self.get_params(deep=False)
        del arguments["network"], arguments["directed"]
        return Settings(self._loss, titles=Titles(mean="node_coef_"), **arguments)

    def _fitted(self) -> Online:
        check_is_fitted(self)
        return self._online

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_online")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True  # it is made dense, so that a OneHotEncoder can come first
        return tags

    def __getstate__(self) -> dict[str, Any]:
        return pickling.stored(self.__dict__)

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in pickling.restored(state).items():
            setattr(self, name, value)

    def _repr_html_(self) -> str:
        title = type(self).__name__
        if not self.__sklearn_is_fitted__():
            return unfitted_view(title, self.get_params(deep=False))
        weights = dict(zip(feature_names(self), np.ravel(self.coef_), strict=True))
        intercept = float(self.node_intercept_.mean())
        return fitted_view(title, self._online, weights, intercept, getattr(self, "classes_", None), self.scores_)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        """Jupyter asks this first, and scikit-learn would answer with its own view."""
        return {"text/plain": repr(self), "text/html": self._repr_html_()}
