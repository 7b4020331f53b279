"""Exact arithmetic on whole arrays, so that a formula is written once and never meets a float."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm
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

    @classmethod
    def of(cls, value: "Exact | Decimal | int") -> "Exact":
        """A single number, which applies to every element."""
        if isinstance(value, Exact):
            return value
        _refuse_float(value)
        numerator, denominator = value.as_integer_ratio()
        return cls(np.array([numerator]), denominator)

    def __add__(self, other: "Exact | int") -> "Exact":
        left, right = self._aligned(other)
        bound = left.bound + right.bound
        return Exact(left._wide(bound) + right._wide(bound), left.denominator, bound)

    __radd__ = __add__

    def __neg__(self) -> "Exact":
        return Exact(-self.numerators, self.denominator, self.bound)

    def __sub__(self, other: "Exact | int") -> "Exact":
        return self + -Exact.of(other)

    def __rsub__(self, other: int) -> "Exact":
        return -self + other

    def __mul__(self, other: "Exact | int") -> "Exact":
        left = self
        right = Exact.of(other)
        if left.bound * right.bound > INT64_MAX:
            left = left._reduced()
            right = right._reduced()
        bound = left.bound * right.bound
        return Exact(
            left._wide(bound) * right._wide(bound), left.denominator * right.denominator, bound
        )

    def __truediv__(self, divisor: int) -> "Exact":
        _refuse_float(divisor)
        if divisor <= 0:
            raise ValueError("Only division by a positive integer is supported.")
        return Exact(self.numerators, self.denominator * divisor, self.bound)

    def extreme(self, other: "Exact | int", *, greater: bool) -> "Exact":
        left, right = self._aligned(other)
        choose = np.maximum if greater else np.minimum
        return Exact(
            choose(left.numerators, right.numerators),
            left.denominator,
            max(left.bound, right.bound),
        )

    def fraction(self, *index: int) -> Fraction:
        """One element. A single number stands for the element at any index."""
        is_single = self.numerators.ndim != len(index)
        numerator = self.numerators[0] if is_single else self.numerators[index]
        return Fraction(int(numerator), self.denominator)

    def _aligned(self, other: "Exact | int") -> tuple["Exact", "Exact"]:
        denominator = lcm(self.denominator, Exact.of(other).denominator)
        return self._over(denominator), Exact.of(other)._over(denominator)

    def _reduced(self) -> "Exact":
        """The array in lowest terms with its true bound, which often lets a product fit int64."""
        common = gcd(
            int(np.gcd.reduce(self.numerators[self.numerators != 0], initial=0)), self.denominator
        )
        if not self.numerators.any():
            return Exact(self.numerators, 1)
        return Exact(self.numerators // common, self.denominator // common)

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


def _refuse_float(value: object) -> None:
    if isinstance(value, float):
        raise TypeError(f"The float {value} is not exact. Use a Decimal, or divide whole numbers.")


def Max(first: Any, second: Any) -> Any:  # noqa: N802
    """The greater value, as the Protocols write it. The first may be a plain integer."""
    return second.extreme(first, greater=True)


def Min(first: Any, second: Any) -> Any:  # noqa: N802
    return second.extreme(first, greater=False)


def allocate(total: int, shares: Sequence[Fraction]) -> list[int]:
    """Whole units by shares that sum to one. The largest remainders take what is left over."""
    parts = [abs(total) * share for share in shares]
    whole = [int(part) for part in parts]
    left_over = abs(total) - sum(whole)
    by_remainder = sorted(range(len(parts)), key=lambda n: whole[n] - parts[n])
    for n in by_remainder[:left_over]:
        whole[n] += 1
    return [-each if total < 0 else each for each in whole]


def from_scaled(units: int | np.integer[Any], places: int) -> Decimal:
    return Decimal(int(units)).scaleb(-places)


def dollars(cents: int | np.integer[Any]) -> Decimal:
    return from_scaled(cents, 2)


def plain(number: Decimal) -> str:
    """A number with no exponent and no trailing zeros."""
    return f"{number.normalize():f}"
