from tests.world import Api, errors


def test_an_administrator_invites_and_removes_a_user(world, mailoutbox):
    admin = world.api("admin")
    person = {"name": "New\nBcc: x@test.example", "email": "new@test.example", "role": "viewer"}
    assert "role" in errors(admin.post("users/", person | {"role": "registrar"}))
    admin.create("users/", person)
    world.work()
    assert mailoutbox[0].recipients() == ["new@test.example"]

    token = world.api("entity")
    page = world.browser("entity")
    assert admin.step(f"users/{world.users['entity'].pk}/", "remove").json()["is_active"] is False
    assert (token.get("users/me/").status_code, page.get("/").status_code) == (401, 302)


def test_the_last_administrator_stays(world):
    admin = world.api("admin")
    path = f"users/{world.users['admin'].pk}/"
    assert admin.step(path, "remove").status_code == 409
    assert admin.step(path, "change-role", role="viewer").status_code == 409
    admin.step(f"users/{world.users['viewer'].pk}/", "change-role", role="admin")
    assert admin.step(path, "change-role", role="viewer").status_code == 200


def test_only_an_administrator_makes_a_token_with_a_role_of_its_own(world):
    body = {"name": "Planner", "role": "submitter"}
    assert world.api("viewer").post("tokens/", body).status_code == 403
    made = world.api("admin").create("tokens/", body)
    bearer = {"Authorization": f"Bearer {made['secret']}"}
    assert Api().get("users/me/", headers=bearer).json()["role"] == "submitter"
    assert {each["secret"] for each in world.api("admin").rows("tokens/")} == {None}
    world.api("admin").post(f"tokens/{made['id']}/revoke/")
    assert Api().get("users/me/", headers=bearer).status_code == 401
