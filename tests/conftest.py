import pytest
from hypothesis import HealthCheck, settings

from solver.warm_up import compile_kernels

pytest_plugins = ["tests.osrm"]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """Compile once, before any server or subprocess would do so beside this process."""
    compile_kernels()


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    """No test sees the developer's saved runs or road server."""
    monkeypatch.setenv("HENHAUL_HOME", str(tmp_path / "home"))
    for name in ("HENHAUL_OSRM_URL", "HENHAUL_SHARED"):
        monkeypatch.delenv(name, raising=False)
