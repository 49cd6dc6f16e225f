"""What the notebooks share. Each experiment itself is in its notebook. Needs the `notebooks` extra.

- The paper's instances: tracking.py, and office.py on the data of occupancy.py (download.py, simulated_office.py).
  given_network.py puts a reader's graph in either.
- Theorem 1 as printed, for checking `certify`: reference.py.
- A notebook's steps: parameters.py checks its parameters (with kernel_history.py), cached.py, protocols.py and
  contenders.py tune, sweeps.py reads the long experiments, results.py and tied_settings.py sum runs up, and display.py
  shows them.
- Judging the paper: claims.py says what a claim is, verdicts.py holds the rule, and explanations.py words the outcome.
"""

from .._checks import one_of
from .._wording import rate_text
from .cached import design, tune, tune_baseline
from .contenders import Contender, contender
from .display import progress, say, show
from .given_network import on_network
from .office import Office, office
from .parameters import PROTOCOLS, check
from .protocols import left_out, tune_variants, tuned_how
from .results import curves, ranking, search_edges, settings_table, standings, steps_table
from .sweeps import sweep
from .tracking import Tracking, authors_rates, tracking

__all__ = [
    "PROTOCOLS",
    "Contender",
    "Office",
    "Tracking",
    "authors_rates",
    "check",
    "contender",
    "curves",
    "design",
    "left_out",
    "office",
    "on_network",
    "one_of",
    "progress",
    "ranking",
    "rate_text",
    "say",
    "search_edges",
    "settings_table",
    "show",
    "standings",
    "steps_table",
    "sweep",
    "tracking",
    "tune",
    "tune_baseline",
    "tune_variants",
    "tuned_how",
]
