# SPDX-License-Identifier: GPL-2.0
"""Runs in the guest: answers the calls of agent.py, a line each."""

import binascii
import importlib
import pickle
import sys
import tty
import zlib


def serve() -> None:
    tty.setraw(0)
    print("<serving>", flush=True)
    for line in sys.stdin.buffer:
        module, name, args, kwargs = pickle.loads(zlib.decompress(binascii.a2b_base64(line)))
        reply: tuple[object, object]
        try:
            reply = None, getattr(importlib.import_module(module), name)(*args, **kwargs)
        except Exception as error:
            reply = error, None
        text = binascii.b2a_base64(zlib.compress(pickle.dumps(reply)), newline=False)
        print(f"<reply {text.decode()}>", flush=True)


serve()
