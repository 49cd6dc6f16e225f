"""How good a model is, beside always guessing. Nodes pool only totals of their rows."""

import numpy as np

from .._arrays import Array
from ..problems import Logistic
from ..problems.samples import SampleStream
from .replay import Replay
from .rows import Pool

Score = dict[str, float]
MODELS = 64  # on a larger network, so many evenly spaced nodes stand for all
BLOWN = 100  # a loss this many times that of the zero model is a blow-up


def tally(kind: type[SampleStream], predicted: Array, y: Array, counts: Array | bool = True) -> Array:
    """Over the first axis: the rows, their loss, the positive ones, and the right answers in each class."""
    parts = True, kind.loss(predicted, y), y > 0, (predicted > 0) & (y > 0), (predicted <= 0) & (y <= 0)
    return np.stack([np.broadcast_to(part, predicted.shape).sum(axis=0, where=counts) for part in parts], axis=-1)


def score(kind: type[SampleStream], tallies: Array) -> Score:
    """From each node's tally, of one model or of several, to the mean of their scores."""
    rows, loss, positives, hits, passes = np.sum(tallies, axis=0).T
    found = {"rmse": np.sqrt(2 * loss / rows)}
    if kind is Logistic:
        recalls = [right / total for right, total in ((hits, positives), (passes, rows - positives)) if np.all(total)]
        found = {"accuracy": (hits + passes) / rows, "balanced_accuracy": np.mean(recalls, axis=0)}
    return {key: float(np.mean(value)) for key, value in (found | {"loss": loss / rows}).items()}


def on_all_rows(rows: Replay, models: Array, pool: Pool) -> Score:
    some = models[np.unique(np.linspace(0, len(models) - 1, MODELS).round().astype(int))]
    tallies = []
    for a, y in zip(rows.features, rows.targets, strict=True):
        slices = [slice(i, i + 10_000) for i in range(0, len(a), 10_000)]  # memory stays bounded
        tallies.append(sum(tally(rows.kind, a[part] @ some.T, y[part, None]) for part in slices))
    return score(rows.kind, np.array(pool(tallies)))


def guessing(rows: Replay, pool: Pool) -> Score:
    """The commonest class, or the mean, which centring has made zero. The loss is that of the zero model."""
    found = score(rows.kind, np.array(pool([tally(rows.kind, 0 * y, y) for y in rows.targets])))
    return found | ({"accuracy": max(found["accuracy"], 1 - found["accuracy"])} if rows.kind is Logistic else {})


def better(ours: Score, guess: Score) -> bool:
    return ours["rmse"] < 0.999 * guess["rmse"] if "rmse" in ours else ours["accuracy"] > guess["accuracy"] + 1e-12


def text(found: Score) -> str:
    if "rmse" in found:
        return f"RMSE {found['rmse']:.5g}"
    return f"accuracy {found['accuracy']:.4f} (balanced {found['balanced_accuracy']:.4f})"
