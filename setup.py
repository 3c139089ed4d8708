"""Compiles pyx/ into extension modules and csrc/embedding into the C library.

ROUTINGMO_CHECKED=1 gives the checked build, and ROUTINGMO_SANITIZE=1 that build with ASan and UBSan.
"""

import multiprocessing
import os
import re
import shutil
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SANITIZE = os.environ.get("ROUTINGMO_SANITIZE") == "1"
CHECKED = os.environ.get("ROUTINGMO_CHECKED") == "1" or SANITIZE
BUILD = Path("build", "sanitized" if SANITIZE else "checked" if CHECKED else "release")
STAGE = BUILD / "cython"
PRIVATE = STAGE / "routingmo" / "_kernels"
CORES = os.cpu_count() or 1
PUBLIC_MODULE, LIBRARY = "kernels", "routingmo.lib.libroutingmo"
C_SOURCES = {"paths": ["csrc/min_plus.c"]}
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] * SANITIZE
# Fused multiply-add would let one seed give different fronts on different processors.
FLAGS = ["-Og" if CHECKED else "-O3", "-g1" if SANITIZE else "-g0", "-ffp-contract=off", "-fno-wrapv"]
FLAGS += ["-fno-math-errno"]  # a square root is then one instruction
# GCC would pack a Span's two pointers into a vector by way of memory, and that stall doubles the time of a descent.
FLAGS += ["-fno-tree-slp-vectorize"]
FLAGS += ["-finline-limit=1000"]  # segments stay in registers only where their functions are inlined
FLAGS = ["/O2"] if sys.platform == "win32" else [*FLAGS, "-Wno-unused-function", *SANITIZERS]
# Files that ship as they are, by their folder in the package.
SHIPPED = {
    ".": ["pyx/kernels.pxd"],
    "include": ["csrc/routingmo.h"],
    "include/routingmo": ["pyx/kernels.pxd"],
    "lib": ["csrc/routingmoConfig.cmake"],
    "instances": list(Path("instances").iterdir()),
}


def staged(source: Path) -> Path:
    """Cython finds a .pxd by its package path, so pyx/ is copied to one."""
    return (PRIVATE.parent if source.stem == PUBLIC_MODULE else PRIVATE) / source.relative_to("pyx")


def kernels(suffix: str) -> list[Extension]:
    """From their Cython sources, or from the C that is made of those."""
    sources = [staged(source).with_suffix(suffix) for source in sorted(Path("pyx").rglob("*.pyx"))]
    return [
        Extension(
            ".".join(source.relative_to(STAGE).with_suffix("").parts),
            [str(source), *C_SOURCES.get(source.stem, [])],
            include_dirs=["csrc"],
            depends=[str(header) for header in Path("csrc").glob("*.h")],
            define_macros=[("RM_CHECKED", str(int(CHECKED)))],
            extra_compile_args=FLAGS,
            extra_link_args=SANITIZERS,
        )
        for source in (*sources, PRIVATE / "_cyutility.c")
    ]


def translate_to_c() -> None:
    for source in Path("pyx").rglob("*.p[xy][dx]"):
        staged(source).parent.mkdir(parents=True, exist_ok=True)
        for folder in (PRIVATE, staged(source).parent):
            folder.mkdir(exist_ok=True)
            (folder / "__init__.py").touch()
        shutil.copy2(source, staged(source))
    cythonize(
        kernels(".pyx"),
        include_path=[str(STAGE)],
        nthreads=CORES if multiprocessing.get_start_method() == "fork" else 0,  # other ways run this script again
        shared_utility_qualified_name="routingmo._kernels._cyutility",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "show_performance_hints": not CHECKED,
        },
    )


def c_library() -> Extension:
    facts = {
        "RM_VERSION": re.findall(r'__version__ = "(.*)"', Path("routingmo/__init__.py").read_text())[0],
        "RM_PYTHON": sysconfig.get_python_version(),
        "RM_EXECUTABLE": sys.executable,
        "RM_LIBRARY": f"libpython{sysconfig.get_config_var('LDVERSION')}.so.1.0",
        "RM_LIBRARY_FOLDER": str(sysconfig.get_config_var("LIBDIR")),
    }
    return Extension(
        LIBRARY,
        sorted(map(str, Path("csrc/embedding").glob("*.c"))),
        include_dirs=["csrc"],
        depends=["csrc/routingmo.h", "routingmo/__init__.py"],
        define_macros=[(name, c_string(text)) for name, text in facts.items()],
        libraries=["dl", "pthread"],
        extra_compile_args=["-g0"],
        # Python's threads outlive a dlclose().
        extra_link_args=["-Wl,-soname,libroutingmo.so", "-Wl,-z,nodelete"],
    )


def c_string(text: str) -> str:
    return '"' + "".join(f"\\{byte:03o}" for byte in os.fsencode(text)) + '"'


class BuildAndShip(build_ext):
    def get_ext_filename(self, name: str) -> str:
        is_library = LIBRARY.endswith(name)
        return os.path.join(*name.split(".")) + ".so" if is_library else super().get_ext_filename(name)

    def run(self) -> None:
        package = Path(self.get_ext_fullpath(f"routingmo.{PUBLIC_MODULE}")).parent
        for folder, sources in SHIPPED.items():
            (package / folder).mkdir(parents=True, exist_ok=True)
            for source in sources:
                shutil.copy(source, package / folder)
        translate_to_c()
        super().run()


setup(
    ext_modules=[*kernels(".c"), *([c_library()] if sys.platform == "linux" else [])],
    cmdclass={"build_ext": BuildAndShip},
    options={"build": {"build_base": str(BUILD)}, "build_ext": {"parallel": CORES}},
)
