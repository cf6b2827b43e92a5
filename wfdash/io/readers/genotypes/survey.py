"""A look at some of a panel's variants, to tell which specimens are pseudo-haploid and which are well covered."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wfdash.io.readers.genotypes.block import Block, Columns, Genotypes
from wfdash.model import InputError

_VARIANTS = 5_000
_VCF_CALLS, _MATRIX_CALLS = 2_000_000, 30_000_000
_VCF_TOP = 10_000  # calls
_BRIEF = 128  # variants, which only have to bear out what names or a table say
_PLACES = 4  # in a matrix, from its start to three fifths of the way: sex chromosomes come last
_LINKED_BASES = 5_000_000


class CallCounts(NamedTuple):
    """For each specimen: its `calls`, its `diploid` ones, its `heterozygotes`, those `expected` from the alleles'
    frequencies, and whether it may ever have `two_copies`. Also whether some calls are `soft`, or all `linked`."""

    calls: NDArray[np.float64]
    diploid: NDArray[np.float64]
    heterozygotes: NDArray[np.float64]
    expected: NDArray[np.float64]
    two_copies: NDArray[np.bool_]
    soft: bool
    linked: bool


def survey(genotypes: Genotypes, *, briefly: bool) -> CallCounts:
    sums, two_copies = np.zeros((4, len(genotypes.names))), np.zeros(len(genotypes.names), bool)
    sites: set[tuple[str, int]] = set()
    soft = False
    with suppress(InputError):  # damage further down is reported when it is reached
        for block in _blocks(genotypes, briefly):
            called, copies = block.chromosomes, block.copies
            diploid, frequency = called == 2, copies.sum(axis=1) / np.maximum(called.sum(axis=1), 1)
            sums[:3] += [calls.sum(axis=0, dtype=np.int32) for calls in (called > 0, diploid, diploid & (copies == 1))]
            sums[3] += np.einsum("v,vs->s", (2 * frequency * (1 - frequency)).astype(np.float32), diploid)
            two_copies |= (copies == 2).any(axis=0)
            if block.soft is not None and block.likelihoods is not None:
                soft = True
                sums[0] += (block.soft > 0).sum(axis=0)
                two_copies |= (block.likelihoods[..., 2] > 0.01).any(axis=0)
            sites.update((variant.chromosome, variant.place or 0) for variant in block.variants)
    linked = not sites or (min(sites)[0] == max(sites)[0] and max(sites)[1] - min(sites)[1] < _LINKED_BASES)
    return CallCounts(sums[0], sums[1], sums[2], sums[3], two_copies, soft, linked)


def _blocks(genotypes: Genotypes, briefly: bool) -> Iterator[Block]:
    width, total = len(genotypes.names), genotypes.total
    everyone = Columns(np.arange(width), np.zeros(width, bool))
    if total:
        wanted = _BRIEF if briefly else min(_VARIANTS, _MATRIX_CALLS // width + _PLACES)
        places = _PLACES if total > _PLACES * wanted and not briefly else 1
        for place in range(places):
            yield next(genotypes.chunks(everyone, wanted // places, place * total // (places + 1))).decode()
        return
    # Reading all that a VCF's cells say is slow, and a few lines show whether it has soft calls.
    top = next(genotypes.chunks(everyone, min(_VARIANTS, _VCF_TOP // width + 1))).decode()
    yield top
    wanted = 0 if top.soft is not None else min(_VARIANTS, _VCF_CALLS // width + 1) - len(top.variants)
    chunks = genotypes.chunks(everyone._replace(as_called=True), 100, len(top.variants))
    yield from (chunk.decode() for chunk in islice(chunks, (wanted + 99) // 100))
