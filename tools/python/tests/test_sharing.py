"""Threads, processes and signals."""

import multiprocessing
import os
import pickle
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

import oracle
import suftray

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


@contextmanager
def repeating(step):
    """Runs `step` over and over on another thread."""
    done = threading.Event()

    def repeat():
        while not done.is_set():
            step()

    with ThreadPoolExecutor() as pool:
        running = pool.submit(repeat)
        try:
            yield
        finally:
            done.set()
        running.result()


def test_a_pickle_is_the_absolute_path(index, path, records, monkeypatch):
    monkeypatch.chdir(path.parent)
    relative = suftray.open(path.name)
    monkeypatch.chdir("/")
    pickled = pickle.dumps(relative)
    suftray.remove(path, "chr1")
    del records["chr1"]
    assert pickle.loads(pickled).count("CA") == oracle.count(records, "CA")
    assert relative.refresh()


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_search_and_raise(index, records, method):
    patterns = ["ACG", "TTA", "GAATTC"]
    many = patterns * 10_000
    # Threads that the parent has used must not be missed in a child.
    counts = index.count_many(many, threads=2).tolist()
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map(index.locate, patterns) == [oracle.locate(records, p) for p in patterns]
        assert pool.apply_async(index.count_many, [many], {"threads": 2}).get(60).tolist() == counts
        with pytest.raises(suftray.PatternError):
            pool.apply(index.count, ["?"])


def test_a_child_forked_during_a_refresh_can_search(index, path, records):
    # Replaying this keeps the refresh, and its locks, busy.
    records["log"] = oracle.dna(4, 90_000)
    expected = oracle.count(records, "GATC")
    suftray.append(path, {"log": records["log"]})
    with repeating(index.refresh):
        time.sleep(0.02)
        if (child := os.fork()) == 0:
            try:
                signal.alarm(30)
                index.refresh()
                os._exit(index.count("GATC") != expected)
            finally:
                os._exit(2)
    assert os.waitpid(child, 0)[1] == 0


def test_a_call_keeps_its_snapshot_and_does_not_hold_up_a_refresh(index, path, records):
    def patterns():
        yield from ["CA"] * 40_000
        suftray.remove(path, "chr1")
        assert (index.refresh(), index.refresh()) == (True, False)
        yield from ["CA"] * 40_000

    assert set(index.count_many(patterns())) == {oracle.count(records, "CA")}
    del records["chr1"]
    assert index.count("CA") == oracle.count(records, "CA")


def test_threads_see_whole_appends_while_others_refresh(index, path):
    marker, seen = "GGGGGGGGGGGGGGCA", [0]

    def search():
        (count,) = set(index.count_many([marker] * 2000))
        assert count % 2 == 0 and count >= seen[-1]
        seen.append(count)

    with repeating(search), repeating(index.refresh):
        for number in range(1, 11):
            suftray.append(path, {f"a{number}": marker, f"b{number}": marker})
            index.refresh()
            assert index.count(marker) == 2 * number


def test_a_build_lets_other_threads_run(path, tmp_path):
    # The build can only end if this thread gets to write its input.
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    if (child := os.fork()) == 0:
        try:
            signal.alarm(30)
            threading.Timer(0.1, pipe.write_text, [">chr\nGATTACA\n"]).start()
            os._exit(suftray.build(path, pipe).count("GATTACA") != 1)
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0


def test_a_search_lets_other_threads_run(path):
    text = oracle.dna(5, 300_000)
    index = suftray.build(path, {"chr": text})
    read = oracle.dna(6, 300_000)
    patterns = [read[at : at + 16] for at in range(500)]
    for search in (lambda: index.smem(read), lambda: index.count_many(patterns, mismatches=3)):
        # The caller's own processor time, which a busy machine does not stretch.
        clock, ticks = time.pthread_getcpuclockid(threading.get_ident()), []

        def tick(clock=clock, ticks=ticks):
            ticks.append(time.clock_gettime(clock))
            time.sleep(0.0005)

        with repeating(tick):
            start = time.thread_time()
            search()
            third = (time.thread_time() - start) / 3
        assert any(start + third < moment < start + 2 * third for moment in ticks)


@pytest.fixture
def interruptible():
    """A job that a script starts in the background inherits an ignored SIGINT."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("interruptible")
@pytest.mark.parametrize("threads", [1, 2])
def test_an_interrupt_ends_a_build_and_leaves_nothing(path, threads):
    def interrupt_once_sorting():
        if [*path.parent.glob("*/*.tray")] and not sent:
            sent.append(os.kill(os.getpid(), signal.SIGINT))
        time.sleep(0.001)

    records, sent = {"chr": oracle.dna(7, 20_000_000)}, []
    with repeating(interrupt_once_sorting), pytest.raises(KeyboardInterrupt):
        suftray.build(path, records, threads=threads)
    assert not [*path.parent.iterdir()]
    assert suftray.build(path, {"chr": "GATTACA"}, wait=False).count("GATT") == 1
