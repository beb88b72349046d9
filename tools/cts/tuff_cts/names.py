"""Case names, such as dEQP-VK.api.smoke.triangle, and the patterns that match them."""

import re
from typing import Iterable

from .files import Error

PACKAGE = "dEQP-VK"
NAME_OR_PATTERN = re.compile(r"[\w*-]+(\.[\w*-]+)*", re.ASCII)


def full_name(text: str, place: str) -> str:
    """Checks a name or pattern, and adds the package where it was left out."""
    if not NAME_OR_PATTERN.fullmatch(text):
        raise Error(f"{place}: {text[:200]!r} is not a case name")
    return text if text.lower().startswith(("deqp-", "*")) else f"{PACKAGE}.{text}"


def group_of(name: str, depth: int = 1) -> str:
    """The group that holds a case, at most `depth` levels below the package."""
    return ".".join(name.split(".", depth + 1)[:-1]) or name


def matcher(patterns: Iterable[str]) -> "re.Pattern[str]":
    """An expression that matches the cases which the patterns name, or whose groups they name."""
    choices = [".*".join(map(re.escape, pattern.split("*"))) for pattern in patterns]
    return re.compile(rf"(?:{'|'.join(choices)})(?:\.|$)" if choices else "(?!)")
