"""Parses dtypes, converts uncommon numbers, and builds the errors for numbers that do not fit.

The extension module converts ints of up to 64 bits and floats itself. It calls the functions here
by name, from native/number.c, for other values such as a Decimal or a Fraction.
"""

import math
import numbers
import operator
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal
from typing import Any, TypeVar

# In the order in which a container tries them.
DTYPES = ("uint64", "int64", "float64")
INTEGER_RANGES = {"uint64": range(2**64), "int64": range(-(2**63), 2**63)}
# The other names that are understood without NumPy.
_ALIASES = {"int": "int64", "float": "float64", "u8": "uint64", "i8": "int64", "f8": "float64"}

Result = TypeVar("Result")


def parse_dtype(dtype: object) -> str:
    """Returns the name of a dtype that is given as int, float, or in any of NumPy's spellings."""
    name = dtype.__name__ if isinstance(dtype, type) else str(dtype)
    name = _ALIASES.get(name, name)
    if name not in DTYPES:
        # NumPy raises any of the last three for a string that it cannot parse.
        with suppress(ImportError, SyntaxError, TypeError, ValueError):
            import numpy

            if isinstance(dtype, str | type | numpy.dtype):
                name = numpy.dtype(dtype).name
    if name not in DTYPES:
        raise ValueError(f"dtype must be uint64, int64 or float64, not {dtype!r}")
    return name


def in_first_dtype(dtypes: Iterable[str], build: Callable[[str], Result]) -> Result:
    """Returns `build(dtype)` for the first of `dtypes` for which it does not refuse a value.

    If there is none, it raises the first error, with the others in a note.
    """
    errors = []
    for dtype in dtypes:
        try:
            result = build(dtype)
        except (OverflowError, ValueError) as error:
            errors.append(error)
        else:
            errors.clear()  # Their tracebacks form a cycle, which would keep the operands alive.
            return result
    if len(set(map(str, errors))) > 1:
        others = "; ".join(map(str, errors[1:]))
        errors[0].__notes__ = [f"No other dtype will do: {others}."]
    raise errors[0]


def round_down(value: object) -> tuple[int | float, bool]:
    """Returns the greatest number at most `value` that any dtype holds, and whether it is equal.

    Raises ValueError for NaN or a masked value, and TypeError if `value` is not a real number.
    """
    number = _as_real(value)
    nearest = _nearest_float(number)
    if math.isnan(nearest):
        raise ValueError(f"{number!s} cannot be a key: NaN has no order")
    # The decimal context may forbid comparing a Decimal with a float.
    rounded_up = (Decimal.from_float(nearest) if isinstance(number, Decimal) else nearest) > number
    floor: int | float = math.nextafter(nearest, -math.inf) if rounded_up else nearest
    if -(2**63) <= floor < 2**64 and not isinstance(number, float):
        truncated = int(number)
        floor = max(truncated - 1 if truncated > number else truncated, floor)
    return floor, bool(floor == number)


def try_round_down(value: object) -> tuple[int | float, bool] | None:
    """Returns the result of `round_down`, or None if `value` equals no real number.

    Membership tests use this, since such a value is simply absent from every container.
    """
    if isinstance(value, complex) and value.imag == 0:
        value = value.real
    try:
        return round_down(value)
    except ValueError:
        return None
    except TypeError:
        hash(value)  # As `set` does, raise TypeError for an unhashable value such as a list.
        return None


def unrepresentable_error(value: object, dtype: str, widens: bool) -> Exception:
    """Returns the error for a number that `dtype` cannot hold exactly.

    `widens` says whether the container tried the other dtypes too.
    """
    number = _as_real(value)
    # Python limits the decimal digits of `str(int)`, and the limit can be set as low as 640.
    is_huge = isinstance(number, int) and number.bit_length() > 2000
    shown = f"{number:#x}" if is_huge else str(number)
    integers = INTEGER_RANGES.get(dtype)
    suffix = ", and no other dtype holds every value exactly" if widens and integers else ""
    error: Exception
    if math.isinf(_nearest_float(number)) or (integers and int(number) not in integers):
        error = OverflowError(f"{shown} is out of range for {dtype}{suffix}")
    elif integers and (round_down(number)[1] or not widens):
        error = ValueError(f"{shown} is not a whole number, as {dtype} needs{suffix}")
    else:
        error = ValueError(f"{shown} has no exact float64 value")
    if not widens:
        error.add_note(
            "The container keeps the dtype that it was made with, which dtype= can name."
        )
    return error


def invalid_member_error(value: object) -> Exception:
    """Returns the error for a value that cannot be a member of a leaderboard."""
    is_number = try_round_down(value) is not None
    error_type = type(unrepresentable_error(value, "uint64", False)) if is_number else TypeError
    return error_type(f"a member must be an integer from 0 to 2**64 - 1, not {value!r}")


def _nearest_float(number: Any) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def _as_real(value: Any) -> Any:
    """Converts `value` to a number that compares exactly with ints and floats, or raises."""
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
