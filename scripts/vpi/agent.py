# SPDX-License-Identifier: GPL-2.0
"""Calls Python functions in the guest, over its console. See guest/serve.py."""

import base64
import pickle
import zlib
from typing import Any, Callable

from . import host
from .machine import HANG_SECONDS, Machine

FILES = {"opt/serve.py": host.VPI / "guest/serve.py"}


class Agent:
    """agent.name(...) calls the function of that name in one of the guest's modules."""

    def __init__(self, machine: Machine, module: str, seconds: float = HANG_SECONDS) -> None:
        self._machine, self._module, self._seconds = machine, module, seconds

    def __getattr__(self, name: str) -> Callable[..., Any]:
        def call(*args: object, **kwargs: object) -> Any:
            request = pickle.dumps((self._module, name, args, kwargs))
            self._machine.console.sendall(base64.b64encode(zlib.compress(request)) + b"\n")
            self._machine.expect(b"<reply ", self._seconds)
            reply = self._machine.expect(b">", self._seconds)
            error, result = pickle.loads(zlib.decompress(base64.b64decode(reply)))
            if error:
                raise error
            return result
        return call


def start(machine: Machine) -> None:
    """A machine that does not come up is closed: nobody else holds it yet."""
    try:
        machine.expect(b"<shell>")
        machine.console.sendall(b"exec python3 -B /opt/serve.py\n")
        machine.expect(b"<serving>")
    except BaseException:
        machine.close()
        raise
