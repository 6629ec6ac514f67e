"""Generated requests, valid and not, against our own OpenAPI document."""

import subprocess

from tests.processes import BIN

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


def test_no_generated_request_breaks_the_server_or_the_document(live_server, tmp_path):
    command = [
        BIN / "schemathesis",
        "run",
        f"{live_server.url}/openapi.json",
        "--checks",
        CHECKS,
        "--seed",
        "1",
    ]
    command += ["--phases", "examples,fuzzing", "--max-examples", "8", "--suppress-health-check", "all"]
    command += ["--generation-database", "none", "--request-timeout", "120", "--no-color"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, "\n".join(line[:300] for line in run.stdout.splitlines())
    assert "Tested: " in run.stdout
