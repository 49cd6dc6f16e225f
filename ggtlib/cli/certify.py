"""`ggt certify`: prove a rate for a method and a step."""

from argparse import Namespace

from .. import analysis
from ..files import save_certificate
from ..methods import variant
from .certificate_text import certificate_facts, certificate_text, refuse
from .console import SUCCESS, Console
from .inputs import given_network_and_curvature


def certify(options: Namespace, console: Console) -> int:
    network, curvature = given_network_and_curvature(options, console)
    method = variant(options.method, network, options.eta)
    try:
        certificate = analysis.certify(method, curvature, exact=options.exact, link_failure=options.link_failure)
    except analysis.NoCertificate as error:
        return refuse(console, error, method.name, method.eta)
    if options.save:
        save_certificate(certificate, options.save)
    console.result(certificate_facts(certificate), certificate_text(certificate))
    return SUCCESS
