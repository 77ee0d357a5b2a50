"""Install from a built wheel and from a git URL, and run the main job from a folder with its own app/.

It downloads packages, so .ci/run calls it and `make test` does not: python -m tests.install_check
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.harness import ROOT, Server


def check(requirement, folder):
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    pip = [folder / "venv/bin/pip", "install", "--quiet", "--constraint", ROOT / "constraints.txt"]
    subprocess.run([*pip, requirement], check=True)
    for name in ("app", "workers"):
        (folder / name).mkdir()
        (folder / name / "__init__.py").write_text(
            "raise SystemExit('the wrong package was imported')"
        )
    with Server(folder, command=[folder / "venv/bin/anharmonic", "serve"], cwd=folder) as server:
        terms = server.series("width?degree=3&n=0&order=4&wait=60").json()["terms"]
        assert [term["coefficient"] for term in terms[:3]] == ["1", "-169/16", "-44507/512"]
        assert server.http.get("/docs").status_code == 200
    print(f"installed and served: {requirement}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        subprocess.run(
            [sys.executable, "-m", "build", "--wheel", "--outdir", first, ROOT], check=True
        )
        check(next(Path(first).glob("*.whl")), Path(first))
        check(f"git+{ROOT.as_uri()}", Path(second))
