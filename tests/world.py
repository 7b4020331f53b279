"""A small market for tests, and short ways to act in it."""

import io
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from django.db import connection
from django.test import Client
from rest_framework.test import APIClient

from accounts.models import Organisation, User
from accounts.services import organisations, tokens, users
from core import market_time
from core.access import OrganisationKind as Kind
from core.files import services as files
from core.jobs.models import Job
from core.jobs.services import run_and_wait, run_schedules
from metering.models import Proposal
from registry.services import applications
from settlement.services import proposals, runs

# A Monday, at 09:00 Central.
NOW = datetime(2027, 2, 1, 15, tzinfo=UTC)
RESOURCES = """\
resource,resource_entity,qse,tsp,kind,fuel,capacity_mw,load_zone,reliability
ALPHA_G1,ALPHA,QALPHA,TWIRE,generation,gas,200,LZ_NORTH,
ALPHA_W1,ALPHA,QALPHA,,generation,wind,100,LZ_WEST,
ALPHA_R1,ALPHA,QALPHA,,generation,gas,300,LZ_SOUTH,rmr
RIVAL_G1,RIVAL,RIVAL,,generation,coal,500,LZ_HOUSTON,
"""
PEOPLE = {
    "entity": ("ALPHA", "submitter"),
    "viewer": ("ALPHA", "viewer"),
    "admin": ("ALPHA", "admin"),
    "qse": ("QALPHA", "submitter"),
    "tsp": ("TWIRE", "submitter"),
    "dsp": ("DPOLE", "submitter"),
    "rival": ("RIVAL", "admin"),
    **{role: ("ERCOT", role) for role in ("registrar", "coordinator", "operator", "settlement")},
}
PRICE_HEADER = (
    "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointName,SettlementPointType,"
    "SettlementPointPrice,DSTFlag"
)
QUANTITY_HEADER = (
    "determinant,qse,settlement_point,delivery_date,delivery_hour,delivery_interval,"
    "repeated_hour,value"
)
ELEMENT = {
    "code": "LINE_1",
    "kind": "line",
    "voltage_kv": "345",
    "station": "ALPHA",
    "to_station": "BETA",
    "forecast_zone": "North",
}
DG_SITE = {
    "site": "S1",
    "load_zone": "LZ_NORTH",
    "capacity_kw": "400",
    "fuel": "solar",
    "in_service": "2026-01-01",
}
SHORT_DAY = date(2021, 3, 14)
PLAIN_DAY = date(2021, 6, 15)
LONG_DAY = date(2021, 11, 7)


def central(text):
    return datetime.fromisoformat(text).replace(tzinfo=ZoneInfo("America/Chicago")).astimezone(UTC)


def interval_names(day):
    """Hour ending, interval and flag, spelled out here so as not to lean on `market_time`."""
    hours = [(hour, "N") for hour in range(1, 25)]
    if day.weekday() == 6 and day.month == 3 and 8 <= day.day <= 14:
        hours.remove((3, "N"))
    if day.weekday() == 6 and day.month == 11 and day.day <= 7:
        hours.insert(2, (2, "Y"))
    return [(hour, quarter, flag) for hour, flag in hours for quarter in (1, 2, 3, 4)]


def _each_interval(day, values):
    names = interval_names(day)
    values = values if isinstance(values, list) else [values] * len(names)
    return [(*name, value) for name, value in zip(names, values, strict=True) if value is not None]


def price_rows(day, point, **by_type):
    return [
        f"{day:%m/%d/%Y},{hour},{quarter},{point},{kind},{value},{flag}"
        for kind, values in by_type.items()
        for hour, quarter, flag, value in _each_interval(day, values)
    ]


def prices(day, point="LZ_NORTH", **by_type):
    return "\n".join([PRICE_HEADER, *price_rows(day, point, **by_type)])


def quantities(day, qse="QALPHA", point="LZ_NORTH", **by_determinant):
    rows = [
        f"{name},{qse},{point},{day},{hour},{quarter},{flag},{value}"
        for name, values in by_determinant.items()
        for hour, quarter, flag, value in _each_interval(day, values)
    ]
    return "\n".join([QUANTITY_HEADER, *rows])


def trade(day, determinant, values, qse="QALPHA", counterparty="RIVAL", point="LZ_NORTH"):
    header, *rows = quantities(day, qse, point, **{determinant: values}).splitlines()
    return "\n".join([f"{header},counterparty", *(f"{row},{counterparty}" for row in rows)])


def meter(day, resource, values):
    rows = [
        f"{day:%m/%d/%Y} {hour - 1:02}:{quarter * 15 - 1}:59,{resource},{value}"
        for hour, quarter, _, value in _each_interval(day, values)
    ]
    return "\n".join(["Interval Time,Resource Code,Interval Value", *rows])


def outage_body(start, hours=48, **changes):
    start = central(start) if isinstance(start, str) else start
    end = start + timedelta(hours=hours)
    times = {"planned_start": start, "earliest_start": start, "latest_end": end}
    if changes.get("type") == "forced":
        times = {"actual_start": start}
    return {
        "resource": "ALPHA_G1",
        "type": "planned",
        **{name: moment.isoformat() for name, moment in (times | {"planned_end": end}).items()},
        "available_mw": "0",
        "nature_of_work": "OV",
        "primary_phone": "512-555-0100",
        "alternate_phone": "512-555-0101",
    } | changes


def errors(response):
    assert response.status_code == 400, response.content
    return {error["attr"]: error["detail"] for error in response.json()["errors"]}


class Api(APIClient):
    """Paths are under /api/v1/."""

    def generic(self, method, path, *args, **kwargs):
        path = path if path.startswith("/") else f"/api/v1/{path}"
        return super().generic(method, path, *args, **kwargs)

    def read(self, path):
        response = self.get(path)
        assert response.status_code == 200, response.content
        return response.json()

    def rows(self, path):
        return self.read(path)["results"]

    def create(self, path, body, **options):
        response = self.post(path, body, **options)
        assert response.status_code in (201, 202), response.content
        return response.json()

    def step(self, path, name, **body):
        return self.post(f"{path}{name}/", body, headers={"If-Match": self.get(path)["ETag"]})

    def change(self, path, **body):
        return self.patch(path, body, headers={"If-Match": self.get(path)["ETag"]})


class WriteWatcher:
    """Notes whether any statement other than a SELECT touches a row."""

    seen = False

    def __call__(self, execute, sql, params, many, context):
        result = execute(sql, params, many, context)
        if context["cursor"].rowcount > 0 and not sql.lstrip("( \n").startswith("SELECT"):
            self.seen = True
        return result


class World:
    def __init__(self):
        self.system = User.objects.system()
        self.load(RESOURCES)
        organisations.ensure_organisation("DPOLE", Kind.DSP)
        self.users = {}
        for name, (code, role) in PEOPLE.items():
            self.add_user(name, code, role)

    def add_user(self, name, code, role):
        self.users[name] = users.create_user(
            organisation=Organisation.objects.get(code=code),
            role=role,
            name=name.title(),
            email=f"{name}@test.example",
            password="a long test password",
        )

    def add_applicant(self):
        who = {"company": "Newco", "name": "Applicant", "email": "applicant@test.example"}
        application = applications.begin(now=market_time.now(), **who)
        self.users["applicant"] = application.changed_by
        return f"applications/{application.pk}/"

    def work(self):
        """Do what beat and the workers would, in three rounds or until one changes nothing."""
        for _ in range(3):
            with connection.execute_wrapper(writes := WriteWatcher()):
                run_schedules(now=market_time.now())
                self.finish()
            if not writes.seen:
                break

    def finish(self):
        jobs = run_and_wait(Job.objects.unfinished().order_by("id"))
        failed = [job for job in jobs if job.status == "failed"]
        assert not failed, failed[0].message

    def notices(self, name):
        return [notice.subject for notice in self.users[name].notices.all()]

    def api(self, name):
        client = Api()
        _, secret = tokens.issue_token(self.users[name], name="Test", now=market_time.now())
        client.credentials(HTTP_AUTHORIZATION=f"Bearer {secret}")
        return client

    def browser(self, name):
        client = Client()
        client.force_login(self.users[name])
        return client

    def upload(self, content, name="file.csv", by=None, **options):
        content = content.encode() if isinstance(content, str) else content
        actor = self.users[by] if by else self.system
        now = market_time.now()
        upload = files.receive(io.BytesIO(content), name=name, actor=actor, now=now, **options)
        list(run_and_wait([upload.job]))
        upload.refresh_from_db()
        return upload

    def load(self, content, *args, **options):
        upload = self.upload(content, *args, **options)
        assert upload.job.status == "succeeded", (upload.job.message, upload.problems)
        return upload.job.message

    def refusal(self, content, *args, **options):
        upload = self.upload(content, *args, **options)
        assert upload.job.status == "failed", upload.job.message
        assert upload.problems, upload.job.message
        return [(each["row"], each["column"], each["message"]) for each in upload.problems]

    def accept_proposals(self):
        for proposal in Proposal.objects.open().order_by("id"):
            staff = self.users["settlement"]
            proposals.accept(proposal, actor=staff, now=market_time.now(), reason="Checked.")

    def settle(self, day, **options):
        run = runs.start_run(
            first_day=day, last_day=day, actor=self.system, now=market_time.now(), **options
        )
        list(run_and_wait([run.days.get().job]))
        return run.days.get()

    def outage(self, *args, by="entity", **changes):
        return self.api(by).create("outages/", outage_body(*args, **changes))
