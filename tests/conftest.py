import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(config, items):
    if config.getoption("markexpr") != "excel":
        for item in (item for item in items if item.get_closest_marker("excel")):
            item.add_marker(pytest.mark.skip(reason="drives a real Excel: choose it with -m excel"))
