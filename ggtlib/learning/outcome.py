"""What a run has learnt, and the reasons to doubt it."""

from dataclasses import dataclass

from .._arrays import Array
from .._wording import Notify, argument
from .choices import Choice
from .scores import Score, is_better, is_clearly_better, score_text
from .settings import Settings
from .stream import Stream

BLOWN = 100  # a loss this many times that of the zero model is a blow-up
CURES_FOR_SHARING = (
    "If the nodes have levels of their own, add a 0/1 feature for each node; if they differ in more, give each a model "
    "of its own. If the rows are sorted or in time order, a node alone may only be following its last rows"
)


@dataclass(frozen=True, eq=False, repr=False)
class Learned:
    """The outcome of `learn`. After divergence there are no models and no scores.

    Attributes
    ----------
    models : dict of ndarray of shape (n, len(names) + 1)
        Each node's weights, then its intercept, in the units of the data. "mean" is the model of the whole table, and
        "last" the one at the end of the pass, which follows the last rows.
    names : list of str
        The features that have a weight. Constant ones are left out.
    scores : dict of dict
        For "online" (each row before it was learnt), "alone" (the same, had each node learnt by itself), "last", "mean"
        and "guess": the "rmse", or the "accuracy" and the "balanced_accuracy", and the "loss".
    alone_eta : float or None
        The step of the nodes that learn alone.
    regret : ndarray of shape (K,) or None
        Reg^k of the pass, if it was asked for. It is infinite from `diverged_at` on.
    diverged_at : int or None
        The step at which the run diverged.
    blew_up : bool
        Whether it diverged, or a loss is over 100 times that of the zero model.
    guaranteed : bool
        Whether there is a certificate, and it covers the loss of every row.
    choice : Choice
        The `method`, its `certificate`, and the steps of the `replay`.
    stream : Stream
        The rows as they were learnt, with their `scaling`, `curvature`, `cap` and `classes`.
    settings : Settings
        What was asked for.
    """

    settings: Settings
    stream: Stream
    choice: Choice
    models: dict[str, Array]
    scores: dict[str, Score]
    regret: Array | None
    diverged_at: int | None
    alone_eta: float | None = None

    @property
    def names(self) -> list[str]:
        return self.stream.scaling.names

    @property
    def guaranteed(self) -> bool:
        return self.choice.certificate is not None and self.stream.inside_class

    @property
    def blew_up(self) -> bool:
        if self.diverged_at is not None:
            return True
        limit = BLOWN * self.scores["guess"]["loss"]
        return not all(score["loss"] <= limit for key, score in self.scores.items() if key != "alone")

    def __repr__(self) -> str:
        outcome = "" if self.diverged_at is None else f", diverged at step {self.diverged_at}"
        return f"Learned({self.choice.method.name}, rows={self.stream.rows}{outcome})"


def guess_text(settings: Settings) -> str:
    return "always guessing the commonest class" if settings.classifies else "always guessing the mean"


def diverged_text() -> str:
    arguments = f"{argument('method')}, {argument('eta')}, {argument('objective')} and {argument('smoothness')}"
    return f"the run diverged; leave out {arguments} to have a safe step chosen"


def notify_of_doubts(learned: Learned, notify: Notify) -> None:
    """Say if the rate is no guarantee, if the run blew up, if a guess is as good, or if sharing did harm."""
    stream = learned.stream
    if not stream.inside_class:
        notify(
            f"the estimate L = {stream.curvature.mean_L:.4g} is no guarantee for this stream, whose samples reach "
            f"L = {stream.needed_L:.4g}; {argument('smoothness', 'stream')} gives one"
        )
    if learned.diverged_at is not None:
        return
    if learned.blew_up:
        cure = _safe_step_hint(learned.settings)
        notify(f"warning: the run BLEW UP, to over {BLOWN} times the loss of no model at all{cure}")
    else:
        _notify_of_poor_models(learned, notify)
        _notify_if_better_alone(learned, notify)


def _notify_of_poor_models(learned: Learned, notify: Notify) -> None:
    settings = learned.settings
    poor = [key for key in learned.models if not is_better(learned.scores[key], learned.scores["guess"])]
    if not poor:
        return
    titles = {"last": settings.titles.last, "mean": settings.titles.mean}
    mean_is_good = "mean" in learned.models and "mean" not in poor
    cure = f"; use {titles['mean']}" if mean_is_good else _safe_step_hint(settings)
    listed = " and ".join(titles[key] for key in poor)
    notify(f"warning: the models in {listed} are no better than {guess_text(settings)}{cure}")


def _notify_if_better_alone(learned: Learned, notify: Notify) -> None:
    online = learned.scores.get("online")
    alone = learned.scores["alone"]
    if online is None or not is_clearly_better(alone, online, learned.stream.rows):
        return
    notify(
        f"warning: sharing did not help: online, each node alone gets {score_text(alone)}, and the network "
        f"{score_text(online)}. {_step_as_cause(learned)}{_advice_on_sharing(learned)}"
    )


def _advice_on_sharing(learned: Learned) -> str:
    mean = learned.scores.get("mean")
    if mean is None or not is_clearly_better(mean, learned.scores["alone"], learned.stream.rows):
        return CURES_FOR_SHARING
    return (
        f"But the models in {learned.settings.titles.mean} get {score_text(mean)} on the rows that they learnt, so one "
        "model may suit all nodes, and the network only be slower to find it"
    )


def _step_as_cause(learned: Learned) -> str:
    if learned.settings.automatic or learned.alone_eta == learned.choice.method.eta:
        return ""
    return f"The cause may be the step, which alone is {learned.alone_eta:.3g}{_safe_step_hint(learned.settings)}. "


def _safe_step_hint(settings: Settings) -> str:
    if settings.automatic:
        return ""
    arguments = f"{argument('eta')}, {argument('objective')} and {argument('smoothness')}"
    return f"; leave out {arguments} to have a safe step chosen"
