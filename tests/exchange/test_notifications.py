"""ERCOT's OutageStateChange, pushed to a listener on loopback."""

from xml.etree.ElementTree import fromstring

import pytest
import xmlschema
from signxml import SignatureConfiguration, XMLVerifier
from signxml.exceptions import InvalidSignature

from exchange.ews.keys import signing_key
from tests.exchange.test_outbound import deliver, receiver
from tests.world import errors

__all__ = ["receiver"]
ANSWER = """<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>
<Acknowledge xmlns="http://www.ercot.com/schema/2007-06/nodal/notification">
<ReplyCode>{}</ReplyCode></Acknowledge></s:Body></s:Envelope>"""
XML = {"outages": True, "message_format": "ercot_xml"}


@pytest.fixture
def hook(world, clock, receiver):
    clock.shift(1)
    receiver.status = 200
    receiver.reply = ANSWER.format("OK").encode()
    made = world.api("qse").create("webhooks/", XML | {"url": receiver.origin})
    return f"webhooks/{made['id']}/"


def changes(receiver):
    found = [fromstring(body).find(".//{*}OutageStateChange") for _, _, body in receiver.calls]
    return [[field.text for field in change] for change in found]


def test_each_change_of_state_is_pushed_once_as_ercots_schemas_require(
    world, clock, receiver, hook, shared
):
    number = world.outage("2027-02-04T06:00")["id"]
    world.outage("2027-02-04T06:00", by="rival", resource="RIVAL_G1")
    outage = f"outages/{number}/"
    world.api("coordinator").step(outage, "approve")
    world.api("entity").change(outage, description="The state stays the same.")
    deliver(world, clock)
    # 23:00 Central, which is the next day in UTC.
    clock.shift(14 * 3600)
    world.api("entity").step(outage, "cancel", reason="Not needed")
    deliver(world, clock)
    mrid = f"ALPHA.OTG.PL.Resource.{number}"
    assert changes(receiver) == [
        [mrid, "Recvd", "ENYS", "2027-02-01"],
        [mrid, "Apprv", "Recvd", "2027-02-01"],
        [mrid, "Cancl", "Apprv", "2027-02-01"],
    ]
    _, headers, body = receiver.calls[-1]
    assert (headers["Content-Type"], headers["SOAPAction"]) == ("text/xml; charset=utf-8", '""')
    root = fromstring(body)
    assert (root.findtext(".//{*}Verb"), root.findtext(".//{*}Noun")) == ("changed", "OutageSet")
    for name, path in {
        "Notification": "{*}Body/{*}Notify",
        "Message": ".//{*}Message/{*}ResponseMessage",
        "ErcotOutages": ".//{*}Payload/{*}OutageStateChange",
    }.items():
        schema = xmlschema.XMLSchema(shared / f"ews/{name}.xsd", allow="local", validation="lax")
        schema.validate(root.find(path))


def test_a_push_is_signed(world, clock, receiver, hook):
    def verify(content):
        return XMLVerifier().verify(
            content,
            x509_cert=signing_key().certificate,
            expect_config=SignatureConfiguration(expect_references=2),
        )

    world.outage("2027-02-04T06:00")
    deliver(world, clock)
    [(_, _, body)] = receiver.calls
    assert verify(body)[0].signed_xml.findtext(".//{*}state") == "Recvd"
    with pytest.raises(InvalidSignature):
        verify(body.replace(b"Recvd", b"Apprv"))


@pytest.mark.parametrize(
    ("reply", "problem"),
    [
        (ANSWER.format("ERROR"), "Its ReplyCode is 'ERROR'."),
        ("<html>Welcome</html>", "The reply has no Acknowledge."),
        ("", "The reply is not XML, so it acknowledges nothing."),
    ],
)
def test_a_push_that_is_not_acknowledged_is_repeated_before_the_outages_next(
    world, clock, receiver, hook, reply, problem
):
    receiver.reply = reply.encode()
    outage = world.outage("2027-02-04T06:00")
    world.api("coordinator").step(f"outages/{outage['id']}/", "approve")
    deliver(world, clock)
    receiver.reply = ANSWER.format("OK").encode()
    deliver(world, clock, 0.5)
    deliver(world, clock, 0.5)
    assert [state for _, state, _, _ in changes(receiver)] == ["Recvd", "Recvd", "Apprv"]
    assert len({fromstring(body).findtext(".//{*}Nonce") for _, _, body in receiver.calls}) == 3
    first = world.api("qse").rows(f"{hook}deliveries/")[-1]
    assert [each["result"] for each in first["attempts"]] == [f"HTTP 200. {problem}", "HTTP 200."]


def test_ercots_format_is_for_outages_alone_and_is_chosen_once(world, receiver, hook):
    qse = world.api("qse")
    wider = XML | {"url": receiver.origin, "statements": True}
    assert "message_format" in errors(qse.post("webhooks/", wider))
    current = {"If-Match": qse.get(hook)["ETag"]}
    assert "message_format" in errors(qse.patch(hook, {"message_format": "json"}, headers=current))
    assert qse.post(f"{hook}rotate-secret/", {}, headers=current).status_code == 409
    assert qse.change(hook, is_paused=True).json()["message_format"] == "ercot_xml"
