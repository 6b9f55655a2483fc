"""Threads, forks, interrupts and lifetimes. Nothing may crash or hang."""

import concurrent.futures
import gc
import subprocess
import sys
import textwrap

import numpy as np
import pytest

import twinstream as tw
from twinstream.testing import assert_same_bits

TABLE = np.arange(1, 37).reshape(6, 6) * 7


def run_script(code):
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code)], capture_output=True, text=True, timeout=200
    )
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize("size", [10, 30000])
def test_threads_share_one_object(backend, size):
    rng = tw.Streams(count=10, backend=backend)
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        parts = list(pool.map(lambda _: rng.random(size), range(40)))
    assert_same_bits(np.sort(parts, None), np.sort(tw.Streams(count=10).random(40 * size)))


def test_objects_outlive_their_streams(backend):
    def embed():
        return tw.Matern(0.5, 3).embed((8, 8), streams=tw.Streams(count=4, backend=backend))

    embedding, rng = embed(), np.random.Generator(tw.BitGenerator(1))
    child = tw.Streams(count=4, backend=backend).spawn(1)[0]
    gc.collect()
    assert_same_bits(embedding.sample(), embed().sample())
    assert_same_bits(child.to_matrix(), tw.Streams(count=8).to_matrix()[4:])
    assert rng.random() == np.random.Generator(tw.BitGenerator(1)).random()


def test_progress_is_reported_and_can_cancel(backend):
    rng, seen = tw.Streams(backend=backend), []
    dropped = [tw.Matern(0.5, 3).embed((8, 8), streams=rng)]
    with tw.progress(lambda fraction: (seen.append(fraction), dropped.clear())):
        tw.fisher_test(TABLE, 2e6, rng)
    assert seen == sorted(seen) and seen[-1] == 1
    before = rng.to_matrix()
    with pytest.raises(ZeroDivisionError), tw.progress(lambda _: 1 / 0):
        tw.fisher_test(TABLE, 1e12, rng)
    with (
        pytest.raises(RuntimeError, match="progress function"),
        tw.progress(lambda _: rng.random()),
    ):
        tw.fisher_test(TABLE, 1e12, rng)
    with pytest.raises(ZeroDivisionError), tw.progress(lambda f: 1 / (f < 1)):
        tw.mixture(TABLE[:, :2], 2, streams=rng, warmup=5, iterations=5)
    assert_same_bits(rng.to_matrix(), before)


@pytest.mark.unix
def test_ctrl_c_leaves_the_streams(backend):
    run_script(f"""
        import os, signal, threading, twinstream as tw
        signal.signal(signal.SIGINT, signal.default_int_handler)
        rng = tw.Streams(backend={backend!r})
        tw.fisher_test({TABLE.tolist()}, 10, rng)
        before = rng.to_matrix()
        # The timer can fire only if the call has given up the GIL.
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            tw.fisher_test({TABLE.tolist()}, 1e13, rng)
        except KeyboardInterrupt:
            tw.testing.assert_same_bits(rng.to_matrix(), before)
        else:
            raise SystemExit(1)
    """)


@pytest.mark.parametrize("method", [pytest.param("fork", marks=pytest.mark.unix), "spawn"])
def test_workers_without_streams_draw_different_numbers(method):
    run_script(f"""
        import multiprocessing, twinstream as tw
        field = tw.Matern(1, 2)
        first = field.sample([0.0, 1.0])
        assert (first == field.sample([0.0, 1.0], streams=tw.Streams())).all()
        with multiprocessing.get_context({method!r}).Pool(2, maxtasksperchild=1) as pool:
            draws = pool.map(field.sample, [[0.0, 1.0]] * 3, 1)
        assert len({{draw[0] for draw in [first, *draws]}}) == 4
    """)


@pytest.mark.unix
def test_forked_workers_use_the_cpu():
    run_script("""
        import multiprocessing, threading, twinstream as tw
        rng = tw.Streams(backend="cpu", threads=2)
        rng.normal(size=10**6)
        def work(streams):
            return streams.normal(size=10**6).sum()
        def inherited(_):
            return work(rng), tw.fisher_test([[3, 1], [1, 3]], 10).count
        # Another thread holds the lock as the workers fork.
        inside, forked = threading.Event(), threading.Event()
        def hold():
            with tw.progress(lambda _: (inside.set(), forked.wait())):
                tw.fisher_test([[3, 1], [1, 3]], 10, rng)
        children, twin = rng.spawn(2), rng.copy()
        threading.Thread(target=hold).start()
        inside.wait()
        with multiprocessing.get_context("fork").Pool(2) as pool:
            forked.set()
            assert pool.map(work, children) == [work(child) for child in children]
            assert pool.apply(inherited, [0])[0] == work(twin)
    """)


@pytest.mark.unix
def test_forked_workers_refuse_opencl(device):
    run_script(f"""
        import multiprocessing, twinstream as tw
        rng = tw.Streams(count=2, backend={device!r})
        def inherited():
            return rng.random()
        def fresh():
            return tw.Streams(backend={device!r})
        def pickled(streams):
            return streams.random()
        with multiprocessing.get_context("fork").Pool(1) as pool:
            for job in (inherited, []), (fresh, []), (pickled, [rng]):
                try:
                    pool.apply(*job)
                    raise SystemExit(1)
                except tw.BackendError as error:
                    assert "forked" in str(error)
    """)


def test_a_huge_table_can_be_cancelled_between_short_steps():
    """Progress is reported wherever Ctrl-C is noticed. One table here has a million cells."""
    seen = []

    def watch(fraction):
        seen.append(fraction)
        if len(seen) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), tw.progress(watch):
        tw.fisher_test(np.full((1000, 1000), 3), 10**5, tw.Streams(1, backend="cpu"))
    assert seen[-1] < 0.01


@pytest.mark.unix  # under wine, joblib hangs by itself
def test_joblib_workers_draw_different_numbers():
    run_script("""
        import joblib, twinstream as tw
        draws = joblib.Parallel(2)(joblib.delayed(tw.Matern(1, 2).sample)([0.0]) for _ in range(6))
        assert len({draw[0] for draw in draws}) == 6
    """)


@pytest.mark.unix
def test_only_a_repeat_of_the_default_seed_gets_a_warning():
    run_script("""
        import multiprocessing, warnings, twinstream as tw
        def kinds(call):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", tw.ResultWarning)
                call()
            return [each.message.kind for each in caught if each.category is tw.ResultWarning]
        with multiprocessing.get_context("fork").Pool(1) as pool:
            assert pool.apply(kinds, [tw.Streams]) == ["repeated_seed"]
        for _ in range(2):
            assert kinds(lambda: (tw.Matern(1, 2).sample([0.0]), tw.Streams(1))) == []
        assert kinds(lambda: tw.Streams(generator="philox").copy()) == []
        assert kinds(tw.Streams) == ["repeated_seed"]
    """)
