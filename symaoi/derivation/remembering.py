"""A cache for functions of one SymPy expression."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

import sympy as sp

T = TypeVar("T")
_KEPT = 5000


def by_identity(function: Callable[[sp.Basic], T]) -> Callable[[sp.Basic], T]:
    """Like `lru_cache`, but only the very same object counts: SymPy takes some that differ for equal."""
    kept: dict[int, tuple[sp.Basic, T]] = {}

    @wraps(function)
    def remembering(e: sp.Basic) -> T:
        if (found := kept.get(id(e))) is None:
            if len(kept) >= _KEPT:
                kept.clear()
            found = kept[id(e)] = e, function(e)
        return found[1]

    return remembering
