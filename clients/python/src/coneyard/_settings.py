"""The keyword arguments that go with a submission."""

from collections.abc import Mapping
from typing import Any, TypedDict

from ._encode import plain
from ._errors import InputError


class Options(TypedDict, total=False):
    tolerance: float | None
    max_iterations: int | None
    time_limit_seconds: float | None
    polish: bool | None
    relax: bool | None
    integer_gap: float | None
    warm_start: bool | None


class Settings(Options, total=False):
    name: str | None
    priority: int | None
    labels: Mapping[str, str] | None
    notify: str | Mapping[str, Any] | None
    idempotency_key: str | None


def check_names(given: Mapping[str, object], known: frozenset[str] = Settings.__optional_keys__) -> None:
    for name in given:
        if name not in known:
            raise TypeError(f"unknown option {name!r}; there are {', '.join(sorted(known))}")


def camel_case(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(word.title() for word in rest)


def as_body(settings: Mapping[str, object]) -> dict[str, Any]:
    given = {name: value for name, value in settings.items() if value is not None}
    if isinstance(given.get("notify"), str):
        given["notify"] = {"url": given["notify"]}
    options = {camel_case(name): given[name] for name in given if name in Options.__optional_keys__}
    return {
        **{name: given[name] for name in ("name", "priority", "labels", "notify") if name in given},
        "options": options,
    }


def as_query(settings: Mapping[str, object]) -> dict[str, Any]:
    """For a file, which has no place for settings."""
    body = plain(as_body(settings))
    options, labels = body.pop("options"), body.pop("labels", {})
    if any("=" in key for key in labels):
        raise InputError("labels: a label's key cannot hold =", field="labels")
    notify = body.pop("notify", {})
    if unknown := notify.keys() - {"url", "on"}:
        raise InputError(f"notify.{min(unknown)}: unknown key", field="notify")
    webhook = {"notify": notify.get("url"), "notifyOn": notify.get("on")}
    return {**body, **options, **webhook, "label": [f"{key}={value}" for key, value in labels.items()]}
