"""Exact arithmetic on whole arrays, so that a formula is written once and never meets a float."""

from decimal import Decimal
from fractions import Fraction
from math import lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

INT64_MAX = 2**63 - 1


class Exact:
    """An array of rationals: integer numerators over one denominator.

    Each operation works in int64 where its result is sure to fit, and otherwise in Python's
    unbounded integers. `bound` is at least the largest numerator's magnitude.
    """

    def __init__(
        self, numerators: NDArray[Any], denominator: int, bound: int | None = None
    ) -> None:
        self.numerators = numerators
        self.denominator = denominator
        self.bound = int(np.abs(numerators).max(initial=0)) if bound is None else bound

    def __add__(self, other: "Exact") -> "Exact":
        denominator = lcm(self.denominator, other.denominator)
        left, right = self._over(denominator), other._over(denominator)
        bound = left.bound + right.bound
        return Exact(left._wide(bound) + right._wide(bound), denominator, bound)

    def __neg__(self) -> "Exact":
        return Exact(-self.numerators, self.denominator, self.bound)

    def __sub__(self, other: "Exact") -> "Exact":
        return self + -other

    def __mul__(self, other: "Exact") -> "Exact":
        bound = self.bound * other.bound
        product = self._wide(bound) * other._wide(bound)
        return Exact(product, self.denominator * other.denominator, bound)

    def __truediv__(self, divisor: int) -> "Exact":
        if divisor <= 0:
            raise ValueError("Only division by a positive integer is supported.")
        return Exact(self.numerators, self.denominator * divisor, self.bound)

    def fraction(self, *index: int) -> Fraction:
        return Fraction(int(self.numerators[index]), self.denominator)

    def rounded(self, places: int) -> NDArray[np.int64]:
        """Whole units of 10**-places, with halves rounded away from zero."""
        scaled = self._over(lcm(self.denominator, 10**places))
        unit = scaled.denominator // 10**places
        numerators = scaled._wide(scaled.bound + unit)
        magnitudes = (np.abs(numerators) + unit // 2) // unit
        return np.where(numerators < 0, -magnitudes, magnitudes).astype(np.int64)

    def _over(self, denominator: int) -> "Exact":
        factor = denominator // self.denominator
        if factor == 1:
            return self
        bound = self.bound * factor
        return Exact(self._wide(max(bound, factor)) * factor, denominator, bound)

    def _wide(self, bound: int) -> NDArray[Any]:
        return self.numerators.astype(object) if bound > INT64_MAX else self.numerators


def from_scaled(units: int | np.integer[Any], places: int) -> Decimal:
    return Decimal(int(units)).scaleb(-places)


def dollars(cents: int | np.integer[Any]) -> Decimal:
    return from_scaled(cents, 2)


def plain(number: Decimal) -> str:
    """A number with no exponent and no trailing zeros."""
    return f"{number.normalize():f}"
