"""Certificates. Everything here works on a state space and a curvature, never on a method's name."""

from .certificate import Certificate, certify, least_condition
from .regret import RegretCertificate, certify_regret
from .scope import NoCertificate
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
