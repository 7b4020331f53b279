"""Requests that a certificate signs, sent by a client built from ERCOT's WSDL."""

import base64
import copy
import gzip
import hashlib
from datetime import timedelta

import pytest
import xmlsec
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from lxml import etree
from zeep.exceptions import Fault, SignatureVerificationFailed
from zeep.ns import DS, WSSE, WSU
from zeep.wsse.signature import MemorySignature
from zeep.wsse.utils import get_security_header

from accounts.models import Nonce, Organisation
from accounts.services import certificates
from exchange.ews import compression, keys
from outages.models import Outage
from tests.accounts.identities import Identity, identity
from tests.exchange import soap
from tests.exchange.test_ews import EWS, RESOURCE_OUTAGE, forced, found, recurrence, schema
from tests.world import NOW

EXCLUSIVE = xmlsec.Transform.EXCL_C14N


@pytest.fixture
def register(world):
    def add(who=None, by="admin", role="submitter"):
        pem = (who or identity()).pem
        return certificates.register(
            name="Planner", certificate=pem, role=role, actor=world.users[by], now=NOW
        )

    return add


@pytest.fixture
def client_of(world, shared):
    def build(who=None, source="ALPHA", **methods):
        return soap.Scheduler(shared, soap.Signature(who or identity(), **methods), source)

    return build


@pytest.fixture
def client(register, client_of):
    register()
    return client_of()


def outages(reply, tag="mRID"):
    assert reply.Reply.ReplyCode == "OK", reply.Reply.Error
    return found(reply.Payload._value_1[0], tag)


def refused(envelope, status=500):
    """The code and the reason of the signed Fault that it gets."""
    response = soap.post(envelope if isinstance(envelope, bytes) else etree.tostring(envelope))
    assert response.status_code == status, response.content
    fault = soap.verify(etree.fromstring(response.content)).find("{*}Body/{*}Fault")
    return f"{fault.findtext('faultcode')} {fault.findtext('faultstring')}"


def test_a_signed_client_creates_finds_changes_and_cancels_with_no_token(world, client):
    [mrid] = outages(client.call("create", forced()))
    outage = Outage.objects.get()
    assert (mrid, outage.changed_by.signature) == (
        f"ALPHA.OTG.FR.Resource.{outage.pk}",
        "Planner (ALPHA)",
    )
    later = world.outage("2027-03-01T06:00", resource="ALPHA_W1")["id"]
    assert outages(client.call("get")) == [mrid]  # With no criteria, only what is active.
    schedule = "<Schedule><plannedEnd>2027-02-04T08:00:00</plannedEnd></Schedule>"
    change = f'<OutageUpdate xmlns="{EWS}"><mRID>{mrid}</mRID>{schedule}</OutageUpdate>'
    assert outages(client.call("change", change), "plannedEnd") == ["2027-02-04T08:00:00-06:00"]
    canceled = client.call("cancel", ID=[f"ALPHA.OTG.PL.Resource.{later}.WNR"])
    assert outages(canceled, "state") == ["Cancl"]
    assert "RIVAL_G1" in client.call("create", forced("RIVAL_G1")).Reply.Error[0]
    assert world.api("admin").rows("certificates/")[0]["last_used_at"].startswith("2027-02-01T09")


def test_a_reply_that_is_altered_no_longer_verifies(client):
    reply = soap.post(etree.tostring(client.envelope("create", forced()))).content
    soap.verify(etree.fromstring(reply))
    with pytest.raises(SignatureVerificationFailed):
        soap.verify(etree.fromstring(reply.replace(b">50.5<", b">99.5<")))


class Toolkit(soap.Signature):
    """Signs as WSS4J and .NET do: a timestamp, prefix lists, and a reference to the certificate."""

    def __init__(self, who, reference, expires="2027-02-01T15:05:00.000Z"):
        super().__init__(who)
        self.reference = reference
        self.expires = expires

    def apply(self, envelope, headers):
        security = get_security_header(envelope)
        security.set(f"{{{envelope.nsmap[envelope.prefix]}}}mustUnderstand", "1")
        timestamp = etree.SubElement(security, f"{{{WSU}}}Timestamp")
        etree.SubElement(timestamp, f"{{{WSU}}}Expires").text = self.expires
        signature = xmlsec.template.create(
            envelope, EXCLUSIVE, xmlsec.Transform.RSA_SHA256, ns="ds"
        )
        security.append(signature)
        method = signature.find(".//{*}CanonicalizationMethod")
        xmlsec.template.transform_add_c14n_inclusive_namespaces(method, [envelope.prefix])
        context = xmlsec.SignatureContext()
        context.key = xmlsec.Key.from_memory(self.key_data, xmlsec.KeyFormat.PEM)
        for name, part in (("TS-1", timestamp), ("id-1", envelope.find("{*}Body"))):
            part.set(f"{{{WSU}}}Id", name)
            context.register_id(part, "Id", WSU)
            digest = xmlsec.template.add_reference(
                signature, xmlsec.Transform.SHA256, uri=f"#{name}"
            )
            transform = xmlsec.template.add_transform(digest, EXCLUSIVE)
            xmlsec.template.transform_add_c14n_inclusive_namespaces(transform, [envelope.prefix])
        context.sign(signature)
        key_info = f'<KeyInfo xmlns="{DS}"><w:SecurityTokenReference xmlns:w="{WSSE}">'
        key_info += f"{self.reference}</w:SecurityTokenReference></KeyInfo>"
        signature.append(etree.fromstring(key_info))
        return envelope, headers


def by_serial(who):
    serial = f"<X509SerialNumber>{who.certificate.serial_number}</X509SerialNumber>"
    return f"<X509Data><X509IssuerSerial>{serial}</X509IssuerSerial></X509Data>"


def test_the_usual_ways_to_sign_and_to_name_a_certificate_are_accepted(
    shared, client, client_of, register
):
    who = identity()
    thumbprint = base64.b64encode(hashlib.sha1(who.der).digest()).decode()
    curve = identity("Curve", bits=0)
    register(curve)
    for signer in (
        Toolkit(who, by_serial(who)),
        Toolkit(who, f"<w:KeyIdentifier>{thumbprint}</w:KeyIdentifier>"),
        soap.Signature(curve, signature_method=xmlsec.Transform.ECDSA_SHA256),
    ):
        assert outages(soap.Scheduler(shared, signer, "ALPHA").call("get")) == []
    inline = soap.Scheduler(shared, MemorySignature(who.key, who.pem), "alpha").envelope("get")
    assert soap.post(etree.tostring(inline, encoding="utf-16"), SOAPAction="a").status_code == 200
    late = soap.Scheduler(shared, Toolkit(who, by_serial(who), "2027-02-01T14:59:59Z"), "ALPHA")
    assert "wsse:MessageExpired The Timestamp" in refused(late.envelope("get"))
    weak = client_of(signature_method=xmlsec.Transform.RSA_SHA224)
    assert "wsse:UnsupportedAlgorithm" in refused(weak.envelope("get"))


def test_a_digest_of_the_certificates_reference_does_not_get_in_the_way(client):
    """xmlsec has no STR-Transform, so this signs the amended SignedInfo itself."""
    envelope = client.envelope("get")
    signed_info = envelope.find(".//{*}SignedInfo")
    reference = copy.deepcopy(signed_info.find("{*}Reference"))
    reference.set("URI", "#STR-1")
    oasis = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-soap-message-security-1.0"
    reference.find(".//{*}Transform").set("Algorithm", f"{oasis}#STR-Transform")
    signed_info.append(reference)
    context = xmlsec.SignatureContext()
    context.key = xmlsec.Key.from_memory(identity().key, xmlsec.KeyFormat.PEM)
    canonical = etree.tostring(signed_info, method="c14n", exclusive=True)
    value = context.sign_binary(canonical, xmlsec.Transform.RSA_SHA1)
    envelope.find(".//{*}SignatureValue").text = base64.b64encode(value)
    assert b">OK<" in soap.post(etree.tostring(envelope)).content


def test_only_the_signed_body_counts(client):
    signed = etree.tostring(client.envelope("create", forced()))
    assert "wsse:FailedCheck" in refused(signed.replace(b">50.5<", b">0<"))

    def with_another_body(place, keeps_id):
        envelope = etree.fromstring(signed)
        body = envelope.find("{*}Body")
        other = copy.deepcopy(body)
        other.find(".//{*}HSL").text = "0"
        if not keeps_id:
            other.attrib.clear()
        envelope.append(other)
        envelope.find(place).append(body)
        return envelope

    assert "must cover the SOAP Body" in refused(with_another_body("{*}Header", keeps_id=False))
    assert "wsse:FailedCheck" in refused(with_another_body("{*}Header", keeps_id=True))
    assert "one Body" in refused(with_another_body(".", keeps_id=False))
    assert not Outage.objects.exists()
    # A comment is not signed, so it must not cut a value short.
    assert soap.post(signed.replace(b">50.5<", b">5<!-- -->0.5<")).status_code == 200
    assert float(Outage.objects.get().available_mw) == 50.5


def test_a_signature_with_any_part_missing_gets_a_fault(client):
    signed = etree.tostring(client.envelope("create", forced()))
    parts = "Signature SignedInfo CanonicalizationMethod SignatureMethod Reference Transform"
    for tag in (*parts.split(), "DigestMethod", "DigestValue", "SignatureValue"):
        for is_removed in (False, True):
            envelope = etree.fromstring(signed)
            part = envelope.find(f".//{{{DS}}}{tag}")
            part.getparent().remove(part) if is_removed else part.clear()
            status = 401 if (tag, is_removed) == ("Signature", True) else 500
            assert refused(envelope, status).startswith("wsse:"), tag
    assert "not well-formed" in refused(signed[:-20])
    assert "DTDs" in refused(b"<!DOCTYPE Envelope>" + signed)
    assert not Outage.objects.exists()


def test_a_stale_or_replayed_message_is_refused(world, client, clock, caplog):
    for seconds in (-301, 301):
        created = (NOW + timedelta(seconds=seconds)).isoformat()
        assert "wsse:MessageExpired" in refused(client.envelope("get", created=created))
    assert "Created: Give a time" in refused(client.envelope("get", created="today"))
    assert "Give a Nonce" in refused(client.envelope("get", nonce=" "))
    create = client.envelope("create", forced(), nonce="a", created="2027-02-01T08:55:00")
    wrong = client.envelope("create", forced("RIVAL_G1"))
    for envelope in (create, wrong, client.envelope("get")):
        assert soap.post(etree.tostring(envelope)).status_code == 200
        assert "already been used" in refused(envelope)
    assert "already been used" in refused(client.envelope("get", nonce="a"))
    assert Outage.objects.count() == 1
    assert "already been used" in caplog.text and "Internal Server Error" not in caplog.text
    clock.shift(timedelta(days=1))
    assert "wsse:MessageExpired" in refused(create)
    assert len(outages(client.call("get", nonce="a"))) == 1
    world.work()
    assert Nonce.objects.count() == 1


def test_registering_anothers_certificate_neither_blocks_nor_captures_it(register, client_of):
    register(by="rival")
    register(identity("Twin", serial=identity().certificate.serial_number), by="rival")
    assert "has not registered" in refused(client_of().envelope("create", forced()))
    register()
    assert outages(client_of().call("create", forced()), "participant") == ["ALPHA"]
    rival = identity("Twin", serial=identity().certificate.serial_number)
    assert outages(client_of(rival, "RIVAL").call("get")) == []
    assert "wsse:FailedAuthentication" in refused(client_of(rival).envelope("get"))
    posing = client_of(rival).envelope("get")
    posing.find(".//{*}BinarySecurityToken").text = base64.b64encode(identity().der)
    assert "wsse:FailedCheck" in refused(posing)


def test_a_certificate_works_only_while_it_its_user_and_its_organization_do(
    world, shared, register, client_of, clock
):
    admin = world.api("admin")
    client = client_of()
    first = register(role="viewer")
    assert "may not" in client.call("create", forced()).Reply.Error[0]
    admin.step(f"certificates/{first.pk}/", "revoke")
    with pytest.raises(Fault, match="has been revoked") as raised:
        client.call("get")
    schema(str(shared / "ews/Message.xsd")).validate(raised.value.detail[0])

    world.add_user("leaver", "ALPHA", "admin")
    register(by="leaver", role="")
    assert outages(client.call("get")) == []
    admin.step(f"users/{world.users['leaver'].pk}/", "remove")
    admin.create("users/", {"name": "Back", "email": "leaver@test.example", "role": "admin"})
    assert "has been revoked" in refused(client.envelope("get"))

    register()
    Organisation.objects.filter(code="ALPHA").update(is_approved=False)
    assert "must be approved" in refused(client.envelope("get"))
    Organisation.objects.filter(code="ALPHA").update(is_approved=True)
    early = identity("Early", first_day=1)
    register(early)
    assert "not valid until" in refused(client_of(early).envelope("get"))
    clock.shift(timedelta(days=366))
    assert "expired at" in refused(client.envelope("get"))


def test_a_demo_accounts_certificate_works_only_in_the_demo(world, register, client_of, settings):
    world.users["admin"].is_demo = True
    register()
    assert "no longer has access" in refused(client_of().envelope("get"))
    settings.DEMO = True
    assert outages(client_of().call("get")) == []


def test_a_tokens_client_is_answered_as_before(world, shared, client_of):
    unregistered = etree.tostring(client_of().envelope("create", forced(), created="2016-01-01"))
    reply = world.api("qse").generic("POST", "ews/", unregistered, "text/xml")
    assert found(soap.verify(etree.fromstring(reply.content)), "participant") == ["QALPHA"]
    unsigned = soap.Scheduler(shared, None, "ALPHA").envelope("get")
    reply = world.api("qse").generic("POST", "ews/", etree.tostring(unsigned), "text/xml")
    assert [etree.QName(each).localname for each in etree.fromstring(reply.content)] == ["Body"]
    assert "or send a bearer token" in refused(unsigned, 401)
    for response in (soap.post(unregistered, Authorization="Bearer old"), soap.post(forced())):
        assert (response.status_code, response.json()["type"]) == (401, "client_error")


def test_a_group_is_found_and_canceled_by_its_number(world, client):
    def create(*months):
        body = RESOURCE_OUTAGE.format(kind="PL", name="ALPHA_G1", schedule=recurrence(*months))
        named = "<Group><name>Tubes</name></Group><ResourceOutage>"
        return client.call("create", body.replace("<ResourceOutage>", named))

    created = create(5, 6, 7)
    namesake = create(8, 9)
    first, second, third = outages(created)
    [group_id] = set(outages(created, "groupId"))
    [other_id] = set(outages(namesake, "groupId"))
    participant, otg, number = group_id.split(".")
    assert (participant, otg, number.isdecimal()) == ("ALPHA", "OTG", True)
    assert outages(client.call("get", ID=[group_id])) == [first, second, third]
    assert outages(client.call("get", ID=[f"RIVAL.OTG.{number}"])) == []
    query = f'<OutageQuery xmlns="{EWS}"><groupId>{other_id}</groupId></OutageQuery>'
    assert outages(client.call("get", query)) == outages(namesake)

    wrong = client.call("cancel", ID=[f"{first}.{other_id.rpartition('.')[2]}.WCD"])
    assert "not in the group" in wrong.Reply.Error[0]
    assert outages(client.call("cancel", ID=[f"{first}.{number}.WCD.TRUE"]), "state") == ["Cancl"]
    assert outages(client.call("get", ID=[group_id]), "state") == ["Accpt", "Accpt"]
    assert outages(client.call("cancel", ID=[f"{third}.{number}.LCU"]), "state") == ["Cancl"] * 2
    assert outages(client.call("get", ID=[other_id]), "state") == ["Accpt", "Accpt"]
    assert "still cancel" in client.call("cancel", ID=[f"{third}.{number}.LCU"]).Reply.Error[0]


def test_a_large_payload_is_compressed_only_for_a_certificate(world, client, monkeypatch):
    monkeypatch.setattr(compression, "LARGE_PAYLOAD", 1000)
    reply = client.call("create", forced())
    packed, kind = reply.Payload._value_1  # zeep gives every child to the schema's wildcard.
    assert (etree.QName(packed).localname, kind.text) == ("Compressed", "XML")
    document = etree.fromstring(gzip.decompress(base64.b64decode(packed.text)))
    assert found(document, "mRID") == reply.Reply.ID != []
    asked = etree.tostring(client.envelope("get"))
    plain = world.api("qse").generic("POST", "ews/", asked, "text/xml")
    assert found(etree.fromstring(plain.content), "mRID") == reply.Reply.ID


def test_the_signing_key_is_kept_in_the_home_or_taken_from_the_settings(settings, tmp_path, db):
    served = Client().get("/signing-certificate.pem").content
    kept = settings.HOME.path / "signing-key.pem"
    assert b"PRIVATE" not in served and served in kept.read_bytes()
    assert kept.stat().st_mode & 0o077 == 0
    own = identity()
    (tmp_path / "own.pem").write_bytes(own.pem + own.key)
    for settings.SIGNING_KEY in (str(tmp_path / "own.pem"), (own.key + own.pem).decode()):
        assert Client().get("/signing-certificate.pem").content == own.pem
    mismatched = Identity(own.key, identity("Early", first_day=1).certificate)
    for settings.SIGNING_KEY in (str(tmp_path / "none"), (own.key + mismatched.pem).decode()):
        with pytest.raises(ImproperlyConfigured, match="TIELINE_SIGNING_KEY"):
            keys.signing_key()
