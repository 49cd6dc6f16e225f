"""`ggt verify`: check a saved certificate again."""

from argparse import Namespace

import numpy as np

from ..analysis import Certificate, NoCertificate
from ..files import load_certificate
from .certificate_text import certificate_facts, certificate_text, certified_identity, is_conditional
from .console import FAILURE, SUCCESS, Console


def verify(options: Namespace, console: Console) -> int:
    certificate = load_certificate(options.file)
    if _is_valid(certificate):
        console.result(certificate_facts(certificate) | {"valid": True}, f"Valid: {certificate_text(certificate)}")
        return SUCCESS

    name, eta = certified_identity(certificate)
    claim = f"rho = {certificate.rho}"
    if is_conditional(certificate):
        claim += f" {certificate.meaning}"
    facts = {"method": name, "eta": eta, "rho": None, "valid": False}
    console.result(facts, f"NOT valid: the witness in {options.file} does not prove {claim}")
    return FAILURE


def _is_valid(certificate: Certificate) -> bool:
    """A false witness or method may overflow, and the verdict says all that is needed."""
    try:
        with np.errstate(all="ignore"):
            return certificate.verify()
    except NoCertificate:
        return False
