"""How good a model is, beside always guessing. Nodes pool only tallies of their rows."""

import math
from typing import TypeAlias

import numpy as np

from .._arrays import Array
from ..problems import Logistic
from ..problems.samples import SampleStream
from .lineup import Lineup, Window
from .processes import Pool

Score: TypeAlias = dict[str, float]  # "rmse", or "accuracy" and "balanced_accuracy"; then "loss"

TALLY_SIZE = 5  # the totals that `tally` lists
MOST_MODELS = 64  # on a larger network, so many evenly spaced nodes stand for all
ROWS_AT_ONCE = 10_000  # bounds the memory of the predictions
# A model that only ties with the guess is no better than it.
RMSE_MARGIN = 0.999
ACCURACY_MARGIN = 1e-12
CLEAR_SHARE = 0.9  # an RMSE, or a share of wrong labels, is clearly lower if it is under this share of the other
CHANCE = 2  # and if the gap is over so many standard errors, which a short stream may reach by luck


def tally(kind: type[SampleStream], predicted: Array, y: Array, counted: Array | bool = True) -> Array:
    """Totals over the first axis, listed on a new last axis, in the order in which checkpoints store them."""
    rows = np.ones(predicted.shape, dtype=bool)
    loss = kind.loss(predicted, y)
    positives = np.broadcast_to(y > 0, predicted.shape)
    true_positives = (predicted > 0) & (y > 0)
    true_negatives = (predicted <= 0) & (y <= 0)
    parts = (rows, loss, positives, true_positives, true_negatives)
    return np.stack([part.sum(axis=0, where=counted) for part in parts], axis=-1)


def online_tally(window: Window, actions: Array) -> Array:
    """Each node's tally of what its actions (steps, nodes, d) predict for the rows that it is about to learn."""
    losses = window.losses
    steps = slice(window.steps)
    predicted = np.vecdot(losses.features[steps], actions)
    return tally(type(losses), predicted, losses.targets[steps], window.is_real[steps])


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


def of_models(models: Array, lineup: Lineup, pool: Pool) -> Score:
    """The mean score of all nodes' models (n, d), each on the rows of the whole network."""
    evenly_spaced = np.linspace(0, len(models) - 1, MOST_MODELS).round().astype(int)
    sample = models[np.unique(evenly_spaced)]
    kind = lineup.settings.kind
    tallies = []
    for a, y in zip(lineup.by_node(lineup.features), lineup.by_node(lineup.targets), strict=True):
        total = np.zeros((len(sample), TALLY_SIZE))
        for first in range(0, len(a), ROWS_AT_ONCE):
            part = slice(first, first + ROWS_AT_ONCE)
            total += tally(kind, a[part] @ sample.T, y[part, None])
        tallies.append(total)
    return score(kind, np.array(pool(tallies)))


def guess_tallies(lineup: Lineup) -> list[Array]:
    """Each node's tally of the zero model."""
    return [tally(lineup.settings.kind, np.zeros_like(y), y) for y in lineup.by_node(lineup.targets)]


def of_guessing(kind: type[SampleStream], tallies: Array) -> Score:
    """Of the commonest class, or of the mean, which centring has made zero. The loss is that of the zero model."""
    found = score(kind, tallies)
    if kind is Logistic:
        found["accuracy"] = max(found["accuracy"], 1 - found["accuracy"])
    return found


def is_better(ours: Score, guess: Score) -> bool:
    if "rmse" in ours:
        return ours["rmse"] < RMSE_MARGIN * guess["rmse"]
    return ours["accuracy"] > guess["accuracy"] + ACCURACY_MARGIN


def is_clearly_better(one: Score, other: Score, rows: int) -> bool:
    """Of two scores on the same rows."""
    if "rmse" in one:
        error = one["rmse"]
        other_error = other["rmse"]
        variance = (error * error + other_error * other_error) / (2 * rows)  # for normal residuals
    else:
        error = 1 - one["accuracy"]
        other_error = 1 - other["accuracy"]
        variance = (error * one["accuracy"] + other_error * other["accuracy"]) / rows
    return error < CLEAR_SHARE * other_error and other_error - error > CHANCE * math.sqrt(variance)


def score_text(found: Score) -> str:
    if "rmse" in found:
        return f"RMSE {found['rmse']:.5g}"
    return f"accuracy {found['accuracy']:.4f} (balanced {found['balanced_accuracy']:.4f})"
