"""The Dockerfile's steps without Docker, and installing from a git URL."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pytest

from tests.processes import ROOT, environment, serving, wait_for

pytestmark = [
    pytest.mark.packaging,
    pytest.mark.skipif(
        "CRITVAL_TEST_PACKAGING" not in os.environ, reason="CRITVAL_TEST_PACKAGING is not set"
    ),
]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
EXAMPLE = ROOT / "app/web/us-macro.csv"


def run(*command, **options):
    return subprocess.run(
        list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True, **options
    ).stdout


@pytest.fixture(scope="module")
def place():
    """A folder that any user may enter, holding what the Dockerfile copies and someone else's packages."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        (folder / "source").mkdir()
        for line in re.findall(r"^COPY (?!--from)(.+) \S+$", DOCKERFILE, re.M):
            for item in line.split():
                (shutil.copytree if (ROOT / item).is_dir() else shutil.copy)(
                    ROOT / item, folder / "source" / item
                )
        for foreign in ("app", "simulate"):
            (folder / "elsewhere" / foreign).mkdir(parents=True)
            (folder / "elsewhere" / foreign / "__init__.py").write_text(
                "raise SystemExit('the wrong package')"
            )
        yield folder


def unprivileged_python():
    """An interpreter and the means to run it as a user who owns nothing, if this process can switch users."""
    if os.geteuid() != 0:
        return sys.executable, {}
    user = {"user": 10001, "group": 10001, "extra_groups": []}
    for python in (os.path.realpath(sys.executable), "/usr/bin/python3"):
        try:
            run(python, "-c", "import sys; sys.exit(sys.version_info < (3, 11))", cwd="/", **user)
        except (OSError, subprocess.CalledProcessError):
            continue
        return python, user
    pytest.skip("no Python 3.11 that another user may run")


def install(place, name, requirement, python=sys.executable):
    run(python, "-m", "venv", "--without-pip", place / name)
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        place / name / "bin/python",
        "install",
        "--quiet",
        requirement,
    )
    return place / name / "bin/critval"


def test_the_wheel_serves_read_only_and_unprivileged_beside_a_foreign_app(place):
    run(sys.executable, "-m", "build", "--wheel", "--outdir", place / "dist", place / "source")
    (wheel,) = (place / "dist").iterdir()
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert {name.partition("/")[0] for name in names if ".dist-info" not in name} == {"app", "simulate"}
    python, user = unprivileged_python()
    command, data = install(place, "image", wheel, python), place / "data"
    data.mkdir()
    data.chmod(0o777)
    run("chmod", "-R", "a+rX,a-w", place / "image")
    env = environment(f"sqlite:///{data}/critval.sqlite3") | {
        "HOME": "/nonexistent",
        "NUMBA_CACHE_DIR": f"{data}/kernels",
    }
    with serving(data, command=command, options={"cwd": place / "elsewhere", "env": env, **user}) as server:
        answer = server.http.post(
            "/v1/pooled-fixed-b/file?column=unemployment", files={"file": EXAMPLE.read_bytes()}
        )
        assert answer.json()["results"][0]["result"]["statistic"] == pytest.approx(-1.01591639)
        assert all(server.http.get(path).status_code == 200 for path in ("/", "/docs", "/v1/example.csv"))
        job = server.http.post("/v1/adf/simulations", json={"n": 12, "replications": 1000}).headers[
            "Location"
        ]
        wait_for(lambda: server.http.get(job).json()["status"] == "done")
        health = json.loads(re.search(r"^HEALTHCHECK .* CMD (.*)$", DOCKERFILE, re.M)[1])
        run(
            command.with_name("python"),
            *health[1:-1],
            health[-1].replace("8000", server.url.rpartition(":")[2]),
            **user,
        )
    assert "the wrong package" not in server.log.read_text()
    del env["NUMBA_CACHE_DIR"]  # and with nowhere at all to keep compiled code
    printed = run(
        command, "test", "adf", "-", input=EXAMPLE.read_text(), cwd=place / "elsewhere", env=env, **user
    )
    assert "unemployment" in printed


def test_a_git_url_installs(place):
    repository = shutil.copytree(
        place / "source", place / "repository", ignore=shutil.ignore_patterns("build", "*.egg-info")
    )
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init", "-q"], ["add", "."], [*identity, "commit", "-qm", "Source"]):
        run("git", *step, cwd=repository)
    command, env = (
        install(place, "from-git", f"git+file://{repository}"),
        environment(f"sqlite:///{place}/git.db"),
    )
    printed = run(
        command,
        "test",
        "pooled-fixed-b",
        EXAMPLE,
        "--column",
        "unemployment",
        cwd=place / "elsewhere",
        env=env,
    )
    assert "-1.0159" in printed
