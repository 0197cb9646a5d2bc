"""Windows and macOS cannot run here, so their behaviour is imposed. Celery's workers are always spawned."""

import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from dataclasses import replace
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from click.testing import CliRunner

from dashboard.cli import main
from dashboard.commands import output
from dashboard.service.planner import open_planner
from solver.errors import InputError
from solver.fast.kernel_cache import kernel_folder
from solver.solve import can_keep_compiled, is_compiled
from tests.office import growing
from tests.samples import four_in_a_row, problem_of
from tests.services import GP_DISTRICTS, PATIENCE, Server


def test_redirected_output_holds_any_letter_under_a_windows_code_page(tmp_path):
    with open_planner(tmp_path, workers=0) as planner:
        planner.add_upload(replace(four_in_a_row(), name="Kadıköy"), growing(400), "ada")
    command = [*GP_DISTRICTS, "cache", "--cache-dir", tmp_path]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert (done.returncode, "Kadıköy" in done.stdout.decode()) == (0, True), done.stderr


def test_a_folder_that_refuses_writing_is_tried_once(tmp_path, monkeypatch):
    """As on Windows, where os.access calls the folder writable, and tempfile then tries other names."""
    tries = []

    def refuse(path, *_, **__):
        tries.append(path)
        raise PermissionError(13, "Permission denied")

    windows = type(os)("os")
    vars(windows).update(vars(os), name="nt", open=refuse)
    with monkeypatch.context() as patch, pytest.raises(InputError, match="cannot be written: Permission"):
        patch.setattr(tempfile, "_os", windows)
        patch.setattr(tempfile, "TMP_MAX", 50)
        patch.setattr(os, "open", refuse)
        output.check_writable(tmp_path / "plan.json")
    assert len(tries) == 1


def test_a_worker_says_that_celery_does_not_support_windows(monkeypatch):
    main.get_command(None, "worker")
    monkeypatch.setattr(sys, "platform", "win32")
    result = CliRunner().invoke(main, ["worker"])
    assert (result.exit_code, "does not support Windows" in result.stderr) == (2, True)


@pytest.mark.parametrize("ceiling", [256, 4096])
def test_a_hall_gets_in_with_the_256_open_files_of_macos(tmp_path, ceiling):
    """Browsers keep their connections open. With the low ceiling, the server cannot ask for more files."""
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_NOFILE, (256, {ceiling}))"
    with Server(tmp_path / "log", "--cache-dir", tmp_path, "--view-only", first=limit) as server:
        address = urlsplit(server.url).netloc
        with ExitStack() as stack:
            for _ in range(270):
                connection = HTTPConnection(address, timeout=PATIENCE)
                stack.callback(connection.close)
                connection.request("GET", "/assets/icon.svg")
                response = connection.getresponse()
                assert (response.status, response.read()[:4]) == (200, b"<svg")
    assert "Too many open files" not in server.log


@pytest.fixture
def fresh_kernel_folder():
    kernel_folder.cache_clear()
    yield
    kernel_folder.cache_clear()


def test_code_compiled_for_another_processor_does_not_count(tmp_path, monkeypatch, fresh_kernel_folder):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    here = kernel_folder()
    kernel_folder.cache_clear()
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")
    assert kernel_folder() != here
    assert not is_compiled()


def test_with_nowhere_to_keep_compiled_code_the_cure_is_named(
    tmp_path, monkeypatch, capsys, fresh_kernel_folder
):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(Path(tmp_path, "file", "kernels")))
    assert not can_keep_compiled()
    output.print_remarks(problem_of(four_in_a_row(), (2, 2)), "auto")
    assert "Set NUMBA_CACHE_DIR" in capsys.readouterr().err
    kernel = "from solver.fast.compiling import kernel; print(kernel(lambda x: x + 1)(1))"
    assert subprocess.run([sys.executable, "-c", kernel], capture_output=True).stdout.strip() == b"2"
