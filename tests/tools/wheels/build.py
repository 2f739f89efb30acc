"""Build the four wheels on Linux x86-64, with zig as the compiler for every system.

The Linux wheel is built from the sdist in the usual way. The others are that wheel with its kernels
compiled anew from the same C files: they use only Python's stable ABI, so Linux's headers serve.
"""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import abi3info

ROOT = Path(__file__).resolve().parents[3]
KERNELS = Path("orange_gradedfactors", "kernels")
ZIG = [sys.executable, "-m", "ziglang"]
FLAGS = ["-O3", "-ffp-contract=off", "-g0", "-s", "-w", "-DNDEBUG", "-DPy_LIMITED_API=0x030B0000"]
LINUX, LINUX_TAG = "x86_64-linux-gnu.2.17", "manylinux2014_x86_64.manylinux_2_17_x86_64"


class Target(NamedTuple):
    triple: str
    suffix: str
    #: What its pyconfig.h defines beside `EVERYWHERE`.
    config: dict


EVERYWHERE = {
    **dict.fromkeys(["SIZEOF_VOID_P", "SIZEOF_SIZE_T", "SIZEOF_LONG_LONG", "SIZEOF_TIME_T"], 8),
    "SIZEOF_DOUBLE": 8,
    "SIZEOF_FLOAT": 4,
    "SIZEOF_INT": 4,
    "SIZEOF_SHORT": 2,
    "ALIGNOF_SIZE_T": 8,
    "DOUBLE_IS_LITTLE_ENDIAN_IEEE754": 1,
    "HAVE_SSIZE_T": 1,
    **{f"HAVE_{name}_H": 1 for name in ("ERRNO", "STDDEF", "SYS_TYPES", "SYS_STAT", "WCHAR")},
}
WINDOWS = {
    **dict.fromkeys(["MS_WINDOWS", "MS_WIN32", "MS_WIN64", "NT_THREADS"], 1),
    "Py_ENABLE_SHARED": 1,
    "HAVE_DECLSPEC_DLL": 1,
    "SIZEOF_LONG": 4,
    "ALIGNOF_LONG": 4,
    "SIZEOF_WCHAR_T": 2,
}
MAC = {
    "SIZEOF_LONG": 8,
    "ALIGNOF_LONG": 8,
    "SIZEOF_WCHAR_T": 4,
    "HAVE_PTHREAD_H": 1,
    "HAVE_UNISTD_H": 1,
}
#: By platform tag.
TARGETS = {
    "win_amd64": Target("x86_64-windows-gnu", ".pyd", WINDOWS),
    "macosx_11_0_arm64": Target("aarch64-macos.11.0", ".abi3.so", MAC),
    "macosx_10_15_x86_64": Target("x86_64-macos.10.15", ".abi3.so", MAC),
}


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    if done.returncode:
        sys.exit(f"{shlex.join(done.args)}\n{done.stdout[-3000:]}{done.stderr[-3000:]}")


def module(name, *arguments, **options):
    run(sys.executable, "-m", name, *arguments, **options)


def build_for_linux(scratch):
    """Returns the unpacked sources, which now hold the C files, and the wheel."""
    module("build", "--sdist", "--no-isolation", "--outdir", scratch, ROOT)
    with tarfile.open(next(scratch.glob("*.tar.gz"))) as archive:
        archive.extractall(scratch / "source", filter="data")
    (source,) = (scratch / "source").iterdir()
    compiler = shlex.join([*ZIG, "cc", "-target", LINUX])
    flags = {"CC": compiler, "LDSHARED": f"{compiler} -shared -s", "CFLAGS": "-w -DNDEBUG"}
    module(
        "build", "--wheel", "--no-isolation", "--outdir", scratch, source, env=os.environ | flags
    )
    return source, next(scratch.glob("*.whl"))


def headers(target, folder):
    shutil.copytree(sysconfig.get_path("include"), folder)
    lines = (f"#define {name} {value}\n" for name, value in (EVERYWHERE | target.config).items())
    (folder / "pyconfig.h").write_text("#pragma once\n" + "".join(lines))
    return folder


def python_library(folder):
    """An import library for python3.dll, from the list of the stable ABI's names."""
    names = [symbol.name for symbol in abi3info.FUNCTIONS]
    names += [f"{symbol.name} DATA" for symbol in abi3info.DATAS]
    (folder / "python3.def").write_text("\n".join(["LIBRARY python3.dll", "EXPORTS", *names]))
    run(*ZIG, "dlltool", "-m", "i386:x86-64", "-d", "python3.def", "-l", "python3.lib", cwd=folder)
    return folder / "python3.lib"


def cross_compile(target, source, unpacked, scratch):
    include = headers(target, scratch / target.triple)
    windows = target.config is WINDOWS
    linking = [python_library(include)] if windows else ["-undefined", "dynamic_lookup"]
    for old in [*(unpacked / KERNELS).glob("*.so"), *(unpacked / KERNELS).glob("*.pyd")]:
        old.unlink()

    def compile_one(file):
        made = include / (file.stem + target.suffix)  # the linker leaves other files beside it
        folders = f"-I{include}", f"-I{source / KERNELS}"
        run(
            *ZIG,
            "cc",
            "-target",
            target.triple,
            "-shared",
            *FLAGS,
            *folders,
            file,
            *linking,
            "-o",
            made,
        )
        shutil.copy(made, unpacked / KERNELS)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(compile_one, sorted((source / "build" / KERNELS).glob("*.c"))))


def pack(unpacked, tag, scratch, dist):
    packed = scratch / tag
    packed.mkdir()
    module("wheel", "pack", "--dest-dir", packed, unpacked)
    module("wheel", "tags", "--remove", "--platform-tag", tag, next(packed.iterdir()))
    wheel = next(packed.iterdir())
    print(shutil.move(wheel, dist / wheel.name), flush=True)


def main():
    dist = ROOT / "dist"
    dist.mkdir(exist_ok=True)
    for old in dist.glob("*.whl"):
        old.unlink()
    with TemporaryDirectory() as folder:
        scratch = Path(folder)
        source, wheel = build_for_linux(scratch)
        module("wheel", "unpack", "--dest", scratch / "wheel", wheel)
        (unpacked,) = (scratch / "wheel").iterdir()
        pack(unpacked, LINUX_TAG, scratch, dist)
        for tag, target in TARGETS.items():
            cross_compile(target, source, unpacked, scratch)
            pack(unpacked, tag, scratch, dist)


if __name__ == "__main__":
    main()
