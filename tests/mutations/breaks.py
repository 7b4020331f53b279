"""One deliberate fault in a function. It is made in memory, so no file ever changes."""

import ast
import gc
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType


class StaleBreakError(Exception):
    """The code has changed, so that the break no longer fits it."""


@dataclass(frozen=True)
class Break:
    """Replaces `old`, which must appear once in `module` and inside a function, with `new`.

    `test` is the start of a pytest node id. One of the tests that it names must then fail.
    """

    rule: str
    module: str
    old: str
    new: str
    test: str

    @contextmanager
    def applied(self):
        module = import_module(self.module)
        source = Path(module.__file__).read_text()
        if (count := source.count(self.old)) != 1:
            raise StaleBreakError(f"{self.old!r} appears {count} times in {self.module}.")
        line = source[: source.index(self.old)].count("\n") + 1
        name = _function_at(ast.parse(source), line)
        broken = compile(source.replace(self.old, self.new), module.__file__, "exec")
        function = _live_function(module.__file__, name)
        intact = function.__code__
        function.__code__ = next(code for code in _codes_in(broken) if code.co_qualname == name)
        _clear_caches(module)
        try:
            yield
        finally:
            function.__code__ = intact
            _clear_caches(module)


def breaks_in(module, test, *edits):
    """Several breaks of one module that the same tests must catch. An edit is (rule, old, new)."""
    return [Break(rule, module, old, new, test) for rule, old, new in edits]


def _function_at(scope, line):
    """The qualified name of the function or method that holds the line."""
    for node in scope.body:
        if node.lineno <= line <= node.end_lineno:
            if isinstance(node, ast.FunctionDef):
                return node.name
            if isinstance(node, ast.ClassDef):
                return f"{node.name}.{_function_at(node, line)}"
    raise StaleBreakError(f"Line {line} is in no function. Break a constant where it is used.")


def _codes_in(code):
    for each in code.co_consts:
        if isinstance(each, CodeType):
            yield each
            yield from _codes_in(each)


def _live_function(filename, name):
    """The function itself, whatever wraps it and whoever has imported it."""
    gc.unfreeze()  # The test session freezes what it has imported, which hides it from this search.
    functions = (each for each in gc.get_objects() if type(each) is FunctionType)
    return next(
        each
        for each in functions
        if each.__code__.co_filename == filename and each.__code__.co_qualname == name
    )


def _clear_caches(module):
    for value in vars(module).values():
        if hasattr(value, "cache_clear"):
            value.cache_clear()
