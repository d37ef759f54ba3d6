"""SortedList, which has the interface of the class of that name in sortedcontainers."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, MutableSequence, Sequence
from typing import TYPE_CHECKING, Any, NoReturn, Self, SupportsFloat, SupportsIndex, overload

from ._base import Key, reject_key_function
from ._native import Core
from ._repr import format_counts, format_keys
from ._sequence import SortedSequence, add_all

if TYPE_CHECKING:
    from ._base import FloatArray, FloatDtype, NumpyScalar


class SortedList(SortedSequence[Key], MutableSequence[Key]):
    """A list of numbers that keeps itself in ascending order.

    The values are stored as uint64, int64 or float64. When a new one does not fit, the list moves
    to another of those types that holds them all exactly. If there is none, or `dtype` has fixed
    the type, it raises and stays unchanged.
    """

    __module__ = "fusionset"
    __hash__ = None  # type: ignore[assignment]
    _PROTOTYPE = Core("multiset", None)
    _NOT_FOUND_MESSAGE = "is not in list"

    @overload
    def __init__(
        self: SortedList[float],
        iterable: Iterable[SupportsFloat] | None = None,
        key: None = None,
        *,
        dtype: FloatDtype,
    ) -> None: ...
    @overload
    def __init__(
        self, iterable: Iterable[Key] | None = None, key: None = None, *, dtype: object = None
    ) -> None: ...
    @overload
    def __init__(
        self: SortedList[float], iterable: FloatArray, *, dtype: object = None
    ) -> None: ...
    @overload
    def __init__(
        self: SortedList[int], iterable: Iterable[SupportsIndex], *, dtype: object = None
    ) -> None: ...
    @overload
    def __init__(
        self: SortedList[float], iterable: Iterable[SupportsFloat], *, dtype: object = None
    ) -> None: ...
    def __init__(
        self, iterable: Iterable[Any] | None = None, key: None = None, *, dtype: object = None
    ) -> None:
        reject_key_function(key)
        core = self._empty_core(dtype)
        if iterable is not None:
            add_all(core, iterable)
        self._set_core(core)

    @property
    def key(self) -> None:
        """Always None, since key functions are not supported."""

    def update(self, iterable: Iterable[Key | NumpyScalar]) -> None:  # type: ignore[override]
        """Adds every value of `iterable`. If one cannot be stored, it raises and adds none."""
        add_all(self._core, iterable)

    def remove(self, value: object) -> None:
        """Removes one copy of `value`, or raises ValueError."""
        if not self._core.discard(value):
            raise ValueError(f"{value!r} not in list")

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """Converts to a NumPy array, of int64 rather than uint64 if every value fits.

        NumPy does the same for a plain list, and it keeps subtraction from wrapping. A dtype that
        was given to the constructor is kept.
        """
        array = super().__array__(dtype, copy)
        may_be_signed = dtype is None and self._core.widens and array.dtype == "uint64"
        return array.view("int64") if may_be_signed and not (array[-1:] >> 63).any() else array

    def __iadd__(self, other: Iterable[Key | NumpyScalar]) -> Self:
        add_all(self._core, other)
        return self

    def __add__(self, other: Iterable[Key | NumpyScalar]) -> Self:
        return self.copy().__iadd__(other)

    __radd__ = __add__

    def __imul__(self, num: SupportsIndex) -> Self:
        core, times = self._core, operator.index(num)
        if times > 0:
            core.add_many(core, False, times - 1)
        else:
            core.clear()
        return self

    def __mul__(self, num: SupportsIndex) -> Self:
        return self.copy().__imul__(num)

    __rmul__ = __mul__

    def __eq__(self, other: Any) -> bool:
        if isinstance(other, Sequence) and len(self) != len(other):
            return False
        result = self._core.compare("=", other._core) if isinstance(other, SortedSequence) else None
        return self._compare(operator.eq, other) if result is None else result

    def __lt__(self, other: Sequence[float]) -> bool:
        return self._compare(operator.lt, other)

    def __le__(self, other: Sequence[float]) -> bool:
        return self._compare(operator.le, other)

    def __gt__(self, other: Sequence[float]) -> bool:
        return self._compare(operator.gt, other)

    def __ge__(self, other: Sequence[float]) -> bool:
        return self._compare(operator.ge, other)

    def _compare(self, relation: Callable[[Any, Any], bool], other: object) -> bool:
        """Compares lexicographically, as lists do, but with any sequence."""
        if not isinstance(other, Sequence):
            return NotImplemented  # type: ignore[no-any-return]
        for left, right in zip(self, other, strict=False):
            if left != right:
                return relation(left, right)
        return relation(len(self), len(other))

    def __repr__(self) -> str:
        core = self._core
        if counts := format_counts(core):
            return self._format_repr(f"SortedMultiset.from_counts({counts})")
        return self._format_repr(format_keys(core))

    # These methods of `list` would break the order.

    def __setitem__(self, index: Any, value: Any) -> NoReturn:
        self._refuse("a value's place follows from the order: delete, and then add")

    def insert(self, index: int, value: Key) -> NoReturn:
        """Raises NotImplementedError, since the order decides each position. Use `add`."""
        self._refuse("a value's place follows from the order: use add")

    def append(self, value: Key) -> NoReturn:
        """Raises NotImplementedError, since the order decides each position. Use `add`."""
        self.insert(-1, value)

    def extend(self, values: Iterable[Key]) -> NoReturn:
        """Raises NotImplementedError, since the order decides each position. Use `update`."""
        self._refuse("a value's place follows from the order: use update")

    def reverse(self) -> NoReturn:
        """Raises NotImplementedError, since the order is fixed. Use `reversed`."""
        self._refuse("the order is fixed: use reversed")

    def _refuse(self, message: str) -> NoReturn:
        """Raises NotImplementedError or, like every other write to a read-only list, TypeError."""
        self._core.require_writable()
        raise NotImplementedError(message)
