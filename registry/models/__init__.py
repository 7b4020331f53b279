from registry.models.points import SettlementPoint, Station
from registry.models.resources import (
    KIND_CHOICES,
    STATUS_CHOICES,
    Registration,
    RegistrationStatus,
    Resource,
)

__all__ = [
    "KIND_CHOICES",
    "STATUS_CHOICES",
    "Registration",
    "RegistrationStatus",
    "Resource",
    "SettlementPoint",
    "Station",
]
