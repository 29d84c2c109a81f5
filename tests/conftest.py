import importlib
import os
from concurrent.futures import process
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

if os.name == "nt" and os.environ.get("FASREF_EMULATED"):
    # Wine 8 can lose an empty message on a pipe, which is how a pool of processes wakes itself.
    process._ThreadWakeup.wakeup = lambda self: self._closed or self._writer.send_bytes(b"!")


@pytest.fixture(scope="session", params=["fasref", "fasref_fast"])
def fas(request):
    """Each package by name, so that a missing extension fails."""
    return importlib.import_module(request.param)


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def data():
    if not os.environ.get("FASREF_DATA"):
        pytest.skip("FASREF_DATA does not name the folder of public graphs")
    return Path(os.environ["FASREF_DATA"]).resolve()


@pytest.fixture
def command_line(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder of its own, after writing `files` there."""
    from fasref_fast.cli import main

    monkeypatch.chdir(tmp_path)

    def run(line, files=(), status=0):
        for name, text in dict(files).items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
        code, streams = main(line.split()), capsys.readouterr()
        assert status in (code, None), streams.err
        return streams

    return run


def pytest_addoption(parser):
    parser.addoption("--fuzz", type=int, default=300, help="damaged files for each reader")
