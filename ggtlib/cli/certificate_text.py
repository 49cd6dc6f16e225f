"""What the commands say of a certificate, or of the lack of one: as text, and as facts for --json."""

import numpy as np

from .._wording import leading_nines, lower_rate_text, rate_text
from ..analysis import Certificate
from ..files.certificates import described, is_variant
from ..methods import Method
from ..methods.base import Steps
from ..methods.changing import Changing
from ..methods.svl import SVL, svl
from ..network import Network
from .console import FAILURE, Console, Facts

STEP_DIGITS = 8  # so that rounding a step moves its rate by far less than the rate's last digit
DIGITS_PAST_NINES = 5  # a slow rate needs more: its best step can be within a share 1 - rho of a step that diverges
LABEL_WIDTH = 13  # "lower bound" and two spaces


def identity(method: Method) -> tuple[str, Steps | None]:
    """The name and the step, if they give the method's matrices. Otherwise they are labels that nothing checks."""
    if is_variant(method):
        return method.name, method.eta
    return "custom", None


def certified_identity(certificate: Certificate) -> tuple[str, Steps | None]:
    """The same for a certificate's method. It may also be SVL, which the network and the curvature give."""
    method = certificate.method
    if method.name != SVL:
        return identity(method)
    try:
        rebuilt = svl(method.network, certificate.curvature)
    except ValueError:
        return identity(method)
    return (SVL, rebuilt.eta) if _matrices(rebuilt) == _matrices(method) else identity(method)


def _matrices(method: Method) -> object:
    return described(method.template if isinstance(method, Changing) else method)


def steps_text(eta: Steps, rho: float = 0.0) -> str:
    """The steps as --eta takes them, with enough digits to keep the rate `rho`.

    >>> steps_text((0.5, 1e-5, -1e-5))
    '0.5 1e-05 -0.00001'
    """
    digits = max(STEP_DIGITS, leading_nines(rho) + DIGITS_PAST_NINES)
    return " ".join(_step_text(step, digits) for step in np.atleast_1d(eta))


def _step_text(step: float, digits: int) -> str:
    if step < 0:  # argparse would read -1e-05 as a flag
        return np.format_float_positional(step, precision=digits, fractional=False, trim="-")
    return f"{step:.{digits}g}"


def labelled(label: str, value: str) -> str:
    """One line of `certificate_text`."""
    return label.ljust(LABEL_WIDTH) + value


def nodes_text(network: Network) -> str:
    if network.directed:
        return f"{network.n} nodes and {network.adjacency.nnz:,} arrows"
    return f"{network.n} nodes"


def certificate_text(certificate: Certificate) -> str:
    name, eta = certified_identity(certificate)
    setting = f"on {nodes_text(certificate.method.network)}, {certificate.curvature!r}"
    if eta:
        steps = labelled("alpha, beta" if name == SVL else "eta", steps_text(eta, certificate.rho))
        lines = [f"{name} {setting}", steps]
    else:
        lines = [f"a custom method, given by its matrices, {setting}"]
    rate = rate_text(certificate.rho)
    if certificate.meaning:
        rate += f" ({certificate.meaning})"
    lines.append(labelled("rho", rate))
    if certificate.lower_bound is not None:
        slowest = lower_rate_text(certificate.lower_bound)
        lines.append(labelled("lower bound", f"{slowest} (the slowest actual losses found)"))
    return "\n".join(lines)


def certificate_facts(certificate: Certificate) -> Facts:
    name, eta = certified_identity(certificate)
    facts: Facts = {
        "method": name,
        "eta": eta,
        "rho": certificate.rho,
        "lower_bound": certificate.lower_bound,
        "enveloped": certificate.enveloped,
    }
    if certificate.link_failure:
        facts["link_failure"] = certificate.link_failure
    if is_conditional(certificate):
        facts["meaning"] = certificate.meaning
    return facts


def is_conditional(certificate: Certificate) -> bool:
    """Whether the rate is for lost messages or for certain sequences of graphs, which its `meaning` then says."""
    return bool(certificate.link_failure) or certificate.method.network.changes


def refusal_facts(error: Exception | str, method: str, eta: Steps | None = None) -> Facts:
    return {"method": method, "eta": eta, "rho": None, "error": str(error)}


def refuse(console: Console, error: Exception | str, method: str, eta: Steps | None = None) -> int:
    """Say that there is no certificate, and return the exit code for that."""
    console.result(refusal_facts(error, method, eta), f"No certificate: {error}")
    return FAILURE
