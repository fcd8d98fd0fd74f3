"""Users' numbers and words, read in one way by the named solvers and by `lambertbench.solve`."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lambertbench.solvers._status import BadInputError

_BARE = frozenset((float, int, np.float64, np.ndarray, list, tuple))


def real_array(name: str, value: Any) -> NDArray[np.float64]:
    """Convert to doubles, with NaN for what is masked. A unit is refused, since numpy would drop it in silence."""
    if type(value) in (list, tuple) and not _BARE.issuperset(map(type, value)):  # its rows may carry either
        value = [_bare(name, row) for row in value]
    value = _bare(name, value)
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O" and value is not None and not any(isinstance(x, str | bytes) for x in array.flat):
            array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise BadInputError(f"{name} must hold real numbers, in rows of one length: {error}") from None
    if array.dtype.kind not in "fiu":
        raise BadInputError(f"{name} must hold real numbers, not {glimpse(value)}")
    floats = array.astype(np.float64, copy=False)
    return floats if floats.flags.aligned else floats.copy()


def _bare(name: str, value: Any) -> Any:
    if type(value) in _BARE:
        return value
    # Asking the type first keeps a table's column called `unit` from counting.
    if any(hasattr(type(value), key) and getattr(value, key) is not None for key in ("unit", "units")):
        raise BadInputError(f"{name} carries a unit, which would be ignored; give bare numbers in consistent units")
    if isinstance(mask := getattr(value, "mask", None), np.ndarray | np.bool_):  # numpy's, or astropy's
        return np.where(mask, np.nan, real_array(name, np.asarray(getattr(value, "unmasked", value))))
    return value


def code_of(name: str, word: object, codes: Mapping[str, int]) -> int:
    """Letter case and stray spaces do not matter."""
    tidy = word.strip().lower() if isinstance(word, str) else ""
    if tidy in codes:
        return codes[tidy]
    hint = "".join(f"; did you mean {near!r}?" for near in get_close_matches(tidy, codes, 1))
    raise BadInputError(f"{name} must be one of {', '.join(codes)}, not {glimpse(word)}{hint}")


def glimpse(value: object) -> str:
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= 60 else text[:57] + "..."
