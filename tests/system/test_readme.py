"""The README's commands, run as typed in a clone with a new home."""

import csv
import io
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

from tests.installation import Installation

ROOT = Path(__file__).resolve().parents[2]


def test_the_readmes_commands_run_as_typed(tmp_path, migrated_home):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    [script] = [block for block in blocks if "tieline ingest" in block]
    clone = tmp_path / "clone"
    (clone / ".venv/bin").mkdir(parents=True)
    (clone / ".venv/bin/activate").write_text(f'PATH="{Path(sys.executable).parent}:$PATH"\n')
    (clone / "examples").symlink_to(ROOT / "examples")
    subprocess.run(["cp", "-a", migrated_home, tmp_path / "home"], check=True)
    environment = Installation(tmp_path / "home").environment
    result = subprocess.run(
        ["sh", "-e", "-c", script], cwd=clone, env=environment, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr

    def report(first_heading):
        table = re.search(rf"^{first_heading},.*\n(\d{{4}}-.*\n)+", result.stdout, re.MULTILINE)
        return list(csv.DictReader(io.StringIO(table[0])))

    out = {}
    for row in report("hour_start"):
        hour = row["hour_start"][11:16]
        out[hour] = out.get(hour, 0) + Decimal(row["irr_mw"]) + Decimal(row["other_mw"])
    # PECAN_G1's 200 MW from 06:00 to 09:00, YUCCA_W1's 40 at 07:00, and PECAN_G2's 50 from 08:00.
    assert out == {"06:00": 200, "07:00": 240, "08:00": 250, "09:00": 50}
    # 2.5 MWh an interval for two hours, at $60.10, $61.10, $62.10 and $63.10.
    amounts = [row["amount"] for row in report("operating_day")]
    assert amounts == ["-150.25", "-152.75", "-155.25", "-157.75"] * 2
