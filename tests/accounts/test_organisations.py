import pytest

from accounts.models import Organisation
from tests.world import errors


@pytest.fixture
def registrar(world):
    return world.api("registrar")


@pytest.mark.parametrize("kind", ["resource_entity", "qse", "tsp", "dsp"])
def test_staff_add_an_organization_of_each_kind(world, registrar, kind):
    made = registrar.create("organisations/", {"name": " Lone  Star, LLC", "kinds": [kind]})
    assert (made["code"], made["name"], made["kinds"]) == (
        "LONE_STAR_LLC",
        "Lone Star, LLC",
        [kind],
    )
    assert made in world.api("viewer").rows(f"organisations/?kind={kind}")


def test_a_rename_keeps_the_code_and_is_in_the_history(world, registrar):
    path = "organisations/QALPHA/"
    assert registrar.patch(path, {"name": "Alpha Desk"}).status_code == 428
    assert registrar.change(path, name="Alpha Desk", kinds=["tsp", "qse"]).status_code == 200
    created, changed = registrar.rows(f"{path}history/")
    assert (created["note"], changed["actor"]) == ("Created.", "Registrar (ERCOT)")
    assert changed["changes"] == [
        {"field": "name", "old": "QALPHA", "new": "Alpha Desk"},
        {"field": "kinds", "old": "QSE", "new": "QSE, TSP"},
    ]
    assert "code" in errors(registrar.change(path, code="QBETA"))
    assert world.api("entity").read("resources/ALPHA_G1/")["qse"] == "QALPHA"


def test_a_change_with_no_actor_is_not_put_down_to_the_last_one(world, registrar):
    registrar.change("organisations/QALPHA/", name="Alpha Desk")
    organisation = Organisation.objects.get(code="QALPHA")
    organisation.name = "Scripted"
    organisation.save()
    last = registrar.rows("organisations/QALPHA/history/")[-1]
    assert (last["version"], last["actor"]) == (3, "Tieline")


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"kinds": []}, "kinds"),
        ({"kinds": ["qse", "ercot"]}, "kinds"),
        ({"code": "ercot"}, "code"),
        ({"code": "qalpha"}, "code"),
        ({"code": "NEWCO"}, "code"),  # An applicant has it.
        ({"code": "/../"}, "code"),
        ({"name": "qalpha", "code": "OTHER"}, "name"),
    ],
)
def test_a_new_organization_is_checked(world, registrar, values, field):
    world.add_applicant()
    refused = registrar.post("organisations/", {"name": "Fresh", "kinds": ["qse"]} | values)
    assert list(errors(refused)) == [field]


def test_a_kind_is_removed_only_while_nothing_names_the_organization(world, registrar):
    assert registrar.change("organisations/DPOLE/", kinds=["tsp"]).json()["kinds"] == ["tsp"]
    assert "kinds" in errors(registrar.change("organisations/QALPHA/", kinds=["tsp"]))
    assert "kinds" in errors(registrar.change("organisations/ERCOT/", kinds=["ercot", "qse"]))


def test_the_pages_add_and_rename(world):
    client = world.browser("registrar")
    values = {"name": "Desk", "code": "qdesk", "kinds": ["qse"]}
    page = client.post("/organisations/new/", values, follow=True)
    assert "Invite its first user" in page.text
    renamed = {"name": "Night Desk", "kinds": ["qse"], "version": "1"}
    page = client.post("/organisations/QDESK/edit/", renamed, follow=True)
    assert "Name: Desk → Night Desk" in page.text
    assert client.post("/organisations/QDESK/edit/", renamed).status_code == 400  # It is stale.

    version = Organisation.objects.get(code="ERCOT").version
    client.post("/organisations/ERCOT/edit/", {"name": "ERCOT ISO", "version": version})
    assert Organisation.objects.get(code="ERCOT").name == "ERCOT ISO"
