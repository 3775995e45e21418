"""Running a check again whenever its files change."""

import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from symaoi.cli.common import note
from symaoi.errors import InputError


def _snapshot(paths: Sequence[Path]) -> dict[Path, tuple[int, int]]:
    found: dict[Path, tuple[int, int]] = {}
    for path in paths:
        near = path.rglob("*") if path.is_dir() else path.parent.glob("**/*.tex" if path.suffix == ".tex" else "*.py")
        for file in (path, *(each for each in near if each.suffix in (".py", ".tex"))):
            with suppress(OSError):  # An editor may be replacing it just now.
                found |= {file: (file.stat().st_mtime_ns, file.stat().st_size)} if file.is_file() else {}
    return found


def watch(names: Sequence[str | None], check: Callable[[], int]) -> int:
    """Until Ctrl-C."""
    from symaoi.derivation.loading import forget

    paths = [Path(name) for name in names if name]
    while True:
        before = _snapshot(paths)
        try:
            check()
        except InputError as error:
            note(str(error))
        sys.stdout.flush()
        note("watching for changes; Ctrl-C stops")
        while _snapshot(paths) == before:
            time.sleep(0.2)
        time.sleep(0.1)
        forget()
