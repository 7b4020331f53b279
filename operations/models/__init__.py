from operations.models.events import GridEvent

__all__ = ["GridEvent"]
