"""Step sizes: by certificate for GGT methods, by experiment for the baselines.

The paper is in `objectives` (what is minimised), `line_search` (Algorithm 3) and `oggt` (the search for its four etas).
`dispatch.tune` checks the arguments and starts a `tuner`, which collects candidates and proves them as `results`.
How it searches is its strategy, which is `perfect` unless links fail.
`baselines` tunes the paper's rivals. `minimisers` and `evolution` are general searches that know nothing of methods.
All compare scores through `ties`, and `shares` chooses among the settings of oGGT that tie.

The rest goes beyond the paper, and can be skipped:

- `reduced_model` scores methods on many unequal nodes quickly, and `threshold` only asks if one beats the best so far.
- `full` searches the full recursion, from the optimum that `equal_nodes` finds in closed form.
- `by_threshold` is the tuner's strategy for changing and directed networks, and with `lossy` for links that fail.
- `designer` adds a preconditioner and a filter to the full recursion, and can judge them on a `rehearsal`.
- `cores` holds what it wraps on networks that point one way or change.
- `regret_search` adds a predictor, with a `signal_model` and its `poles`. `rivals` gives any method that same search.
"""

from .baselines import BASELINES, tune_baseline
from .designer import design
from .dispatch import tune
from .named_objectives import OBJECTIVES
from .results import Tuned

__all__ = ["BASELINES", "OBJECTIVES", "Tuned", "design", "tune", "tune_baseline"]
