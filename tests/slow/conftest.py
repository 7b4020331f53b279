from tests.system.conftest import module_tieline, tieline

__all__ = ["module_tieline", "tieline"]
