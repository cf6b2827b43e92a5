"""EIGENSTRAT, packed ANCESTRYMAP, TGENO and PLINK bed: a matrix of calls, of which only the part in use is mapped."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wfdash.io.intake import quote
from wfdash.io.limits import MAX_UPLOADED_VCF_BYTES
from wfdash.io.readers.genotypes.block import Block, Chunk, Columns, counted_once
from wfdash.io.readers.genotypes.companions import (
    PEOPLE_LISTS,
    VARIANT_LISTS,
    VariantList,
    ending,
    find_companion,
    is_stored_plain,
    parse_variants,
    read_people,
)
from wfdash.io.readers.genotypes.variant import Variant
from wfdash.io.source import Source
from wfdash.model import InputError
from wfdash.results.wording import counted

Bytes = NDArray[np.uint8]
_KINDS = {
    "bed": "A PLINK panel",
    "GENO": "A packed ANCESTRYMAP panel",
    "TGENO": "A transposed (TGENO) panel",
    "text": "An EIGENSTRAT panel",
}
_BED = b"\x6c\x1b"
_HEADER = re.compile(rb"(T?GENO) +(\d{1,12}) +(\d{1,12})(?: +([0-9a-fA-F]+))?")
_HEADER_BYTES = 48
_ENDINGS = (".geno", ".eigenstratgeno", ".packedancestrymapgeno", ".tgeno")
_NOBODY = Columns(np.zeros(0, np.intp), np.zeros(0, bool))
_AGAIN = "Copy the three files again, from one release."


class _Layout(NamedTuple):
    """Records of `stride` bytes start at `offset`. The last may lack up to `slack` bytes: its line's end."""

    offset: int
    stride: int
    records: int
    slack: int = 0


def is_matrix(source: Source) -> bool:
    return source.head.startswith(_BED) or bool(_HEADER.match(source.head)) or ending(source) in (*_ENDINGS, ".bed")


class Matrix:
    """`doubt` is a reason to think that the list of people is not the one that the matrix was written with."""

    def __init__(self, source: Source):
        self.source, self.doubt = source, ""
        header = _HEADER.match(source.head)
        self._format = header[1].decode() if header else "bed" if source.head.startswith(_BED) else "text"
        self.kind, plink = _KINDS[self._format], self._format == "bed"
        if self._format == "text" and not re.match(rb"(\xef\xbb\xbf)?[0129]+(\r|\n|$)", source.head):
            raise InputError("this starts like no EIGENSTRAT, packed or PLINK genotype file. Copy it again.")
        if plink and source.head[2:3] != b"\x01":
            raise InputError("this PLINK file is not in the order of its variants. Rewrite it with `plink --make-bed`.")
        self._people = find_companion(source, PEOPLE_LISTS, plink=plink)
        self._list = VariantList(find_companion(source, VARIANT_LISTS, plink=plink))
        self.names, labels = read_people(self._people)
        self.labels: Mapping[str, Sequence[str]] = labels
        self.total: int | None = len(self._list)
        if not (self.names and self.total):
            raise InputError(f"{(self._list.source if self.names else self._people).base_name} lists nothing. {_AGAIN}")
        self._data = None if is_stored_plain(source) else source.read(MAX_UPLOADED_VCF_BYTES)
        if header:
            self._check_header(int(header[2]), int(header[3]), int(header[4] or b"0", 16))
        self._layout = self._find_layout()
        self._check_size()

    def variants(self) -> Iterator[Variant]:
        for start in range(0, len(self._list), 1000):
            lines = self._list.cut(start, min(start + 1000, len(self._list)))
            yield from parse_variants(*lines, plink=self._list.plink)

    def chunks(self, columns: Columns, size: int, start: int = 0) -> Iterator[Chunk]:
        for first in range(start, len(self._list), size):
            stop = min(first + size, len(self._list))
            with self.source.blamed():
                records = self._records(first, stop, columns)
            lines = self._list.cut(first, stop)
            decode = partial(_decode, self._format, self._list.plink, first, lines, records, len(self.names), columns)
            yield Chunk(first, stop - first, stop / len(self._list), decode)

    def find(self, locus: str, columns: Columns) -> Iterator[tuple[Variant, Chunk]]:
        return ((variant, next(self.chunks(columns, 1, index))) for index, variant in self._list.find(locus))

    def _records(self, start: int, stop: int, columns: Columns) -> Bytes:
        """A row for each variant or, of a TGENO file, for each specimen wanted."""
        offset, stride, _, _ = self._layout
        if self._stored() < self._layout.offset + self._layout.records * stride - self._layout.slack:
            raise InputError("the file has been cut short since it was opened. Copy it again.")
        if self._format != "TGENO":
            offset, length = offset + start * stride, (stop - start) * stride
            held = min(length, self._stored() - offset)
            if self._data is None:
                window = np.asarray(np.memmap(str(self.source.path), np.uint8, "r", offset, held))
            else:
                window = np.frombuffer(self._data, np.uint8, held, offset)
            return (np.pad(window, (0, length - held), constant_values=10) if held < length else window).reshape(
                -1, stride
            )
        first, last = start // 4, (stop + 3) // 4
        if self._data is not None:
            rows = np.frombuffer(self._data, np.uint8, offset=offset).reshape(-1, stride)
            return rows[columns.specimens, first:last]
        assert self.source.path
        pieces = []
        with self.source.path.open("rb", buffering=0) as file:  # a map would take in the pages around each piece
            for specimen in columns.specimens.tolist():
                file.seek(offset + specimen * stride + first)
                pieces.append(file.read(last - first))
        return np.frombuffer(b"".join(pieces), np.uint8).reshape(-1, last - first)

    def _stored(self) -> int:
        try:
            return self.source.size if self._data is None else len(self._data)
        except OSError as error:
            raise InputError(f"the file can no longer be opened ({error.strerror}). Put it back.") from None

    def _check_header(self, people: int, variants: int, hashed: int) -> None:
        for stated, found, what, source in (
            (people, len(self.names), ("person", "people"), self._people),
            (variants, len(self._list), ("variant",), self._list.source),
        ):
            if stated != found:
                raise InputError(
                    f"its header says {counted(stated, *what)}, but {source.base_name} lists {found:,}, so genotypes "
                    f"would go to the wrong {what[-1].replace('variant', 'variants')}. Use the list that came with it."
                )
        if hashed and hashed != _hash(self.names):
            self.doubt = (
                f"The names in {self._people.base_name} are not those that {self.source.base_name} was written with. "
                "Renaming people is harmless, but if its lines were reordered, the genotypes are other people's."
            )

    def _find_layout(self) -> _Layout:
        people, variants = len(self.names), len(self._list)
        if self._format == "bed":
            return _Layout(3, (people + 3) // 4, variants)
        if self._format == "GENO":
            stride = max(_HEADER_BYTES, (people + 3) // 4)
            return _Layout(stride, stride, variants)
        if self._format == "TGENO":
            stride = (variants + 3) // 4
            padded = self._stored() == _HEADER_BYTES * (people + 1) and stride < _HEADER_BYTES
            return _Layout(_HEADER_BYTES, _HEADER_BYTES if padded else stride, people)
        line = re.match(rb"(\xef\xbb\xbf|)([0129]+)(\r\n|\r|\n|$)", self.source.head)
        assert line
        if len(line[2]) != people and (line[3] or self._stored() == line.end()):
            raise InputError(
                f"line 1 has calls for {counted(len(line[2]), 'person', 'people')}, but {self._people.base_name} lists "
                f"{people:,}. Use the list that came with it."
            )
        return _Layout(len(line[1]), people + (len(line[3]) or 1), variants, len(line[3]) or 1)

    def _check_size(self) -> None:
        offset, stride, records, slack = self._layout
        needed, stored = offset + stride * records, self._stored()
        if needed - slack <= stored <= needed + (min(stride - 1, 4) if slack else 0):  # or blank lines
            if self._format == "bed":
                self._check_last_people()
            elif self._format == "text":
                self._check_last_line()
            return
        lists = (
            f"the {counted(len(self._list), 'variant')} of {self._list.source.base_name} in the "
            f"{counted(len(self.names), 'person', 'people')} of {self._people.base_name}"
        )
        cause = (
            "it is cut short, or the lists are another file's" if stored < needed else "the lists are another file's"
        )
        raise InputError(f"it has {stored:,} bytes, but {lists} take {needed:,}, so {cause}. {_AGAIN}")

    def _check_last_people(self) -> None:
        """A .bed file does not count its people. But a record's last byte is filled alike where they run out."""
        records, used = self._records(0, min(len(self._list), 500), _NOBODY), (len(self.names) - 1) % 4 + 1
        last = _two_bits(records[:, -1:], np.arange(4), axis=1, highest_first=False)
        listed = f"people than the {len(self.names):,} that {self._people.base_name} lists"
        if len(np.unique(last[:, used:])) > 1:
            raise InputError(f"it has calls for more {listed}. Use the list that came with it.")
        if used > 1 and not last[:, used - 1 :].any() and np.count_nonzero(last[:, 0]) >= 30:
            self.doubt = f"The last person's calls look like padding, so the panel may have fewer {listed}."

    def _check_last_line(self) -> None:
        """If any line is too long or too short, the last is out of step."""
        if next(self.chunks(_NOBODY, 1, len(self._list) - 1)).decode().faults:
            raise InputError(
                f"its lines do not each hold a 0, 1, 2 or 9 for the {len(self.names):,} people of "
                f"{self._people.base_name}, so it is cut short or damaged. {_AGAIN}"
            )


def _decode(
    layout: str,
    plink_list: bool,
    start: int,
    lines: tuple[int, bytes],
    records: Bytes,
    people: int,
    columns: Columns,
    allele: int = 1,
) -> Block:
    variants, faults = parse_variants(*lines, plink=plink_list), {}
    if layout == "text":
        digits = records[:, :people] - np.uint8(48)
        wrong = ((digits > 2) & (digits != 9)).any(axis=1) | (records[:, people:] > 13).any(axis=1)
        for row in np.flatnonzero(wrong).tolist():
            shown = quote(records[row].tobytes().decode("latin-1").strip())
            faults[row] = f"Line {start + row + 1}: {shown} is not a 0, 1, 2 or 9 for each of {people:,} people."
        fifth = np.minimum(digits.take(columns.specimens, axis=1), 3)
        fifth[wrong] = 3
    elif layout == "TGENO":
        fifth = _two_bits(records.T, np.arange(len(variants)) + start % 4, axis=0, highest_first=True)
    else:
        fifth = _two_bits(records, columns.specimens, axis=1, highest_first=layout == "GENO")
    if layout == "bed":
        fifth = (np.uint8(0b00_01_11_10) >> (fifth << 1)) & 3  # its codes are two copies, missing, one, and none
    called = (fifth != 3).view(np.uint8)
    copies = (fifth if plink_list == (allele == 1) else 2 - fifth) * called
    return Block(start, variants, *counted_once(called << 1, copies, columns.once), faults=faults)


def _two_bits(packed: Bytes, places: NDArray[np.intp], *, axis: int, highest_first: bool) -> Bytes:
    shifts = (6 - 2 * (places % 4) if highest_first else 2 * (places % 4)).astype(np.uint8)
    return (packed.take(places // 4, axis=axis) >> np.expand_dims(shifts, 1 - axis)) & np.uint8(3)


def _hash(names: Sequence[str]) -> int:
    """As AdmixTools ties a header to the names in its list."""
    total = 0
    for name in names:
        value = 0
        for letter in name.encode():
            value = value * 23 + letter
        total = (total * 17 ^ value) & 0xFFFFFFFF
    return total
