"""Builds the compiled pass of validation where there is a C compiler. Without one, the package is pure Python."""

import os
import shlex
import subprocess
import sys
import sysconfig
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_SOURCE = Path("solver/schema/validation/compiled/_pass.c")
_LIBRARY = _SOURCE.with_suffix(".abi3.so")  # the stable ABI: one file for Python 3.11 and all later ones


class CompiledPass(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._folder = TemporaryDirectory()
        built, is_editable = Path(self._folder.name, _LIBRARY.name), version == "editable"
        if is_editable:
            Path(self.root, _LIBRARY).unlink(missing_ok=True)  # it may be of an older source, or in use
            built = Path(self.root, _LIBRARY)
        if failure := _failure_to_compile(Path(self.root, _SOURCE), built):
            self.app.display_warning(f"Validation will run in pure Python, since {_SOURCE} was not compiled: {failure}")
        elif not is_editable:
            platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
            build_data["force_include"][str(built)] = _LIBRARY.as_posix()
            build_data.update(pure_python=False, tag=f"cp311-abi3-{platform}")

    def finalize(self, *_: object) -> None:
        self._folder.cleanup()


def _failure_to_compile(source: Path, library: Path) -> str | None:
    """CC and CFLAGS mean what they do for make."""
    compiler = os.environ.get("CC") or sysconfig.get_config_var("CC")
    if not compiler or sys.implementation.name != "cpython":
        return "this Python names no C compiler"
    linking = ["-bundle", "-undefined", "dynamic_lookup"] if sys.platform == "darwin" else ["-shared"]
    flags = ["-O2", "-fPIC", *linking, f"-I{sysconfig.get_path('include')}", *shlex.split(os.environ.get("CFLAGS", ""))]
    try:
        done = subprocess.run([*shlex.split(compiler), *flags, source, "-o", library], capture_output=True, text=True)
    except OSError as error:
        return str(error)
    return (done.stderr or f"{compiler} failed") if done.returncode else None
