"""The three invariants of the Outage state machine."""

import re

from tests.outages.machine_market import (
    HOUR,
    ROLES,
    Market,
    as_json,
    instant,
)
from tests.reference import outages as reference
from tests.reference.outages import BEGUN, NEVER, STANDING
from tests.world import NOW, central

CORRECTION = re.compile(r"corrects the MW counted as out from (\d{4}-\d\d-\d\d \d\d:\d\d)")


class CheckedMarket(Market):
    def check_decisions(self):
        """1. No Outage is out, or is counted as going out, without the decision that it needs."""
        for outage in self.outages.values():
            if outage.status in STANDING + BEGUN:
                uncovered = reference.first_uncovered(outage, self.now)
                assert not uncovered, f"{outage.id} has no decision for {as_json(uncovered)}."

    def check_hours(self, touched, *, may_correct):
        """2. The report is the reference's, and a past hour changes only with a history line.

        Returns the past hours that changed.
        """
        first = NOW - 6 * HOUR
        count = (self.now - first) // HOUR + 48
        hours = [first + number * HOUR for number in range(count)]
        expected = reference.capacity_out(self.outages.values(), hours, self.now)
        # The report is slow, so a step that should not alter it is checked with the next one.
        if (self.now, expected) == self.last_checked:
            return []
        self.last_checked = (self.now, expected)
        path = f"reports/outage-capacity/?start={first:%Y-%m-%dT%H:%MZ}&hours={count}"
        reported = {}
        for page in range(1, (count + 249) // 250 + 1):
            for row in self.clients["rival"].rows(f"{path}&page_size=1000&page={page}"):
                for column in ("irr_mw", "other_mw", "new_equipment_mw"):
                    if row[column] != "0":
                        key = (instant(row["hour_start"]), row["forecast_zone"], column)
                        reported[key] = int(row[column])
        differences = sorted(reported.items() ^ expected.items())
        assert not differences, f"The report and the reference differ: {differences[:4]}"

        past = {key: mw for key, mw in reported.items() if key[0] < self.past_until}
        changed = [hour for (hour, _, _), _ in past.items() ^ self.past.items()]
        if changed:
            assert may_correct, f"The past changed from {as_json(min(changed))}."
            recorded = min(map(self.corrected_from, touched), default=NEVER)
            assert recorded <= min(changed), f"No history says {as_json(min(changed))} changed."
            self.reach("past", "corrected")
        self.past = {key: mw for key, mw in reported.items() if key[0] < self.now}
        self.past_until = self.now
        return changed

    def corrected_from(self, outage):
        """The first hour that the Outage's newest history line says it corrects."""
        if outage.received_at is None:
            return NEVER
        line = self.clients["entity"].rows(f"outages/{outage.id}/history/?page_size=1000")[-1]
        if found := CORRECTION.search(line["note"]):
            return central(found[1])
        # The entry of a Forced Outage is itself the record of when it began.
        if outage.type == "forced" and line["note"].startswith("Submitted"):
            return outage.actual_start
        return NEVER

    def check_view(self, role):
        """3. The role's list has the Outages of its days, and no others."""
        rows = self.clients[role].rows("outages/?page_size=1000")
        visible = {
            outage.id
            for outage in self.outages.values()
            if reference.may_see(ROLES[role], outage, self.now)
        }
        listed = {row["id"] for row in rows}
        assert listed == visible, f"{role} sees {listed - visible} and misses {visible - listed}."
        self.reach("view", role)
        for outage in self.outages.values():
            if outage.id not in visible and ROLES[role] in outage.equipment.terms:
                self.reach("hidden from", role)
                for path in ("", "history/"):
                    response = self.clients[role].get(f"outages/{outage.id}/{path}")
                    assert response.status_code == 404, f"{role} can read {outage.id}/{path}."
                break
