from tests.settlement.proposals.market import market

__all__ = ["market"]
