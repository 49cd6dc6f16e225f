"""What the notebooks share: the paper's instances, cached tuning, and display. Needs the `notebooks` extra."""

from .._checks import one_of
from .cached import design, tune, tune_baseline
from .display import progress, say, show
from .office import Office, office
from .parameters import PROTOCOLS, check
from .results import (
    curves,
    ranking,
    settings_table,
    standings,
    steps_table,
)
from .sweeps import sweep
from .tracking import Tracking, authors_rates, tracking

__all__ = [
    "PROTOCOLS",
    "Office",
    "Tracking",
    "authors_rates",
    "check",
    "curves",
    "design",
    "office",
    "one_of",
    "progress",
    "ranking",
    "say",
    "settings_table",
    "show",
    "standings",
    "steps_table",
    "sweep",
    "tracking",
    "tune",
    "tune_baseline",
]
