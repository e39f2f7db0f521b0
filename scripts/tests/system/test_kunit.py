# SPDX-License-Identifier: GPL-2.0
"""Runs the KUnit suites."""

import re

import pytest

from vpi import host

pytestmark = pytest.mark.front("builtin")


@pytest.mark.parametrize("suite", ["text", "decoder", "chip"])
def test_kunit(pi, suite):
    if "leddisp_test" not in pi.guest.listdir("/sys/module"):
        pi.guest.insmod("leddisp-test")
    results = pi.guest.read(f"/sys/kernel/debug/kunit/leddisp-{suite}/results").decode()
    pi.expect("Test should be marked slow")

    source = (host.TOP / f"kunit/{suite}-test.c").read_text()
    assert "not ok" not in results, results
    assert re.findall(r"^    ok \d+ (.+)", results, re.M) == re.findall(r"KUNIT_CASE\w*\((\w+)",
                                                                        source)
