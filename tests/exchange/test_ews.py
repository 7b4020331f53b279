"""ERCOT's Outage Scheduler XML, with ERCOT's own samples and schemas."""

import re
from functools import cache
from xml.etree.ElementTree import fromstring

import pytest
import xmlschema

from outages.models import Outage
from tests.world import ELEMENT

EWS = "http://www.ercot.com/schema/2007-06/nodal/ews"
RESOURCE_OUTAGE = f"""<OutageSet xmlns="{EWS}"><Outage>
<OutageInfo><outageType>{{kind}}</outageType><Requestor>
<primaryContact>512-555-0100</primaryContact><secondaryContact>512-555-0101</secondaryContact>
</Requestor></OutageInfo>
<ResourceOutage><operatingCompany>ALPHA</operatingCompany><station>ALPHA</station>
<equipmentName>{{name}}</equipmentName><equipmentIdentifier>_1</equipmentIdentifier>
<resourceType>UN</resourceType><HSL>50.5</HSL><LSL>10</LSL><natureOfWork>TL</natureOfWork>
</ResourceOutage>{{schedule}}</Outage></OutageSet>"""
FORCED = "<Schedule><plannedEnd>2027-02-03T08:00:00</plannedEnd>"
FORCED += "<actualStart>2027-02-01T08:00:00</actualStart></Schedule>"


def forced(name="ALPHA_G1"):
    return RESOURCE_OUTAGE.format(kind="FR", name=name, schedule=FORCED)


def message(verb, payload="", request=""):
    header = f"<Header><Verb>{verb}</Verb><Noun>OutageSet</Noun><MessageID>7</MessageID></Header>"
    return (
        "<RequestMessage "
        f'xmlns="{EWS}/message">{header}{request}<Payload>{payload}</Payload></RequestMessage>'
    )


def soap(body):
    return f'<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Header/><s:Body>{body}</s:Body></s:Envelope>'


@cache
def schema(path):
    return xmlschema.XMLSchema(path, allow="local", validation="lax")


@pytest.fixture
def send(world, shared):
    """Every reply is held to ERCOT's schemas."""

    def post(body, who="qse", **headers):
        response = world.api(who).generic("POST", "ews/", body, "text/xml", headers=headers)
        assert (response.status_code, response["Content-Type"]) == (200, "text/xml; charset=utf-8")
        root = fromstring(response.content)
        checked = [
            (each, name)
            for tag, name in (("ResponseMessage", "Message"), ("OutageSet", "ErcotOutages"))
            for each in root.iter()
            if each.tag.endswith(f"}}{tag}")
        ]
        assert checked
        for element, name in checked:
            schema(str(shared / f"ews/{name}.xsd")).validate(element)
        return root

    return post


def found(root, tag):
    return [each.text for each in root.iterfind(f".//{{*}}{tag}")]


def test_ercots_samples_create_find_change_and_cancel(world, shared, send):
    def sample(name, mrid=""):
        text = (shared / f"ews/{name}.xml").read_text().replace("2016-08-16", "2027-08-16")
        return re.sub(r"TABC\.OTG\.PL\.Transmission\.ABC\d+", mrid, text)

    world.api("tsp").create("transmission-elements/", ELEMENT | {"code": "ABC_123"})
    created = send(sample("create-single-request"), "tsp")
    [mrid] = found(created, "mRID")
    assert mrid == f"TWIRE.OTG.PL.Transmission.{Outage.objects.get().pk}"
    assert (found(created, "status"), found(created, "plannedStart")) == (
        ["RatE"],
        ["2027-08-16T10:00:00-05:00"],
    )
    query = sample("query-by-status")
    assert found(send(query, "tsp"), "mRID") == []
    assert found(send(query.replace("Accpt", "RatE"), "tsp"), "mRID") == [mrid]
    assert found(send(query.replace("Accpt", "RatE"), "rival"), "mRID") == []
    changed = send(sample("update-schedule", mrid), "tsp")
    assert (found(changed, "plannedEnd"), found(changed, "emergencyRestorationTime")) == (
        ["2027-08-16T13:00:00-05:00"],
        ["2"],
    )
    assert "no Outage" in found(send(sample("cancel-request-message", mrid), "rival"), "Error")[0]
    cancelled = send(soap(sample("cancel-request-message", mrid)), "tsp")
    assert cancelled.tag.endswith("Envelope")
    assert [found(cancelled, tag) for tag in ("ReplyCode", "MessageID", "state")] == [
        ["OK"],
        ["987654321"],
        ["Cancl"],
    ]
    assert Outage.objects.get().decision_reason == "WCD. example comment"


def test_a_resource_outage_from_start_to_end(world, send):
    for _ in range(2):
        [mrid] = found(send(soap(message("create", forced())), **{"Idempotency-Key": "1"}), "mRID")
    [outage] = world.api("entity").rows("outages/")
    assert (outage["type"], outage["status"], float(outage["available_mw"])) == (
        "forced",
        "active",
        50.5,
    )
    ended = "<Schedule><actualEnd>2027-02-01T08:45:00</actualEnd></Schedule>"
    update = f"<OutageUpdate><mRID>{mrid}</mRID>{ended}</OutageUpdate>"
    assert found(send(update), "state") == ["CompEd"]
    assert found(
        send(message("get", request=f"<Request><ID>{mrid}</ID></Request>"), "viewer"), "LSL"
    ) == ["10"]
    assert "may not" in found(send(forced(), "viewer"), "Error")[0]


def test_a_recurrence_is_a_group(send):
    dates = "".join(
        "<dates>"
        + "".join(
            f"<{tag}>2027-0{month}-0{day}T06:00:00</{tag}>"
            for tag, day in (
                ("plannedStart", 1),
                ("plannedEnd", 2),
                ("earliestStart", 1),
                ("latestEnd", 2),
            )
        )
        + "</dates>"
        for month in (5, 6)
    )
    reply = send(
        RESOURCE_OUTAGE.format(
            kind="PL",
            name="ALPHA_G1",
            schedule=f"<Recurrence><datesList>{dates}</datesList></Recurrence>",
        )
    )
    assert found(reply, "status") == ["Accpt"] * 2
    assert set(Outage.objects.values_list("group", flat=True)) == {"ALPHA_G1 from 2027-05-01"}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (message("create", forced() + forced("RIVAL_G1")), "Outage 2, equipmentName"),
        ('<!DOCTYPE a [<!ENTITY b SYSTEM "nothing.txt">]><OutageSet>&b;</OutageSet>', "DTDs"),
        ("<!DOCTYPE OutageSet><OutageSet/>", "DTDs"),
        ("<OutageSet>", "not well-formed"),
        ("<OutageSet/>", "from 1 to"),
        (message("delete"), "Verb"),
        (
            message("cancel", request="<Request><ID>A.OTG.PL.Resource.1</ID></Request>"),
            "Append one of",
        ),
        (
            "<OutageQuery><outageInfoQuery><warningFlagQuery><true>true</true></warningFlagQuery></outageInfoQuery></OutageQuery>",
            "cannot search",
        ),
    ],
    ids=range(8),
)
def test_a_refusal_names_its_cause_and_stores_nothing(send, body, cause):
    reply = send(body)
    assert found(reply, "ReplyCode") == ["ERROR"]
    assert cause in found(reply, "Error")[0]
    assert not Outage.objects.exists()
