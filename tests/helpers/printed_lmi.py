"""A certificate, judged by the LMI as the paper prints it."""

import numpy as np

from ggtlib.paper import reference


def meets_printed_lmi(certificate):
    lmi = reference.printed_lmi(
        certificate.method, certificate.curvature, certificate.rho, certificate.P, certificate.multiplier
    )
    return np.linalg.eigvalsh(lmi)[-1] < 0
