import json
import re

import pytest
from playwright.sync_api import expect

from app.families import FAMILIES

pytestmark = pytest.mark.browser

# In order: the job must exist before it is read and cancelled.
OPERATIONS = {
    "report": {"report": "200", "report_file": "200"},
    "pooled-fixed-b": {
        "pooled_fixed_b_critical_values": "200",
        "pooled_fixed_b_p_value": "200",
        "pooled_fixed_b_p_values": "200",
        "pooled_fixed_b_table": "200",
        "pooled_fixed_b_test": "200",
        "pooled_fixed_b_batch": "200",
        "pooled_fixed_b_file": "200",
        "pooled_fixed_b_simulations": "202",
    },
    "simulations": {"simulation": "200", "cancel": "200"},
}


def only(document, tags):
    """The operations with these tags, unchanged, and the schemas that they refer to."""
    paths = {
        path: operations
        for path, operations in document["paths"].items()
        if any(tag in tags for operation in operations.values() for tag in operation["tags"])
    }
    schemas = {}
    while names := set(re.findall(r"#/components/schemas/([\w-]+)", json.dumps([paths, schemas]))) - set(
        schemas
    ):
        schemas |= {name: document["components"]["schemas"][name] for name in sorted(names)}
    return document | {"paths": paths, "components": document["components"] | {"schemas": schemas}}


def try_out(page, tag, operation):
    """The status that an operation's example gets."""
    block = page.locator(f"#operations-{tag}-{operation}")
    heading = block.locator(".opblock-summary-control")
    heading.dispatch_event("click")
    block.locator(".try-out__btn").dispatch_event("click")
    block.locator(".execute").dispatch_event("click")
    answer = block.locator(".live-responses-table tbody")
    expect(answer).to_be_visible()
    status = answer.locator(".response-col_status").inner_text()
    assert '"error": {' not in answer.text_content(), operation
    heading.dispatch_event("click")  # an open operation is redrawn at every later step
    return status


def test_the_whole_document_loads(page):
    page.goto("/docs")
    for name in FAMILIES:
        expect(page.locator(f"#operations-tag-{name}")).to_be_visible()
    expect(page.locator(".errors-wrapper")).to_have_count(0)


def test_try_it_out_succeeds_with_the_examples_as_they_stand(page, live_server):
    # Swagger UI takes seconds to open each operation of a large document, so it gets only those tried.
    document = only(live_server.http.get("/openapi.json").json(), OPERATIONS)
    page.route("**/openapi.json", lambda route: route.fulfill(json=document))
    page.goto("/docs")
    for tag, operations in OPERATIONS.items():
        page.locator(f"#operations-tag-{tag} a").first.click()
        for operation, status in operations.items():
            assert try_out(page, tag, operation) == status, operation
