"""`ggt certify`: prove a rate for a method and a step."""

from argparse import Namespace

from .. import analysis
from ..files import save_certificate
from ..methods import variant
from ..methods.svl import SVL, svl
from .certificate_text import certificate_facts, certificate_text, refuse
from .console import SUCCESS, Console
from .inputs import given_network_and_curvature


def certify(options: Namespace, console: Console) -> int:
    is_svl = options.method.strip().lower() == SVL
    if is_svl and options.eta is not None:
        raise ValueError("the steps of svl follow from the network, mu and L, so leave out --eta")
    if not is_svl and options.eta is None:
        raise ValueError("give the step with --eta, or let ggt tune find one")
    network, curvature = given_network_and_curvature(options, console)
    method = svl(network, curvature) if is_svl else variant(options.method, network, options.eta)
    try:
        certificate = analysis.certify(method, curvature, exact=options.exact, link_failure=options.link_failure)
    except analysis.NoCertificate as error:
        return refuse(console, error, method.name, method.eta)
    if options.save:
        save_certificate(certificate, options.save)
    console.result(certificate_facts(certificate), certificate_text(certificate))
    return SUCCESS
