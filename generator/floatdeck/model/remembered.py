"""Reuse of what was computed from the parts of a deck that an edit left alone."""

from __future__ import annotations

import functools
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
_STORES: list[OrderedDict[Hashable, Any]] = []


def _identity(value: object) -> Hashable:
    if type(value) is tuple:
        return tuple(map(_identity, value))
    return (type(value).__name__, value) if isinstance(value, str | int | float) else id(value)


def remembered(
    function: Callable[P, T], parts: Callable[P, object] | None = None, kept: int = 4
) -> Callable[P, T]:
    """Keeps the last results. The arguments must be immutable, and are told apart by identity, which is quick.

    `parts` picks from the arguments all that the result depends on. Few are `kept`, since they hold decks alive.
    """
    store: OrderedDict[Hashable, tuple[object, T]] = OrderedDict()
    lock = threading.Lock()
    _STORES.append(store)

    @functools.wraps(function)
    def recalled(*arguments: P.args, **options: P.kwargs) -> T:
        given = parts(*arguments, **options) if parts else (arguments, tuple(options.items()))
        key = _identity(given)
        with lock:
            if key in store:
                store.move_to_end(key)
                return store[key][1]
        result = function(*arguments, **options)
        with lock:
            store[key] = given, result  # holding the arguments keeps their identities from being reused
            if len(store) > kept:
                store.popitem(last=False)
        return result

    return recalled


def forget() -> None:
    for store in _STORES:
        store.clear()
