"""Runs each example of docs/api.md, as written."""

import os
import re
import subprocess
import sys
from pathlib import Path

from tests.world import RESOURCES

ROOT = Path(__file__).parents[2]
GUIDE = ROOT / "docs/api.md"
FOLLOW = "python examples/keep_plan.py follow outages.json"


def start(tieline, folder):
    """Serves a small market, and returns a function that runs a program as its QSE."""
    (folder / "resources.csv").write_text(RESOURCES)
    (folder / "examples").symlink_to(ROOT / "examples")
    tieline.serve("--workers", "1")
    tieline.run("ingest", folder / "resources.csv")
    token = tieline.run("token", "--org", "QALPHA", "--role", "submitter").stdout.strip()
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])

    def run(program, language="sh", expect=0):
        command = ["bash", "-euc", program] if language == "sh" else [sys.executable, "-c", program]
        given = {"API": f"{tieline.url}/api/v1", "TOKEN": token, "PATH": path}
        environment = tieline.environment | given
        result = subprocess.run(
            command, env=environment, cwd=folder, input="", capture_output=True, text=True
        )
        assert result.returncode == expect, (program, result)
        assert "Traceback" not in result.stderr
        return result

    return run


def test_every_example_works_and_the_client_cancels_only_when_told_to(tieline, tmp_path):
    run = start(tieline, tmp_path)
    examples = re.findall(r"```(sh|python)\n(.*?)```\n\nIt prints `(.*?)`", GUIDE.read_text(), re.S)
    assert len(examples) == GUIDE.read_text().count("```") // 2 >= 7
    for language, program, expected in examples:
        assert expected in run(program, language).stdout, program

    send = "python examples/keep_plan.py send"
    assert "add --yes" in run(f"{send} shorter.csv --cancel-left-out", expect=1).stderr
    assert run(f"API=$API/ {FOLLOW}").stdout == ""
    run(f"{send} shorter.csv --cancel-left-out --yes")
    assert run(FOLLOW).stdout == "ALPHA_G1 OVERHAUL: cancelled\n"

    (tmp_path / "wide.csv").write_text("reference,resource\nA,ALPHA_G1,extra\n")
    assert "line 2: this row has more cells" in run(f"{send} wide.csv", expect=1).stderr
    assert "absent.csv" in run(f"{send} absent.csv", expect=1).stderr
