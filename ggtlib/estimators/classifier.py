"""Logistic regression on a network."""

from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from scipy.special import expit
from sklearn.base import ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_consistent_length, column_or_1d

from .._arrays import Array
from .._html import listed
from .model import NetworkModel, Nodes


class NetworkClassifier(ClassifierMixin, NetworkModel):  # type: ignore[misc]  # scikit-learn has no types
    """Logistic regression that the nodes of a network learn together, online, with a certified step.

    It takes any two labels. For more, wrap it in scikit-learn's `OneVsRestClassifier`.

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
    classes_ : ndarray of shape (2,)
        The labels, sorted. A positive weight speaks for the second.
    coef_ : ndarray of shape (1, features)
        The nodes' mean weights, in the units of X. A constant column has the weight 0.
    intercept_ : ndarray of shape (1,)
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
        The "accuracy", "balanced_accuracy" and "loss" for "online" (each row before it was learnt),
        "alone" (the same, had each node learnt by itself) and "guess". `fit` adds "mean", of `node_coef_` on all
        rows, and "last", of the models before the replay.
    n_features_in_ : int
        The number of features.
    feature_names_in_ : ndarray of shape (features,)
        Their names, if X was a DataFrame.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(400, 2))
    >>> y = np.where(X[:, 0] > 0, "warm", "cold")
    >>> model = ggt.NetworkClassifier("ring:4").fit(X, y)
    >>> model.predict([[2, 0], [-2, 0]]).tolist()
    ['warm', 'cold']
    >>> model.predict_proba([[2, 0]]).round(2), model.decision_function([[2, 0]]) > 0
    (array([[0., 1.]]), array([ True]))
    >>> model.partial_fit(X, y).score(X, y) > 0.95
    True
    """

    _loss = "logistic"

    __metadata_request__decision_function: ClassVar = {"nodes": True}
    __metadata_request__predict_proba: ClassVar = {"nodes": True}

    def partial_fit(self, X: Any, y: Any, classes: Any = None, nodes: Nodes = None) -> Self:
        """Learn more rows, from where the nodes are. Memory does not grow with the calls.

        The first call, to this method or to `fit`, fixes the parameters, the scaling, and the columns that are left
        out as constant. So its rows should span the features' range. After it, pieces of whole steps give the same
        model however they are cut. A whole step has one row for each node that gets rows.

        Parameters
        ----------
        X : array_like or DataFrame of shape (rows, features)
            Numbers, with no gaps. At each step, every node learns its next row, or relays if it has none.
        y : array_like of shape (rows,)
            The labels.
        classes : array_like of shape (2,), optional
            Both labels. The first call needs them if its y has only one.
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
        labels = _labels(y)
        if not self.__sklearn_is_fitted__():
            self.classes_ = _two_classes(labels if classes is None else _labels(classes))
        elif classes is not None and not np.array_equal(np.unique(classes), self.classes_):
            raise ValueError(f"classes must be those of the first call, {listed(self.classes_)}; got {listed(classes)}")
        return self._go_on(X, self._signs(labels), nodes)

    def decision_function(self, X: Any, nodes: Nodes = None) -> Array:
        """The log-odds of the second class, for each row.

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

    def predict(self, X: Any, nodes: Nodes = None) -> Array:
        """Predict the label of each row.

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
        is_second = self.decision_function(X, nodes) > 0
        return np.asarray(self.classes_[is_second.astype(int)])

    def predict_proba(self, X: Any, nodes: Nodes = None) -> Array:
        """The probability of each class, for each row.

        Parameters
        ----------
        X : array_like or DataFrame of shape (rows, features)
            With the columns of the first call.
        nodes : array_like of shape (rows,), optional
            The label of the node whose model predicts each row. By default the nodes' mean model predicts all.

        Returns
        -------
        ndarray of shape (rows, 2)
            In the order of `classes_`.
        """
        log_odds = self.decision_function(X, nodes)
        return np.column_stack([expit(-log_odds), expit(log_odds)])

    def score(self, X: Any, y: Any, sample_weight: Any = None, nodes: Nodes = None) -> float:
        """The share of labels that are predicted rightly.

        Parameters
        ----------
        X : array_like or DataFrame of shape (rows, features)
            With the columns of the first call.
        y : array_like of shape (rows,)
            The true labels.
        sample_weight : array_like of shape (rows,), optional
            How much each row counts.
        nodes : array_like of shape (rows,), optional
            The label of the node whose model predicts each row. By default the nodes' mean model predicts all.

        Returns
        -------
        float

        Raises
        ------
        ValueError
            If X or y has gaps, or their lengths differ.
        """
        predicted = self.predict(X, nodes)
        labels = _labels(y)
        check_consistent_length(predicted, labels, sample_weight)
        return float(np.average(predicted == labels, weights=sample_weight))  # accuracy_score refuses labels like 0.5

    def _first_targets(self, y: Any) -> Array:
        labels = _labels(y)
        self.classes_ = _two_classes(labels)
        return self._signs(labels)

    def _signs(self, labels: Array) -> Array:
        first, second = self.classes_
        unknown = labels[(labels != first) & (labels != second)]
        if len(unknown):
            raise ValueError(f"y holds {listed(np.unique(unknown))}, and the classes are {listed(self.classes_)}")
        return np.where(labels == second, 1.0, -1.0)

    def _keep_mean(self, coef: Array, intercept: float) -> None:
        self.coef_ = coef[None]
        self.intercept_ = np.array([intercept])

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags


def _labels(y: Any) -> Array:
    labels: Array = column_or_1d(y, warn=True)
    if pd.isna(labels).any():
        raise ValueError("y holds NaN or another gap; drop the rows that have no label")
    return labels


def _two_classes(labels: Array) -> Array:
    try:
        classes: Array = np.unique(labels)
    except TypeError:
        raise ValueError("y must be labels of one type, so that they can be sorted") from None
    if len(classes) > 2:
        check_classification_targets(labels)  # it has a better message for numbers that are no labels
        raise ValueError(
            f"Only binary classification is supported. y has {len(classes)} classes; "
            "wrap the model in scikit-learn's OneVsRestClassifier"
        )
    if len(classes) < 2:
        raise ValueError("y has one class or none, and must have two; partial_fit can be told both, as classes")
    return classes
