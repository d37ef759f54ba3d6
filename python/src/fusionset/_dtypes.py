"""The three types of key, and exact conversion of numbers to them."""

import math
import numbers
import operator
import sys
from dataclasses import dataclass
from decimal import Decimal
from typing import Any


def is_array(value: object) -> bool:
    """Whether `value` is a NumPy array. It cannot be unless the caller has imported NumPy."""
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(value, numpy.ndarray)


def _real(value: Any) -> Any:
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


@dataclass(frozen=True, eq=False)
class Dtype:
    """A type of key."""

    name: str
    code: str  # As in the array module.
    integers: range | None  # What an integer type can hold.

    def exact(self, value: object) -> int | float:
        """The plain int or float that equals `value`, or an error that names it."""
        number = _real(value)
        try:
            nearest = float(number)
        except OverflowError:
            raise self._overflow(number) from None
        if math.isnan(nearest):
            raise ValueError(f"{number!s} cannot be a key: NaN has no order")

        if self.integers is None:
            if nearest == number:
                return nearest
            if math.isinf(nearest):
                raise self._overflow(number)
            raise ValueError(f"{number!s} has no exact {self.name} value")

        if math.isinf(nearest) or int(number) not in self.integers:
            raise self._overflow(number)
        if int(number) != number:
            raise ValueError(f"{number!s} is not a whole number, as {self.name} needs")
        return int(number)

    def find(self, value: object) -> int | float | None:
        """As `exact`, but None for a value that equals no key, and so is in no set."""
        if isinstance(value, complex) and value.imag == 0:
            value = value.real
        try:
            return self.exact(value)
        except (OverflowError, ValueError):
            return None
        except TypeError:
            hash(value)  # Like `set`, refuse a list or an array rather than call it absent.
            return None

    def unpack(self, batch: bytearray) -> list[Any]:
        """The values in a batch from the library."""
        return memoryview(batch).cast(self.code).tolist()  # type: ignore[call-overload,no-any-return]

    def _overflow(self, number: object) -> OverflowError:
        # Python refuses to print a huge int in decimal.
        huge = isinstance(number, int) and number.bit_length() > 2000
        shown = f"{number:#x}" if huge else str(number)
        return OverflowError(f"{shown} is out of range for {self.name}")


UINT64 = Dtype("uint64", "Q", range(2**64))
INT64 = Dtype("int64", "q", range(-(2**63), 2**63))
FLOAT64 = Dtype("float64", "d", None)


def parse(dtype: object) -> Dtype:
    """The Dtype for a name, a NumPy type or dtype, `int` or `float`."""
    name = dtype.__name__ if isinstance(dtype, type) else str(dtype)
    match name:
        case "uint64":
            return UINT64
        case "int64" | "int":
            return INT64
        case "float64" | "float":
            return FLOAT64
    raise ValueError(f"dtype must be uint64, int64 or float64, not {dtype!r}")


# By the C library's FUSIONSET_KEYS_*.
_LABELLED = {1: UINT64, 2: INT64, 3: FLOAT64}


def of_saved(label: int, wanted: Dtype | None) -> Dtype:
    """The Dtype to read saved keys as. Any of them can be read as the raw, unsigned keys."""
    saved = _LABELLED.get(label)
    if saved and wanted and wanted not in (saved, UINT64):
        raise ValueError(f"the saved keys are {saved.name}, not {wanted.name}")
    return wanted or saved or UINT64
