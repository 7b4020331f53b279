"""Many bids as columns of integers, so that their exposures are computed together."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, repeat
from operator import attrgetter, mul

import numpy as np
from numpy.typing import NDArray

from day_ahead.rules.percentiles import Integers
from day_ahead.rules.terms import MW_PLACES, PRICE_PLACES, BidKind, Terms

MW_SCALE = 10**MW_PLACES
PRICE_SCALE = 10**PRICE_PLACES
KINDS = list(BidKind)
KIND_NUMBERS = {kind.value: number for number, kind in enumerate(KINDS)}


@dataclass(frozen=True)
class Book:
    """`mw` and `prices` have an item for each block, and the others for each bid."""

    kinds: Integers
    subjects: Integers
    sinks: Integers
    hours: Integers
    crr_mw: Integers
    sizes: Integers
    mw: Integers
    prices: Integers

    @classmethod
    def of(cls, bids: Sequence[Terms], places: Mapping[str, int]) -> "Book":
        """`places` numbers every subject and sink. Hours count from 0."""
        kinds = _integers(KIND_NUMBERS[bid.kind] for bid in bids)
        paths = np.flatnonzero(kinds == KIND_NUMBERS[BidKind.PTP_OBLIGATION])
        on_paths = [bids[place] for place in paths.tolist()]
        sinks = np.zeros_like(kinds)
        sinks[paths] = [places[bid.sink] for bid in on_paths]
        crr_mw = np.zeros_like(kinds)
        crr_mw[paths] = _scaled(map(attrgetter("crr_mw"), on_paths), MW_SCALE)
        blocks_of_each = [bid.blocks for bid in bids]
        blocks = list(chain.from_iterable(blocks_of_each))
        return cls(
            kinds=kinds,
            subjects=_integers(places[bid.subject] for bid in bids),
            sinks=sinks,
            hours=_integers(map(attrgetter("hour_ending"), bids)) - 1,
            crr_mw=crr_mw,
            sizes=_integers(map(len, blocks_of_each)),
            mw=_scaled(map(attrgetter("mw"), blocks), MW_SCALE),
            prices=_scaled(map(attrgetter("price"), blocks), PRICE_SCALE),
        )

    def only(self, is_kept: NDArray[np.bool_]) -> "Book":
        is_block_kept = is_kept.repeat(self.sizes)
        return Book(
            kinds=self.kinds[is_kept],
            subjects=self.subjects[is_kept],
            sinks=self.sinks[is_kept],
            hours=self.hours[is_kept],
            crr_mw=self.crr_mw[is_kept],
            sizes=self.sizes[is_kept],
            mw=self.mw[is_block_kept],
            prices=self.prices[is_block_kept],
        )


def _integers(numbers: Iterable[int]) -> Integers:
    return np.fromiter(numbers, np.int64)


def _scaled(numbers: Iterable[Decimal], scale: int) -> Integers:
    return _integers(map(int, map(mul, numbers, repeat(Decimal(scale)))))
