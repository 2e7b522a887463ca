import gc
import os
import signal
from pathlib import Path

import pytest

from command_server import RARE_COLLECTIONS, SERVER

# Each of the hundreds of processes that the tests start would spin a BLAS thread as it loads NumPy.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    gc.freeze()  # or every collection, in a test and in its forks, would visit all the imports
    gc.set_threshold(RARE_COLLECTIONS)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def with_quick_races(monkeypatch):
    from quick_races import quicken_races  # after the variable above is set

    quicken_races(monkeypatch.setattr)


@pytest.fixture
def with_whole_trials(monkeypatch):
    """Give each trial its usual time, and weigh its structure."""
    monkeypatch.setenv("WHOLE_TRIALS", "1")


@pytest.fixture
def with_figures(monkeypatch):
    """Have the commands save their figures. Otherwise a forked one leaves the files empty."""
    monkeypatch.setenv("DRAW_FIGURES", "1")


@pytest.fixture(autouse=True, scope="session")
def with_a_cache_of_our_own(tmp_path_factory):
    """Matplotlib keeps the user's, since its list of fonts is slow to make."""
    with pytest.MonkeyPatch.context() as patch:
        home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        patch.setenv("MPLCONFIGDIR", str(Path(home, "matplotlib")))
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True, scope="session")
def with_signals_heard():
    """Under `nohup ... &` these come ignored, and would be in every process that a test starts.

    A signal that has a handler here is back to its default in a new program.
    """
    interrupt = signal.signal(signal.SIGINT, signal.default_int_handler)
    hang_up = signal.getsignal(signal.SIGHUP)
    if hang_up == signal.SIG_IGN:
        signal.signal(signal.SIGHUP, lambda *_: None)
    yield
    signal.signal(signal.SIGINT, interrupt)
    signal.signal(signal.SIGHUP, hang_up)


@pytest.fixture(autouse=True, scope="session")
def with_a_command_server(with_a_cache_of_our_own, with_signals_heard):
    with SERVER:
        yield
