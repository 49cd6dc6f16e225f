"""`learn`: a whole run in one process, from a caller's arrays."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._checks import finite
from .._html import listed
from .._wording import Notify, silent, warn
from ..network import Network
from .choices import choose, require_fixed
from .learner import Learner
from .outcome import Learned, notify_of_doubts
from .processes import ALONE
from .rows import Rows, deal
from .settings import Settings
from .stream import prepare

LARGEST_VALUE = 1e100  # sums of squares of such values are still far from overflow


def learn(
    network: Network,
    X: ArrayLike,
    y: ArrayLike,
    settings: Settings,
    *,
    nodes: Iterable[Hashable] | None = None,
    names: Sequence[str] | None = None,
    notify: Notify = warn,
) -> Learned:
    """Learn a linear model at each node, with the numbers that `ggt run` gives for a file of the same rows.

    Parameters
    ----------
    network : Network
        The n nodes and their links.
    X : array_like of shape (rows, features)
        Numbers, with no gaps. Each node learns its rows in this order.
    y : array_like of shape (rows,)
        Numbers for least squares. For the logistic loss any two labels, of which the one that sorts last counts as 1.
    settings : Settings
        The loss, and how to learn.
    nodes : array_like of shape (rows,), optional
        The label of each row's node. By default the nodes get contiguous blocks of rows. A node with no rows
        only relays.
    names : sequence of str, optional
        Of the features; x0, x1 and so on by default.
    notify : callable, optional
        Takes each notice. By default they are warnings.

    Returns
    -------
    Learned
        The models, their scores, the regret and the certificate.

    Raises
    ------
    ValueError
        If the arrays do not fit each other or the network.
    NoCertificate
        If the step is to be tuned, and none has a certificate.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(400, 2))
    >>> settings = ggt.learning.Settings("least-squares")
    >>> learned = ggt.learning.learn(ggt.read_network("ring:4"), X, X @ [2, -1] + 5, settings)
    >>> learned.models["mean"][0].round(1)
    array([ 2., -1.,  5.])
    >>> learned.guaranteed
    True
    """
    require_fixed(network)
    if not isinstance(settings, Settings):
        raise ValueError(f"settings must be a Settings(loss), got {settings!r}")
    learned = learner_for(network, X, y, settings, nodes, names, notify).finish()
    notify_of_doubts(learned, notify)
    return learned


def learner_for(
    network: Network,
    X: ArrayLike,
    y: ArrayLike,
    settings: Settings,
    nodes: Iterable[Hashable] | None,
    names: Sequence[str] | None,
    notify: Notify,
) -> Learner:
    """The run on a caller's arrays, before its first step."""
    rows = rows_of(network, X, y, settings, nodes, names)
    stream = prepare(rows, settings, ALONE.pool, notify)
    choice = choose(settings, network, stream, notify, progress=silent)
    return Learner(settings, stream, choice)


def rows_of(
    network: Network,
    X: ArrayLike,
    y: ArrayLike,
    settings: Settings,
    nodes: Iterable[Hashable] | None = None,
    names: Sequence[str] | None = None,
) -> Rows:
    """Check a caller's arrays, and deal their rows to the nodes."""
    features = numbers("X", X)
    if features.ndim != 2:
        raise ValueError(f"X must have shape (rows, features), got shape {features.shape}")
    count, width = features.shape
    if settings.classifies:
        targets, classes = _signs(y)
    else:
        targets = numbers("y", y)
        classes = None
    if targets.shape != (count,):
        raise ValueError(f"mismatched shapes: y must have shape ({count},), as X has {count} rows, got {targets.shape}")
    if names is None:
        names = [f"x{j}" for j in range(width)]
    elif len(names) != width:
        raise ValueError(f"mismatched shapes: names must name the {width} columns of X, got {len(names)}")
    node_of_row = None if nodes is None else node_indices(nodes, network, count)

    everyone = range(network.n)
    share = settings.share_set_aside
    portions = deal(np.column_stack([features, targets]), node_of_row, network.n, everyone, share)
    return Rows.of(everyone, portions, [str(name) for name in names], classes)


def numbers(name: str, values: ArrayLike) -> Array:
    """As floats that are small enough to compute with."""
    array = finite(name, values)
    largest = max(array.max(), -array.min())
    if largest > LARGEST_VALUE:
        raise ValueError(f"{name} holds a number of size {largest:g}, which is too large to compute with")
    return array


def _signs(y: ArrayLike) -> tuple[Array, tuple[str, str]]:
    """The labels as -1 and 1, and the two classes."""
    try:
        labels = np.asarray(y)
        classes = np.unique(labels)
    except (TypeError, ValueError):
        raise ValueError("y must be labels of one type, with no gaps") from None
    if np.any(classes != classes):  # only NaN differs from itself
        raise ValueError("y must have no gaps, but holds NaN")
    if len(classes) != 2:
        raise ValueError(f"y must hold two classes for the logistic loss, got {len(classes)}")
    negative, positive = classes
    return np.where(labels == positive, 1.0, -1.0), (str(negative), str(positive))


def node_indices(nodes: Iterable[Hashable], network: Network, count: int) -> Array:
    """From each row's label to its node's place in the network. As in a file, 3, 3.0 and "3" are the same node."""
    places = {_as_text(label): i for i, label in enumerate(network.labels)}
    for alias, label in network.aliases.items():
        places.setdefault(_as_text(alias), places[_as_text(label)])
    if isinstance(nodes, str) or not isinstance(nodes, Iterable):
        raise ValueError(f"nodes must give the label of each row's node, got {nodes!r}")
    labels = [_as_text(label) for label in nodes]
    if len(labels) != count:
        raise ValueError(f"mismatched shapes: nodes must have a label for each of the {count} rows, got {len(labels)}")
    for label in labels:
        if label not in places:
            raise ValueError(
                f"nodes holds {label!r}, which is not among the network's labels: {listed(network.labels)}"
            )
    return np.array([places[label] for label in labels])


def _as_text(label: Hashable) -> str:
    is_whole_float = isinstance(label, float | np.floating) and label.is_integer()
    return f"{label:.0f}" if is_whole_float else str(label)
