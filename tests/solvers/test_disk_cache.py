"""A cache that is damaged, or cannot be written, is no obstacle. Each compilation here reads the disk afresh."""

import logging

import numba
import pytest

from lambertbench._compiler import disk_cache
from lambertbench._compiler.disk_cache import c_callable, is_cached, python_callable
from support import write
from support.here import module_of


@pytest.fixture
def function(tmp_path, monkeypatch):
    """It is cached beside its own file."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    return module_of(write(tmp_path, "cached_kernel.py", "def outer():\n    return 1\n"), monkeypatch).outer


@pytest.fixture(params=["python", "c"])
def probe(request, function, caplog):
    """It returns the function's value, whether that came from the cache, and whether the user was told of compiling."""

    def compile_and_call(digest=""):
        disk_cache._notify.cache_clear()
        caplog.clear()
        if request.param == "python":
            compiled = python_callable(function, "i8()", digest)
            value, hits = compiled(), sum(compiled.stats.cache_hits.values())
        else:
            compiled = c_callable(function, "i8()", digest)
            value, hits = compiled.ctypes(), compiled.cache_hits
        return value, "cached" if hits else "compiled", "said" if "compiling kernels" in caplog.text else "silent"

    return compile_and_call


COMPILED, CACHED = (1, "compiled", "said"), (1, "cached", "silent")


def test_the_cache_serves_only_the_same_digest(probe):
    assert [probe(digest) for digest in ("old", "old", "new", "old")] == [COMPILED, CACHED, COMPILED, CACHED]


def flip_a_bit_of_the_machine_code(data):
    place = data.index(b"\x7fELF" if b"\x7fELF" in data else b"outer") + 70
    return data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :]


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("*.nbi", lambda data: data[:40]),
        ("*.nbc", lambda data: data[:100]),
        ("*.nbc", lambda data: b"cno\nmodule\n."),
        ("*.nbc", flip_a_bit_of_the_machine_code),
        ("*.sha256", lambda data: data[:10]),
    ],
    ids=["cut index", "cut code", "foreign pickle", "one bit", "cut checksum"],
)
def test_a_damaged_cache_is_repaired(probe, tmp_path, pattern, damage):
    probe()
    (file,) = tmp_path.rglob(pattern)
    file.write_bytes(damage(file.read_bytes()))
    assert [probe(), probe()] == [COMPILED, CACHED]


def test_nowhere_to_write_is_no_obstacle(probe, tmp_path, monkeypatch):
    blocked = tmp_path / "__pycache__"
    blocked.touch()  # a file stops even the superuser from making the folder
    for variable in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(variable, str(blocked))
    assert [probe(), probe()] == [COMPILED, COMPILED]
    assert not list(tmp_path.rglob("*.nbi"))


def test_a_full_disk_is_no_obstacle(probe, monkeypatch):
    def refuse(*_paths):
        raise OSError("no space left on device")

    monkeypatch.setattr("os.replace", refuse)
    assert [probe(), probe()] == [COMPILED, COMPILED]


def test_the_notice_goes_through_logging(probe, caplog, capfd):
    with caplog.at_level(logging.ERROR, "lambertbench"):
        assert probe() == (1, "compiled", "silent")
    assert capfd.readouterr() == ("", "")


def test_asking_whether_a_kernel_is_cached_does_not_compile_it(function):
    def load():
        python_callable(function, "i8()", "")

    assert [is_cached(load), is_cached(load)] == [False, False]
    load()
    assert is_cached(load)
