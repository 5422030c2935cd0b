"""The step of building a wheel that compiles the C library and the command. It needs Go and a C compiler."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

LIBRARY = "libextragrad" + {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
COMMAND = "extragrad" + (".exe" if sys.platform == "win32" else "")


class GoBuildHook(BuildHookInterface[Any]):
    """Adds what Go builds to the wheel, or for an editable install puts the library beside the source."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Compile into a temporary folder."""
        self._folder = tempfile.TemporaryDirectory()
        built, root = Path(self._folder.name), Path(self.root)
        compiler = self._go("env", "CC").split()[0]
        if shutil.which(compiler) is None:
            raise RuntimeError(f"building extragrad for Python needs a C compiler, and {compiler} is not on the PATH")

        release = f"{self._go('list', '-m')}/internal/app/cli.release={self.metadata.version}"
        build = ("build", "-trimpath", "-buildvcs=false", f"-ldflags=-s -w -X {release}", "-o")
        self._go(*build, str(built / LIBRARY), "-buildmode=c-shared", "./cmd/libextragrad", CGO_ENABLED="1")
        self._go(*build, str(built / COMMAND), "./cmd/extragrad", CGO_ENABLED="0")
        (built / "licences").write_text(self._licences(), encoding="utf-8")

        if version == "editable":
            (root / "python/extragrad" / LIBRARY).unlink(missing_ok=True)  # A running Python may have it mapped.
            shutil.copy(built / LIBRARY, root / "python/extragrad")
        else:
            build_data["force_include"][str(built / LIBRARY)] = f"extragrad/{LIBRARY}"
            build_data["force_include"][str(root / "cmd/libextragrad/extragrad.h")] = "extragrad/extragrad.h"
        build_data["shared_scripts"][str(built / COMMAND)] = COMMAND
        build_data["extra_metadata"][str(built / "licences")] = "THIRD-PARTY-LICENSES"
        # Through ctypes, one wheel serves every version of Python.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        """Remove the temporary folder."""
        self._folder.cleanup()

    def _go(self, *arguments: str, **environment: str) -> str:
        if shutil.which("go") is None:
            raise RuntimeError("building extragrad needs Go, and go is not on the PATH; see https://go.dev/dl")
        command = ["go", *arguments]
        return subprocess.check_output(command, cwd=self.root, env=os.environ | environment, text=True).strip()

    def _licences(self) -> str:
        """Gather those of the libraries in the binaries, which ask to be passed on."""
        each = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}"
        modules = {*self._go("list", "-deps", "-f", each, "./cmd/...").splitlines(), f"Go {self._go('env', 'GOROOT')}"}
        return "".join(
            f"\n==== {name} ====\n\n{path.read_text(encoding='utf-8', errors='replace')}"
            for name, folder in sorted(module.split(" ", 1) for module in modules if module)
            for path in sorted(Path(folder).iterdir())
            if path.is_file() and path.name.lower().startswith(("license", "licence", "copying", "notice"))
        )
