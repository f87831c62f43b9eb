"""Sharing work among threads."""

import threading

import pytest

from hfs_evo.threads import map_threads


def test_items_run_side_by_side_and_come_back_in_order():
    meeting, before = threading.Barrier(3, timeout=30), threading.active_count()

    def square(number):
        meeting.wait()
        return number**2

    assert map_threads(square, range(9), 3) == [number**2 for number in range(9)]
    assert threading.active_count() <= before


@pytest.mark.parametrize("bad", range(4))
def test_an_error_in_any_thread_reaches_the_caller(bad):
    with pytest.raises(IndexError):
        map_threads(lambda number: [][0] if number == bad else number, range(4), 2)
