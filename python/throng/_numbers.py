"""Checks the numbers that a user gives."""

import numbers
from typing import Any

from ._errors import InputError

FOREVER = 2**63 - 1


def count_of(name: str, value: object, low: int = 0, high: int = FOREVER) -> int:
    """A whole number within limits, which may be written as 1e6."""
    if isinstance(value, int | float | numbers.Real):
        number: Any = value
        if low <= number <= high and number == int(number):
            return int(number)
    limits = f"from {low} on" if high == FOREVER else f"from {low} to {high}"
    raise InputError(f"{name} is {value!r}; it must be a whole number {limits}")
