"""A hash table of numbered items, for whoever would otherwise build a key object to look one up."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from certlra.support.arrays import Stack

ABSENT: Final = -1
LOW_HALF: Final = (1 << 32) - 1
KEPT_BITS: Final = (1 << 31) - 1  # of a digest, in the table
WORD_BITS: Final = (1 << 61) - 1


def mixed(digest: i64, word: i64) -> i64:
    """Multiplicative hashing. The mask gives the same result whether or not the product wraps."""
    product = ((digest ^ word) * 0x1E3779B97F4A7C15) & WORD_BITS
    return product ^ (product >> 31)


def digest_of(number: int) -> i64:
    return i64(number) if -WORD_BITS < number < WORD_BITS else i64(number % 1_000_000_007)


@final
class HashChains:
    """Finds the items that have a digest, the newest first. Their holder compares and keeps them.

    Items are numbered from zero as they are added. Collisions are resolved by chaining.
    """

    def __init__(self) -> None:
        self._heads = vec[i32]([0] * 64)  # by bucket: one more than its newest item
        self._links = Stack()  # by item: its digest, and one more than the next in its bucket

    def first(self, digest: i64) -> i64:
        digest &= KEPT_BITS
        return self._match(digest, i64(self._heads[digest & (len(self._heads) - 1)]) - 1)

    def following(self, item: i64) -> i64:
        link = self._links.at(item)
        return self._match(link >> 32, (link & LOW_HALF) - 1)

    def add(self, digest: i64) -> i64:
        item = self._links.size
        self._links.push(0)
        self._link(item, digest & KEPT_BITS)
        if item > len(self._heads):
            self._heads = vec[i32]([0] * (4 * len(self._heads)))
            for older in range(item + 1):
                self._link(older, self._links.at(older) >> 32)
        return item

    def _link(self, item: i64, digest: i64) -> None:
        bucket = digest & (len(self._heads) - 1)
        self._links.items[item] = (digest << 32) | i64(self._heads[bucket])
        self._heads[bucket] = i32(item + 1)

    def _match(self, digest: i64, item: i64) -> i64:
        while item != ABSENT:
            link = self._links.at(item)
            if link >> 32 == digest:
                break
            item = (link & LOW_HALF) - 1
        return item
