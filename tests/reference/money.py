from fractions import Fraction


def cents(dollars):
    """Whole cents, with a half rounded away from zero."""
    whole = int(abs(dollars) * 100 + Fraction(1, 2))
    return -whole if dollars < 0 else whole
