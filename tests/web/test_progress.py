"""Long work shows its progress and can be cancelled, and an unwanted answer is never shown."""

import re

import pytest
from playwright.sync_api import expect

from tests.helpers.browser import as_csv, hold, open_on, paste, press, set_field, tick_tests, upload, walk

pytestmark = pytest.mark.browser


def start_test(page, values):
    set_field(page, "option-inference", "table")
    page.locator("#paste").clear()
    paste(page, values)
    press(page, "Run the test")


def expect_abandoned(page, action):
    """The browser gives the request up, so its answer can never arrive."""
    with page.expect_event("requestfailed") as failed:
        action()
    assert "ABORTED" in failed.value.failure


def test_a_slow_report_shows_the_time_taken_and_is_cancelled(page):
    page.set_viewport_size({"width": 360, "height": 740})
    hold(page, "/report/file")
    page.goto("/")
    press(page, "Try the example")
    bar = page.locator("#test-progress")
    expect(bar).to_contain_text(re.compile(r"Running the report… [1-9]\d* s"))
    expect(bar).to_be_in_viewport()
    expect(bar).not_to_contain_text("compiling")
    assert bar.locator("progress").get_attribute("value") is None
    expect_abandoned(page, lambda: press(page, "Cancel"))
    expect(page.locator("#test-status")).to_have_text("Cancelled.")
    expect(page.locator("#test-status")).to_be_focused()
    expect(bar).to_be_hidden()
    for empty in ("#test-result", "#test-summary", "#test-error"):
        expect(page.locator(empty)).to_be_empty()


def test_a_newer_test_takes_the_place_of_one_under_way(page):
    open_on(page, "adf")
    page.route(re.compile("/adf/file"), lambda route: None, times=1)
    start_test(page, ["old", *walk(60)])
    expect(page.locator("#test-progress")).to_be_visible()
    expect_abandoned(page, lambda: start_test(page, ["new", *walk(60, 1)]))
    expect(page.locator("#test-result h2")).to_have_text("new")
    expect(page.locator("#test-progress")).to_be_hidden()


def test_new_data_end_the_download_of_the_old_table(page):
    open_on(page, "adf")
    start_test(page, walk(60))
    hold(page, "format=csv")
    press(page, "Download CSV")
    expect(page.locator("#download-progress")).to_contain_text("Making the CSV table")
    expect_abandoned(page, lambda: upload(page, as_csv({"other": walk(60)})))
    expect(page.locator("#download-progress")).to_be_hidden()


def test_the_page_says_that_the_service_is_compiling_until_it_is_ready(page, console_errors):
    open_on(page, "adf")
    held = hold(page, "/adf/file")
    page.route("**/readyz", lambda route: route.fulfill(status=503, json={"detail": "Not ready."}))
    start_test(page, walk(60))
    bar = page.locator("#test-progress")
    expect(bar).to_contain_text("still compiling")
    page.unroute("**/readyz")
    expect(bar).not_to_contain_text("still compiling")
    held[0].continue_()
    expect(page.locator(".verdict")).to_be_visible()
    console_errors[:] = [error for error in console_errors if "503" not in error]


def start_power(page, lengths, experiments):
    page.goto("/#power")
    tick_tests(page, "adf")
    set_field(page, "power-n", lengths)
    set_field(page, "power-experiments", experiments)
    press(page, "Measure power")


def test_a_power_curve_counts_its_points_and_goes_when_cancelled(page):
    page.route("**/power", lambda route: route.request.post_data_json["n"] < 70 and route.continue_())
    start_power(page, "50 to 80 by 10", "20")
    bar = page.locator("#power-progress")
    expect(bar).to_contain_text("Step 3 of 4: adf, n = 70.")
    expect(bar.locator("progress")).to_have_attribute("value", "0.5")
    expect(page.locator("[data-chart=power] .chart circle")).to_have_count(2)
    expect_abandoned(page, lambda: press(page, "Cancel"))
    expect(page.locator("#power-result")).to_be_empty()


def test_a_point_over_the_work_budget_is_a_job_that_cancel_deletes(page, live_server, console_errors):
    with page.expect_response(lambda response: response.status == 202) as accepted:
        start_power(page, "500", "20000000")
    status = accepted.value.json()["links"]["status"]
    expect(page.locator("#power-progress")).to_contain_text("background job")
    with page.expect_response(lambda response: response.request.method == "DELETE"):
        press(page, "Cancel")
    assert live_server.http.get(status).json()["status"] == "cancelled"
    assert "422" in console_errors.pop()


def test_a_job_shows_its_progress_and_then_its_result(page, live_server, console_errors):
    request = {"n": 50, "process": {"root": 0.9}, "experiments": 20, "inference": "table", "with_size": True}
    result = live_server.http.post("/v1/adf/power", json=request).json()
    job = {"id": "abc", "status": "running", "progress": 0.25}

    def submit(route):
        if route.request.post_data_json.get("background"):
            route.fulfill(status=202, json=job)
        else:
            route.fulfill(status=422, json={"code": "too_large", "detail": "Set background to true."})

    page.route("**/power", submit)
    page.route("**/simulations/abc", lambda route: route.fulfill(json=job))
    start_power(page, "50", "20")
    expect(page.locator("#power-progress")).to_contain_text("25% done")
    expect(page.locator("#power-progress progress")).to_have_attribute("value", "0.25")
    job.update(status="done", result=result)
    expect(page.locator("#power-result tbody")).to_contain_text(f"{result['rows'][0]['rejection_rate']:.3f}")
    job.update(status="failed", error="Its worker died.")
    press(page, "Measure power")
    expect(page.locator("#power-error")).to_have_text("The background job failed. Its worker died.")
    console_errors[:] = [error for error in console_errors if "422" not in error]


def test_a_gap_in_the_tables_is_simulated_with_progress_and_then_looked_up(page, console_errors):
    """The job is played by the test, as the shared server has no worker and must keep its tables."""
    sent, polls = [], iter([{"status": "running", "progress": 0.4}] * 3 + [{"status": "done", "progress": 1}])

    def start(route):
        sent.append(route.request.post_data_json)
        route.fulfill(status=202, json={"id": "job", "status": "queued", "progress": 0})

    def tabulated(route):
        route.fulfill(response=route.fetch(url=route.request.url.replace("n=1", "n=2")))

    page.route("**/v1/adf/simulations", start)
    page.route("**/v1/simulations/job", lambda route: route.fulfill(json={"id": "job", **next(polls)}))
    page.goto("/#lookup/adf?n=12,15")
    expect(page.locator("#lookup-error")).to_have_text(
        "No table covers n = 12, 15. The shipped tables have n from 20."
    )
    page.route(re.compile(r"/adf/table\?"), tabulated)
    press(page, "Simulate")
    expect(page.locator("#lookup-progress")).to_contain_text("The job is 40% done.")
    expect(page.locator("#lookup-status")).to_have_text("The table has 2 rows.")
    expect(page.locator("#lookup-error")).to_be_empty()
    assert sent == [{"n": [12, 15], "trend": "c"}]
    assert "422" in console_errors.pop()
