import threading
from concurrent.futures import CancelledError, ThreadPoolExecutor

import pytest

from learnmedian.core.base import quiet
from learnmedian.dashboard.state import cache
from learnmedian.dashboard.state.queues import WorkQueue


def give_up(task, _):
    raise CancelledError(task)


def test_jobs_wait_for_a_place_and_go_in_the_order_of_their_arrival():
    queue, order = WorkQueue(1, patience=1e9), []

    def job(number, is_waiting):
        with queue.turn(lambda *_: is_waiting.set()):
            order.append(number)

    with ThreadPoolExecutor(4) as pool, queue.turn(quiet):
        for number in range(4):
            pool.submit(job, number, is_waiting := threading.Event())
            assert is_waiting.wait(60)
        assert not order
    assert order == [0, 1, 2, 3]


def test_a_job_that_gives_up_leaves_the_queue_and_a_cached_value_never_waits():
    queue = WorkQueue(2, patience=1e9)
    cache.cached("known", lambda: 7)
    with queue.turn(give_up):
        with queue.turn(give_up):
            with pytest.raises(CancelledError, match="Waiting for 2 other runs"):
                cache.cached("unknown", lambda: 8, turn=queue.turn(give_up))
            assert cache.cached("known", lambda: 0, turn=queue.turn(give_up)) == 7
        assert cache.cached("unknown", lambda: 9, turn=queue.turn(give_up)) == 9


def test_a_long_job_does_not_hold_up_the_next_for_ever():
    queue, reports = WorkQueue(1, patience=0.5), []
    with queue.turn(quiet), queue.turn(lambda task, _: reports.append(task)):
        assert set(reports) == {"The server is busy. Waiting for 1 other run"}
