"""Property tests are seeded and have no deadline, so that they pass or fail alike on every machine."""

import signal

from hypothesis import HealthCheck, settings

settings.register_profile(
    "wfdash", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("wfdash")

# A shell's background job ignores Ctrl-C, and so would the tests that press it.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_make_parametrize_id(val, argname):
    """A file's content makes a poor name, and a packed one holds the time, which differs between workers."""
    return argname if isinstance(val, bytes) or (isinstance(val, str) and len(val) > 60) else None
