"""Reading text as people save it, and writing files so that an interruption damages none."""

import codecs
import os
import re
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator, TextIO

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Byte-order marks (also in the middle of joined files), zero-width space, DOS's end of file.
INVISIBLE = re.compile("[\ufeff\u200b\x1a]")
UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Error(Exception):
    """A problem that the user can mend. It is shown with no traceback."""


def decode(data: bytes) -> str:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    # UTF-16 with no mark: about half the bytes of mostly ASCII text are zero.
    if data.count(0) > len(data) // 4:
        big_endian = data[0::2].count(0) > data[1::2].count(0)
        return data.decode("utf-16-be" if big_endian else "utf-16-le", "replace")
    # Case names are ASCII, so a legacy code page can only show in comments.
    return data.decode("utf-8", "replace")


def content_lines(path: Path) -> Iterator[tuple[str, str]]:
    """Yields the place and the text of each line that is neither blank nor a comment."""
    text = INVISIBLE.sub("", decode(path.read_bytes()))
    for number, line in enumerate(re.split("\r\n|\r|\n", text), start=1):
        content = line.partition("#")[0].strip()
        if content.strip(",;\"' \t"):
            yield f"{path}:{number}", content


def printable(text: str) -> str:
    """Replaces what a terminal would obey or XML forbids."""
    return UNPRINTABLE.sub("\ufffd", text)


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """Opens a file that takes the place of `path` once it is whole."""
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with partial.open("w", encoding="utf-8") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
