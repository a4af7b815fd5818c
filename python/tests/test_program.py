"""The `hypertide` program that the package brings."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

PROGRAM = Path(sys.executable).with_name("hypertide")


def test_it_counts_and_has_the_exit_statuses_of_the_program():
    def run(*arguments):
        return subprocess.run([PROGRAM, *arguments], input="1,2\n2,3\n3,1\n", capture_output=True, text=True)

    assert json.loads(run("motifs", "-", "--json", "--threads", "2").stdout)["total"] == 1
    assert [run(*arguments).returncode for arguments in (["--help"], ["motifs", "absent.txt"], ["motifs"])] == [0, 1, 2]
    assert "Usage: hypertide motifs" in run("motifs", "--help").stdout


@pytest.mark.skipif(sys.platform == "win32", reason="it needs signals")
def test_ctrl_c_ends_it(tmp_path):
    (tmp_path / "h.txt").write_text("1,2\n")
    command = [PROGRAM, "info", tmp_path / "h.txt", "--updates", "-", "--json"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == -signal.SIGINT
