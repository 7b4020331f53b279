"""What a client of a running site meets after a real restore."""

import json

from tests.system.test_api_guide import FOLLOW, start

SEND = "python examples/keep_plan.py send plan.csv"


def test_a_client_starts_again_and_no_id_that_it_saw_is_used_again(tieline, tmp_path):
    run = start(tieline, tmp_path)
    assert "secret-key" in tieline.run("backup", tmp_path / "before.backup").stderr
    run("python examples/keep_plan.py sample ALPHA_G1 > plan.csv")

    def copy():
        return json.loads((tmp_path / "outages.json").read_text())["outages"]

    run(f"{SEND}; {FOLLOW}")
    for _ in range(2):
        seen = [int(number) for number in copy()]
        tieline.stop()
        said = tieline.run("restore", "--replace", tmp_path / "before.backup").stderr
        assert "Revoke again" in said
        assert "Warning" not in said
        tieline.serve("--workers", "1")
        # The backup has no Outages, so a client that went on would keep two that are gone.
        assert "was restored" in run(FOLLOW).stderr
        assert copy() == {}
        run(f"{SEND}; {FOLLOW}")
        assert len(copy()) == 2
        assert min(int(number) for number in copy()) > max(seen)
