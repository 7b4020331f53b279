from tests.proposals.market import market

__all__ = ["market"]
