"""ERCOT's Outage Scheduler XML, with ERCOT's own samples and schemas."""

import re
from functools import cache
from xml.etree.ElementTree import fromstring

import pytest
import xmlschema

from outages.models import Outage
from tests.world import ELEMENT, central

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

    element = {"code": "ABC_123", "voltage_kv": "6.9", "is_high_impact": True}
    world.api("tsp").create("transmission-elements/", ELEMENT | element)
    created = send(sample("create-single-request"), "tsp")
    assert (found(created, "voltage"), found(created, "highImpactOutage")) == (["6.9"], ["true"])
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
    assert found(send(update(mrid, ended)), "state") == ["CompEd"]
    assert found(
        send(message("get", request=f"<Request><ID>{mrid}</ID></Request>"), "viewer"), "LSL"
    ) == ["10"]
    assert "may not" in found(send(forced(), "viewer"), "Error")[0]


def test_a_forced_outage_may_be_extended_or_reported_once_it_is_over(world, send):
    [mrid] = found(send(forced()), "mRID")
    later = "<Schedule><plannedEnd>2027-02-09T08:00:00</plannedEnd></Schedule>"
    extension = RESOURCE_OUTAGE.format(kind="FE", name="ALPHA_G1", schedule=later)
    assert found(send(extension, "rival"), "Error")
    extended = send(extension)
    assert found(extended, "mRID") == [mrid]
    assert found(extended, "plannedEnd") == ["2027-02-09T08:00:00-06:00"]
    ended = "<actualEnd>2027-02-01T08:30:00</actualEnd></Schedule>"
    assert found(send(forced("ALPHA_W1").replace("</Schedule>", ended)), "state") == ["CompEd"]
    outage = f"outages/{mrid.rpartition('.')[2]}/"
    world.api("coordinator").step(outage, "request-information", reason="Which tube?")
    accepted = "<outageStatusList><listItem>Accpt</listItem></outageStatusList>"
    reply = send(f"<OutageQuery>{accepted}</OutageQuery>")
    assert found(reply, "mRID") == [mrid]
    assert found(reply, "comment")[-1] == "ERCOT asks: Which tube?"


def recurrence(*months):
    days = {"plannedStart": 1, "plannedEnd": 2, "earliestStart": 1, "latestEnd": 2}
    dates = "".join(
        "<dates>"
        + "".join(f"<{tag}>2027-0{month}-0{day}T06:00:00</{tag}>" for tag, day in days.items())
        + "</dates>"
        for month in months
    )
    return f"<Recurrence><datesList>{dates}</datesList></Recurrence>"


def test_a_recurrence_is_a_group(send):
    reply = send(RESOURCE_OUTAGE.format(kind="PL", name="ALPHA_G1", schedule=recurrence(5, 6)))
    assert found(reply, "status") == ["Accpt"] * 2
    assert set(Outage.objects.values_list("group", flat=True)) == {"ALPHA_G1 from 2027-05-01"}


def update(mrid, inner):
    return f"<OutageUpdate><mRID>{mrid}</mRID>{inner}</OutageUpdate>"


def line(tag, name, more=""):
    fields = f"<equipmentName>{name}</equipmentName><natureOfWork>LM</natureOfWork>"
    return f"<{tag}>{fields}{more}</{tag}>"


def test_equipment_joins_a_group_on_its_schedule(world, send):
    for code in ("LINE_1", "LINE_2"):
        world.api("tsp").create("transmission-elements/", ELEMENT | {"code": code})
    first = world.outage(
        "2027-03-01T06:00", by="tsp", resource=None, element="LINE_1", nature_of_work="LM"
    )
    mrid = f"TWIRE.OTG.PL.Transmission.{first['id']}"

    def adding(name):
        group = f"<name>Rebuild</name>{line('GroupTransmissionOutage', name)}"
        return update(mrid, f"<addToGroup>{group}</addToGroup>")

    assert "equipmentName" in found(send(adding("LINE_9"), "tsp"), "Error")[0]
    assert Outage.objects.get().group == ""
    reply = send(adding("LINE_2"), "tsp")
    assert found(reply, "equipmentName") == ["LINE_1", "LINE_2"]
    assert found(reply, "groupId") == ["Rebuild"] * 2
    assert found(reply, "plannedStart") == ["2027-03-01T06:00:00-06:00"] * 2
    assert found(send(update(mrid, "<Command>UNGROUP</Command>"), "tsp"), "groupId") == []


def test_a_transmission_opportunity_is_kept_on_file_and_then_taken(world, send):
    world.api("tsp").create("transmission-elements/", ELEMENT)
    opportunity = """<Opportunity><opportunityDuration><hours>6</hours><days>1</days>
    </opportunityDuration><opportunityEnd>2027-04-01T00:00:00</opportunityEnd><designatedResource>
    <equipmentName>ALPHA_G1</equipmentName><equipmentIdentifier>_1</equipmentIdentifier>
    <resourceType>UN</resourceType><station>ALPHA</station><HSL>0</HSL>
    </designatedResource></Opportunity>"""
    body = re.sub(
        "(?s)<ResourceOutage>.*</ResourceOutage>",
        line("TransmissionOutage", "LINE_1", opportunity),
        RESOURCE_OUTAGE.format(kind="OP", name="", schedule=""),
    )
    assert "hours" in found(send(body.replace(">6<", ">256<"), "tsp"), "Error")[0]
    filed = send(body, "tsp")
    assert [found(filed, tag) for tag in ("state", "days", "hours")] == [["PotOp"], ["1"], ["6"]]
    [mrid], take = found(filed, "mRID"), "<takeOpportunity>true</takeOpportunity>"
    late = "<Schedule><plannedStart>2027-03-31T00:00:00</plannedStart></Schedule>"
    assert "latestEnd" in found(send(update(mrid, take + late), "tsp"), "Error")[0]
    taken = send(update(mrid, take), "tsp")
    assert [found(taken, tag) for tag in ("state", "plannedStart", "plannedEnd")] == [
        ["Recvd"],
        ["2027-02-01T09:00:00-06:00"],
        ["2027-02-02T15:00:00-06:00"],
    ]
    [waiting] = world.api("coordinator").rows("outages/")
    assert "30 hours" in waiting["description"]
    assert "ALPHA_G1" in waiting["description"]
    approved = world.api("coordinator").step(f"outages/{waiting['id']}/", "approve")
    assert approved.json()["status"] == "approved"


def test_a_resource_that_is_forced_off_takes_the_opportunity(world, send, clock):
    planned = world.outage("2027-03-01T06:00", 10)
    take = update(f"ALPHA.OTG.PL.Resource.{planned['id']}", "<takeOpportunity>1</takeOpportunity>")
    clock.move_to(central("2027-02-28T06:00"))
    assert "forced off" in found(send(take), "Error")[0]
    world.outage("2027-02-28T05:00", type="forced")
    taken = send(take)
    assert [found(taken, tag) for tag in ("outageType", "state", "plannedEnd")] == [
        ["OP"],
        ["Accpt"],
        ["2027-02-28T16:00:00-06:00"],
    ]
    assert Outage.objects.get(pk=planned["id"]).status == "cancelled"


def test_a_request_may_name_a_unit_by_its_station_and_leave_out_the_phones_on_file(world, send):
    contact = (
        "<userFullName>Alex Smith</userFullName><tertiaryContact>512-555-0199</tertiaryContact>"
    )
    schedule = re.sub(r"(?s)<primaryContact>.*</secondaryContact>", contact, forced("G1"))
    schedule = schedule.replace(">FR<", ">M1<").replace("actualStart", "plannedStart")
    window = (
        "<earliestStart>2027-02-01T08:00</earliestStart><latestEnd>2027-02-04T00:00</latestEnd>"
    )
    body = schedule.replace("</Schedule>", f"{window}</Schedule>")
    assert "secondaryContact" in found(send(body), "Error")[0]
    world.outage("2027-03-01T06:00", by="qse")
    reply = send(body)
    assert [found(reply, tag) for tag in ("equipmentName", "secondaryContact", "userFullName")] == [
        ["ALPHA_G1"],
        ["512-555-0100"],
        ["Alex Smith"],
    ]


def test_searches(world, send):
    send(forced())
    world.outage("2027-06-01T06:00", resource="ALPHA_R1")
    world.outage("2027-03-01T06:00", resource="ALPHA_W1", by="qse")
    for code, is_high in (("HIGH", True), ("LOW", False)):
        element = ELEMENT | {"code": code, "is_high_impact": is_high}
        world.api("tsp").create("transmission-elements/", element)
        world.outage("2027-03-01T06:00", by="tsp", resource=None, element=code, nature_of_work="LM")
    query = "<highImpactOutageQuery><true>true</true></highImpactOutageQuery>"
    assert found(send(f"<OutageQuery>{query}</OutageQuery>", "tsp"), "equipmentName") == ["HIGH"]
    for tag, content, expected in (
        ("lowSustainableLimitMin", "10", "G1"),
        ("lowSustainableLimitMax", "9", "R1 W1"),
        ("reliabilityTypeList", "<listItem>RMR</listItem>", "R1"),
        ("requestingUserList", "<listItem>qse@test.example</listItem>", "G1 W1"),
        ("greater90DaysQuery", "<true>true</true>", "R1"),
        ("warningFlagQuery", "<true>true</true>", ""),
        ("equipmentTypeList", "<listItem>UN</listItem>", "G1 R1 W1"),
        ("equipmentTypeList", "<listItem>LN</listItem>", ""),
        ("operatingCompanyList", "<listItem>ALPHA</listItem>", "G1 R1 W1"),
        ("fromStationList", "<listItem>ALPHA</listItem>", "G1"),
    ):
        reply = send(f"<OutageQuery><{tag}>{content}</{tag}></OutageQuery>")
        assert found(reply, "Error") == []
        assert found(reply, "equipmentName") == [f"ALPHA_{each}" for each in expected.split()], tag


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
        ("<OutageQuery><colour>red</colour></OutageQuery>", "cannot search"),
    ],
    ids=range(8),
)
def test_a_refusal_names_its_cause_and_stores_nothing(send, body, cause):
    reply = send(body)
    assert found(reply, "ReplyCode") == ["ERROR"]
    assert cause in found(reply, "Error")[0]
    assert not Outage.objects.exists()


def test_another_systems_mrid_does_not_match_by_its_last_digits(world, send):
    number = world.outage("2027-03-01T06:00", by="qse")["id"]

    def cancel(name):
        send(message("cancel", request=f"<Request><ID>{name}.ERR</ID></Request>"))
        return Outage.objects.get().status

    for name in (
        "TABC.OTG.PL.Resource.",
        "QALPHA.OTG.PL.Transmission.",
        "QALPHA.OTG.PL.Resource.ABC0",
    ):
        assert cancel(f"{name}{number}") == "accepted"
    assert cancel(f"QALPHA.OTG.PL.Resource.{number}") == "cancelled"
