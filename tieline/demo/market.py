"""What the parts of the demo share."""

import io
import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import Any

from accounts.models import Organisation, User
from core import market_time
from core.files import services as files
from core.jobs.services import run_and_wait
from core.tables.export import csv_lines


@dataclass
class Market:
    now: datetime
    password: str
    dice: random.Random = field(default_factory=lambda: random.Random(190))
    organisations: dict[str, Organisation] = field(default_factory=dict)
    # ERCOT's staff by role, and each company's submitter by its code.
    users: dict[str, User] = field(default_factory=dict)

    def day(self, offset: int) -> date:
        return market_time.add_days(market_time.operating_day(self.now), offset)

    def at(self, offset: int, hour: int = 9) -> datetime:
        return market_time.at(self.day(offset), time(hour))

    def ago(self, hours: int) -> datetime:
        return market_time.hour_start(self.now) - hours * market_time.HOUR

    def upload(
        self, name: str, rows: Iterable[Sequence[Any]], *, by: str, at: datetime | None = None
    ) -> None:
        file = io.BytesIO("".join(csv_lines(rows)).encode())
        upload = files.receive(file, name=name, actor=self.users[by], now=at or self.now)
        assert upload.job
        [job] = run_and_wait([upload.job])
        if job.status != "succeeded":
            upload.refresh_from_db()
            raise RuntimeError(
                f"The demo's {name} was refused: {job.message} {upload.problems[:3]}"
            )
