"""Containers of machine words, for loops that must not allocate."""

from typing import Final, final

from librt.vecs import append, extend, vec
from mypy_extensions import i32, i64

PAGE_BITS: Final = 6
PAGE: Final = 1 << PAGE_BITS


def lengthened(items: vec[i64]) -> vec[i64]:
    """Only a little: a vec keeps spare room itself, which takes no memory until it is used."""
    return extend(items, vec[i64]([0] * min(len(items) + 8, 4096)))


@final
class Stack:
    """The first `size` of `items` are in use. `items` is replaced when it grows."""

    def __init__(self) -> None:
        self.items = vec[i64]()
        self.size: i64 = 0

    def push(self, item: i64) -> None:
        size = self.size
        if size == len(self.items):
            self._grow()
        self.items[size] = item
        self.size = size + 1

    def pop(self) -> i64:
        self.size -= 1
        size = self.size
        return self.items[size]

    def at(self, index: i64) -> i64:
        return self.items[index]

    def to_list(self) -> list[int]:
        return [self.at(index) for index in range(self.size)]

    def _grow(self) -> None:
        self.items = lengthened(self.items)


def stack_of(items: list[int]) -> Stack:
    stack = Stack()
    for item in items:
        stack.push(item)
    return stack


@final
class Lists:
    """Many growing lists in one pool: list k is `pool[start[k]:end[k]]`.

    A push may move its own list and replace `pool`. Every other list keeps its positions.
    """

    def __init__(self) -> None:
        self.pool = vec[i64]()
        self.used: i64 = 0
        self.start = vec[i64]()
        self.end = vec[i64]()
        self.limit = vec[i64]()

    def add_list(self) -> None:
        self.start = append(self.start, 0)
        self.end = append(self.end, 0)
        self.limit = append(self.limit, 0)

    def reach(self, key: i64) -> None:
        """Add lists up to this one."""
        while len(self.start) <= key:
            self.add_list()

    def size(self, key: i64) -> i64:
        return self.end[key] - self.start[key]

    def push(self, key: i64, item: i64) -> None:
        end = self.end[key]
        if end == self.limit[key]:
            end = self._move(key)
        self.pool[end] = item
        self.end[key] = end + 1

    def clear(self, key: i64) -> None:
        start = self.start[key]
        self.end[key] = start

    def _move(self, key: i64) -> i64:
        old, size, new = self.start[key], self.size(key), self.used
        self.used += 2 * size + 2
        while self.used > len(self.pool):
            self.pool = lengthened(self.pool)
        pool = self.pool
        for offset in range(size):
            pool[new + offset] = pool[old + offset]
        self.start[key] = new
        self.limit[key] = self.used
        return new + size


@final
class WordMap:
    """A map from indexes to numbers, both of 31 bits and a sign, as an array in pages.

    Only the pages that are written take memory, so a few indexes of a large table cost little.
    """

    def __init__(self, default: i64) -> None:
        self.pages = vec[i32]()  # where each starts in `cells`
        self.cells = vec[i32]([i32(default)] * PAGE)  # the first page stands for all the unwritten

    def get(self, key: i64) -> i64:
        page = key >> PAGE_BITS
        start: i64 = 0
        if page < len(self.pages):
            start = i64(self.pages[page])
        return i64(self.cells[start + (key & (PAGE - 1))])

    def set(self, key: i64, value: i64) -> None:
        page = key >> PAGE_BITS
        if page >= len(self.pages) or self.pages[page] == 0:
            self._add_page(page)
        self.cells[i64(self.pages[page]) + (key & (PAGE - 1))] = i32(value)

    def is_empty(self) -> bool:
        return len(self.pages) == 0

    def _add_page(self, page: i64) -> None:
        while page >= len(self.pages):
            self.pages = append(self.pages, 0)
        self.pages[page] = i32(len(self.cells))
        self.cells = extend(self.cells, self.cells[:PAGE])
