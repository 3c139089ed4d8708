"""Zip archives, within the limits on size."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from routingmo.errors import InputError
from routingmo.model.limits import MOST_BYTES, MOST_MEMBERS, require_at_most


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class Archive:
    """The files in a zip archive. None is written under its own name, and none gives more than its stated size."""

    def __init__(self, data: bytes) -> None:
        with _unpacking():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        members = self._zip.infolist()
        require_at_most(len(members), MOST_MEMBERS, "files in the archive")
        if sum(member.file_size for member in members) > MOST_BYTES:
            raise InputError(f"the archive holds more than the limit of {MOST_BYTES >> 20} MiB")
        named = {member.filename.replace("\\", "/"): member for member in members}
        # macOS adds a file of its own for each of the user's.
        self._members = {name: each for name, each in named.items() if "/._" not in f"/{name}" and name[-1:] != "/"}
        self.names = sorted(self._members)

    def read(self, name: str) -> bytes:
        member = self._members[name]
        if member.flag_bits & 1:
            raise InputError("the archive has a password; unpack it first")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # only these unpack in steps
            raise InputError("the archive is packed by an unusual method; unpack it first")
        with _unpacking(), self._zip.open(member) as file:
            return b"".join(iter(lambda: file.read(1 << 20), b""))


def zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name in sorted(files):
            member = zipfile.ZipInfo(name)
            member.create_system = 3
            archive.writestr(member, files[name])
    return data.getvalue()


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # zipfile passes on the errors of struct, zlib and others
        raise InputError(f"the archive is damaged or cut short: {error}") from None
