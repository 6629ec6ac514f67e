"""Jobs and plans across real processes: kills, restarts, replicas and a Dask cluster."""

import signal
import subprocess

import psutil
import pytest
from sqlalchemy import func, select

from app.families.registry import FAMILIES
from app.jobs.queue import JobQueue
from app.jobs.requests import JobRequest
from app.schemas.requests import lookup_requests
from app.schemas.validation import validate
from app.store.database import Database
from app.store.models import Checkpoint
from app.tabulate.generate import Tabulator
from app.tabulate.plans import shipped_plan
from simulate import engine
from simulate.executors import cluster, threads
from tests.helpers.clusters import Dask
from tests.helpers.processes import BIN, ROOT, environment, running, serving, wait_for
from tests.helpers.tables import ADF, migrated

BODY = {"k": 12, "n": 200, "replications": 250_000}
QUICK = {"job_lease_seconds": 1.5, "checkpoint_seconds": 0, "threads": 1}
PAUSING = {"PYTHONPATH": str(ROOT / "tests/jobs/pausing")}
FAMILY = FAMILIES["kss-ff"]
REQUEST = JobRequest.of(FAMILY, validate(lookup_requests(FAMILY).job, BODY))


@pytest.fixture(scope="module")
def undisturbed():
    with threads(2) as executor:
        return Tabulator(executor).table(FAMILY, *REQUEST.plan(FAMILY)).version


def job_worker(server):
    children = psutil.Process(server.process.pid).children()
    return next(child for child in children if "app.jobs.worker" in child.cmdline())


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_killing_the_worker_and_then_the_server_loses_nothing(tmp_path, database_url, undisturbed):
    with serving(tmp_path, options={"env": environment(database_url, **QUICK) | PAUSING}) as server:
        path = server.http.post("/v1/kss-ff/simulations", json=BODY).headers["Location"]
        wait_for(lambda: server.http.get(path).json()["progress"] > 0)
        job_worker(server).kill()
        reached = server.http.get(path).json()["progress"]
        wait_for(lambda: server.http.get(path).json()["progress"] > reached)
        orphans = psutil.Process(server.process.pid).children()
        server.process.kill()
        wait_for(lambda: all(map(has_ended, orphans)))
    assert JobQueue(Database(database_url)).get(path.rpartition("/")[2]).status != "done"
    with serving(tmp_path, database_url=database_url, **QUICK) as server:
        wait_for(lambda: server.http.get(path).json()["status"] == "done")
        answer = server.http.get(server.http.get(path).json()["links"]["critical_values"]).json()
        assert answer["source"]["table_version"] == undisturbed
        worker = job_worker(server)
        server.process.terminate()
        assert server.process.wait() == 0
        assert has_ended(worker)


def test_a_stalled_worker_is_overtaken_and_every_replica_sees_the_table(tmp_path, database_url, undisturbed):
    queue, env = JobQueue(migrated(database_url)), environment(database_url, **QUICK)
    logs = [tmp_path / "first.log", tmp_path / "second.log"]
    with (
        serving(tmp_path, "--no-worker", database_url=database_url) as replica,
        running([BIN / "critval", "worker"], logs[0], env=env | PAUSING) as first,
    ):
        assert replica.http.get("/v1/kss-ff/critical-values?k=12&n=200").json()["code"] == "outside_table"
        job = queue.submit(REQUEST.job_id(FAMILY), FAMILY.name, REQUEST.text, 1)
        wait_for(lambda: queue.get(job.id).progress > 0)
        with queue.database.writing():  # so that it does not freeze while it holds SQLite's write lock
            first.send_signal(signal.SIGSTOP)
        holder = queue.get(job.id).holder
        with running([BIN / "critval", "worker"], logs[1], env=env):
            wait_for(lambda: queue.get(job.id).holder != holder)
            first.send_signal(signal.SIGCONT)
            wait_for(lambda: any("is done" in log.read_text() for log in logs))
            first.terminate()
            assert first.wait() == 0
        assert sum(log.read_text().count("is done") for log in logs) == 1
        answer = replica.http.get("/v1/kss-ff/critical-values?k=12&n=200").json()
        assert answer["source"]["table_version"] == undisturbed


@pytest.fixture(scope="module")
def on_one_thread():
    with threads(1) as executor:
        return Tabulator(executor).table(ADF, shipped_plan(ADF, paths=20_000)).version


def test_generate_resumes_after_a_kill_on_two_threads(tmp_path, sqlite_url, on_one_thread):
    database, env = migrated(sqlite_url), environment(sqlite_url, checkpoint_seconds=0)
    command = [BIN / "critval", "generate", "adf", "--replications", "20000", "--workers", "2"]

    def saved():
        with database.reading() as session:
            return session.scalar(select(func.count()).select_from(Checkpoint))

    with running(command, tmp_path / "log", env=env):
        wait_for(lambda: saved() >= 3)
    assert "Stored" not in (tmp_path / "log").read_text()
    assert (
        on_one_thread in subprocess.run(command, env=env, capture_output=True, text=True, check=True).stdout
    )


def test_a_dask_cluster_gives_the_same_table_though_a_worker_is_killed(
    tmp_path, sqlite_url, on_one_thread, monkeypatch
):
    monkeypatch.setattr(engine, "_TASK_SECONDS", 0.02)
    dask = Dask(tmp_path)
    with dask.scheduler(), dask.worker() as doomed, dask.worker():
        dask.wait_for("Registered to", 2)
        with cluster(dask.address) as executor:
            simulation = Tabulator(executor, report=lambda share: doomed.kill() if share > 0.3 else None)
            assert simulation.table(ADF, shipped_plan(ADF, paths=20_000)).version == on_one_thread
        assert doomed.wait() == -signal.SIGKILL
        command = [BIN / "critval", "generate", "adf", "--replications", "20000", "--scheduler", dask.address]
        done = subprocess.run(
            command, env=environment(sqlite_url), capture_output=True, text=True, check=True
        )
        assert on_one_thread in done.stdout
