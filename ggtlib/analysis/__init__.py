"""Certificates. Everything here works on a state space and a curvature, never on a method's name."""

from .certificate import Certificate, NoCertificate, certify, least_condition

__all__ = ["Certificate", "NoCertificate", "certify", "least_condition"]
