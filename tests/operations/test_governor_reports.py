"""A QSE's report that a Governor is out of service (8.5.1.2(3))."""

from tests.operations.samples import at


def test_a_qse_reports_its_own_governor_and_logs_nothing_else(world):
    qse = world.api("qse")
    report = {"kind": "governor_out", "resource": "ALPHA_G1", "began_at": at(0)}
    assert qse.post("grid-events/", report | {"kind": "forced_derate"}).status_code == 403
    assert world.api("rival").post("grid-events/", report).status_code in (400, 403)

    qse.create("grid-events/", report)
    [logged] = world.api("operator").rows("grid-events/")
    assert (logged["kind"], logged["resource"]) == ("governor_out", "ALPHA_G1")
