"""A number that remembers how it arose, so that running a formula also writes it out."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from core.exact import plain

SUM, PRODUCT, ATOM = range(3)


@dataclass(frozen=True)
class Term:
    value: Fraction
    symbols: str
    numbers: str
    binding: int = ATOM

    @classmethod
    def named(cls, name: str, value: Fraction) -> "Term":
        return cls(value, name, f"({decimal(value)})" if value < 0 else decimal(value))

    @classmethod
    def of(cls, value: "Term | int") -> "Term":
        return value if isinstance(value, Term) else cls.named(str(value), Fraction(value))

    def __add__(self, other: "Term | int") -> "Term":
        return self._join("+", Term.of(other), self.value + Term.of(other).value, SUM, SUM)

    def __radd__(self, other: int) -> "Term":
        return Term.of(other) + self

    def __sub__(self, other: "Term | int") -> "Term":
        return self._join("−", Term.of(other), self.value - Term.of(other).value, SUM, PRODUCT)

    def __rsub__(self, other: int) -> "Term":
        return Term.of(other) - self

    def __mul__(self, other: "Term") -> "Term":
        return self._join("×", other, self.value * other.value, PRODUCT, PRODUCT)

    def extreme(self, other: "Term | int", *, greater: bool) -> "Term":
        left, name, choose = Term.of(other), *(("Max", max) if greater else ("Min", min))
        symbols, numbers = (
            f"{name}({left.symbols}, {self.symbols})",
            f"{name}({left.numbers}, {self.numbers})",
        )
        return Term(choose(left.value, self.value), symbols, numbers)

    def __truediv__(self, divisor: int) -> "Term":
        symbols, numbers = self._within(PRODUCT)
        return Term(self.value / divisor, f"{symbols}/{divisor}", f"{numbers}/{divisor}", PRODUCT)

    def __neg__(self) -> "Term":
        return Term.named("(-1)", Fraction(-1)) * self

    def _join(self, sign: str, other: "Term", value: Fraction, binding: int, right: int) -> "Term":
        pairs = zip(self._within(binding), other._within(right), strict=True)
        symbols, numbers = (f"{a} {sign} {b}" for a, b in pairs)
        return Term(value, symbols, numbers, binding)

    def _within(self, binding: int) -> tuple[str, str]:
        if self.binding < binding:
            return f"({self.symbols})", f"({self.numbers})"
        return self.symbols, self.numbers


def decimal(value: Fraction) -> str:
    """In full if it ends within twelve places, and otherwise cut off there with an ellipsis."""
    scaled = value * 10**12
    return plain(Decimal(int(scaled)).scaleb(-12)) + ("" if scaled.denominator == 1 else "…")
