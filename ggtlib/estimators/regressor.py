"""Least squares on a network."""

from typing import Any, Self

from sklearn.base import RegressorMixin
from sklearn.metrics import r2_score
from sklearn.utils.validation import column_or_1d

from .._arrays import Array
from ..learning.arrays import numbers
from .model import NetworkModel, Nodes


class NetworkRegressor(RegressorMixin, NetworkModel):  # type: ignore[misc]  # scikit-learn has no types
    """Ridge regression that the nodes of a network learn together, online, with a certified step.

    The parameters are the flags of `ggt run`, which docs/own-data.md explains. With none of `eta`, `objective` and
    `smoothness`, the model chooses whatever is left at None. With any of the three, it has no intercept, and `fit` has
    no cap or replay, unless they are asked for.

    Parameters
    ----------
    network : Network, str, Path, matrix, graph or edges
        Whatever `read_network` takes, such as "ring:10" or a file.
    directed : bool, default False
        Whether to keep the one-way links of `network`, as `read_network` does. The method is then "push-pull".
    gamma : float, default 0.01
        The weight of the regulariser gamma/2 |x|^2, on standardised features.
    method : str or Method, optional
        The name of a variant, or a linear method with its steps.
    eta : float or sequence of float, optional
        The step of the named variant, which is then not tuned.
    objective : {"rate", "bound", "regret"}, optional
        What the step is tuned for.
    smoothness : {"mean", "sample", "stream"}, optional
        Whether `fit` takes L from the mean offline loss, from the worst offline row, or from the worst row of all.
    offline_share : float, optional
        The share of first rows from which `fit` estimates L, and which it leaves out of the pass.
    intercept : bool, optional
        Whether to learn an intercept too.
    cap : float, optional
        A row whose own smoothness is above this is weighed down to it.
    replay : int, optional
        The steps on shuffled rows with which `fit` ends.
    seed : int, default 0
        For the tuning and the shuffling.
    regret : bool, default True
        Whether to compute the regret, which costs time in proportion to rows times nodes.

    Attributes
    ----------
    coef_ : ndarray of shape (features,)
        The nodes' mean weights, in the units of X. A constant column has the weight 0.
    intercept_ : float
        The nodes' mean intercept.
    node_coef_ : ndarray of shape (n, features)
        Each node's weights, in the order of `network_.labels`. After `fit` they are its mean over the replay, and
        after `partial_fit` its latest.
    node_intercept_ : ndarray of shape (n,)
        Each node's intercept.
    network_ : Network
        The network that was read.
    certificate_ : Certificate or None
        The proof of the method's rate. It is None only if a given step or method has none.
    guaranteed_ : bool
        Whether there is a certificate, and it covers the loss of every row so far.
    regret_ : ndarray or None
        Reg^k at each step of the latest call, summed from the start of the first. So the last entry is the total.
    scores_ : dict of dict
        The "rmse" and "loss" for "online" (each row before it was learnt),
        "alone" (the same, had each node learnt by itself) and "guess". `fit` adds "mean", of `node_coef_` on all
        rows, and "last", of the models before the replay.
    n_features_in_ : int
        The number of features.
    feature_names_in_ : ndarray of shape (features,)
        Their names, if X was a DataFrame.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(400, 2))
    >>> model = ggt.NetworkRegressor("ring:4").fit(X, X @ [2, -1] + 5)
    >>> model.predict([[1, 0]]).round(1), round(model.score(X, X @ [2, -1] + 5), 2)
    (array([7.]), 1.0)
    >>> model.partial_fit(X, X @ [-3, -1] + 5).coef_.round()  # the first weight has changed, and the model follows
    array([-3., -1.])
    """

    _loss = "least-squares"

    def partial_fit(self, X: Any, y: Any, nodes: Nodes = None) -> Self:
        """Learn more rows, from where the nodes are. Memory does not grow with the calls.

        The first call, to this method or to `fit`, fixes the parameters, the scaling, and the columns that are left
        out as constant. So its rows should span the features' range. After it, pieces of whole steps give the same
        model however they are cut. A whole step has one row for each node that gets rows.

        Parameters
        ----------
        X : array_like or DataFrame of shape (rows, features)
            Numbers, with no gaps. At each step, every node learns its next row, or relays if it has none.
        y : array_like of shape (rows,)
            The targets.
        nodes : array_like of shape (rows,), optional
            The label of each row's node. By default the nodes take turns, row by row.

        Returns
        -------
        self

        Raises
        ------
        ValueError
            If a parameter or the data is not valid, or a given step diverges. The model is then as it was.
        NoCertificate
            If the step is to be tuned, and none has a certificate.
        """
        return self._go_on(X, _targets(y), nodes)

    def predict(self, X: Any, nodes: Nodes = None) -> Array:
        """Predict the target of each row.

        Parameters
        ----------
        X : array_like or DataFrame of shape (rows, features)
            With the columns of the first call.
        nodes : array_like of shape (rows,), optional
            The label of the node whose model predicts each row. By default the nodes' mean model predicts all.

        Returns
        -------
        ndarray of shape (rows,)
        """
        return self._linear_prediction(X, nodes)

    def score(self, X: Any, y: Any, sample_weight: Any = None, nodes: Nodes = None) -> float:
        """The coefficient of determination, R^2, of the predictions.

        Parameters
        ----------
        X : array_like or DataFrame of shape (rows, features)
            With the columns of the first call.
        y : array_like of shape (rows,)
            The true targets.
        sample_weight : array_like of shape (rows,), optional
            How much each row counts.
        nodes : array_like of shape (rows,), optional
            The label of the node whose model predicts each row. By default the nodes' mean model predicts all.

        Returns
        -------
        float
        """
        return float(r2_score(y, self.predict(X, nodes), sample_weight=sample_weight))

    def _first_targets(self, y: Any) -> Array:
        return _targets(y)

    def _keep_mean(self, coef: Array, intercept: float) -> None:
        self.coef_ = coef
        self.intercept_ = intercept


def _targets(y: Any) -> Array:
    return numbers("y", column_or_1d(y, warn=True))
