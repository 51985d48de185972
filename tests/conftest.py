"""Tests in this process use the source as it is. The `build` fixture gives each build in turn."""

import os
import signal
import sys

import pytest
from hypothesis import HealthCheck, Phase, settings

from support.builds import Build, compiled_build, interpreted_build

settings.register_profile(
    "seeded",
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.explicit, Phase.generate],  # a seed for `random` does not shrink
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "long", settings.get_profile("seeded"), derandomize=False, max_examples=2500
)
settings.register_profile("quick", settings.get_profile("seeded"), max_examples=8)
settings.load_profile("seeded")
sys.set_int_max_str_digits(0)
# A shell's background job ignores Ctrl-C, and so would the processes that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", params=["interpreted", "compiled"])
def build(request) -> Build:
    return interpreted_build() if request.param == "interpreted" else compiled_build()


@pytest.fixture(scope="session")
def pipe(build):
    """One solver process for many scripts."""
    with build.pipe() as opened:
        yield opened


@pytest.fixture(autouse=True)
def _z3_as_new():
    """A `set-option` in one context of Z3 holds for the whole process."""
    yield
    if "z3" in sys.modules:
        sys.modules["z3"].reset_params()


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="problem.smt2"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="a sample of the tests of every package")


def pytest_configure(config):
    if config.getoption("quick"):
        settings.load_profile("quick")


def pytest_xdist_auto_num_workers():
    """The cores that this process may use. xdist would count the physical cores of the machine."""
    if hasattr(os, "sched_getaffinity") and "PYTEST_XDIST_AUTO_NUM_WORKERS" not in os.environ:
        return len(os.sched_getaffinity(0))
    return None


def pytest_itemcollected(item):
    """A test that is given a build by name needs no marker of its own."""
    parameters = item.callspec.params.values() if hasattr(item, "callspec") else []
    names = {value for value in parameters if isinstance(value, str)}
    if "compiled" in names:
        item.add_marker("compiles")
    if "interpreted" in names and not {"pipe", "ask"} & set(item.fixturenames):
        item.add_marker("starts_processes")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """One test starts the compiler first. The others that would wait for it come last."""
    if config.getoption("quick"):
        kept = quick_sample(items)
        config.hook.pytest_deselected(items=list(set(items) - set(kept)))
        items[:] = kept
    waiting = [item for item in items if item.get_closest_marker("compiles")]
    places = dict.fromkeys(waiting[:1], -1) | dict.fromkeys(waiting[1:], 1)
    items.sort(key=lambda item: places.get(item, 0))


def quick_sample(items):
    """No compiler, no Coq and nothing slow. Where each case starts a process, only the first."""
    sample = {}
    for item in items:
        traits = {marker.name for marker in item.iter_markers()} | set(item.fixturenames)
        if not traits & {"compiles", "coq", "large", "slow"}:
            sample.setdefault(item.function if "starts_processes" in traits else item, item)
    return list(sample.values())
