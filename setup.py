"""Compile the kernels, and put the icons and the help where Orange looks for them."""

import os
import runpy
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

KERNELS = Path("orange_gradedfactors", "kernels")


class BuildKernels(build_ext):
    def build_extensions(self) -> None:
        # No contraction into fused multiply-adds: results may not depend on the processor.
        msvc = self.compiler.compiler_type == "msvc"
        flags = ["/O2", "/fp:precise"] if msvc else ["-O3", "-ffp-contract=off", "-g0"]
        for extension in self.extensions:
            extension.extra_compile_args = flags
        self.parallel = self.parallel or os.cpu_count()
        super().build_extensions()


class BuildWithResources(build_py):
    def run(self) -> None:
        super().run()
        root = Path() if self.editable_mode else Path(self.build_lib)
        widgets = root / "orange_gradedfactors" / "widgets"
        shutil.copytree("icons", widgets / "icons", dirs_exist_ok=True)
        runpy.run_path("doc/render.py")["render"](Path("doc"), widgets / "help")


extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        include_dirs=[KERNELS.as_posix()],
        depends=[header.as_posix() for header in KERNELS.glob("*.h")],
        define_macros=[("Py_LIMITED_API", "0x030B0000")],
        py_limited_api=True,
    )
    for source in sorted(KERNELS.glob("*.pyx"))
]

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build",
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "cdivision": True,
            "initializedcheck": False,
            "auto_pickle": False,
        },
    ),
    cmdclass={"build_ext": BuildKernels, "build_py": BuildWithResources},
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
