"""Reading and writing whole files, with errors that name them."""

from __future__ import annotations

import codecs
import hashlib
import importlib
import io
import os
import re
import secrets
from pathlib import Path
from typing import BinaryIO

from routingmo.errors import InputError

MOST_BYTES = 1 << 30
PACKINGS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9]": "bz2", rb"\xfd7zXZ": "lzma"}


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            return _within_limit(file, os.fspath(path))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", os.fspath(path)) from None


def digest(path: str | os.PathLike[str]) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest()


def unpacked(data: bytes, path: str) -> bytes:
    """What a gzip, bzip2 or xz file holds, or else the data itself."""
    module = next((module for start, module in PACKINGS.items() if re.match(start, data)), None)
    if module is None:
        return data
    try:
        with importlib.import_module(module).open(io.BytesIO(data)) as file:
            return _within_limit(file, path)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each of the three libraries has errors of its own
        raise InputError(f"the compressed data is damaged or cut short: {error}", path) from None


def _within_limit(file: BinaryIO, path: str) -> bytes:
    data = bytearray()
    while chunk := file.read(1 << 20):
        data += chunk
        if len(data) > MOST_BYTES:
            raise InputError(f"the file holds more than the limit of {MOST_BYTES >> 20} MiB", path)
    return bytes(data)


def decode(data: bytes) -> str:
    """Text with plain line ends, from UTF-8, UTF-16 or else the Western code page of Windows."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", errors="replace")
    elif data[1:8:2] == b"\0" * 4 or data[0:8:2] == b"\0" * 4:
        text = data.decode("utf-16-le" if data[0] else "utf-16-be", errors="replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", errors="replace")
    return re.sub(r"\r+\n?", "\n", text).rstrip("\x1a")


def require_writable(path: str | os.PathLike[str]) -> None:
    """Fail now, rather than after a long search."""
    target = Path(path).resolve()
    if target.is_dir():
        cause = "it is a folder"
    elif not target.parent.is_dir():
        cause = "its folder does not exist"
    elif not os.access(target if target.exists() else target.parent, os.W_OK):
        cause = "permission denied"
    else:
        return
    raise InputError(f"cannot be written: {cause}", os.fspath(path))


def require_other_file(output: str, source: str) -> None:
    if os.path.exists(output) and os.path.samefile(output, source):
        raise InputError("the result would overwrite the input", output)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    write_bytes(path, text.encode("utf-8", "replace"))


def write_bytes(path: str | os.PathLike[str], data: bytes) -> None:
    """Replace the file in one step, so that a crash leaves the old one whole."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device must stay what it is
            Path(path).write_bytes(data)
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", os.fspath(path)) from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".routingmo-{secrets.token_hex(6)}")
    try:
        draft.write_bytes(data)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
