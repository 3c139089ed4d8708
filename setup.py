"""Compiles pyx/ into routingmo._kernels. ROUTINGMO_CHECKED=1 gives the checked build."""

import os
import shutil
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGE = "routingmo._kernels"
CHECKED = os.environ.get("ROUTINGMO_CHECKED") == "1"
BUILD = Path("build", "checked" if CHECKED else "release")
STAGE = BUILD / "cython"
PACKAGE_FOLDER = STAGE.joinpath(*PACKAGE.split("."))
C_SOURCES = {"paths": ["csrc/min_plus.c"]}
# Fused multiply-add would let one seed give different fronts on different processors.
FLAGS = ["-Og" if CHECKED else "-O3", "-g0", "-ffp-contract=off", "-fno-wrapv", "-Wno-unused-function"]
FLAGS = ["/O2"] if sys.platform == "win32" else FLAGS


def stage_sources() -> list[Path]:
    """Cython finds a .pxd by its package path, so the flat pyx/ folder is copied to one."""
    PACKAGE_FOLDER.mkdir(parents=True, exist_ok=True)
    for folder in (PACKAGE_FOLDER, PACKAGE_FOLDER.parent):
        (folder / "__init__.py").touch()
    copies = [Path(shutil.copy2(source, PACKAGE_FOLDER)) for source in sorted(Path("pyx").glob("*.p[xy][dx]"))]
    return [copy for copy in copies if copy.suffix == ".pyx"]


def extension(source: Path) -> Extension:
    return Extension(
        f"{PACKAGE}.{source.stem}",
        [str(source), *C_SOURCES.get(source.stem, [])],
        include_dirs=["csrc"],
        depends=[str(header) for header in Path("csrc").glob("*.h")],
        define_macros=[("RM_CHECKED", str(int(CHECKED)))],
        extra_compile_args=FLAGS,
    )


setup(
    ext_modules=cythonize(
        [*map(extension, stage_sources()), extension(PACKAGE_FOLDER / "_cyutility.c")],
        include_path=[str(STAGE)],
        shared_utility_qualified_name=f"{PACKAGE}._cyutility",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "show_performance_hints": not CHECKED,
        },
    ),
    options={"build": {"build_base": str(BUILD)}, "build_ext": {"parallel": os.cpu_count() or 1}},
)
