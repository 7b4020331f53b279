"""Records a release: `python -m tests.released.record VERSION CHECKOUT`.

CHECKOUT is a working tree of the released commit. Its own code makes everything that is stored.
"""

import ast
import gzip
import json
import re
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


def constants(checkout):
    """The dotted name of each public constant. Those of the settings depend on the environment."""
    apps = [path.parent for path in Path(checkout).glob("*/urls.py")]
    for path in sorted(path for app in apps for path in app.rglob("*.py")):
        module = ".".join(path.relative_to(checkout).with_suffix("").parts)
        if ".migrations" not in module and module != "tieline.settings":
            for statement in ast.parse(path.read_text()).body:
                if isinstance(statement, ast.Assign | ast.AnnAssign):
                    for node in ast.walk(statement):
                        is_set = isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
                        if is_set and re.fullmatch(r"[A-Z]\w*", node.id):
                            yield f"{module.removesuffix('.__init__')}.{node.id}"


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
    store(folder / "constants.json.gz", list(constants(checkout)))
    store(folder / "answers.json.gz", answers)


if __name__ == "__main__":
    record(*sys.argv[1:])
