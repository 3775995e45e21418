"""The `symaoi` command. Each command's module imports what is heavy only when it runs."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from importlib import import_module
from stat import S_IWUSR

from symaoi.cli.interrupting import leave, noticing_ctrl_c
from symaoi.errors import InputError

# Each names a module here with HELP, `configure(parser)` and `run(arguments) -> exit code`.
COMMANDS = ("check", "report", "snippet", "prove", "age", "sweep", "figure", "init")
_CACHING = ("symaoi.", "sympy.core.")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code. Without `argv` it is the program itself, which Ctrl-C ends at once."""
    try:
        with noticing_ctrl_c() if argv is None else nullcontext():
            return _run(argv)
    except KeyboardInterrupt:
        if argv is None:
            leave(130)
        return 130


def _keep_caches() -> None:
    """At exit, leave ours and SymPy's to the system, since Python would free them one object at a time.

    But a file that a derivation left open is written out only if Python clears up as usual.
    """
    if _has_file_to_write():
        return
    kept: list[object] = [{**vars(each)} for name, each in sys.modules.copy().items() if name.startswith(_CACHING)]
    kept.append(kept)  # Only a collection could free it now,
    gc.freeze()  # and the last one does not see it.


def _has_file_to_write() -> bool:
    """Linux can say no at once: it shows each open file as a link, with the permissions that it was opened for."""
    with suppress(OSError), os.scandir("/proc/self/fd") as links:
        if not any(int(each.name) > 2 and each.stat(follow_symlinks=False).st_mode & S_IWUSR for each in links):
            return False
    files = [each for each in gc.get_objects() if type(each) is io.FileIO]
    return any(not each.closed and each.writable() and each.fileno() > 2 for each in files)


def _run(argv: Sequence[str] | None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    sys.set_int_max_str_digits(0)  # Exact fractions can be long, and the kernel bounds their size.
    gc.set_threshold(2_000_000, 20, 50)  # Terms are many and long-lived; collecting often costs a fifth of a run.
    os.environ.setdefault("SYMPY_CACHE_SIZE", "20000")  # It is read when SymPy is imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Else importing NumPy starts threads that only spin.
    atexit.register(_keep_caches)
    parser = argparse.ArgumentParser(
        prog="symaoi",
        description="Re-derive and machine-check the mathematics of Age of Information and queueing papers.",
        epilog="Exit codes: 0 all passes, 1 a step does not, 2 bad usage or input, 130 Ctrl-C.",
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = import_module(f"symaoi.cli.{name}")
        command = commands.add_parser(name, help=module.HELP, description=module.HELP)
        module.configure(command)
        command.set_defaults(run=module.run)
    arguments = parser.parse_args(argv)
    try:
        return int(arguments.run(arguments))
    except InputError as error:
        print(f"symaoi: {error}", file=sys.stderr)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        print(f"symaoi: {InputError(error.strerror or str(error), error.filename)}", file=sys.stderr)
    return 2
