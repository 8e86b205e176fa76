import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def abcd(tmp_path):
    """Runs the command that pip installed, in a scratch folder."""

    def run(arguments, code=0):
        command = [Path(sys.executable).with_name("abcd"), *arguments.split()]
        finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert finished.returncode == code, finished.stderr
        return finished

    return run


@pytest.fixture
def files():
    return lambda folder: {file.name: file.read_bytes() for file in folder.iterdir()}
