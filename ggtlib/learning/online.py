"""Learning without an end: rows come in pieces, and nothing that is kept grows with their number.

The scaling, the cap and the method are fixed at the start. A later row is weighed down to the cap, however large it
is, so its loss lies in the class that was certified.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .._arrays import Array
from .._wording import Notify, silent
from ..analysis import Certificate
from ..curvature import Curvature
from ..methods import Method
from ..methods.base import State
from ..network import Network
from ..simulation.stepping import ESCAPE, window_length
from . import scores
from .alone import Alone
from .choices import choose_method
from .learner import Learner, take_steps
from .lineup import Lineup, Window, line_up
from .outcome import Learned, diverged_text
from .processes import ALONE
from .regret_history import RegretHistory
from .rows import Rows, deal
from .scaling import Scaling, fit_scaling
from .settings import Settings
from .stream import cap_for

OUT_OF_SCALE = 100  # times the smoothness of a standardised row: its features are ten standard deviations out


@dataclass(frozen=True, eq=False)
class Online:
    """All nodes, between two pieces. A piece that is refused changes nothing, since `after` makes a new one."""

    settings: Settings  # only its loss, gamma and regret still matter
    scaling: Scaling
    cap: float
    method: Method
    certificate: Certificate | None
    guaranteed: bool  # whether the certificate covers every row so far
    state: State
    steps: int  # taken in the order of the rows, step 0 included
    rows: int
    online_tallies: Array  # (n, TALLY_SIZE)
    guess_tallies: Array
    alone: Alone
    history: RegretHistory

    @classmethod
    def start(cls, network: Network, table: Array, names: list[str], settings: Settings, notify: Notify) -> Self:
        """Before the first step, with the scaling of this table, whose last column is the target."""
        scaling = fit_scaling(Rows([0], names, [table], [0], None), settings, ALONE.pool, notify)
        cap = cap_for(settings, scaling.d)
        curvature = Curvature(settings.gamma, cap + settings.gamma)
        method, certificate = choose_method(settings, network, curvature, scaling.d, notify, progress=silent)
        return cls(
            settings=settings,
            scaling=scaling,
            cap=cap,
            method=method,
            certificate=certificate,
            guaranteed=certificate is not None,
            state=(),
            steps=0,
            rows=0,
            online_tallies=np.zeros((network.n, scores.TALLY_SIZE)),
            guess_tallies=np.zeros((network.n, scores.TALLY_SIZE)),
            alone=Alone.beside(method, curvature, network.n, scaling.d),
            history=RegretHistory.empty(),
        )

    @classmethod
    def following(cls, learner: Learner, learned: Learned) -> Self:
        """Where a finished run has left the nodes."""
        stream = learned.stream
        # The run was certified for its own rows. If none of them reached the cap, later ones must stay as far below it.
        certified = stream.curvature.mean_L - learned.settings.gamma
        history = RegretHistory.empty()
        return cls(
            settings=learned.settings,
            scaling=stream.scaling,
            cap=certified if stream.cap is None else min(stream.cap, certified),
            method=learned.choice.method,
            certificate=learned.choice.certificate,
            guaranteed=learned.guaranteed,
            state=learner.state,
            steps=learner.pass_end,
            rows=stream.rows,
            online_tallies=np.asarray(learner.totals.online),
            guess_tallies=np.array(scores.guess_tallies(stream.lineup)),
            alone=learner.alone,
            history=history if learned.regret is None else history.extended(learned.regret),
        )

    @property
    def models(self) -> Array:
        """Each node's weights of the kept columns, then its intercept, in the units of the data."""
        action, *_ = self.state
        return self.scaling.in_user_units(action)

    @property
    def stream_scores(self) -> dict[str, scores.Score]:
        """Those that need no stored rows."""
        kind = self.settings.kind
        return {
            "online": scores.score(kind, self.online_tallies),
            "alone": self.alone.best(kind, ALONE.pool).score,
            "guess": scores.of_guessing(kind, self.guess_tallies),
        }

    def after(self, table: Array, node_of_row: Array | None, notify: Notify) -> tuple[Self, Array | None]:
        """Once this table is learnt too, and Reg^k at each of its steps. Without `node_of_row`, nodes take turns."""
        n = self.method.network.n
        if node_of_row is None:
            node_of_row = (self.rows + np.arange(len(table))) % n
        lineup = self._lined_up(table, node_of_row, notify)
        guess_tallies = self.guess_tallies + scores.guess_tallies(lineup)
        online = replace(self, rows=self.rows + len(table), guess_tallies=guess_tallies)
        excess = []
        for window in lineup.windows(int(lineup.lengths.max()), window_length(n * lineup.d)):
            online, of_window = online._after_window(window)  # noqa: SLF001 (it is of this class)
            excess.append(of_window)
        if not self.settings.regret:
            return online, None
        regret = self.history.total + np.cumsum(np.concatenate(excess))
        return replace(online, history=self.history.extended(regret)), regret

    def _lined_up(self, table: Array, node_of_row: Array, notify: Notify) -> Lineup:
        n = self.method.network.n
        tables = [portion.table for portion in deal(table, node_of_row, n, range(n), share=0)]
        lineup, smoothness = line_up(tables, [0] * n, self.scaling, self.cap, self.settings)
        if np.median(np.concatenate(smoothness)) > OUT_OF_SCALE * self.settings.kind.bend * lineup.d:
            notify(
                "most of these rows lie far outside the scale of the first call, so they weigh little; "
                "start again, with a first call whose rows span the features' range"
            )
        return lineup

    @np.errstate(over="ignore", invalid="ignore")  # a run that diverges overflows before its window ends
    def _after_window(self, window: Window) -> tuple[Self, Array]:
        """Also each step's regret, if that is wanted. Step 0 has none."""
        state, actions = take_steps(self.method, self.state, window.losses, window.steps)
        self._require_bounded(state)
        excess = np.empty(0)
        if self.settings.regret:
            of_only_run, _ = window.losses.regrets(0, actions[:, None])
            first = 1 if self.steps == 0 else 0
            excess = of_only_run[first:, 0]
        online = replace(
            self,
            state=state,
            steps=self.steps + window.steps,
            online_tallies=self.online_tallies + scores.online_tally(window, actions),
            alone=self.alone.after(window),
        )
        return online, excess

    def _require_bounded(self, state: State) -> None:
        action, *_ = state
        zero_model = scores.score(self.settings.kind, self.guess_tallies)
        size = 1 + np.sqrt(2 * self.rows * zero_model["loss"])  # above every target so far
        if self.certificate is None and not abs(action).max() <= ESCAPE * size:
            raise ValueError(diverged_text())
