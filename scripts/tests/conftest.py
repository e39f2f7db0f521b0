# SPDX-License-Identifier: GPL-2.0
"""The machines, which tests share, the choice of their kernel, and the run's closing line."""

import signal
import zlib

import pytest

from tests import prepare

pytest.register_assert_rewrite(*(f"tests.{name}" for name in (
    "pi", "installed", "kitchen", "imitation", "upgraded")))

from tests.pi import Pi  # noqa: E402

# In a script's background SIGINT is ignored, and the programs under test would inherit that
signal.signal(signal.SIGINT, signal.default_int_handler)

# Tests of the tool's own logic. The sanitizers' kernel has met their writes in other tests.
TOOL_TESTS = {f"test_{name}" for name in (
    "add", "artwork", "attach", "boards", "boot_flash", "clock", "confirmed", "examples",
    "guides", "nexus", "page_files", "pushed", "run", "say", "scales", "sharing", "show", "signs",
    "tool", "wiring_test")}

# These groups take longest. They start first, so that the workers end together.
LONG_GROUPS = ("upgraded", "kernels", "installer", "parallel", "packages", "counted",
               "other-boards", "mutants", "web")


class Machines:
    """Keeps each kind of machine booted until a test leaves it in doubt."""

    def __init__(self, stock):
        self.stock, self.booted = stock, {}

    def take(self, clock):
        pi = self.booted.pop(clock, None)
        pi = pi or Pi(*prepare.grafted() if self.stock else prepare.sanitized(), clock=clock)
        pi.machine.monitor("cont")
        return pi

    def lend(self, clock):
        pi = self.take(clock)
        try:
            if clock == "counted":
                pi.rig["stamps"] = 1
            yield pi
            if clock == "counted":
                pi.rig["stamps"] = 0
            pi.reset()
            # Left running, an idle guest that counts instructions takes a whole CPU
            pi.machine.monitor("stop")
        except BaseException:
            pi.machine.close()
            raise
        self.booted[clock] = pi


@pytest.fixture(scope="session")
def machines(pytestconfig):
    machines = Machines(pytestconfig.option.kernel == "stock")
    yield machines
    for pi in machines.booted.values():
        with pi.machine:
            pi.machine.monitor("cont")
            pi.check_for_leaks()


@pytest.fixture
def pi(machines):
    """On the host's clock."""
    yield from machines.lend("real")


@pytest.fixture
def timed(machines):
    """On a clock that counts instructions, with the time of each pin change.

    Idle time flies by between two calls, so what is timed goes into one guest.play().
    """
    yield from machines.lend("counted")


@pytest.fixture
def doomed(machines):
    """For a test that ends its machine. Such tests run last, which saves a boot."""
    pi = machines.take("real")
    with pi.machine:
        yield pi


def pytest_addoption(parser):
    parser.addoption("--kernel", choices=("stock", "sanitizer"), help="""
        stock: all but the tests marked 'sanitizer', on Debian's kernel. sanitizer: only those,
        and the drivers' tests that share a machine. By default all run, the shared machines with
        sanitizers.""")


def pytest_collection_modifyitems(config, items):
    def wanted(item):
        marked = item.get_closest_marker("sanitizer")
        of_drivers = "machines" in item.fixturenames and item.path.stem not in TOOL_TESTS
        return {None: True, "stock": not marked,
                "sanitizer": marked or of_drivers}[config.option.kernel]

    def place(item):
        groups = [mark.args[0] for mark in item.iter_markers("xdist_group")]
        return "doomed" in item.fixturenames, [name not in groups for name in LONG_GROUPS]

    config.hook.pytest_deselected(items=[item for item in items if not wanted(item)])
    items[:] = sorted(filter(wanted, items), key=place)


def pytest_itemcollected(item):
    """Each shared machine's tests go to one worker, so that it boots once.

    There is one machine that counts instructions, and two share the other tests.
    """
    if "machines" in item.fixturenames:
        half = zlib.crc32(item.originalname.encode()) % 2
        item.add_marker(pytest.mark.xdist_group(
            "counted" if "timed" in item.fixturenames else f"real-{half}"))


class EarlyFailures:
    """Prints each failure at once, since the summary may be many minutes away."""

    def __init__(self, reporter):
        self.reporter = reporter

    def pytest_runtest_logreport(self, report):
        if report.failed:
            self.reporter.write_line(f"\nFAILED {report.nodeid}\n{report.longreprtext}")


def pytest_sessionstart(session):
    plugins = session.config.pluginmanager
    if plugins.has_plugin("dsession"):  # a whole run, on several workers
        plugins.register(EarlyFailures(plugins.get_plugin("terminalreporter")))


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and not hasattr(config, "workerinput"):
        passed, failed = (sum(len(reporter.stats.get(kind, [])) for kind in kinds)
                          for kinds in (["passed"], ["failed", "error"]))
        print(f"{passed} passed, {failed} failed")
