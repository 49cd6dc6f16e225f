"""What all wrappers share."""

from collections.abc import Mapping, Sequence
from typing import Self

from ..base import Method, altered
from ..linear import Linear
from ..recursion import Recursion, Table, Weight


def wrapped_name(word: str, method: Method) -> str:
    """The name of the wrapped method, such as "filtered d-nids". Raises ValueError if `method` is no method."""
    if not isinstance(method, Method):
        raise ValueError(f"{word} needs a method, such as variant(...) or tune(...).method")
    return f"{word} {method.name}"


def with_tables(
    method: Method, name: str, *, advance: Table, invariant: Mapping[str, Weight], start: Table, rest: Table
) -> Linear:
    """A linear method with new tables, and with the network, step and healing of `method`.

    The tables are not checked here, since the inner method need not be sound: DOG is not. `certify` checks them.
    """
    assert isinstance(method.recursion, Recursion)
    wrapped = Linear(
        method.network,
        advance,
        invariant=invariant,
        start=start,
        rest=rest,
        name=name,
        eta=method.eta,
        hops=method.recursion.hops,
        _vetted=True,
    )
    wrapped.healed = method.healed
    return wrapped


class Wrapper(Method):
    """Holds a method that is not linear. A subclass writes `init` and `step`, and sends nothing of its own.

    To allow batches, it lists its settings in `_stacked`. In a batch each is an array with a first axis for the runs,
    a number as shape (runs, 1, 1), so compute with them and do not branch on them.
    """

    def __init__(self, inner: Method, name: str) -> None:
        self.inner = inner
        self.name = name
        self.network = inner.network
        self.eta = inner.eta
        self.healed = inner.healed

    def batch(self, methods: Sequence[Self]) -> Self | None:
        """Possible if the inner methods share a batch, and `_stacked` lists the wrapper's own settings."""
        inner_methods = [method.inner for method in methods]
        if any(type(inner) is not type(self.inner) for inner in inner_methods):
            return None
        inner_batch = self.inner.batch(inner_methods)
        own_batch = super().batch(methods)
        if inner_batch is None or own_batch is None:
            return None
        return altered(own_batch, inner=inner_batch)

    def __repr__(self) -> str:
        text = repr(self.inner)
        for word in reversed(self.name.removesuffix(self.inner.name).split()):  # its own, and any that `healing` added
            text = f"{word}({text})"
        return text
