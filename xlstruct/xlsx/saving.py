"""Replacing a file so that it is always whole: written beside it, flushed, then renamed."""

import errno
import os
import shutil
import stat
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from xlstruct.model import ModelError
from xlstruct.xlsx.package import FilePath
from xlstruct.xlsx.workbook import Workbook


def check_writable(path: FilePath) -> None:
    """So that a long analysis is not done for nothing. Saving checks again."""
    with suppress(OSError):
        _check_free(Path(path), Path(os.path.realpath(path)))


def save_workbook(book: Workbook, source: FilePath, output: FilePath | None) -> None:
    """Excel will not open a workbook whose name has the wrong ending, so that is refused."""
    macros = "macroEnabled" in book.package.content_type(book.part)
    ending = ".xlsm" if macros else ".xlsx"
    if output and Path(output).suffix.lower() not in (ending, Path(source).suffix.lower()):
        raise ModelError(
            f"Excel would not open this workbook under the name {Path(output).name}. "
            f"Give the output a name that ends in {ending}."
        )
    _save(output or source, book.package.save)


def save_bytes(path: FilePath, data: bytes) -> None:
    _save(path, lambda stream: stream.write(data))


def _save(path: FilePath, write: Callable[[BinaryIO], object]) -> None:
    """Write through any symbolic link, keeping the file's permissions.

    Raises ModelError, with the file as it was, if it is open in a spreadsheet or cannot be written.
    """
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".xlstruct-{os.urandom(6).hex()}.tmp")
    try:
        _check_free(Path(path), target)
        with open(draft, "xb") as stream:
            if target.exists():
                _copy_access(target, draft)
            write(stream)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    except OSError as error:
        raise ModelError(
            f"{path} could not be written ({error.strerror or error}), and nothing was changed. "
            + _remedy(error)
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _check_free(path: Path, target: Path) -> None:
    if not target.exists():
        return
    if not target.is_file():
        raise ModelError(f"{path} is a folder or a device. Name a file to write.")
    for file in (path, target):
        for program, name in (("Excel", f"~${file.name}"), ("LibreOffice", f".~lock.{file.name}#")):
            if os.path.exists(file.with_name(name)):
                raise ModelError(
                    f"{path} is open in {program}, which has it locked, so nothing was changed. "
                    f"Close it, or write to another file. If it is not open, delete {name}."
                )
    # Renaming over a file needs no right to write to it, so that is checked here.
    if not os.access(target, os.W_OK) or not target.stat().st_mode & 0o222:
        raise ModelError(
            f"{path} is read-only, so nothing was changed. Allow writing, or write to another file."
        )


def _copy_access(original: Path, draft: Path) -> None:
    """As far as the file system and the user's rights allow: a network share may refuse either."""
    status = original.stat()
    if hasattr(os, "chown"):
        for owner in (-1, status.st_uid):
            with suppress(OSError):
                shutil.chown(draft, owner, status.st_gid)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(status.st_mode))


def _remedy(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "The disk is full: free some space, or write to another disk."
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "Its folder does not exist: make it, or name another."
    return "Close it if it is open in Excel, or write to another file."
