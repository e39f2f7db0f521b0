# SPDX-License-Identifier: GPL-2.0
"""Runs the KUnit suites."""

import re

import pytest

from vpi import host

pytestmark = pytest.mark.front("builtin")


def test_kunit(pi):
    pi.guest.insmod("leddisp-test")
    results = {path: pi.guest.read(f"/sys/kernel/debug/kunit/leddisp-{path.name[:-7]}/results")
               for path in host.TOP.glob("kunit/*-test.c")}
    pi.guest.rmmod("leddisp-test")
    pi.expect("Test should be marked slow")

    assert results
    for path, report in results.items():
        assert b"not ok" not in report, report.decode()
        assert re.findall(rb"^    ok \d+ (.+)", report, re.M) == re.findall(
            rb"KUNIT_CASE\w*\((\w+)", path.read_bytes())
