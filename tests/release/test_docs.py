"""The manual's examples run and print what it shows, and its links and lists are whole."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from app.families.registry import FAMILIES
from app.runtime.errors import CritvalError
from app.settings import Settings
from docs.programs.cells import Cells
from docs.programs.size.figures import Figures
from docs.programs.size.sections import sections
from docs.programs.size.system_sections import HEADING
from tests.helpers.commands import terminal_output
from tests.helpers.processes import BIN, ROOT
from tests.helpers.tools import need

WIDTH = 100
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MANUAL = "\n".join(page.read_text() for page in PAGES)
BLOCKS = re.compile(
    r"^```(sh|python|r)\n((?:(?!```).*\n)*)```\n(?:\s*```text\n((?:(?!```).*\n)*)```\n)?", re.M
)
EXAMPLES = {
    f"{page.stem}-{number}": (page, *block.groups())
    for page in PAGES
    for number, block in enumerate(BLOCKS.finditer(page.read_text()), 1)
    if block[1] != "sh" or block[2].startswith("curl") or block[3] is not None
}
"""Other shell examples, such as those that install or generate, show no output and are not run."""


def by_a_program(language, code, url):
    command = {"sh": ["bash", "-e"], "python": [sys.executable, "-"], "r": ["Rscript", "-"]}[language]
    if language == "r":
        need("Rscript", probe=["-e", "library(httr2); library(jsonlite)"])
    elif language == "sh":
        need("bash", probe=["-c", "curl --version"])
    env = os.environ | {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1", "CRITVAL_URL": url}
    env |= {"PATH": f"{BIN}{os.pathsep}{env['PATH']}", "COLUMNS": str(WIDTH), "MPLBACKEND": "agg"}
    return subprocess.check_output(
        command, input=code.replace("http://127.0.0.1:8000", url), env=env, text=True
    )


def as_a_pattern(shown):
    """A line of three dots stands for any lines. Digits past the eighth depend on the processor."""
    lines = (r"(?:.*\n)*?" if line == "..." else re.escape(line) + r" *\n" for line in shown.splitlines())
    return re.sub(r"(?<=\\\.)(\d{8})\d+", r"\1\\d*", "".join(lines))


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_runs_and_prints_what_is_shown(example, live_server, shipped_store, tmp_path, monkeypatch):
    """With CRITVAL_TEST_RECORD=1, an output that has changed is written into its page."""
    page, language, code, shown = EXAMPLES[example]
    (tmp_path / "app/web").mkdir(parents=True)
    shutil.copy(ROOT / "app/web/us-macro.csv", tmp_path / "app/web")
    (tmp_path / "tests").symlink_to(ROOT / "tests")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CRITVAL_DATABASE_URL", shipped_store)
    commands = code.replace("\\\n", " ").splitlines()
    if all(re.fullmatch(r"critval [^|>]*", command) for command in commands):
        words = (shlex.split(command, comments=True)[1:] for command in commands)
        printed = "".join(terminal_output(own, shipped_store, WIDTH)[1] for own in words)
    else:
        printed = by_a_program(language, code, live_server.url)
    printed = printed.rstrip("\n") + "\n"
    if shown is None:
        assert language == "python" or re.search(r"\d\.\d", printed)
        assert "urn:critval:error" not in printed
    elif not re.fullmatch(as_a_pattern(shown), printed):
        if os.environ.get("CRITVAL_TEST_RECORD"):
            old = re.escape(f"{code}```\n") + r"\s*" + re.escape(f"```text\n{shown}```")
            page.write_text(re.sub(old, lambda _: f"{code}```\n\n```text\n{printed}```", page.read_text()))
        assert printed == shown


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)(?:#([^)]+))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            heads = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", head.lower()).replace(" ", "-") for head in heads], path


def test_every_family_setting_error_and_warning_is_documented():
    source = "".join(file.read_text() for file in (ROOT / "app").rglob("*.py"))
    names = [f"CRITVAL_{name.upper()}" for name in Settings.model_fields] + list(FAMILIES)
    names += [error.code for error in CritvalError.__subclasses__()] + re.findall(r'code="(\w+)"', source)
    assert [name for name in names if f"`{name}`" not in MANUAL] == []


def test_the_program_for_the_size_page_asks_for_the_tables_that_the_page_has():
    titles = re.findall(r"^## .*", "\n".join(section.text for section in sections(Figures(Cells()))), re.M)
    assert ["## Method", *titles, HEADING] == re.findall(r"^## .*", (ROOT / "docs/size.md").read_text(), re.M)
