"""Both pages against a server that wants a key."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_swagger import only, try_out
from tests.processes import serving

pytestmark = pytest.mark.browser

KEY = "open-sesame"


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("keyed"), "--no-worker", api_keys=KEY) as server:
        yield server


@pytest.fixture
def page(tab):
    yield tab
    tab.unroute_all(behavior="ignoreErrors")
    tab.goto("about:blank")


def test_the_explorer_asks_for_a_key_and_keeps_it_out_of_the_curl_line(page, keyed):
    page.goto(f"{keyed.url}/#lookup")
    for offered, shown in (("wrong", "with a valid key"), (KEY, "accepted. The page")):
        page.get_by_label("API key").fill(offered)
        page.get_by_role("button", name="Use this key").click()
        expect(page.get_by_text(shown)).to_be_visible()
    expect(page.locator("pre")).to_contain_text('-H "Authorization: Bearer $CRITVAL_KEY"')
    assert KEY not in page.locator("pre").inner_text()


def test_swagger_sends_the_key_once_authorized(page, keyed):
    document = only(keyed.http.get("/openapi.json").json(), ["service"])
    page.route("**/openapi.json", lambda route: route.fulfill(json=document))
    page.goto(f"{keyed.url}/docs")
    page.locator(".scheme-container button.authorize").click()
    page.locator(".modal-ux input").fill(KEY)
    page.locator(".modal-ux button.authorize").click()
    page.locator(".modal-ux button.btn-done").click()
    page.locator("#operations-tag-service a").first.click()
    assert try_out(page, "service", "example") == "200"
