"""The tests on several series in the explorer."""

from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

from tests.helpers.browser import MARKUP, as_csv, clipped, downloaded, open_on, press, set_field, upload
from tests.helpers.series import SEVERAL
from tests.helpers.system_data import NAMES, QUICK, panel, related

pytestmark = pytest.mark.browser


def open_quick(page, family, **options):
    open_on(page, family)
    for name, value in (QUICK | options).items():
        set_field(page, f"option-{name}", str(value))


def expect_charts(page, name):
    expect(page.locator("#test-result h2")).to_have_text(name)
    for mark in (
        "relation] path.trend",
        "gap] path.series",
        "together] path.hue-1",
        "density] path.rejection",
    ):
        expect(page.locator(f"[data-chart={mark}")).to_be_visible()


def column(page, table, index):
    return page.get_by_role("region", name=table).locator(f"td:nth-child({index})")


def test_the_example_gives_the_sequence_of_ranks_and_its_tables(page):
    open_quick(page, "johansen", lags=2)
    press(page, "Try the example")
    expect_charts(page, ", ".join(NAMES))
    expect(column(page, "Tests", 3)).to_have_text(["58.37", "17.00", "4.351"])
    expect(column(page, "Coefficients", 1)).to_have_text(NAMES)
    assert ",58.366" in downloaded(page, "Download CSV")[1].decode()
    assert r"$r \leq 1$ & $0.062$ & $16.998$" in downloaded(page, "Download LaTeX")[1].decode()


def test_the_ticked_series_are_tested_with_the_chosen_dependent_one(page):
    open_quick(page, "ardl-bounds", order="2, 1")
    upload(page, as_csv(related(3)))
    expect(page.locator("#system-series")).to_have_text("Tested together: y, x1, x2.")
    page.get_by_role("checkbox", name="x2").check()
    expect(page.locator("#system-series")).to_contain_text("Tick another")
    page.get_by_role("checkbox", name="y", exact=True).check()
    expect(page.locator("#system-dependent option")).to_have_text(["default: the first", "x2", "y"])
    page.locator("#system-dependent").select_option("y")
    press(page, "Run the test")
    expect_charts(page, "y, x2")
    expect(page.get_by_role("region", name="Tests").locator("th")).to_have_text(
        ["Test", "Statistic", "I(0) bound", "I(1) bound", "p-value", "Rejected"]
    )
    expect(page.locator("#test-result .facts")).to_contain_text("orders2, 1")
    press(page, "Pick the series")
    page.get_by_role("checkbox", name="y", exact=True).uncheck()
    expect(page.locator("#system-dependent")).to_have_value("")
    page.locator("#test-family").select_option("adf")
    expect(page.locator("#test-system")).to_be_hidden()


def test_a_large_panel_has_a_row_for_each_group_and_draws_the_picked_one(page, requests):
    open_quick(page, "engle-granger")
    stacked = panel()
    upload(page, as_csv(stacked | {"note": ["a long remark " * 10] * len(stacked["y"])}))
    expect(page.locator("#system-series")).to_have_text("Tested together, in each of 3 groups: y, x1.")
    page.locator("#system-dependent").select_option("x1")
    press(page, "Run the test")
    expect(column(page, "Results by group", 4)).to_have_text(["cointegrated", "no relation shown"])
    page.get_by_role("radio", name="Fiji").check()
    expect_charts(page, "Fiji")
    expect(page.get_by_role("region", name="Coefficients")).to_have_count(0)
    last = [own.url for own in requests if "/file" in own.url][-1]
    assert [value for name, value in parse_qsl(urlsplit(last).query) if name == "column"] == [
        "Fiji / x1",
        "Fiji / y",
    ]


@pytest.mark.parametrize("family", ["gregory-hansen", "johansen"])
def test_odd_names_stay_text_and_fit_a_phone(page, family):
    names = [MARKUP, "2020", "long_" * 30]
    page.set_viewport_size({"width": 340, "height": 700})
    open_quick(page, family)
    upload(page, as_csv(dict(zip(names, related(3).values(), strict=True))))
    press(page, "Run the test")
    expect_charts(page, ", ".join(names))
    expect(column(page, "Coefficients", 1).last).to_have_text(
        "constant" if family != "johansen" else names[2]
    )
    assert page.locator("#test-view img, #test-result b").count() == 0
    assert clipped(page) == []


def test_lookups_state_the_tail_of_the_form_and_power_is_not_offered(page):
    page.goto("/#lookup/ardl-bounds?against=regressors&regressors=1:3&form=t&bound=lower,upper&n=80")
    expect(page.locator("#lookup-result")).to_contain_text("its statistic is below the critical value")
    expect(page.locator("#lookup-result tbody tr")).to_have_count(6)
    page.goto("/#power")
    offered = page.locator("#power-tests input")
    expect(offered.first).to_be_visible()
    assert not {own.get_attribute("value") for own in offered.all()} & set(SEVERAL)
