"""Kind method over links that lose messages, and `healing`."""

import copy
from typing import TypeVar

import numpy as np

from .._arrays import Array
from .base import Method
from .baselines import Baseline
from .links import Exchange, Links
from .messages import Lossy, Messages
from .wrappers import Fed, renamed

Kind = TypeVar("Kind", bound=Method)


def _changed(method: Kind, **attributes: object) -> Kind:
    vars(twin := copy.copy(method)).update(attributes)
    return twin


def over(method: Method, links: Links, healed: bool = False) -> Method:
    """What advances the method in one run over these links."""
    network, healed, rng = method.network, healed or method.healed, np.random.default_rng(links.seed)

    def connect(a: Array, kept: bool) -> Exchange:
        return Exchange(network, a, links, rng, healed and kept)

    if isinstance(method, Fed):
        return _changed(method, inner=over(method.inner, links, healed))
    if isinstance(method, Baseline):
        W = network.sparse[network.arcs[:2]]
        return _changed(method, _W=connect(W, False), _tracker=connect(W, True))
    return Lossy(Messages.of(method.recursion), connect)


def healing(method: Kind) -> Kind:
    """The method with a ledger on each link, so that it still finds the optimum when messages are lost one way.

    A node sends each neighbour the total that it has moved over their link. On hearing the other's total, it takes
    back half of their sum. With no loss, or with links that fail both ways, that sum is zero and nothing changes.
    Under one-way loss this is tested, not certified. A method without an invariant, such as DOG, stays as it is.
    """
    name = renamed("healing", method)
    if not isinstance(method, Fed | Baseline) and (fault := Messages.of(method.recursion).fault):
        raise ValueError(f"{method.name} cannot be healed: {fault}")
    return method if method.healed else _changed(method, name=name, healed=True)
