from hypothesis import given
from hypothesis import strategies as st

from certlra.support.arrays import Lists, WordMap


@given(
    st.lists(st.tuples(st.integers(0, 2**20) | st.integers(0, 40), st.integers(-9, 9)), min_size=20)
)
def test_a_word_map_is_a_dict(pairs):
    table = WordMap(77)
    for key, value in pairs:
        table.set(key, value)
    assert {key: table.get(key) for key, _ in pairs} == dict(pairs)
    assert table.get(2**20 + 1) == 77


@given(st.lists(st.integers(0, 3), min_size=30))
def test_lists_keep_their_items_as_they_move(keys):
    lists = Lists()
    for _ in range(4):
        lists.add_list()
    for item, key in enumerate(keys):
        lists.push(key, item)
    for key in range(4):
        expected = [item for item, other in enumerate(keys) if other == key]
        assert list(lists.pool[lists.start[key] : lists.end[key]]) == expected
