"""XML messages that must not get an OK for something other than what they asked."""

import base64
from datetime import timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from lxml import etree

from outages.models import Outage
from tests.accounts.identities import Identity, identity
from tests.exchange import soap
from tests.exchange.test_ews import (
    EWS,
    RESOURCE_OUTAGE,
    forced,
    found,
    message,
    recurrence,
    send,
    update,
)
from tests.exchange.test_ews_messages import request, with_nonce
from tests.exchange.test_signatures import client_of, outages, register
from tests.world import NOW

__all__ = ["client_of", "register", "send"]


def joining(mrid, name):
    piece = "<equipmentName>ALPHA_W1</equipmentName><HSL>0</HSL><natureOfWork>OV</natureOfWork>"
    group = f"<addToGroup><name>{name}</name><ResourceOutage>{piece}</ResourceOutage></addToGroup>"
    return update(mrid, group).replace("<OutageUpdate>", f'<OutageUpdate xmlns="{EWS}">')


def planned(world, start, **values):
    return f"ALPHA.OTG.PL.Resource.{world.outage(start, **values)['id']}"


def statuses():
    return list(Outage.objects.order_by("id").values_list("status", flat=True))


def test_an_unknown_element_or_code_is_refused_by_name(world, send):
    [mrid] = found(send(forced()), "mRID")
    query = "<OutageQuery><outageInfoQuery>{}</outageInfoQuery></OutageQuery>".format
    for body, named in (
        (update(mrid, "<Schedule><plannedend>2027-02-05</plannedend></Schedule>"), "plannedend"),
        (update(mrid, "<resourceData><HSL>70</HSL></resourceData>"), "resourceData/HSL"),
        (update(mrid, "<plannedEnd>2027-02-05T08:00</plannedEnd>"), "OutageUpdate/plannedEnd"),
        (update(mrid, "<Command>CANCEL</Command>"), "Command"),
        (forced("ALPHA_W1").replace("</Schedule>", "<end>2027</end></Schedule>"), "Schedule/end"),
        (query("<outageStatusList><listItem>Acpt</listItem></outageStatusList>"), "'Acpt'"),
        (query("<outageTypeList><listItem>XX</listItem></outageTypeList>"), "'XX'"),
        (query("<outageStatusList>Accpt</outageStatusList>"), "listItem"),
    ):
        assert named in found(send(body), "Error")[0]
    odd = send(request("get", ID=mrid.replace(".FR.", ".OTG.")))
    assert found(odd, "ReplyCode") == ["OK"]


def test_add_to_group_starts_its_own_group_and_leaves_a_namesake_alone(world, register, client_of):
    register()
    client = client_of()
    mrids = [planned(world, f"2027-{month}-01T06:00") for month in ("03", "10")]
    march, october = (
        outages(client.call("change", joining(m, "Rebuild")), "groupId") for m in mrids
    )
    assert march[0] == march[1] != october[0] == october[1]
    client.call("cancel", ID=[f"{mrids[0]}.{march[0].rpartition('.')[2]}.WNR"])
    assert statuses() == ["cancelled", "accepted", "cancelled", "accepted"]


def test_a_group_includes_what_another_requester_added_but_not_its_namesake(world, send):
    mrid = planned(world, "2027-03-01T06:00", group="Spring")
    world.outage("2027-05-01T06:00", group="Spring", by="qse")
    assert len(found(send(joining(mrid, "Spring")), "mRID")) == 2
    assert found(send(request("cancel", ID=f"{mrid}.Spring.WNR")), "state") == ["Cancl"] * 2
    assert statuses() == ["cancelled", "accepted", "cancelled"]


def test_a_fixed_nonce_is_a_repeat_only_while_the_first_messages_work_stands(world, send):
    body = RESOURCE_OUTAGE.format(kind="PL", name="ALPHA_G1", schedule=recurrence(5))
    create = with_nonce(message("create", body))
    [mrid] = found(send(create), "mRID")
    Outage.objects.get().record("Noted.", actor=world.users["coordinator"], now=NOW)
    assert found(send(create), "mRID") == [mrid]
    send(with_nonce(request("cancel", ID=f"{mrid}.WNR")))
    send(create)
    assert statuses() == ["cancelled", "accepted"]

    [mrid] = found(send(forced("ALPHA_W1")), "mRID")
    trip = "<resourceData><highSustainableLimit>0</highSustainableLimit></resourceData>"
    change = with_nonce(message("change", update(mrid, trip)))
    send(change)
    changed = world.api("qse").change(f"outages/{mrid.rpartition('.')[2]}/", available_mw="60")
    assert changed.json()["available_mw"] == "60"
    assert found(send(change), "HSL") == ["0"]


def test_a_renewal_with_the_same_key_does_not_shadow_the_one_in_force(world, register, client_of):
    old = identity()
    register(old)
    key = serialization.load_pem_private_key(old.key, None)
    name = old.certificate.subject
    dates = (NOW + timedelta(20), NOW + timedelta(400))
    builder = x509.CertificateBuilder(name, name, key.public_key(), 77, *dates)
    register(Identity(old.key, builder.sign(key, hashes.SHA256())))
    envelope = client_of(old).envelope("get")
    token = envelope.find(".//{*}BinarySecurityToken")
    token.tag = token.tag.replace("BinarySecurityToken", "KeyIdentifier")
    token.text = base64.b64encode(
        x509.SubjectKeyIdentifier.from_public_key(key.public_key()).digest
    )
    assert soap.post(etree.tostring(envelope)).status_code == 200


def test_revoking_a_certificate_removes_only_a_user_of_its_own(world, register):
    browser = world.browser("admin")
    assert '<option value="submitter" selected>' in browser.get("/certificates/new/").text
    for role, stays in (("admin", False), ("", True)):
        certificate = register(role=role)
        assert "(Security Administrator)</" in browser.get(certificate.get_absolute_url()).text
        assert (
            world.api("admin").step(f"certificates/{certificate.pk}/", "revoke").status_code == 200
        )
        certificate.user.refresh_from_db()
        assert certificate.user.is_active == stays
