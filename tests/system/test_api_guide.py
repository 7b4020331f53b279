"""Runs each example of docs/api.md, as written."""

import re
import subprocess
import sys
from pathlib import Path

from tests.world import RESOURCES

GUIDE = Path(__file__).parents[2] / "docs/api.md"


def test_every_example_works(tieline, tmp_path):
    (tmp_path / "resources.csv").write_text(RESOURCES)
    tieline.serve("--workers", "1")
    tieline.run("ingest", tmp_path / "resources.csv")
    token = tieline.run("token", "--org", "QALPHA", "--role", "submitter").stdout.strip()
    environment = tieline.environment | {"API": f"{tieline.url}/api/v1", "TOKEN": token}
    examples = re.findall(r"```(sh|python)\n(.*?)```\n\nIt prints `(.*?)`", GUIDE.read_text(), re.S)
    assert len(examples) == GUIDE.read_text().count("```") // 2 >= 4
    for language, program, expected in examples:
        command = ["bash", "-euc", program] if language == "sh" else [sys.executable, "-c", program]
        result = subprocess.run(
            command, env=environment, cwd=tmp_path, capture_output=True, text=True
        )
        assert (result.returncode, expected in result.stdout) == (0, True), (program, result)
