"""ERCOT's review of a Private Use Network's data (3.10.7.3(6))."""


def test_a_review_stands_until_the_data_changes(world):
    owner = world.api("entity")
    registrar = world.api("registrar")
    network = owner.create("private-use-networks/", {"name": "Works"})
    path = f"private-use-networks/{network['id']}/"

    assert registrar.step(path, "review").status_code == 200
    assert owner.read(path)["reviewed_at"] is not None
    assert registrar.step(path, "review").status_code == 409

    assert owner.change(path, equipment_owners="Alpha").json()["reviewed_at"] is None
    assert registrar.step(path, "review").status_code == 200
