"""A VCF as a stream of variants, and each variant's calls."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wfdash.io.intake import listed, quote
from wfdash.io.source import Source
from wfdash.model import InputError

_FIXED = 9  # columns before the specimens
_AFTER_FIRST = re.compile(r":[^\t]*")


class Variant(NamedTuple):
    """One line, split no further than is needed to name it. `read` counts the file's stored bytes read so far."""

    line: int
    chromosome: str
    position: str
    id: str
    ref: str
    alt: str
    filter: str
    info: str
    format: str
    calls: str
    read: int

    @property
    def site(self) -> str:
        return f"{self.chromosome}:{self.position}"

    @property
    def place(self) -> int | None:
        """The position, if it is a whole number."""
        return int(self.position) if re.fullmatch("[0-9]{1,15}", self.position) else None

    @property
    def alleles(self) -> list[str]:
        """In the order that numbers them."""
        return [self.ref, *self.alt.split(",")]

    @property
    def keys(self) -> list[str]:
        return self.format.split(":")

    @property
    def name(self) -> str:
        return self.site if self.id in (".", "") else self.id

    @property
    def label(self) -> str:
        """Enough to tell it from every other variant."""
        return f"{self.id} {self.site} {self.ref}>{self.alt}".removeprefix(". ")[:200]

    def answers_to(self, locus: str) -> bool:
        """`locus`, in lower case, is one of its IDs, its CHROM:POS, that with :REF:ALT, or its label."""
        if locus in self.id.casefold().split(";") or locus == self.id.casefold():
            return True
        if self.position not in locus.replace(",", ""):
            return False
        return _plain_site(locus) in map(_plain_site, (self.site, f"{self.site}:{self.ref}:{self.alt}", self.label))


def _plain_site(text: str) -> str:
    return re.sub("[_-]", ":", text.casefold().removeprefix("chr").replace(",", ""))


def is_vcf(source: Source) -> bool:
    return (
        re.match(r'"?(##fileformat=VCF|(##.*\n)*#CHROM\s+POS\s+ID\s+REF\s)', source.opening, re.IGNORECASE) is not None
    )


def specimen_names(source: Source) -> list[str]:
    for line, _ in source.lines():
        if line.upper().startswith("#CHROM"):
            names = _split(line, -1)[_FIXED:]
            if not names:
                raise InputError("the VCF has no specimens, only sites. Export it again with genotypes.")
            if len(set(names)) < len(names):
                twice = [name for name, after in zip(sorted(names), sorted(names)[1:], strict=False) if name == after]
                raise InputError(f"the VCF has two columns for {listed(twice)}. Rename or remove one.")
            return names
        if line and not line.lstrip('"`').startswith("#") and not line.startswith("`"):
            break
    raise InputError("this is not a VCF: it lacks the #CHROM line that names the specimens. Keep the header.")


def variants(source: Source) -> Iterator[Variant]:
    """A line with too few columns is still a variant, whose calls cannot be read."""
    for number, (line, read) in enumerate(source.lines(), 1):
        if line and not line.startswith(("#", '"#', "```")):
            fields = _split(line, _FIXED)
            fields += [""] * (_FIXED + 1 - len(fields))
            yield Variant(number, *fields[:5], *fields[6:], read)  # type: ignore[call-arg, arg-type]


def read_calls(variant: Variant, specimens: int, allele: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For each specimen, the chromosomes called and the copies of the allele with this number."""
    cells = field_cells(variant, specimens, "GT")
    codes = {cell: _code(cell, allele, variant.alt.count(",") + 1) for cell in set(cells)}
    return np.divmod(np.fromiter(map(codes.__getitem__, cells), np.int64, specimens), 3)


def field_cells(variant: Variant, specimens: int, key: str) -> list[str]:
    """Each specimen's value for one key of the FORMAT."""
    keys = variant.keys
    cells = (_AFTER_FIRST.sub("", variant.calls) if keys[0] == key and keys[1:] else variant.calls).split("\t")
    if len(cells) != specimens or not variant.calls:
        count = len(cells) if variant.calls else 0
        raise InputError(f"the line has calls for {count:,} specimens, but the header names {specimens:,}.")
    if key not in keys:
        raise InputError("the variant has no genotypes: its FORMAT lacks GT, and GL, PL and DS too.")
    if at := keys.index(key):
        cells = [(cell.split(":")[at:] or ["."])[0] for cell in cells]
    return cells


def _split(line: str, times: int) -> list[str]:
    return (line if "\t" in line else "\t".join(line.split())).split("\t", times)


@lru_cache(maxsize=1024)
def _code(call: str, allele: int, alternatives: int) -> int:
    """3 times the chromosomes called, plus the copies. Half a call, such as ./1, is one chromosome."""
    parts = [part for part in re.split(r"[/|]", call.strip().lstrip("/|")) if part not in (".", "")]
    if not all(re.fullmatch(r"[0-9]{1,4}", part) and int(part) <= alternatives for part in parts):
        raise InputError(f"{quote(call)} is not a call of this variant's alleles.")
    if len(parts) > 2:
        raise InputError(f"{quote(call)} has more than two alleles, and the model is for diploids.")
    return 3 * len(parts) + [int(part) for part in parts].count(allele)
