"""Whatever a user calls a number, a vector or a matrix, as float64. What already is that is not copied."""

import math
import sys
from typing import Any, Protocol, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]


class Sparse(Protocol):
    """A sparse matrix or array of SciPy's."""

    def tocoo(self) -> Any: ...


Matrix: TypeAlias = ArrayLike | Sparse


def is_sparse(value: object) -> TypeGuard[Sparse]:
    return hasattr(value, "tocoo")


def real(name: str, value: Any) -> Array:
    """Convert to any shape, and refuse what NumPy would silently turn into numbers: None, text, complex, masked."""
    if is_sparse(value):
        value = value.tocoo().toarray()
    if hasattr(value, "_mask") and np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries")
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O":
            return np.array([float(entry) for entry in array.flat]).reshape(array.shape)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must hold real numbers, in rows of one length: {error}") from None
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype.type.__name__}")
    return array.astype(np.float64, copy=False)


def packed(array: Array) -> Array:
    """Return an array that the library can read in place, by rows or by columns."""
    flags = array.flags
    return array if flags.aligned and (flags.c_contiguous or flags.f_contiguous) else array.copy()


def number(name: str, value: Any) -> float:
    if type(value) is float:
        return value
    array = real(name, value)
    if array.size != 1:
        raise ValueError(f"{name} must be one number, not {array.size}")
    return float(array.item())


def vector(name: str, value: Any) -> Array:
    """Take a number, a row or a column too."""
    array = real(name, value)
    if array.ndim != 1:
        if array.size != max(array.shape, default=1):
            raise ValueError(f"{name} must be a vector, but has the shape {array.shape}")
        array = array.reshape(-1)
    return packed(array)


def matrix(name: str, value: Any) -> Any:
    """Return a dense matrix, or a sparse one in coordinate form."""
    converted = value.tocoo() if is_sparse(value) else packed(real(name, value))
    if converted.ndim != 2:
        raise ValueError(f"{name} must be a matrix, but has the shape {converted.shape}")
    return converted


def stacked(blocks: list[Any]) -> Any:
    """Put matrices one below the other. The result is sparse if any of them is."""
    if len(blocks) == 1:
        return blocks[0]
    if any(is_sparse(block) for block in blocks):
        sparse = sys.modules["scipy.sparse"]
        return sparse.vstack([sparse.coo_matrix(block) for block in blocks])
    return np.vstack(blocks)


def bound(name: str, value: Any, absent: float) -> Array:
    """Take None as no bound, for one entry or for all."""
    if isinstance(value, list | tuple):
        value = [absent if entry is None else entry for entry in value]
    return vector(name, absent if value is None else value)


def spread(name: str, array: Array, n: int) -> Array:
    """Let one number stand for n."""
    if array.size == n:
        return array
    if array.size != 1:
        raise ValueError(f"{name} has {array.size} entries, want 1 or {n}")
    return np.full(n, array[0])


def limits(bounds: Any, n: int) -> tuple[Array, Array]:
    """Read bounds in any of SciPy's forms: a Bounds, (lower, upper), or a pair (min, max) for each variable."""

    def read(lower: Any, upper: Any) -> tuple[Array, Array]:
        below, above = bound("bounds", lower, -math.inf), bound("bounds", upper, math.inf)
        return spread("the lower bound", below, n), spread("the upper bound", above, n)

    if bounds is None:
        return read(None, None)
    if hasattr(bounds, "lb"):
        return read(bounds.lb, bounds.ub)
    parts = list(bounds) if np.iterable(bounds) else []
    paired = len(parts) in (1, n) and all(np.iterable(part) and len(list(part)) == 2 for part in parts)
    if not paired and len(parts) != 2:
        raise ValueError(f"bounds must be (lower, upper), a Bounds, or a pair (min, max) for each of {n} variables")
    if not paired:
        return read(*parts)
    by_variable = read(*zip(*parts, strict=True))
    of_tuples = all(isinstance(part, tuple) for part in parts)
    if len(parts) != 2 or (isinstance(bounds, list) and of_tuples):
        return by_variable
    by_side = read(*parts)
    if isinstance(bounds, tuple) and not of_tuples:
        return by_side
    # Two pairs for two variables can be read both ways. One reading may leave a variable no room.
    roomy = [(lower, upper) for lower, upper in (by_side, by_variable) if (lower < upper).all()]
    if len(roomy) == 1 or np.array_equal(by_side, by_variable):
        return (*roomy, by_side)[0]
    raise ValueError("these bounds can be read in two ways; write ([lower...], [upper...]) or [(min, max), (min, max)]")
