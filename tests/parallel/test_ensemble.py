import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import count, islice
from operator import attrgetter

import numpy as np
import pytest

from seisrel_core import Record
from seisrel_core.parallel.ensemble import map_records


def test_results_keep_their_order_when_a_later_one_finishes_first():
    last_done = threading.Event()

    def work(number):
        last_done.set() if number == 3 else last_done.wait(30)
        return number

    with ThreadPoolExecutor(4) as executor:
        assert list(map_records(work, range(4), executor, in_flight=4)) == [0, 1, 2, 3]


def test_an_endless_source_is_read_only_a_little_ahead():
    source = count()
    assert list(islice(map_records(abs, source, in_flight=5), 20)) == list(range(20))
    assert next(source) <= 20 + 5


def test_records_cross_to_other_processes():
    records = [Record(np.random.default_rng(seed).normal(size=50), 0.01) for seed in range(9)]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        peaks = list(map_records(attrgetter("pga"), records, executor))
    assert peaks == [np.abs(record.acceleration).max() for record in records]


@pytest.mark.parametrize("fails", ["source", "function"])
def test_an_error_comes_after_the_results_before_it(fails):
    def invert(number):
        return 1 / number

    numbers = [1, 2, 0, 4]
    results = (
        map_records(abs, map(invert, numbers))
        if fails == "source"
        else map_records(invert, numbers)
    )
    assert [next(results), next(results)] == [1, 0.5]
    with pytest.raises(ZeroDivisionError):
        next(results)
