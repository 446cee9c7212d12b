"""The process in which one student's code runs. It answers requests, always in JSON, and decides no marks."""

from __future__ import annotations

import ast
import builtins
import contextlib
import json
import numbers
import os
import signal
import sys
import types
import warnings
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import GalerkinError
from ..exercises import Feedback
from ..exercises.function import FunctionFailed, call_quietly
from ..exercises.plain import to_plain

_MAX_WRITTEN_BYTES = 200 * 2**20


def serve(connection: Any, folder: str, megabytes: int, cpu_seconds: int) -> None:
    _confine(folder, megabytes, cpu_seconds)
    kernel, own_id = _Kernel(), os.getpid()
    encode = json.JSONEncoder().encode
    while True:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            action, arguments = connection.recv()
        except (EOFError, OSError):
            os._exit(0)
        try:
            try:
                signal.signal(signal.SIGINT, signal.default_int_handler)
                reply = getattr(kernel, action)(*arguments)
            finally:
                signal.signal(signal.SIGINT, signal.SIG_IGN)
        except BaseException as error:
            reply = {"error": type(error).__name__}
            with contextlib.suppress(Exception):
                reply["detail"] = str(error)[:300]
        if os.getpid() != own_id:  # the student's code forked
            os._exit(0)
        connection.send_bytes(encode(reply).encode())


def _confine(folder: str, megabytes: int, cpu_seconds: int) -> None:
    os.chdir(folder)
    sys.path.insert(0, folder)
    sys.argv, sys.dont_write_bytecode = [""], True
    os.environ |= {"MPLBACKEND": "agg", "IPYTHONDIR": os.path.join(folder, ".ipython")}
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    sys.stdin = open(os.devnull)  # noqa: SIM115
    sys.stdout = sys.stderr = open(os.devnull, "w", encoding="utf-8", errors="replace")  # noqa: SIM115
    warnings.resetwarnings()
    if "matplotlib" in sys.modules:
        sys.modules["matplotlib"].use("agg")
    if sys.platform != "win32":
        import resource

        os.setsid()  # so that whatever it starts can be ended with it
        limits = {
            resource.RLIMIT_FSIZE: _MAX_WRITTEN_BYTES,
            resource.RLIMIT_CORE: 0,
            resource.RLIMIT_CPU: cpu_seconds,
        }
        if sys.platform == "linux":
            in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            limits[resource.RLIMIT_AS] = in_use + megabytes * 2**20
        for kind, limit in limits.items():
            with contextlib.suppress(ValueError, OSError):  # a lower limit is in force already
                resource.setrlimit(kind, (limit, limit))


class _Kernel:
    """Runs cells as Jupyter would, without showing anything. Its public methods are the requests."""

    def __init__(self) -> None:
        self._module = sys.modules["__main__"] = types.ModuleType("__main__")
        self._names = vars(self._module)
        self._names["get_ipython"] = lambda: self._shell
        vars(builtins)["display"] = lambda *shown, **options: None

    @cached_property
    def _shell(self) -> Any:
        """Made only for a notebook with magics, since it is slow to start."""
        from IPython.core.interactiveshell import InteractiveShell
        from traitlets.config import Config

        def ignore(*arguments: Any, **options: Any) -> None:
            pass

        config = Config({"HistoryManager": {"enabled": False}})
        shell: Any = InteractiveShell.instance(config=config, user_module=self._module, user_ns=self._names)
        vars(shell).update(system=ignore, ask_exit=ignore, enable_gui=ignore)
        # Nobody's `%pip install` should change the instructor's Python.
        for magic in ("pip", "uv", "conda", "mamba", "micromamba", "matplotlib"):
            shell.magics_manager.register_function(ignore, "line", magic)
        return shell

    def _run(self, source: str) -> Any:
        try:
            tree = ast.parse(source)
        except SyntaxError:
            tree = ast.parse(self._shell.transform_cell(source))
        last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
        exec(compile(tree, "<cell>", "exec", dont_inherit=True), self._names)
        if isinstance(last, ast.Expr):
            return eval(compile(ast.Expression(last.value), "<cell>", "eval", dont_inherit=True), self._names)
        return None

    def run(self, source: str) -> dict[str, Any]:
        """Run a cell, and report its last value if that is a verdict or a number."""
        value = self._run(source)
        if isinstance(value, bool | np.bool_ | Feedback):
            return {"value": bool(value)}
        return {"value": float(value)} if isinstance(value, numbers.Real) and abs(value) != np.inf else {}

    def fetch(self, expression: str) -> dict[str, Any]:
        """An answer, as plain data."""
        value = self._run(expression)
        try:
            return {"value": to_plain(value)}
        except GalerkinError as error:
            return {"invalid": str(error), "callable": callable(value)}

    def call(self, expression: str, arguments: tuple[Any, ...]) -> dict[str, Any]:
        """The result of the student's function, as plain data."""
        try:
            return {"value": call_quietly(self._run(expression), arguments)}
        except FunctionFailed as error:
            return {"raised": str(error)}
        except GalerkinError as error:
            return {"invalid": str(error)}
