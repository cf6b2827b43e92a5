"""A user's file, and the one place where its bytes are unpacked and decoded."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import IO, Any

from wfdash.io.limits import MAX_FILE_BYTES, MAX_LINE, MAX_UPLOADED_VCF_BYTES, MB
from wfdash.model import InputError

_HEAD = 65_536
_PACKERS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip,
    **{b"BZh%d1AY&" % level: bz2 for level in range(1, 10)},
    b"\xfd7zXZ": lzma,
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = {
    b"BCF": "a BCF file. Convert it with `bcftools view -Oz`",
    b"\x89HDF": "a saved run or another HDF5 file, not text",
    b"\x6c\x1b\x01": "a PLINK .bed file. Convert it with `plink2 --export vcf`",
    b"%PDF": "a PDF. Copy its table into a spreadsheet, or paste the cells",
    b"PK\x03\x04": "a zip archive or a workbook, not text. Unpack it, or save it as text",
}
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\0\x1a\ufeff\u200b]")


def _stray_bytes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("wfdash-stray", _stray_bytes)


@dataclass(frozen=True, eq=False)
class Source:
    """Bytes and the name to call them by. Only `from_path` reads the disk, so a name can never reach a file."""

    name: str
    data: bytes = field(default=b"", repr=False)
    path: Path | None = None

    @classmethod
    def from_path(cls, path: str | PathLike[str]) -> "Source":
        """A file on disk, read when needed. A pipe, or "-" for standard input, is read at once."""
        if str(path) == "-":
            return cls("standard input", sys.stdin.buffer.read(MAX_FILE_BYTES + 1))
        file = Path(path).expanduser()
        try:
            if file.is_dir():
                raise InputError(f"{path}: this is a folder. Name a file inside it.")
            with file.open("rb") as stream:
                return cls(str(path), path=file) if file.is_file() else cls(str(path), stream.read(MAX_FILE_BYTES + 1))
        except OSError as error:
            raise InputError(f"{path}: cannot be opened ({error.strerror}). Check the path.") from None

    @property
    def base_name(self) -> str:
        return re.split(r"[/\\]", self.name)[-1]

    @property
    def stem(self) -> str:
        return re.sub(r"(?i)(?<=.)\.\w{1,5}(\.(b?gz|bz2|xz))?$", "", self.base_name)

    @property
    def size(self) -> int:
        """Bytes as stored."""
        return self.path.stat().st_size if self.path else len(self.data)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put this file's name before the message of any InputError that names no file yet."""
        try:
            yield
        except InputError as error:
            if not getattr(error, "file", None):
                error.file = self.name  # type: ignore[attr-defined]
                error.args = (f"{self.name}: {error}",)
            raise

    @cached_property
    def head(self) -> bytes:
        """The first bytes, unpacked."""
        with self._open() as (stream, _):
            return stream.read(_HEAD)

    @cached_property
    def opening(self) -> str:
        """The first lines, from which the format is told."""
        return _tidy(self.head.decode(_marked_encoding(self.head) or "utf-8", "replace")).lstrip()

    def read(self, limit: int = MAX_FILE_BYTES) -> bytes:
        """All the bytes, unpacked."""
        with self._open() as (stream, _):
            data = stream.read(limit + 1)
        if len(data) > limit:
            raise _too_large(limit)
        return data

    def text(self, limit: int = MAX_FILE_BYTES) -> str:
        """All the text, with "\\n" for line ends."""
        self._check_text()
        data = self.read(limit)
        text = _tidy(data.decode(_marked_encoding(data) or _unmarked_encoding(data), "wfdash-stray"))
        if not text.strip():
            raise InputError("the file is empty. Save or export it again.")
        return text

    def lines(self) -> Iterator[tuple[str, int]]:
        """Each line, and how many stored bytes have been read so far. Memory stays flat."""
        self._check_text()
        with self._open() as (stream, stored):
            text = io.TextIOWrapper(stream, _marked_encoding(self.head) or "utf-8", "wfdash-stray")
            unpacked = 0
            while line := text.readline(MAX_LINE):
                unpacked += len(line)
                if len(line) == MAX_LINE:
                    raise InputError(f"a line is longer than the limit of {MAX_LINE // MB} MB. Check the line ends.")
                if self.path is None and unpacked > MAX_UPLOADED_VCF_BYTES:
                    raise _too_large(MAX_UPLOADED_VCF_BYTES)
                yield (_INVISIBLE.sub("", line) if "\0" in line or "\x1b" in line else line).rstrip(), stored.tell()

    def _check_text(self) -> None:
        for magic, what in _BINARY.items():
            if self.head.startswith(magic) and (magic != b"BCF" or self.head[3:4] < b"\t"):
                raise InputError(f"this is {what}.")
        controls = len(re.findall(b"[\0-\x08\x0e-\x19]", self.head))
        if not _marked_encoding(self.head) and controls > 8 + len(self.head) // 20:
            raise InputError("this is not text, nor a workbook. Save it as CSV or xlsx.")

    @contextmanager
    def _open(self) -> Iterator[tuple[IO[bytes], IO[bytes]]]:
        """The unpacked stream, and the stored one beneath it."""
        if len(self.data) > MAX_FILE_BYTES:
            raise _too_large(MAX_FILE_BYTES)
        try:
            with self.path.open("rb") if self.path else io.BytesIO(self.data) as stored:
                start = stored.read(8)
                stored.seek(0)
                packer = next((module for magic, module in _PACKERS.items() if start.startswith(magic)), None)
                yield packer.open(stored) if packer else stored, stored
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise InputError(f"the file is damaged or cut short ({error}). Copy or pack it again.") from None


def _too_large(limit: int) -> InputError:
    return InputError(
        f"the file, once unpacked, is larger than the limit of {limit / MB:g} MB. Keep the part you need."
    )


def _tidy(text: str) -> str:
    """Without what copying adds: other line ends, invisible characters and a Markdown fence."""
    return _FENCE.sub("", _INVISIBLE.sub("", text.replace("\r\n", "\n").replace("\r", "\n")))


def _marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero in every other byte of UTF-16."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and not low.count(0):
            return encoding
    return None


def _unmarked_encoding(data: bytes) -> str:
    """UTF-8 if the text mostly is. Code pages agree on digits and separators, so a wrong one garbles only names."""
    text = data.decode("utf-8", "replace")
    if text.count("\ufffd") * 2 <= len(text) - len(text.encode("ascii", "ignore")):
        return "utf-8"
    if not re.search(b"[\x80-\xff]{3}", data):  # lone accents: too few for a detector to do better
        return "cp1252"
    from charset_normalizer import from_bytes

    pages = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "cp949", "cp950", "gbk"]
    best = from_bytes(data[:MB], cp_isolation=pages).best()
    return best.encoding if best else "cp1252"
