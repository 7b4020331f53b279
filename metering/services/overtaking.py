"""Lets an urgent COP or telemetry go ahead of an earlier file, with the result of sending order.

The file that goes ahead leaves its rows behind. The earlier one stores its own, and then stores
those again wherever the two meet, in the same transaction and in their sender's name.
"""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from io import BytesIO

import polars as pl
from django.conf import settings
from django.utils.module_loading import import_string

from core.files.models import Upload
from core.tables.layout import FileContext
from core.tables.reader import FileTable
from metering.models import OvertakingRows

OVERTAKEN = "Replaced by a file that was sent later"


def take_turn(
    load: FileContext, days: Collection[date], names: Collection[str], *, may_overtake: bool
) -> bool:
    """Wait for the earlier files that could bear on these. Returns whether it went ahead of any."""
    turn = load.turn
    if turn is None:
        return False
    turn.claim(days, names)
    if not (may_overtake and turn.is_urgent):
        turn.wait_for(days, names)
        return False
    if not turn.is_ahead(days, names):
        return False
    # What the gate proposes for these depends on what is stored, and cannot be done over.
    has_statement = import_string(settings.HAS_STATEMENT)
    if settled := [day for day in days if has_statement(day, hold=False)]:
        turn.wait_for(settled, names)
    return True


def leave(rows: pl.DataFrame, name: str, day: date, load: FileContext) -> None:
    """Keep the rows for the earlier files. The caller has locked their day."""
    file = BytesIO()
    rows.write_parquet(file)
    OvertakingRows.objects.create(
        upload=load.upload, name=name, operating_day=day, rows=file.getvalue()
    )


def sent_later(
    table: FileTable,
    rows: pl.DataFrame,
    keys: Sequence[str],
    *,
    name: str,
    day: date,
    load: FileContext,
) -> Iterator[tuple[pl.DataFrame, FileContext]]:
    """What each later file gave for the same keys, in order. The caller has locked their day."""
    later = OvertakingRows.objects.filter(upload__gt=load.upload.pk, name=name, operating_day=day)
    left = list(later.order_by("upload", "id").values_list("upload", "rows"))
    if not left:
        return
    frames = [pl.read_parquet(bytes(packed)) for _, packed in left]
    # One join for them all, since a long load may be passed by a batch every few seconds.
    given = pl.concat(
        frame.select(*keys, number=pl.lit(number)) for number, frame in enumerate(frames)
    )
    met = given.join(rows.select(keys), keys, "semi")
    if met.is_empty():
        return
    table.note(OVERTAKEN, rows=met.n_unique(keys))
    for (number,), own in sorted(met.partition_by("number", as_dict=True).items()):
        upload_id, _ = left[number]
        upload = Upload.objects.get(pk=upload_id)
        again = frames[number].join(own, keys, "semi", maintain_order="left")
        yield again, FileContext(upload, upload.actor, upload.received_at, is_repeat=True)


def busy_days(upload: Upload, name: str) -> set[date]:
    """The days for which later files have gone ahead."""
    later = OvertakingRows.objects.filter(upload__gt=upload.pk, name=name)
    return set(later.values_list("operating_day", flat=True).distinct())
