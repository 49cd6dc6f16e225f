"""`ggt verify`: check a saved certificate again."""

from argparse import Namespace

import numpy as np

from ..files import load_certificate
from .certificate_text import certificate_facts, certificate_text, identity
from .console import FAILURE, SUCCESS, Console


def verify(options: Namespace, console: Console) -> int:
    certificate = load_certificate(options.file)
    with np.errstate(all="ignore"):  # a false witness may overflow, and the verdict says all that is needed
        valid = certificate.verify()
    if valid:
        console.result(certificate_facts(certificate) | {"valid": True}, f"Valid: {certificate_text(certificate)}")
        return SUCCESS

    name, eta = identity(certificate.method)
    claim = f"rho = {certificate.rho}"
    if certificate.link_failure:
        claim += f" {certificate.meaning}"
    facts = {"method": name, "eta": eta, "rho": None, "valid": False}
    console.result(facts, f"NOT valid: the witness in {options.file} does not prove {claim}")
    return FAILURE
