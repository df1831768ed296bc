"""Compile a simulator's inner loop with numba where it is installed, and run it as is elsewhere."""

from collections.abc import Callable
from functools import cached_property, update_wrapper
from types import FunctionType
from typing import Any, TypeVar, cast

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


class _Lazy:
    """A kernel that imports numba at its first call, as that import is slow."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        update_wrapper(self, function)

    @cached_property
    def resolved(self) -> Callable[..., Any]:
        function = self.function
        scope = dict(function.__globals__)
        for name in function.__code__.co_names:
            if isinstance(scope.get(name), _Lazy):
                scope[name] = scope[name].resolved
        linked = FunctionType(function.__code__, scope, argdefs=function.__defaults__)
        try:
            import numba
        except ImportError:
            return linked
        return numba.njit(cache=True, nogil=True)(linked)

    def __call__(self, *args: Any) -> Any:
        return self.resolved(*args)


def compiled(function: Kernel) -> Kernel:
    """Mark an inner loop for compilation. It takes positional arguments and may call other kernels.

    Draw random numbers with numpy and pass them in, so that results are the same without numba.
    Keep a kernel in one file with those it calls: numba's cache watches only that file.
    """
    return cast(Kernel, _Lazy(function))
