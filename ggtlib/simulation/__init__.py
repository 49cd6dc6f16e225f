"""Running a method on a problem.

`stepping` advances any method and tells when it has diverged; the learner and MPI use it too. `loop` is the paper's
experiment: all steps of a problem, and the dynamic regret. `run` is its outcome. `dispatch` is the front door: it
checks the arguments, and decides which methods share a batch and which run over lossy links.
"""

from .dispatch import simulate, simulate_many
from .run import Run

__all__ = ["Run", "simulate", "simulate_many"]
