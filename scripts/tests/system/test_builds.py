# SPDX-License-Identifier: GPL-2.0
"""The ways to build the tool, and how it finds the programs that need libraries."""

import gzip
import io
import re
import shutil
import subprocess

import pytest
from PIL import Image

from vpi import host, mock, userland

PBM = b"P1 32 8 1" + b" 0" * 255 + b"\n"
FRAME = b"\x80" + bytes(31)
FONT = "/usr/share/fonts/X11/misc/5x7.pcf.gz"


def picture(kind):
    file = io.BytesIO()
    Image.open(io.BytesIO(PBM)).convert("L").save(file, kind)
    return file.getvalue()


def needed(program):
    return re.findall(r"NEEDED.*\[(lib[a-z]+)", host.run("readelf", "-d", program))


def build(name, *variables):
    program = userland.build_tool(name, mock.IN_PLACE, "LDFLAGS=-static", "CFLAGS=-Werror",
                                  *variables)
    assert not any(map(needed, program.parent.glob("leddisp*")))
    return program


def draws(matrix, data):
    assert matrix.run("draw", "-", input=data) == (0, "")
    assert (matrix.folder / "frame").read_bytes() == FRAME


def lacks(matrix, command, data, package):
    (matrix.root / "file").write_bytes(data)
    status, output = matrix.run(command, "file")
    assert status == 1 and f"built without. Install {package}-dev" in output


def json_value(matrix):
    done = subprocess.run([matrix.program.with_name("leddisp-json"), "/0"], input="[7]", text=True,
                          capture_output=True)
    return done.stdout + done.stderr


def test_each_program_loads_only_what_it_calls():
    assert needed(mock.tool()) == ["libc"]
    assert "libfreetype" not in needed(mock.tool().with_name("leddisp-draw"))


def test_the_network_service_binds_its_symbols_at_the_start():
    assert "BIND_NOW" in host.run("readelf", "-d", mock.tool().with_name("leddisp-serve"))


def test_a_program_is_found_in_libexec_also_through_a_link(tmp_path):
    libexec = tmp_path / "prefix/libexec/leddisp"
    libexec.mkdir(parents=True)
    (tmp_path / "prefix/bin").mkdir()
    (tmp_path / "link").symlink_to(shutil.copy(mock.tool(), tmp_path / "prefix/bin"))
    shutil.copy(mock.tool().with_name("leddisp-draw"), libexec)

    matrix = mock.Matrix(tmp_path, tmp_path / "link")
    draws(matrix, PBM)
    assert matrix.run("draw", "none")[1].startswith("link: cannot read none")
    status, output = matrix.run("font", FONT)
    assert status == 1 and "libexec/leddisp/leddisp-font: No such file" in output


def test_static_and_without_one_library(tmp_path):
    matrix = mock.Matrix(tmp_path, build("mock-tool-static", "REQUIRE_LIBS=1",
                                         "WITHOUT=gif network"))
    draws(matrix, PBM)
    draws(matrix, picture("PNG"))
    assert matrix.run("font", FONT)[0] == 0
    assert (matrix.fonts / "5x7.psf").read_bytes() == mock.psf(host.TOP / FONT, 8)
    lacks(matrix, "draw", picture("GIF"), "libgif")
    assert json_value(matrix) == "7"

    with pytest.raises(host.CommandError, match="WITHOUT takes .* not 'jpeg'"):
        host.run("env", "WITHOUT=jpeg", userland.TOOL / "libraries.sh", "gcc")


def test_musl_for_which_no_library_is_there(tmp_path):
    # musl-gcc brings none of the kernel's headers
    headers = host.CACHE / "kernel-headers"
    headers.mkdir(exist_ok=True)
    multiarch = host.run("gcc", "-print-multiarch").strip()
    host.run("ln", "-sft", headers, "/usr/include/linux", "/usr/include/asm-generic",
             f"/usr/include/{multiarch}/asm")

    matrix = mock.Matrix(tmp_path, build("mock-tool-musl", f"CC=musl-gcc -idirafter {headers}"))
    (tmp_path / "port").write_text("# Küche\nmatch = N +([0-9.]+) kg\n")
    status, output = matrix.run("read", "--config=port", "-", input=b"\0N  12.5 kg\r\n" * 4)
    assert status == 0 and set(output.split()) == {"12.5"}
    assert "Install libjson-c-dev" in json_value(matrix)
    assert "--hold needs a value" in matrix.run("say", "-5°C", "--hold")[1]
    for command, data, package in [
            ("draw", PBM, "libnetpbm"), ("draw", picture("PNG"), "libpng"),
            ("draw", picture("GIF"), "libgif"), ("font", b"STARTFONT 2.1\n", "libfreetype"),
            ("font", gzip.compress(b"x"), "zlib1g")]:
        lacks(matrix, command, data, package)
