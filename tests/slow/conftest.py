from tests.system.conftest import migrated_home, module_tieline, tieline

__all__ = ["migrated_home", "module_tieline", "tieline"]
