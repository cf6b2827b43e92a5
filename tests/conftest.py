"""Property tests are seeded and have no deadline, so that they pass or fail alike on every machine."""

from hypothesis import HealthCheck, settings

settings.register_profile(
    "wfdash", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("wfdash")
