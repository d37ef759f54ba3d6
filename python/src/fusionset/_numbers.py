"""The unusual numbers, for which the native code asks here, and the reasons for refusing one."""

import math
import numbers
import operator
import sys
from decimal import Decimal
from typing import Any

# In the order in which they widen.
DTYPES = ("uint64", "int64", "float64")
_INTEGER_RANGES = {"uint64": range(2**64), "int64": range(-(2**63), 2**63)}


def parse_dtype(dtype: object) -> str:
    """The dtype for a name, a NumPy type or dtype, `int` or `float`."""
    name = dtype.__name__ if isinstance(dtype, type) else str(dtype)
    name = {"int": "int64", "float": "float64"}.get(name, name)
    if name not in DTYPES:
        raise ValueError(f"dtype must be uint64, int64 or float64, not {dtype!r}")
    return name


def round_down(value: object) -> tuple[int | float, bool]:
    """The greatest value of any dtype that is at most `value`, and whether the two are equal."""
    number = _as_real(value)
    nearest = _nearest_float(number)
    if math.isnan(nearest):
        raise ValueError(f"{number!s} cannot be a key: NaN has no order")
    # A Decimal may be set to refuse an order with floats.
    rounded_up = (Decimal.from_float(nearest) if isinstance(number, Decimal) else nearest) > number
    floor: int | float = math.nextafter(nearest, -math.inf) if rounded_up else nearest
    if -(2**63) <= floor < 2**64 and not isinstance(number, float):
        truncated = int(number)
        floor = max(truncated - 1 if truncated > number else truncated, floor)
    return floor, bool(floor == number)


def try_round_down(value: object) -> tuple[int | float, bool] | None:
    """As `locate`, but None for a value that equals no number, and so is in no container."""
    if isinstance(value, complex) and value.imag == 0:
        value = value.real
    try:
        return round_down(value)
    except ValueError:
        return None
    except TypeError:
        hash(value)  # Like `set`, refuse a list or an array rather than call it absent.
        return None


def unrepresentable_error(value: object, dtype: str, widens: bool) -> Exception:
    """The error for a number that is no value of `dtype`."""
    number = _as_real(value)
    # Python refuses to print a huge int in decimal.
    is_huge = isinstance(number, int) and number.bit_length() > 2000
    shown = f"{number:#x}" if is_huge else str(number)
    integers = _INTEGER_RANGES.get(dtype)
    suffix = ", and no wider dtype holds every value exactly" if widens and integers else ""
    error: Exception
    if math.isinf(_nearest_float(number)) or (integers and int(number) not in integers):
        error = OverflowError(f"{shown} is out of range for {dtype}{suffix}")
    elif integers and (round_down(number)[1] or not widens):
        error = ValueError(f"{shown} is not a whole number, as {dtype} needs{suffix}")
    else:
        error = ValueError(f"{shown} has no exact float64 value")
    if not widens:
        error.add_note("A set keeps the dtype that it was made with, which dtype= can name.")
    return error


def invalid_member_error(value: object) -> Exception:
    """The error for a value that is no member of a board."""
    kind = (
        type(unrepresentable_error(value, "uint64", False)) if try_round_down(value) else TypeError
    )
    return kind(f"a member must be an integer from 0 to 2**64 - 1, not {value!r}")


def _nearest_float(number: Any) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def _as_real(value: Any) -> Any:
    """Unwraps `value` to a number that compares exactly with ints and floats."""
    if numpy := sys.modules.get("numpy"):
        if isinstance(value, numpy.ndarray) and value.ndim == 0:
            if numpy.ma.is_masked(value):
                raise ValueError("a masked value cannot be a key")
            value = value[()]
        if isinstance(value, numpy.generic | numpy.ndarray):
            if value.ndim > 0 or value.dtype.kind not in "biuf":
                raise TypeError(f"{value!r} is not a real number")
            return value.item()
    if hasattr(value, "__index__"):
        return operator.index(value)
    if not isinstance(value, numbers.Real | Decimal):
        raise TypeError(f"{value!r} is not a real number")
    return value
