"""Kept code is reused wherever its source lies, and compiled again if it is damaged or cannot be written."""

import os
from pathlib import Path

import pytest

from solver.fast.compiling import kernel
from solver.fast.kernel_cache import is_kept, kernel_folder


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    kernel_folder.cache_clear()
    yield kernel_folder()
    kernel_folder.cache_clear()


def is_reused(source):
    """Whether a new process would load a kernel from this file, rather than compile it."""
    source.write_text("def anneal_window(x):\n    return x + 1\n")
    os.utime(source, (len(source.name),) * 2)
    names = {"__name__": __name__}
    exec(compile(source.read_text(), str(source), "exec"), names)
    compiled = kernel(names["anneal_window"])
    assert compiled(1) == 2
    return bool(compiled.stats.cache_hits)


def test_a_new_install_reuses_the_code(folder, tmp_path):
    assert not is_kept() and not is_reused(tmp_path / "first.py")
    assert is_kept() and is_reused(tmp_path / "reinstalled.py")


@pytest.mark.parametrize(
    "damage",
    [lambda code: b"", lambda code: code[: len(code) // 2], lambda code: code[:999] + b"junk" + code[1003:]],
    ids=["empty", "cut short", "overwritten"],
)
@pytest.mark.parametrize("asked_first", [True, False])
def test_damaged_code_is_compiled_again_and_kept(folder, tmp_path, damage, asked_first):
    is_reused(tmp_path / "source.py")
    for path in folder.iterdir():
        path.write_bytes(damage(path.read_bytes()))
    assert not (asked_first and is_kept())
    assert not is_reused(tmp_path / "source.py")
    assert is_kept() and is_reused(tmp_path / "source.py")


def test_a_full_disk_does_not_end_the_solve(folder, tmp_path, monkeypatch):
    def refuse(path, _):
        path.touch()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", refuse)
    assert not is_reused(tmp_path / "source.py")
    assert not list(folder.iterdir())
