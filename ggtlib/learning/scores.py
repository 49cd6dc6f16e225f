"""How good a model is, beside always guessing. Nodes pool only tallies of their rows."""

from typing import TypeAlias

import numpy as np

from .._arrays import Array
from ..problems import Logistic
from ..problems.samples import SampleStream
from .processes import Pool

Score: TypeAlias = dict[str, float]  # "rmse", or "accuracy" and "balanced_accuracy"; then "loss"

TALLY_SIZE = 5  # the totals that `tally` lists
MOST_MODELS = 64  # on a larger network, so many evenly spaced nodes stand for all
ROWS_AT_ONCE = 10_000  # bounds the memory of the predictions
# A model that only ties with the guess is no better than it.
RMSE_MARGIN = 0.999
ACCURACY_MARGIN = 1e-12


def tally(kind: type[SampleStream], predicted: Array, y: Array, counted: Array | bool = True) -> Array:
    """Totals over the first axis, listed on a new last axis, in the order in which checkpoints store them."""
    rows = np.ones(predicted.shape, dtype=bool)
    loss = kind.loss(predicted, y)
    positives = np.broadcast_to(y > 0, predicted.shape)
    true_positives = (predicted > 0) & (y > 0)
    true_negatives = (predicted <= 0) & (y <= 0)
    parts = (rows, loss, positives, true_positives, true_negatives)
    return np.stack([part.sum(axis=0, where=counted) for part in parts], axis=-1)


def score(kind: type[SampleStream], tallies: Array) -> Score:
    """From each node's tally, of one model or of several, to the mean of the models' scores."""
    rows, loss, positives, true_positives, true_negatives = np.sum(tallies, axis=0).T
    if kind is Logistic:
        classes = [(true_positives, positives), (true_negatives, rows - positives)]
        recalls = [right / members for right, members in classes if np.all(members)]
        by_model = {"accuracy": (true_positives + true_negatives) / rows, "balanced_accuracy": np.mean(recalls, axis=0)}
    else:
        by_model = {"rmse": np.sqrt(2 * loss / rows)}
    by_model["loss"] = loss / rows
    return {measure: float(np.mean(values)) for measure, values in by_model.items()}


def of_models(
    kind: type[SampleStream], models: Array, features: list[Array], targets: list[Array], pool: Pool
) -> Score:
    """The mean score of all nodes' models (n, d), each on the rows of the whole network."""
    evenly_spaced = np.linspace(0, len(models) - 1, MOST_MODELS).round().astype(int)
    sample = models[np.unique(evenly_spaced)]
    tallies = []
    for a, y in zip(features, targets, strict=True):
        total = np.zeros((len(sample), TALLY_SIZE))
        for first in range(0, len(a), ROWS_AT_ONCE):
            part = slice(first, first + ROWS_AT_ONCE)
            total += tally(kind, a[part] @ sample.T, y[part, None])
        tallies.append(total)
    return score(kind, np.array(pool(tallies)))


def of_guessing(kind: type[SampleStream], targets: list[Array], pool: Pool) -> Score:
    """Of the commonest class, or of the mean, which centring has made zero. The loss is that of the zero model."""
    tallies = [tally(kind, np.zeros_like(y), y) for y in targets]
    found = score(kind, np.array(pool(tallies)))
    if kind is Logistic:
        found["accuracy"] = max(found["accuracy"], 1 - found["accuracy"])
    return found


def is_better(ours: Score, guess: Score) -> bool:
    if "rmse" in ours:
        return ours["rmse"] < RMSE_MARGIN * guess["rmse"]
    return ours["accuracy"] > guess["accuracy"] + ACCURACY_MARGIN
