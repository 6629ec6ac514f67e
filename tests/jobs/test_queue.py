import json
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.families.registry import FAMILIES
from app.jobs.queue import JobQueue
from app.jobs.requests import JobRequest, understood
from app.lookup.library import Library
from app.runtime import errors
from app.schemas.requests import lookup_requests
from app.schemas.validation import validate
from app.store.tables import list_tables
from app.tabulate.generate import Tabulator
from simulate.executors import threads
from tests.helpers.jobs import finish
from tests.helpers.series import walk
from tests.helpers.tables import migrated, small_table


@pytest.fixture
def queue(database_url):
    return JobQueue(migrated(database_url))


def test_the_queue_joins_bounds_and_cancels(queue):
    assert [queue.submit(name, "adf", "{}", 2).status for name in "aab"] == ["queued"] * 3
    with pytest.raises(errors.Busy):
        queue.submit("c", "adf", "{}", 2)
    lease = queue.claim(60)
    assert (lease.job.id, queue.submit("a", "adf", "{}", 2).status) == ("a", "running")
    assert queue.cancel("a").status == "cancelled"
    assert not lease.renew(0.5)
    assert not lease.complete(small_table())
    assert list_tables(queue.database) == []
    assert queue.submit("a", "adf", "{}", 2).status == "queued"
    for unknown in ("z", "\0", "é"):
        with pytest.raises(errors.NotFound):
            queue.get(unknown)


def test_one_of_many_workers_claims_a_job(queue):
    queue.submit("a", "adf", "{}", 1)
    with ThreadPoolExecutor(4) as pool:
        assert sum(lease is not None for lease in pool.map(queue.claim, [60] * 8)) == 1


def test_two_workers_never_both_complete_a_job(queue):
    queue.submit("a", "adf", "{}", 1)
    stalled = queue.claim(0.001)
    time.sleep(0.01)
    leases, tables = [stalled, queue.claim(60)], [small_table(1), small_table(2)]
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda lease, table: lease.complete(table), leases, tables)) == [False, True]
    assert [row.version for row in list_tables(queue.database)] == [tables[1].version]
    assert queue.cancel("a").status == "done"


def test_a_job_that_keeps_killing_its_worker_fails(queue):
    queue.submit("a", "adf", "{}", 1)
    while queue.claim(-1):
        pass
    assert (queue.get("a").status, "died" in queue.get("a").error) == ("failed", True)


@pytest.mark.parametrize("skew", [-3600, 3600])
def test_a_hosts_wrong_clock_neither_takes_nor_loses_a_job(queue, monkeypatch, skew):
    queue.submit("a", "adf", "{}", 1)
    lease, clock = queue.claim(600), time.time
    with monkeypatch.context() as other_host:
        other_host.setattr(time, "time", lambda: clock() + skew)
        assert queue.claim(600) is None
        assert lease.renew(0.5)
    assert queue.claim(600) is None


def test_a_later_releases_job_is_left_for_that_release(sqlite_url):
    queue = JobQueue(migrated(sqlite_url), understood)
    ours = {"n": 12, "cell": {"trend": "c"}, "replications": 1000, "seed": 0}
    later = [{"cell": {"trend": "c", "seasons": 4}}, {"cell": {"trend": "ctt"}}, {"kind": "other"}]
    for index, change in enumerate(later):
        queue.submit(f"a{index}", "adf", json.dumps(ours | change), 9)
    queue.submit("b", "unheard-of", json.dumps(ours), 9)
    assert not queue.waiting()
    queue.submit("c", "adf", json.dumps(ours), 9)
    assert (queue.claim(60).job.id, queue.claim(60)) == ("c", None)


@pytest.mark.parametrize(
    ("name", "point"),
    [
        ("kss-ff", {"k": 12, "n": 60}),
        ("mw", {"b": 0.7, "delta": 1.6, "n": 50}),
        ("mdf", {"trim": 0.1, "breaks": 2, "n": 40}),
        ("pooled-fixed-b", {"b": 0.95}),
        ("pooled-small-b", {"b": 0.7, "n": 45}),
        ("sv", {"b": 0.1, "delta": 1.7, "n": 50}),
        ("mw", {"b": 0.2, "delta": 0.4, "n": 50, "functional": "exp", "model": "level"}),
        ("zivot-andrews", {"trim": 0.2, "n": 40}),
        ("lee-strazicich", {"trim": 0.2, "model": "level"}),
        ("ckp", {"fraction": 0.05, "n": 100}),
        ("t-lambda", {"trim": 0.15, "n": 45}),
    ],
)
def test_a_finished_job_answers_its_lookup(own, name, point):
    with pytest.raises(errors.OutsideTable) as caught:
        own.critical_values(name, **point)
    job = finish(own, name, **caught.value.members["simulation"]["body"], replications=2000)
    answer = own.critical_values(name, **point)
    assert (job.status, job.progress, answer.source.table_version) == ("done", 1, job.table_version)
    with pytest.raises(errors.OutsideTable, match="too few"):
        own.critical_value(name, 0.0001, **point)


def test_a_job_without_mws_later_parameters_is_written_as_0_1_wrote_it_and_so_keeps_its_id():
    family = FAMILIES["mw"]
    request = JobRequest.of(
        family, validate(lookup_requests(family).job, {"delta": 1.7, "functional": "mean"})
    )
    assert request.cell == {"delta": 1.7, "b": 0.05, "trim": 0.1}


def test_a_job_serves_tests_too_but_never_displaces_a_better_table(own):
    job = finish(own, "fourier-lm", k=8, n=100, replications=1000)
    assert own.test("fourier-lm", walk(100), k=8).source.table_version == job.table_version
    finish(own, "adf", n=100, replications=1000)
    assert own.critical_values("adf", n=100).source.replications == 1_000_000


@pytest.mark.parametrize(
    ("name", "point"),
    [
        ("dfgls", {"trend": "ct"}),
        ("mw", {"delta": 0.8, "b": 0.2}),
        ("pooled-fixed-b", {"b": 0.11, "n": 31}),
        ("sv", {"delta": 0.5, "b": 0.3, "n": 64}),
        ("mw", {"delta": 0.2, "functional": "exp", "model": "both", "n": 64}),
        ("ckp", {"fraction": 0.33, "fraction2": 0.71}),
        ("t-lambda", {"m_level": 0.1, "n": 133}),
    ],
)
def test_a_jobs_recipe_agrees_with_the_shipped_table(product, name, point):
    family = FAMILIES[name]
    request = JobRequest.of(family, validate(lookup_requests(family).job, point | {"replications": 5000}))
    where = family.point(validate(family.lookup_model, point))
    with threads(1) as executor:
        simulation = Tabulator(
            executor, stored_constants=lambda at: product.library.find(family, at).constants
        )
        fresh = Library([simulation.table(family, *request.plan(family))]).find(family, where)
    shipped = product.library.find(family, where)
    assert fresh.constants == shipped.constants
    for ours, theirs in zip(
        *(f.distribution.critical_values([0.05, 0.5]) for f in (fresh, shipped)), strict=True
    ):
        assert ours.value == pytest.approx(theirs.value, abs=3.5 * ours.standard_error)


@pytest.mark.parametrize("body", [{"n": 200_000}, {"n": 100_000, "replications": 10**9}])
def test_a_job_that_is_too_large_is_refused_at_once(own, body):
    with pytest.raises(errors.TooLarge):
        finish(own, "adf", **body)
