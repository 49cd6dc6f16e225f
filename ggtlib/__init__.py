"""Generalized gradient tracking for decentralized online learning, with certified step sizes.

>>> import ggtlib as ggt
>>> best = ggt.tune("d-nids", ggt.read_network("ring:20"), ggt.Curvature(mu=1, L=10))
>>> best.certificate.verify()
True
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "1.1.0"
__all__ = [
    "GGT",
    "VARIANTS",
    "Certificate",
    "Curvature",
    "LeastSquares",
    "Links",
    "Logistic",
    "Network",
    "NoCertificate",
    "RegretCertificate",
    "Run",
    "Tuned",
    "certify",
    "certify_regret",
    "design",
    "read_network",
    "simulate",
    "simulate_many",
    "tune",
    "variant",
]
_MODULES = ("network", "curvature", "methods", "problems", "simulation", "analysis", "tuning", "files", "bounds")

if TYPE_CHECKING:
    from .analysis import Certificate, NoCertificate, RegretCertificate, certify, certify_regret
    from .curvature import Curvature
    from .files import read_network
    from .methods import GGT, VARIANTS, Links, variant
    from .network import Network
    from .problems import LeastSquares, Logistic
    from .simulation import Run, simulate, simulate_many
    from .tuning import Tuned, design, tune
else:
    # Names load on first use, so that `ggt --help` waits for no numerical library.
    def __getattr__(name: str) -> Any:
        if name in _MODULES:
            return import_module(f"{__name__}.{name}")
        for module in _MODULES if name in __all__ else ():
            if (found := getattr(import_module(f"{__name__}.{module}"), name, None)) is not None:
                return globals().setdefault(name, found)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, *_MODULES, "__version__"]
