"""Generalized gradient tracking for decentralized online learning, with certified step sizes.

A `Network` and a `Curvature` describe the setting. `variant` builds a method for it, `certify` proves its rate,
`tune` and `design` search for the best one, and `simulate` runs it on a problem. `NetworkClassifier` and
`NetworkRegressor` do all that for a table, as scikit-learn estimators.

>>> import ggtlib as ggt
>>> best = ggt.tune("d-nids", ggt.read_network("ring:20"), ggt.Curvature(mu=1, L=10))
>>> best.certificate.verify()
True
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "1.2.0"

# Names load on first use, so that `ggt --help` waits for no numerical library.
_MODULE_OF = {
    "Network": "network",
    "Curvature": "curvature",
    "GGT": "methods",
    "VARIANTS": "methods",
    "Links": "methods",
    "variant": "methods",
    "LeastSquares": "problems",
    "Logistic": "problems",
    "Run": "simulation",
    "simulate": "simulation",
    "simulate_many": "simulation",
    "Certificate": "analysis",
    "NoCertificate": "analysis",
    "RegretCertificate": "analysis",
    "certify": "analysis",
    "certify_regret": "analysis",
    "Tuned": "tuning",
    "design": "tuning",
    "tune": "tuning",
    "read_network": "files",
    "NetworkClassifier": "estimators",
    "NetworkRegressor": "estimators",
}
_SUBMODULES = (
    "network",
    "curvature",
    "methods",
    "problems",
    "simulation",
    "analysis",
    "tuning",
    "learning",
    "files",
    "bounds",
    "views",
    "distributed",
    "paper",
    "plotting",
)

# Spelled out, because type checkers and editors read it without running it.
__all__ = [
    "GGT",
    "VARIANTS",
    "Certificate",
    "Curvature",
    "LeastSquares",
    "Links",
    "Logistic",
    "Network",
    "NetworkClassifier",
    "NetworkRegressor",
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

if TYPE_CHECKING:
    from .analysis import Certificate, NoCertificate, RegretCertificate, certify, certify_regret
    from .curvature import Curvature
    from .estimators import NetworkClassifier, NetworkRegressor
    from .files import read_network
    from .methods import GGT, VARIANTS, Links, variant
    from .network import Network
    from .problems import LeastSquares, Logistic
    from .simulation import Run, simulate, simulate_many
    from .tuning import Tuned, design, tune
else:

    def __getattr__(name: str) -> Any:
        if name in _SUBMODULES:
            return import_module(f".{name}", __name__)
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = import_module(f".{_MODULE_OF[name]}", __name__)
        value = getattr(module, name)
        globals()[name] = value  # so that the next use is an ordinary lookup
        return value

    def __dir__() -> list[str]:
        return [*__all__, *_SUBMODULES, "__version__"]
