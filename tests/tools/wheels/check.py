"""Check the wheels in dist/ as far as that can be done without running them."""

import hashlib
import struct
import sys
import tomllib
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import abi3info
import pefile
from macholib import mach_o
from macholib.MachO import MachO
from macholib.SymbolTable import SymbolTable
from packaging.requirements import Requirement

from tests.tools.wheels.build import KERNELS, LINUX_TAG, ROOT, TARGETS, module

STABLE = {symbol.name for symbol in (*abi3info.FUNCTIONS, *abi3info.DATAS)}
PROCESSORS = {"arm64": 0x0100000C, "x86_64": 0x01000007}
SYSTEM_LIBRARY = b"/usr/lib/libSystem.B.dylib"
#: The tags of wheels that each system's pip takes, at the least version that the installers need.
PLATFORMS = {
    "Windows": ["win_amd64"],
    "Mac, Apple chip": ["macosx_12_0_arm64"],
    "Mac, Intel": ["macosx_11_0_x86_64"],
    "Linux": ["manylinux2014_x86_64", *(f"manylinux_2_{glibc}_x86_64" for glibc in range(17, 29))],
}


def require(condition, fault):
    if not condition:
        sys.exit(f"Fault: {fault}")


def check_windows(file):
    image = pefile.PE(file)
    require(image.FILE_HEADER.Machine == 0x8664, f"{file.name} is not for x64")
    exported = {symbol.name.decode() for symbol in image.DIRECTORY_ENTRY_EXPORT.symbols}
    require(f"PyInit_{file.stem}" in exported, f"{file.name} has no entry point")
    for library in (entry.dll.decode().lower() for entry in image.DIRECTORY_ENTRY_IMPORT):
        known = library in ("python3.dll", "kernel32.dll") or library.startswith("api-ms-win-crt-")
        require(known, f"{file.name} needs {library}")


def check_mac(file, tag):
    _, major, minor, processor = tag.split("_", 3)
    image = MachO(str(file))
    (header,) = image.headers
    require(header.header.cputype == PROCESSORS[processor], f"{file.name} is not for {processor}")
    commands = {load.cmd: command for load, command, _ in header.commands}
    least = commands[mach_o.LC_BUILD_VERSION].minos
    require(least == int(major) << 16 | int(minor) << 8, f"{file.name} needs macOS {least:x}")
    loaded = [
        name.rstrip(b"\0") for load, _, name in header.commands if load.cmd == mach_o.LC_LOAD_DYLIB
    ]
    require(loaded == [SYSTEM_LIBRARY], f"{file.name} loads {loaded}")
    table = SymbolTable(image)
    exported = {name.decode() for _, name in table.extdefsyms}
    require(f"_PyInit_{file.name.split('.')[0]}" in exported, f"{file.name} has no entry point")
    for symbol, name in table.undefsyms:
        # The high byte says which library the linker found it in; the first is the system's.
        found = symbol.n_desc >> 8 & 0xFF == 1 or name.decode()[1:] in STABLE
        require(found, f"{file.name} needs {name.decode()}")
    if processor == "arm64":
        require(mach_o.LC_CODE_SIGNATURE in commands, f"{file.name} is not signed")
        check_signature(file, commands[mach_o.LC_CODE_SIGNATURE].dataoff)


def check_signature(file, start):
    """Apple's chips load only code whose every page has its SHA-256 in the code directory."""
    content = file.read_bytes()
    magic, _, _, slot, offset = struct.unpack_from(">5I", content, start)
    require((magic, slot) == (0xFADE0CC0, 0), f"{file.name} has no code directory")
    fields = struct.unpack_from(">9I4B", content, start + offset)
    _, _, _, flags, hashes, _, _, pages, end, size, kind, _, shift = fields
    require(flags & 2 and (size, kind, end) == (32, 2, start), f"{file.name} is not signed ad hoc")
    made = b"".join(
        hashlib.sha256(content[at : min(at + (1 << shift), end)]).digest()
        for at in range(0, end, 1 << shift)
    )
    stored = content[start + offset + hashes :][: pages * size]
    require(made == stored, f"{file.name} has changed since it was signed")


def check_linux(wheel, scratch):
    """auditwheel refuses to give a wheel a tag whose promises it does not keep."""
    plat = LINUX_TAG.partition(".")[2]
    module("auditwheel", "repair", "--only-plat", "--plat", plat, "-w", scratch / "audited", wheel)


def check_dependencies(scratch):
    """Each has a wheel everywhere, beside what Orange's installers ship."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = [each for each in project["dependencies"] if Requirement(each).name != "orange3"]
    for system, tags in PLATFORMS.items():
        options = [
            "--only-binary=:all:",
            "--python-version=3.12",
            *(f"--platform={t}" for t in tags),
        ]
        shipped = Path(__file__).with_name("installers.txt")
        module("pip", "download", *options, "-c", shipped, "-d", scratch / system, *wanted)
        print(f"{system}: every dependency has a wheel, and none needs an upgrade of Orange's")


def main():
    kernels = sorted(path.stem for path in (ROOT / KERNELS).glob("*.pyx"))
    with TemporaryDirectory() as folder:
        scratch = Path(folder)
        for tag in (LINUX_TAG, *TARGETS):
            (wheel,) = (ROOT / "dist").glob(f"*-cp311-abi3-{tag}.whl")
            module("abi3audit", "--strict", wheel)
            with zipfile.ZipFile(wheel) as archive:
                archive.extractall(scratch / tag)
            files = [f for f in (scratch / tag / KERNELS).iterdir() if f.suffix in (".so", ".pyd")]
            require(sorted(f.name.split(".")[0] for f in files) == kernels, f"{tag} lacks a kernel")
            if tag == LINUX_TAG:
                check_linux(wheel, scratch)
            for file in files if tag != LINUX_TAG else ():
                check_windows(file) if tag.startswith("win") else check_mac(file, tag)
            print(f"{wheel.name}: sound")
        check_dependencies(scratch)


if __name__ == "__main__":
    main()
