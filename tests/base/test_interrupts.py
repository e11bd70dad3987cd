import threading
import time
from types import SimpleNamespace

import pytest

from solver.backends import smt
from solver.base.deadline import OutOfTime


def test_an_interrupt_that_comes_before_the_check_is_repeated():
    interrupted, ended = threading.Event(), threading.Event()
    native = SimpleNamespace(context=None, z3=SimpleNamespace(Z3_interrupt=lambda _: interrupted.set()))

    def work():
        interrupted.wait(10)
        time.sleep(0.02)
        interrupted.clear()  # as Z3 does when a check begins
        if interrupted.wait(10):
            ended.set()

    with pytest.raises(OutOfTime):
        smt._supervised(native, work, 0)
    assert ended.wait(5)
