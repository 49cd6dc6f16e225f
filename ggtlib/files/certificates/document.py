"""A certificate's file: the rate, its witness, and all that is needed to check it."""

import json
from pathlib import Path

import numpy as np

from ..._arrays import Array, frozen
from ..._checks import failure_rate, finite, number
from ...analysis import Certificate
from ...analysis.changing.certificate import ChangingCertificate, require_fit
from ...analysis.limits import size_of
from ...analysis.lossy import messages_share_a_packet
from ...analysis.prediction import PredictedCertificate
from ...changing import ChangingNetwork
from ...curvature import Curvature
from ...methods.base import altered
from ...methods.changing import PAIR, Changing
from ...methods.predicted_linear import predicts_all
from ...methods.push_pull import PUSH_PULL
from ..atomic import write_atomic
from ..text import decoding
from .declared_sizes import require_modest_method
from .matrix_entry import Json
from .method_entry import described, has_tables, method_from, predicts
from .network_entry import network_entry, network_from

FORMAT = "ggtlib-certificate"
# The version that first holds each of these.
VARIANTS, TABLES, LOSSY_LINKS, SHARED_PACKETS, PREDICTION, OTHER_NETWORKS = VERSIONS = (1, 2, 3, 4, 5, 6)


def save_certificate(certificate: Certificate, path: str | Path) -> Path:
    """Write a certificate as JSON, whole or not at all, in the oldest format that can hold it.

    Parameters
    ----------
    certificate : Certificate
        The result of `certify`, or `tune(...).certificate`.
    path : str or Path
        The file. Missing folders are made.

    Returns
    -------
    Path
        The file.

    Raises
    ------
    ValueError
        If it is no rate certificate, or `load_certificate` would refuse the file. Nothing is then written.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> certificate = ggt.certify(ggt.variant("d-nids", ggt.read_network("ring:4"), 0.1), ggt.Curvature(1, 10))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ggt.files.save_certificate(certificate, Path(folder, "rate.json")).name
    'rate.json'
    """
    if not isinstance(certificate, Certificate):
        raise ValueError("only a rate certificate can be saved: the result of certify, or tune(...).certificate")
    text = json.dumps(_content_of(certificate)) + "\n"
    refusal = f"{path}: is not written, since it could not be read back"
    if len(text) > decoding.MAX_BYTES:  # JSON is ASCII
        raise ValueError(f"{refusal}: {len(text) >> 20} MB is past the limit of {decoding.MAX_BYTES >> 20} MB")
    _parsed(text, refusal)
    return write_atomic(path, text)


def load_certificate(path: str | Path) -> Certificate:
    """Read a saved certificate, of any format so far.

    Parameters
    ----------
    path : str or Path
        The file.

    Returns
    -------
    Certificate
        It is only a claim until its `verify()` returns True.

    Raises
    ------
    ValueError
        If the file is missing or damaged, is no certificate, or is of a later format.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> certificate = ggt.certify(ggt.variant("d-nids", ggt.read_network("ring:4"), 0.1), ggt.Curvature(1, 10))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ggt.files.load_certificate(ggt.files.save_certificate(certificate, Path(folder, "rate.json"))).verify()
    True
    """
    text = decoding.decode(decoding.read_bytes(path), str(path))
    return _parsed(text, f"{path}: cannot be read")


def _parsed(text: str, refusal: str) -> Certificate:
    """The certificate in a file's text. Any error begins with `refusal`."""
    try:
        return _certificate_from(json.loads(text))
    except KeyError as error:
        raise ValueError(f"{refusal}: the entry {error} is missing") from None
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise ValueError(f"{refusal}: {error}") from None


def _content_of(certificate: Certificate) -> Json:
    method = certificate.method
    method_entry = described(method.template if isinstance(method, Changing) else method)
    version = _oldest_version(certificate, method_entry)
    content: Json = {"format": FORMAT, "version": version, "rho": certificate.rho}
    if version >= LOSSY_LINKS:
        content |= {"link_failure": certificate.link_failure, "healed": method.healed}
    if isinstance(certificate, PredictedCertificate):
        content |= {"plain_rho": certificate.plain_rho, "predictor_witness": certificate.predictor_witness.tolist()}
    if isinstance(certificate, ChangingCertificate) and certificate.message_witness is not None:
        content |= {"scale": certificate.scale, "message_witness": certificate.message_witness.tolist()}
    return content | {
        "method": method_entry,
        "curvature": {"mu": certificate.curvature.mu.tolist(), "L": certificate.curvature.L.tolist()},
        "network": network_entry(method.network),
        "multiplier": np.asarray(certificate.multiplier).tolist(),
        "witness": certificate.witness.tolist(),
    }


def _oldest_version(certificate: Certificate, method_entry: Json) -> int:
    method = certificate.method
    if method.network.changes or method.network.directed or method.name == PUSH_PULL:
        return OTHER_NETWORKS
    if predicts(method_entry):
        return PREDICTION
    if certificate.link_failure and not certificate.separate_messages and messages_share_a_packet(method):
        return SHARED_PACKETS
    if certificate.link_failure or method.healed:
        return LOSSY_LINKS
    if has_tables(method_entry) or method.name == "full" or certificate.curvature.L.ndim == 3:
        return TABLES
    return VARIANTS


def _certificate_from(content: Json) -> Certificate:
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise ValueError("it is not a ggtlib certificate")
    version = content["version"]
    if version not in VERSIONS:
        raise ValueError(f"it has format version {version!r}, and this ggtlib reads versions 1 to {VERSIONS[-1]}")

    network = network_from(content["network"])
    witness = frozen(finite("witness", content["witness"]))
    if isinstance(network, ChangingNetwork):
        return _on_changing_network(content, network, witness)
    require_modest_method(content["method"], network, witness.size)
    method = method_from(content["method"], network)
    healed = content.get("healed", False)
    if not isinstance(healed, bool):
        raise ValueError(f"healed must be true or false, got {healed!r}")
    curvature = Curvature(content["curvature"]["mu"], content["curvature"]["L"])
    size_of(method, curvature)  # checks the shapes

    failure = failure_rate("link_failure", content.get("link_failure", 0))
    certificate = Certificate(
        altered(method, healed=healed),
        curvature,
        rho=number("rho", content["rho"]),
        witness=witness,
        multiplier=frozen(finite("multiplier", content["multiplier"]))[()],
        link_failure=failure,
        # The older formats are for links that lose each state's message by itself.
        separate_messages=bool(failure) and version < SHARED_PACKETS and messages_share_a_packet(method),
    )
    return _in_two_parts(certificate, content) if "plain_rho" in content else certificate


def _on_changing_network(content: Json, network: ChangingNetwork, witness: Array) -> ChangingCertificate:
    """The method's entry is that of its template."""
    if content.get("link_failure") or content.get("healed"):
        raise ValueError("lost messages do not go with a changing network")
    require_modest_method(content["method"], PAIR, witness.size)
    method = Changing(method_from(content["method"], PAIR), network)
    curvature = Curvature(content["curvature"]["mu"], content["curvature"]["L"])
    require_fit(method, curvature)
    has_R = "message_witness" in content
    return ChangingCertificate(
        method,
        curvature,
        rho=number("rho", content["rho"]),
        witness=witness,
        multiplier=frozen(finite("multiplier", content["multiplier"]))[()],
        scale=number("scale", content["scale"]) if has_R else None,
        message_witness=frozen(finite("message_witness", content["message_witness"])) if has_R else None,
    )


def _in_two_parts(read: Certificate, content: Json) -> PredictedCertificate:
    """The certificate of a method that predicts, where the witness that was read is that of its plain form."""
    if not predicts_all(read.method):
        raise ValueError("it has a predictor's witness, but no method whose states are all predicted")
    return PredictedCertificate(
        read.method,
        read.curvature,
        read.rho,
        read.witness,
        read.multiplier,
        read.link_failure,
        plain_rho=number("plain_rho", content["plain_rho"]),
        predictor_witness=frozen(finite("predictor_witness", content["predictor_witness"])),
    )
