"""Writing files without harming what is there, under names that every system accepts."""

import os
import re
import secrets
import shutil
import unicodedata
from pathlib import Path

from wfdash.model import InputError

_LONGEST = 60  # characters: at four bytes each, a name and its suffix stay under the usual 255 bytes
_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def write_atomic(path: str | os.PathLike[str], data: bytes) -> None:
    """Replace the file at `path` with `data`. If that fails at any point, the older file stays whole."""
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a terminal, which cannot be replaced
            Path(path).write_bytes(data)
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror or error
        raise InputError(f"cannot write {path}: {cause}. Choose another place.") from None


def check_destination(path: Path) -> None:
    """Refuse now what `write_atomic` would refuse only after a long wait."""
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder. Name a file.")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: its folder does not exist. Choose another place.")
    if not os.access(path if path.exists() and not path.is_file() else path.resolve().parent, os.W_OK):
        raise InputError(f"cannot write {path}: its folder is read-only. Choose another place.")


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".wfdash-{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def safe_name(text: str) -> str:
    """`text` as the stem of a file name: letters and digits of any script, joined by hyphens."""
    name = "-".join(re.findall(r"\w+", unicodedata.normalize("NFKC", text)))[:_LONGEST].strip("-") or "analysis"
    return f"{name}-analysis" if _DEVICES.fullmatch(name) else name
