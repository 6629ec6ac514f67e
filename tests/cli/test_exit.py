"""The installed command skips Python's last collection, so what it opens must be closed without one."""

import subprocess

import pytest

from tests.processes import BIN, ROOT, environment


@pytest.mark.parametrize(
    ("words", "status"),
    [
        (["p-value", "adf", "--statistic", "-2"], 0),
        (["import", ROOT / "tables/adf.pack"], 0),
        (["test", "adf", ROOT / "app/web/us-macro.csv", "--column", "absent"], 2),
    ],
)
def test_a_command_leaves_the_store_whole_in_one_file(tmp_path, words, status):
    env = environment(f"sqlite:///{tmp_path}/own.db")
    done = subprocess.run([BIN / "critval", *words], env=env, capture_output=True, text=True, check=False)
    assert done.returncode == status, done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["own.db"]
