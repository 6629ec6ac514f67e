"""Power experiments as jobs: they give the answer of the foreground, whatever happens to them."""

import json
import math
import threading

import pytest
from sqlalchemy import select

from app.families.registry import FAMILIES
from app.jobs.queue import JobQueue
from app.jobs.requests import understood
from app.jobs.runner import JobRun
from app.power.experiment import Experiment
from app.power.requests import power_request
from app.runtime import errors
from app.schemas.requests import lookup_requests
from app.schemas.validation import validate
from app.service.service import Service
from app.settings import Settings
from app.store.models import Checkpoint, Job
from simulate import engine
from tests.helpers.clusters import Dask
from tests.helpers.product import Product

CURVE = {"n": [50, 60], "process": {"root": 0.8}, "experiments": 100, "replications": 19, "with_size": True}
SEARCH = {"target": 0.8, "process": {"root": 0.8}, "inference": "table"}


def service_at(url, only="adf", **settings):
    return Service(Settings(database_url=url, checkpoint_seconds=0, **settings), only=only)


def submit(service, request, name="adf"):
    design = validate(power_request(FAMILIES[name]), {**request, "background": True})
    return service.queue_job(service.experiment_job(FAMILIES[name], design))


def run_a_job(service, after_each_step=lambda stopping: None):
    stopping = threading.Event()
    lease = JobQueue(service.database, understood).claim(60)
    JobRun(lease, service.settings, stopping, lambda: after_each_step(stopping)).run()
    return service.job_status(lease.job.id)


@pytest.mark.parametrize("request_", [CURVE, SEARCH], ids=["curve", "search"])
def test_a_job_that_is_stopped_again_and_again_never_starts_over(database_url, monkeypatch, request_):
    service, counted, count = service_at(database_url, threads=1), [], Experiment.count
    monkeypatch.setattr(engine, "_TASK_SECONDS", 0.02)
    monkeypatch.setattr(Experiment, "count", lambda *task: counted.append(task[2] - task[1]) or count(*task))
    expected, needed = Product(service).power("adf", **request_), sum(counted)
    job, stops = submit(service, request_), 0
    assert (job.status, job.result, job.parameters["process"]) == ("queued", None, {"root": 0.8})
    counted.clear()
    while job.status == "queued":
        stops += 1
        job = run_a_job(service, lambda stopping, at=stops: sum(counted) > at * needed / 2 and stopping.set())
    assert (job.status, job.progress, job.links.critical_values, job.result) == ("done", 1, None, expected)
    assert stops > 1
    assert sum(counted) < 1.5 * needed
    assert submit(service, request_) == service.cancel_job(job.id) == job
    with service.database.reading() as session:
        assert session.scalars(select(Checkpoint.run)).all() == []


def test_a_job_has_its_own_budget_and_can_be_cancelled(sqlite_url):
    service = service_at(sqlite_url, work_budget=0.01, job_budget=30)
    with pytest.raises(errors.TooLarge, match="CRITVAL_JOB_BUDGET"):
        submit(service, {"n": 100, "experiments": 10**6})
    job = submit(service, {"n": 100, "experiments": 10**6, "inference": "table"})
    ended = run_a_job(service, lambda _: service.cancel_job(job.id))
    assert (ended.status, ended.result) == ("cancelled", None)
    submit(service, SEARCH | {"experiments": 10**8, "max_n": 100_000, "process": {"root": 0.99999}})
    assert "CRITVAL_JOB_BUDGET" in run_a_job(service_at(sqlite_url, job_budget=0.01)).error


def listing(n, terms=1):
    mean = [{"values": [math.sin(t + term) for t in range(n)]} for term in range(terms)]
    return {"n": n, "process": {"mean": mean}, "inference": "table", "lags": 0, "experiments": 20}


def test_a_background_request_is_bounded(sqlite_url):
    with pytest.raises(errors.TooLarge, match="5 MB at most"):
        submit(service_at(sqlite_url), listing(100_000, terms=3))


def test_long_lists_are_never_polled_and_are_stored_only_while_they_are_needed(sqlite_url):
    service, request = service_at(sqlite_url), listing(3000)

    def stored():
        with service.database.engine.connect() as connection:
            return len(connection.scalar(select(Job.request)))

    job = submit(service, request)
    assert (job.parameters["process"], stored() > 50_000) == ({"mean": [{"values": "3,000 values"}]}, True)
    service.cancel_job(job.id)
    assert stored() < 500
    assert submit(service, request).id == job.id
    assert run_a_job(service).result == Product(service).power("adf", **request)
    assert stored() < 500


def test_retention_deletes_only_jobs_that_ended_long_ago(database_url):
    service = service_at(database_url)
    done = submit(service, listing(30))
    run_a_job(service)
    waiting = submit(service, listing(40))
    service.queue.forget_older_than(3600)
    assert service.job_status(done.id).result
    service.queue.forget_older_than(-5)
    with pytest.raises(errors.NotFound):
        service.job_status(done.id)
    assert service.job_status(waiting.id).status == "queued"
    assert Settings().job_retention_days is None


def test_a_job_remembers_which_options_were_given(sqlite_url):
    """Naming the usual scheme asks `mdf` for the paper's bootstrap."""
    service = service_at(sqlite_url, "mdf")
    request = {"n": 40, "process": {"root": 0.7, "ma": [-0.5]}, "experiments": 60, "replications": 19}
    submit(service, request | {"scheme": "second-difference"}, "mdf")
    result, product = run_a_job(service).result, Product(service)
    assert product.power("mdf", inference="bootstrap", **request) == result != product.power("mdf", **request)


def test_a_later_releases_experiment_is_left_for_it(sqlite_url):
    service = service_at(sqlite_url)
    job = service.queue.get(submit(service, CURVE).id)
    assert understood(job)
    later = json.loads(job.request)
    later["experiment"]["process"]["jumps"] = 3
    job.request = json.dumps(later)
    assert not understood(job)


def test_dask_workers_need_no_store_to_use_the_users_own_table(tmp_path, sqlite_url):
    service, dask, family = service_at(sqlite_url, "kss-ff"), Dask(tmp_path), FAMILIES["kss-ff"]
    request = {"n": 200, "process": {"root": 0.9}, "k": 12, "inference": "table"}
    service.submit_job(
        family, validate(lookup_requests(family).job, {"k": 12, "n": 200, "replications": 2000})
    )
    assert run_a_job(service).status == "done"
    expected = Product(service).power("kss-ff", **request)
    assert [warning.code for warning in expected.warnings] == ["few_replications"]
    submit(service, request, "kss-ff")
    with dask.scheduler(), dask.worker():
        dask.wait_for("Registered to")
        service.settings = service.settings.model_copy(update={"scheduler": dask.address})
        assert run_a_job(service).result == expected
