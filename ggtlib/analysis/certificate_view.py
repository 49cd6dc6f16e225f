"""What a notebook shows of a certificate."""

import math
from typing import TYPE_CHECKING

from .._html import Fact, counted, steps_fact, view
from .._method_names import printed_name
from .._wording import lower_rate_text, rate_text

if TYPE_CHECKING:
    from .certificate import Certificate


def certificate_view(certificate: "Certificate") -> str:
    return view(f"Certificate for {printed_name(certificate.method.name)}", certificate_facts(certificate))


def certificate_facts(certificate: "Certificate") -> list[Fact]:
    """The rate with all that must be said of it, and the setting that it holds for."""
    method = certificate.method
    facts = [Fact("rate ρ", rate_text(certificate.rho), _speed(certificate.rho))]
    if certificate.meaning:
        facts.append(Fact("this rate is", certificate.meaning))
    if certificate.lower_bound is not None:
        facts.append(Fact("lower bound", lower_rate_text(certificate.lower_bound), "the slowest actual losses found"))
    if method.eta is not None:
        facts.append(steps_fact(method.eta))
    facts.append(Fact("holds for", f"{certificate.curvature!r} on {counted(method.network.n, 'node')}"))
    return facts


def _speed(rho: float) -> str:
    if not 0 < rho < 1:  # a file may claim anything, until `verify` has checked it
        return "not between 0 and 1, so it proves nothing"
    steps = math.ceil(math.log(0.1) / math.log(rho))
    return f"a step multiplies the error's P-norm by at most this: a tenth is left after {counted(steps, 'step')}"
