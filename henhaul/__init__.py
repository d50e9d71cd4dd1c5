"""Plan the trucking of young hens from chicken farms to egg farms.

The names in `__all__` are the public API; everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from henhaul.api import *  # noqa: F403
else:
    # Loaded on first use: that takes seconds, and the command line must be ready for Ctrl+C before then.

    def __getattr__(name: str) -> object:
        api = import_module("henhaul.api")
        if name != "__all__" and name not in api.__all__:
            raise AttributeError(f"module 'henhaul' has no attribute {name!r}")
        return getattr(api, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *import_module("henhaul.api").__all__})
