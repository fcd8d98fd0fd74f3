"""Files that appear whole or not at all."""

import errno
import hashlib
import logging
import os
import shutil
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import BinaryIO

DRAFT_SUFFIX = ".draft"
_STANDARD_OUTPUT = 1


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a path to write to. It takes the place of `path` if the block ends well, and is removed if not."""
    if path.exists() and not path.is_file():  # renaming over a device or a pipe would destroy it
        raise OSError(f"cannot write {path}: it is not an ordinary file")
    draft = path.with_name(f".{uuid.uuid4().hex[:12]}{DRAFT_SUFFIX}")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        if str(error.filename) == str(draft):  # a name that would mean nothing to the user
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def named_output(path: Path) -> Iterator[Path]:
    """Act as `whole_file` for a path that the user named. A link stays a link, and a pipe or device is written to."""
    if not is_stream(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with whole_file(Path(os.path.realpath(path)) if path.is_symlink() else path) as draft:
            yield draft
        return
    with tempfile.TemporaryDirectory() as folder, _opened_stream(path) as stream:
        yield (draft := Path(folder, "draft"))
        with draft.open("rb") as content:
            shutil.copyfileobj(content, stream)


def write_output(path: Path, content: str | bytes) -> None:
    with named_output(path) as draft:
        draft.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)


def is_stream(path: Path) -> bool:
    return is_standard_output(path) or (path.exists() and not path.is_file() and not path.is_dir())


def is_standard_output(path: Path) -> bool:
    """Say whether it is a name such as /dev/stdout. If that leads to a file, the shell may have opened it to append."""
    try:
        return path.is_symlink() and os.path.samestat(path.stat(), os.fstat(_STANDARD_OUTPUT))
    except OSError:
        return False


def _opened_stream(path: Path) -> BinaryIO:
    if is_standard_output(path):
        sys.stdout.flush()
        return os.fdopen(os.dup(_STANDARD_OUTPUT), "wb")
    if not path.is_fifo():
        return path.open("wb")
    try:
        descriptor = os.open(path, os.O_WRONLY | os.O_NONBLOCK)  # or it would wait for a reader for ever
    except OSError as error:
        if error.errno == errno.ENXIO:
            raise OSError(f"cannot write {path}: it is not an ordinary file, and nothing is reading it") from None
        raise
    os.set_blocking(descriptor, True)
    return os.fdopen(descriptor, "wb")


def write_whole(path: Path, content: str | bytes) -> None:
    with whole_file(path) as draft:
        draft.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)


_STAMP = "# Written by lambertbench. Once edited, it is never overwritten. Checksum "


def stamped(body: str, stamp: str = _STAMP) -> str:
    """Put a first line before the text, by which an edit can be told."""
    return f"{stamp}{hashlib.sha256(body.encode()).hexdigest()[:12]}\n{body}"


def is_edited(path: Path) -> bool:
    """Say whether a person wrote or changed this YAML file."""
    text = path.read_text("utf-8", "replace")
    return stamped(text.partition("\n")[2]) != text


def write_keeping_edits(path: Path, body: str) -> None:
    """Write a YAML file. One that a person wrote or edited is first moved aside, with a notice."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.is_file() and is_edited(path):
        names = (path.with_stem(f"{path.stem}-edited{number or ''}") for number in count())
        kept = path.rename(next(name for name in names if not name.exists()))
        logging.getLogger("lambertbench").warning(f"Your {path} is kept as {kept.name}.")
    write_whole(path, stamped(body))
