"""Runs each example of docs/api.md, as written."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

from tests.world import RESOURCES

ROOT = Path(__file__).parents[2]
GUIDE = ROOT / "docs/api.md"


def test_every_example_works_and_the_client_starts_again_after_a_restore(tieline, tmp_path):
    (tmp_path / "resources.csv").write_text(RESOURCES)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    tieline.serve("--workers", "1")
    tieline.run("ingest", tmp_path / "resources.csv")
    token = tieline.run("token", "--org", "QALPHA", "--role", "submitter").stdout.strip()
    tieline.run("backup", tmp_path / "before.backup")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])

    def run(language, program):
        command = ["bash", "-euc", program] if language == "sh" else [sys.executable, "-c", program]
        given = {"API": f"{tieline.url}/api/v1", "TOKEN": token, "PATH": path}
        result = subprocess.run(
            command, env=tieline.environment | given, cwd=tmp_path, capture_output=True, text=True
        )
        assert result.returncode == 0, (program, result)
        return result

    examples = re.findall(r"```(sh|python)\n(.*?)```\n\nIt prints `(.*?)`", GUIDE.read_text(), re.S)
    assert len(examples) == GUIDE.read_text().count("```") // 2 >= 7
    for language, program, expected in examples:
        assert expected in run(language, program).stdout, program
    follow = "python examples/keep_plan.py follow outages.json"
    assert run("sh", follow).stdout == ""

    # The backup has none of the Outages, so a client that went on would keep three that are gone.
    tieline.stop()
    tieline.run("restore", "--replace", tmp_path / "before.backup")
    tieline.serve("--workers", "1")
    assert "was restored" in run("sh", follow).stderr
    assert json.loads((tmp_path / "outages.json").read_text())["outages"] == {}
    run("sh", "python examples/keep_plan.py send shorter.csv")
    assert run("sh", follow).stdout == "ALPHA_G1 INSPECTION: accepted\n"
