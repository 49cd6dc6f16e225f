"""The paper's experiments, as the notebooks set them up. Needs the `notebooks` extra."""

from .office import Office, office
from .protocols import PROTOCOLS, tuned_baselines, tuned_variants
from .results import (
    curves,
    ranking,
    rate_curves,
    rate_or_nan,
    say,
    settings_table,
    show,
    standings,
    steps_table,
    swapped_pairs,
)
from .tracking import Tracking, authors_rates, tracking

__all__ = [
    "PROTOCOLS",
    "Office",
    "Tracking",
    "authors_rates",
    "curves",
    "office",
    "ranking",
    "rate_curves",
    "rate_or_nan",
    "say",
    "settings_table",
    "show",
    "standings",
    "steps_table",
    "swapped_pairs",
    "tracking",
    "tuned_baselines",
    "tuned_variants",
]
