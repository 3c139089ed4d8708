"""Where the package keeps what compilers and newcomers need."""

from __future__ import annotations

import sys
import sysconfig
from pathlib import Path

from routingmo.errors import RoutingError

PACKAGE = Path(__file__).resolve().parents[1]


def get_include() -> str:
    """The folder with routingmo.h and routingmo/kernels.pxd."""
    return str(PACKAGE / "include")


def sample(name: str = "") -> Path:
    """The path of the sample instance of this `name`, such as "town.osm", or without one their folder."""
    return PACKAGE / "instances" / name


def library_folder() -> str:
    if not (PACKAGE / "lib" / "libroutingmo.so").exists():
        raise RoutingError("the C library is built only on Linux")
    if not _has_shared_python():
        raise RoutingError(
            "this Python has no shared library, so a C program cannot start it. Install routingmo in one that was"
            " built with --enable-shared, or install your distribution's libpython package"
        )
    return str(PACKAGE / "lib")


def _has_shared_python() -> bool:
    """Debian's executable is linked statically, and has the shared library in a package of its own."""
    name = f"libpython{sysconfig.get_config_var('LDVERSION')}.so.1.0"
    return any(
        Path(folder or "", name).exists() for folder in (sysconfig.get_config_var("LIBDIR"), f"{sys.base_prefix}/lib")
    )
