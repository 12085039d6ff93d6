"""Declaring a param of ours: its default, its accessors and its keyword."""

from __future__ import annotations

import inspect
from typing import Any, Callable, Mapping, TypeVar

from pyspark.ml.param import Param, Params

T = TypeVar("T")
P = TypeVar("P", bound=Params)
F = TypeVar("F", bound=Callable[..., Any])


class Declared(Param[T]):
    """A param with the JVM's default, which a Spark Connect client cannot ask for."""

    def __init__(
        self, name: str, doc: str, converter: Callable[[Any], T], default: T | None = None
    ) -> None:
        super().__init__(Params._dummy(), name, doc, converter)
        self.default = default


def getter(param: Param[T]) -> Callable[[Params], T]:
    def get(self: Params) -> T:
        value: T = self.getOrDefault(param.name)
        return value

    get.__doc__ = f"Gets {param.name}: {param.doc}."
    return get


def setter(param: Param[T]) -> Callable[[P, T], P]:
    def set_(self: P, value: T) -> P:
        return self._set(**{param.name: value})

    set_.__doc__ = f"Sets {param.name}: {param.doc}."
    return set_


def keywords(options: Any) -> Callable[[F], F]:
    """Shows a TypedDict's keys as a method's keywords, to ``help`` and to completion."""
    names: Mapping[str, Any] = options.__annotations__
    kind = inspect.Parameter

    def describe(method: Any) -> Any:
        method.__signature__ = inspect.Signature(
            [
                kind("self", kind.POSITIONAL_OR_KEYWORD),
                *(kind(name, kind.KEYWORD_ONLY, default=...) for name in names),
            ]
        )
        return method

    return describe
