"""Certificates. Everything here works on a state space and a curvature, never on a method's name.

In reading order, the paper's Theorem 1 is in:

    plant        the method's error in closed loop, and the one check that accepts a witness
    riccati      the search for a rate and its witness
    condition    the witness with the least cond(P), for Algorithm 3; `sdp` is its solver

`certifying` has the public functions, and `certificate` their result. `plant_choice` and `limits` decide what is
solved for a network of a given size. `multipliers`, `worst_case`, `regret/`, `lossy/`,
`changing/` and `prediction` go beyond the paper.
"""

from .certificate import Certificate
from .certifying import certify, least_condition
from .errors import NoCertificate
from .regret import RegretCertificate, certify_regret
from .worst_case import worst_case

__all__ = [
    "Certificate",
    "NoCertificate",
    "RegretCertificate",
    "certify",
    "certify_regret",
    "least_condition",
    "worst_case",
]
