"""The paper's experiments, as the notebooks set them up. Needs the `notebooks` extra."""

from .._arrays import one_of
from .cached import tune, tune_baseline
from .display import progress, say, show
from .office import Office, office
from .parameters import PROTOCOLS, check
from .protocols import tuned_baselines, tuned_variants
from .results import (
    curves,
    ranking,
    rate_curves,
    rate_or_nan,
    settings_table,
    standings,
    steps_table,
    swapped_pairs,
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
    "office",
    "one_of",
    "progress",
    "ranking",
    "rate_curves",
    "rate_or_nan",
    "say",
    "settings_table",
    "show",
    "standings",
    "steps_table",
    "swapped_pairs",
    "sweep",
    "tracking",
    "tune",
    "tune_baseline",
    "tuned_baselines",
    "tuned_variants",
]
