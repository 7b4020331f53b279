"""Records a release: `python -m tests.released.record VERSION CHECKOUT`.

CHECKOUT is a working tree of the released commit. Its own code makes everything that is stored.
"""

import gzip
import json
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

from tests.installation import installed

HERE = Path(__file__).parent


def ask(tieline, asked_at, **more):
    """The installation's answers to `questions`, with its clock stopped at `asked_at`."""
    answers = tieline.home.parent / "answers.json"
    tieline.environment |= {"ASKED_AT": asked_at, "ANSWERS": str(answers), **more}
    script = f"import runpy; runpy.run_path({str(HERE / 'questions.py')!r})['answer']()"
    tieline.run("shell", "--verbosity", "0", "--command", script)
    return json.loads(answers.read_text())


def store(path, value):
    path.write_bytes(gzip.compress(json.dumps(value, sort_keys=True).encode(), mtime=0))


def record(version, checkout):
    folder = HERE / version
    folder.mkdir(exist_ok=True)
    commit = subprocess.check_output(["git", "-C", checkout, "rev-parse", "HEAD"], text=True)
    (folder / "commit").write_text(commit)
    with installed() as tieline:
        tieline.environment["PYTHONPATH"] = str(Path(checkout).resolve())
        tieline.serve("--demo")
        tieline.stop()
        (folder / "demo.backup").unlink(missing_ok=True)
        tieline.run("backup", folder / "demo.backup")
        schema = tieline.run("spectacular", "--format", "openapi-json").stdout
        answers = ask(tieline, datetime.now(UTC).isoformat(), WITH_NAMES="yes")
    store(folder / "openapi.json.gz", json.loads(schema))
    store(folder / "names.json.gz", answers.pop("names"))
    store(folder / "answers.json.gz", answers)


if __name__ == "__main__":
    record(*sys.argv[1:])
