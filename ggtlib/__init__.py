"""Generalized gradient tracking for decentralized online learning, with certified step sizes.

>>> import ggtlib as ggt
>>> best = ggt.tune("d-nids", ggt.Network.random(10, 0.6, seed=0), ggt.Curvature(mu=1, L=10))
>>> best.certificate.verify()
True
"""

from .analysis import Certificate, NoCertificate, RegretCertificate, certify, certify_regret
from .curvature import Curvature
from .methods import GGT, VARIANTS, variant
from .network import Network
from .problems import LeastSquares, Logistic
from .simulation import Run, simulate, simulate_many
from .tuning import Tuned, tune

__version__ = "1.0.0"
__all__ = [
    "GGT",
    "VARIANTS",
    "Certificate",
    "Curvature",
    "LeastSquares",
    "Logistic",
    "Network",
    "NoCertificate",
    "RegretCertificate",
    "Run",
    "Tuned",
    "certify",
    "certify_regret",
    "simulate",
    "simulate_many",
    "tune",
    "variant",
]
