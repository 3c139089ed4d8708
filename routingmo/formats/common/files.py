"""Reading and writing whole files, with errors that name them."""

from __future__ import annotations

import codecs
import hashlib
import importlib
import io
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from routingmo.errors import InputError
from routingmo.formats.common.archives import zipped
from routingmo.model.limits import MOST_BYTES
from routingmo.model.notices import notify

PACKINGS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9]": "bz2", rb"\xfd7zXZ": "lzma"}
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """A shapefile or a file geodatabase is several files, which come as one zip archive, and so have one hash."""
    try:
        if parts := parts_of(Path(path)):
            _require_size(sum(part.stat().st_size for part in parts.values()), os.fspath(path))
            return zipped({name: part.read_bytes() for name, part in parts.items()})
        with open(path, "rb") as file:
            _require_size(os.fstat(file.fileno()).st_size, os.fspath(path))
            return _within_limit(file, os.fspath(path))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", os.fspath(path)) from None


def parts_of(path: Path) -> dict[str, Path]:
    """The files of a shapefile or a file geodatabase, under names that stay if it is renamed."""
    if path.suffix.lower() == ".shp" and path.is_file():
        beside = [each for each in path.parent.iterdir() if each.stem.lower() == path.stem.lower() and each.is_file()]
        beside.sort(key=lambda each: each.stem == path.stem)
        return {f"layer{each.suffix.lower()}": each for each in beside if each.suffix.lower() in SHAPEFILE_PARTS}
    return {each.name: each for each in path.glob("a*.gdbtabl[ex]") if each.is_file()} if path.is_dir() else {}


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
        _require_size(len(data), path)
    return bytes(data)


def _require_size(size: int, path: str) -> None:
    if size > MOST_BYTES:
        raise InputError(f"the file holds more than the limit of {MOST_BYTES >> 20} MiB", path)


def decode(data: bytes, path: str) -> str:
    """Text with plain line ends, from Unicode, an XML file's own encoding, or else the Western code page of Windows."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = data.decode("utf-32", errors="replace")
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", errors="replace")
    elif data[1:8:2] == b"\0" * 4 or data[0:8:2] == b"\0" * 4:
        text = data.decode("utf-16-le" if data[0] else "utf-16-be", errors="replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = _legacy(data.removeprefix(codecs.BOM_UTF8), path)
    text = re.sub(r"\r\r?\n|\r", "\n", text) if "\r" in text else text
    return text.replace("\ufeff", "").rstrip("\x1a")


def _legacy(data: bytes, path: str) -> str:
    """Decode text in a legacy encoding. A wrong guess only garbles names, and those that differ still do."""
    if declared := re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", data):
        with suppress(LookupError, ValueError):
            return data.decode(declared[1].decode())
    notify(f"{path} is not UTF-8, so it was read as Windows-1252; if names look wrong, save it as UTF-8")
    mixed = data.decode("utf-8", "surrogateescape")
    has_only_strays = len(re.findall("[\udc80-\udcff]", mixed)) < len(data) - len(mixed)
    return (mixed if has_only_strays else data.decode("ascii", "surrogateescape")).translate(_WESTERN)


def require_writable(path: str | os.PathLike[str]) -> None:
    """Fail now, rather than after a long search."""
    with _writing(path):
        target = Path(os.path.realpath(path))
        if target.is_dir():
            raise OSError(0, "it is a folder")
        if not target.parent.is_dir():
            raise OSError(0, "its folder does not exist")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(0, "permission denied")
        if not is_stream(path):  # permissions do not tell of a disk that is full or read-only
            _put(draft := _draft_of(target), b"\n")
            draft.unlink()


def is_stream(path: str | os.PathLike[str]) -> bool:
    """A pipe or a device, which must stay what it is."""
    return os.path.exists(path) and not os.path.isfile(path)


def require_other_file(output: str, source: str) -> None:
    if os.path.exists(output) and os.path.exists(source) and os.path.samefile(output, source):
        raise InputError("the result would overwrite the input", output)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    write_bytes(path, text.encode("utf-8", "replace"))


def write_bytes(path: str | os.PathLike[str], data: bytes) -> None:
    """Replace the file in one step, so that a crash leaves the old one whole."""
    with _writing(path):
        if is_stream(path):
            Path(path).write_bytes(data)
            return
        _put(draft := _draft_of(target := Path(os.path.realpath(path))), data)
        try:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def _writing(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", os.fspath(path)) from None


def _draft_of(target: Path) -> Path:
    return target.with_name(f".routingmo-{secrets.token_hex(6)}")


def _put(draft: Path, data: bytes) -> None:
    """Write a file all the way to the disk, or else not at all."""
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        draft.unlink(missing_ok=True)
        raise
