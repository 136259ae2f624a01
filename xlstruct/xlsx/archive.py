"""The zip file under a workbook: opening it, naming what is not one, and writing it back."""

import copy
import io
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from xlstruct.model import ModelError

MOST_UNPACKED_BYTES = 1_000_000_000
MOST_PARTS = 20_000
SAVE_AS = "Open it in a spreadsheet program and save it as .xlsx."
FEWER_RESULTS = "Use shorter names, or fewer members or combinations."

# Makes a part piece by piece, when it is wanted: a look-up table may be hundreds of megabytes.
Stream = Callable[[], Iterator[bytes]]

_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_LOCAL_HEADER = struct.Struct("<4s22xHH")  # signature, then the lengths of the name and the extras
_ENCRYPTED, _SIZES_FOLLOW = 0x1, 0x8
_EFFORT = 2  # of deflation; more takes twice the time for a tenth off the size
_CHUNK_BYTES = 250_000
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    LookupError,
    NotImplementedError,
    OverflowError,
    ValueError,
)


@contextmanager
def refusing_damage(label: str) -> Iterator[None]:
    """Turn what goes wrong in decoding a file into a refusal that names it."""
    try:
        yield
    except ModelError:
        raise
    except _DAMAGE as error:
        raise ModelError(
            f"{label} is damaged or truncated ({str(error)[:120]}). "
            "Let Excel repair it and save it again, or go back to an earlier copy."
        ) from error


def file_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise ModelError(f"{path} is a folder or a device, not a workbook. Name an .xlsx file.")
        if path.stat().st_size > MOST_UNPACKED_BYTES:
            raise too_large(path.name)
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        raise ModelError(f"{path} does not exist. Check its name and folder.") from None
    except OSError as error:
        raise ModelError(
            f"{path} cannot be read ({error.strerror}). Check its permissions, and close any "
            "program that has it locked."
        ) from error


def too_large(label: str, remedy: str = "Move the model into a workbook of its own.") -> ModelError:
    return ModelError(
        f"{label} is too large: the limit is {MOST_UNPACKED_BYTES // 10**6:,} MB unpacked, in "
        f"{MOST_PARTS:,} parts. {remedy}"
    )


def _what_it_is(data: bytes) -> str:
    """For a file that is no zip."""
    if not data:
        return "is empty (0 bytes), so it is not a workbook. Go back to an earlier copy."
    if not data.startswith(_COMPOUND_FILE):
        return f"is not an Excel workbook. {SAVE_AS}"
    if any(word.encode("utf-16-le") in data for word in ("EncryptedPackage", "EncryptionInfo")):
        return "is encrypted with a password. Save a copy without the password."
    return f"is in the old .xls format, or is encrypted. {SAVE_AS}"


class Archive:
    """A zip file held in memory, whose entries are unpacked only when asked for."""

    def __init__(self, data: bytes, label: str) -> None:
        if not data.startswith(b"PK"):
            raise ModelError(f"{label} {_what_it_is(data)}")
        self.label = label
        self._data = data
        with refusing_damage(label):
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        entries = self._zip.infolist()
        if _is_too_large(entries):
            raise too_large(label)
        if any(entry.flag_bits & _ENCRYPTED for entry in entries):
            raise ModelError(f"{label} is encrypted. Save a copy without the password.")
        # The names of a workbook's parts ignore letter case.
        self.entries = {entry.filename.lower(): entry for entry in entries}

    def chunks(self, name: str) -> Iterator[bytes]:
        """zipfile stops at the size stated, so an entry that understates it cannot fill memory."""
        with refusing_damage(self.label):
            entry = self.entries.get(name.lower())
            if entry is None:
                raise ValueError(f"{name} is missing")
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError(f"{name} is packed by an unknown method")
            with self._zip.open(entry) as stream:
                while chunk := stream.read(_CHUNK_BYTES):
                    yield chunk

    def write(self, stream: BinaryIO, changes: Mapping[str, bytes | Stream | None]) -> None:
        """The zip with these entries replaced, added or (for None) left out."""
        pending = {name.lower(): (name, data) for name, data in changes.items()}
        with (
            refusing_damage(self.label),
            zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=_EFFORT) as target,
        ):
            for key, entry in self.entries.items():
                if key in pending:
                    _pack(target, entry.filename, pending.pop(key)[1])
                else:
                    self._copy(entry, target, stream)
            for name, data in pending.values():
                _pack(target, name, data)
        if _is_too_large(target.infolist()):  # or the next run could not read it
            raise too_large(f"With its results, {self.label}", FEWER_RESULTS)

    def _copy(self, entry: zipfile.ZipInfo, target: zipfile.ZipFile, stream: BinaryIO) -> None:
        """Move an entry still packed, which zipfile has no call for: large sheets are cheap."""
        signature, *lengths = _LOCAL_HEADER.unpack_from(self._data, entry.header_offset)
        start = entry.header_offset + _LOCAL_HEADER.size + sum(lengths)
        if signature != b"PK\x03\x04" or start + entry.compress_size > len(self._data):
            raise ValueError(f"{entry.filename} is cut short")
        moved = copy.copy(entry)
        moved.flag_bits &= ~_SIZES_FOLLOW
        moved.extra = b""
        moved.header_offset = stream.tell()
        stream.write(moved.FileHeader())
        stream.write(self._data[start : start + entry.compress_size])
        target.filelist.append(moved)
        target.start_dir = stream.tell()


def _is_too_large(entries: list[zipfile.ZipInfo]) -> bool:
    return len(entries) > MOST_PARTS or sum(e.file_size for e in entries) > MOST_UNPACKED_BYTES


def _pack(target: zipfile.ZipFile, name: str, data: bytes | Stream | None) -> None:
    """An entry opened by name has a fixed date, so the same content gives the same file."""
    if data is None:
        return
    with target.open(name, "w") as part:
        if isinstance(data, bytes):
            part.write(data)
            return
        with ThreadPoolExecutor(1) as thread:  # deflates one piece while the next is made
            writing = thread.submit(part.write, b"")
            for piece in data():
                writing.result()
                writing = thread.submit(part.write, piece)
            writing.result()
