# SPDX-License-Identifier: GPL-2.0
"""Runs every linter and type checker. Each returns its complaints."""

import re
import sys
import tempfile
from pathlib import Path
from typing import Callable

from vpi import host, kernels

from . import bindings, layers, manpage

FILES = [name for name in host.run("git", "ls-files", "--cached", "--others", "--exclude-standard",
                                   cwd=host.TOP).splitlines() if (host.TOP / name).is_file()]

# Rules about the kernel's own helpers, which a program for user space cannot follow
USER_SPACE = "PREFER_KERNEL_TYPES,ARRAY_SIZE,CAMELCASE,SSCANF_TO_KSTRTO,STRCPY"

# Macros that stand in for the kernel's, a loop as a macro, and rows of a table
EXCEPTIONS = {
    "drivers/include/leddisp/compat.h": "EXPORT_SYMBOL",
    "ldisc/number.c": "EXPORT_SYMBOL",
    "scripts/fuzz/kernel.h": f"{USER_SPACE},MACRO_ARG_REUSE,MACRO_ARG_UNUSED,"
                             "EXPORT_SYMBOL,INIT_ATTRIBUTE",
    "scripts/leddisp/base/files.h": f"{USER_SPACE},MACRO_ARG_REUSE,MACRO_ARG_PRECEDENCE",
    "scripts/leddisp/displays/devices/overlay.h":
        f"{USER_SPACE},MACRO_ARG_REUSE,MACRO_ARG_PRECEDENCE",
    "scripts/leddisp/scales/commands/options.h": f"{USER_SPACE},COMPLEX_MACRO",
}


def tool(*command: object) -> str:
    return host.run(*command, cwd=host.TOP)


def python(*command: object) -> str:
    return tool(sys.executable, "-m", *command)


def checkpatch(scratch: Path) -> str:
    def check(names: list[str], *options: str) -> str:
        # It leaves a cache file wherever it runs
        return host.run(kernels.source_tree() / "scripts/checkpatch.pl", "--strict", "--no-tree",
                        "--quiet", "--terse", "--no-summary", "--show-types", *options,
                        "--file", *(host.TOP / name for name in names), cwd=scratch)

    # A link is checked under the name of its target
    sources = [name for name in FILES if name.endswith((".c", ".h")) and name not in EXCEPTIONS and
               not (host.TOP / name).is_symlink()]
    user = [name for name in sources
            if re.match("scripts/(?!vpi/(rig|rtc|graft|parallel|standin)/)", name)]
    return (check([name for name in sources if name not in user] + ["Kconfig"]) +
            check(user, f"--ignore={USER_SPACE}") +
            "".join(check([name], f"--ignore={rules}") for name, rules in EXCEPTIONS.items()))


def sparse(_: Path) -> str:
    # sparse does not see guard() unlock; lockdep checks the locking instead
    for front in ("builtin", "kernel"):
        kernels.build_variant(kernels.sanitizer(), f"sparse-{front}", f"LINEDISP={front}", "C=2",
                              "CF=-Wno-context")
    return ""


def flake8(_: Path) -> str:
    return python("flake8", *(name for name in FILES if name.endswith(".py")))


def mypy(scratch: Path) -> str:
    options = ["mypy", "--strict", "--no-error-summary", f"--cache-dir={scratch}",
               "--ignore-missing-imports"]
    guest = host.TOP / "scripts/bench/guest"
    return (python(*options, "--exclude=/guest/", *(f"scripts/{name}" for name in (
                "vpi", "bench", "lint", "font")), "scripts/vpi/guest/serve.py") +
            python(*options, "Documentation/examples", "scripts/leddisp/share") +
            host.run(sys.executable, "-m", *options,
                     *(f"-m{path.stem}" for path in guest.glob("*.py")), cwd=guest))


def shellcheck(_: Path) -> str:
    return tool("shellcheck", *(name for name in FILES if re.match(
        rb"#!.*\b(ba)?sh\n|(#.*\n)?# shellcheck shell=", (host.TOP / name).read_bytes())))


def eslint(_: Path) -> str:
    # Only Debian's own Node.js looks for Debian's modules by itself
    return tool("env", "NODE_PATH=/usr/share/nodejs", "/usr/bin/eslint", "--no-eslintrc",
                "--config=scripts/lint/eslint.json", "--format=unix", "scripts/leddisp/network/web")


def licences(_: Path) -> str:
    exempt = ("LICENSE", ".gitignore", "README", "README.md", "/changelog", "/control",
              "/copyright", "/format", "example.conf", ".png")
    return "".join(f"{name}: no SPDX line\n" for name in FILES
                   if not name.endswith(exempt) and not re.search("/ABI/|/stored/", name) and
                   b"SPDX-License-Identifier: " not in (host.TOP / name).read_bytes()[:120])


def manual(scratch: Path) -> str:
    return (python("sphinx", "-q", "-W", "-C", "Documentation", scratch) +
            manpage.check(scratch) +
            tool("sh", "-c", "man --warnings -l scripts/leddisp/share/leddisp.1 >/dev/null"))


def main() -> None:
    checks: list[Callable[[Path], str]] = [
        checkpatch, sparse, layers.includes, layers.calls, bindings.check, flake8, mypy, shellcheck,
        eslint, licences, manual]
    failed = 0
    for check in checks:
        name = "bindings" if check is bindings.check else check.__name__
        if sys.argv[1:] and name not in sys.argv:
            continue
        with tempfile.TemporaryDirectory() as scratch:
            try:
                complaints = check(Path(scratch))
            except host.CommandError as error:
                complaints = f"{error}\n"
        print(f"{complaints}{name}: {'FAILED' if complaints else 'clean'}", flush=True)
        failed += bool(complaints)
    sys.exit(1 if failed else 0)


main()
