"""Read a file in a process of its own, so that no file can bring the server down."""

import json
import os
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from solver.errors import InputError
from solver.intake.files import child, limits
from solver.messages import say

_SECONDS = 120
_CHECKS = {"bytes": limits.check_size, "cells": limits.check_cells, "layers": limits.check_files}
# Pools of threads and of memory would count towards the child's limit.
_FRUGAL = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}


def read_in_sandbox(
    kind: Literal["workbook", "parquet", "geodatabase"], name: str, content: bytes | Mapping[str, bytes]
) -> list[dict[str, Any]]:
    """What child.py's function of that name yields. A geodatabase is a folder, with names of ours."""
    most = child.Limits(limits.MAX_BYTES, limits.MAX_CELLS, limits.MAX_UNITS, limits.MAX_FILES)
    with TemporaryDirectory() as folder:
        if isinstance(content, bytes):
            (path := Path(folder, "data")).write_bytes(content)
        else:
            (path := Path(folder, "data.gdb")).mkdir()
            for part, data in content.items():
                (path / part).write_bytes(data)
        try:
            done = subprocess.run(
                [sys.executable, "-P", child.__file__, kind, path, *map(str, most)],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                check=True,
                env=os.environ | _FRUGAL,
                timeout=_SECONDS,
            )
            answer = json.loads(done.stdout)
        except (subprocess.SubprocessError, ValueError, RecursionError):
            raise InputError(
                say(
                    "{file} is damaged, has a password or is too large to unpack. Save just the table or "
                    "layer that you need as a new file.",
                    file=name,
                )
            ) from None
    if "over" in answer:
        limit, amount = answer["over"]
        _CHECKS[limit](name, amount)
    return answer["parts"]
