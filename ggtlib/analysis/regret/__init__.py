"""A regret bound straight from a dissipation inequality. It is not in the paper; docs/regret.md has the proof.

drifting_plant.py adds the optimum's moves to Theorem 1's plant, as inputs. gain.py searches for the least gain from
them to the regret, and for its witness. certificate.py puts these together and applies the result to a run, with
first_steps.py for the moves before the run. predicting.py has what differs for a method that predicts.
"""

from .certificate import RegretCertificate, certify_regret

__all__ = ["RegretCertificate", "certify_regret"]
