"""Threads, chunks and clusters change no total."""

import os
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import actuarial
from actuarial.projection.portfolio import workers
from actuarial.projection.portfolio.duplicate_ids import DuplicateIds
from actuarial.readers.shipped import sample
from actuarial.reports import spill_file
from tests.books import DATE, book, row
from workbooks.make_policies import SAMPLE_ROWS, portfolio

BOOK = portfolio(3_000, seed=5).query(
    "product in ('term-pasem2020', 'endowment-pasem2020', 'disability-annuity')"
)


def value(**options):
    return actuarial.value(BOOK, date=DATE, stress="mortality", **options)


@pytest.fixture(scope="module")
def whole():
    return value(threads=1)


def assert_same(one, other):
    assert one.rows == other.rows
    assert one.totals | {"target_note": 0} == pytest.approx(other.totals | {"target_note": 0}, rel=1e-12)
    for name in ("policies", "by_group", "monthly", "run_off"):
        pd.testing.assert_frame_equal(getattr(one, name), getattr(other, name), rtol=1e-12, atol=1e-9)
    assert one.stresses["provision"].tolist() == pytest.approx(
        other.stresses["provision"].tolist(), rel=1e-12
    )


@pytest.mark.parametrize(("threads", "chunk_size"), [(1, 97), (2, 500), (5, 97)])
def test_threads_and_chunks(whole, threads, chunk_size):
    assert_same(value(threads=threads, chunk_size=chunk_size), whole)


def test_results_that_wait_on_disk_come_back_whole_and_in_order(whole, monkeypatch):
    monkeypatch.setattr(spill_file, "MEMORY_BYTES", 50_000)
    assert_same(value(chunk_size=300), whole)


def test_progress_counts_up_to_the_rows():
    reports = []
    value(chunk_size=100, progress=lambda *report: reports.append(report))
    assert reports == sorted(reports)
    assert len(reports) > 2
    assert reports[-1] == (len(BOOK), len(BOOK))


def test_repeated_ids_are_found_exactly_across_chunks():
    random, duplicates, first = np.random.default_rng(1), DuplicateIds(), {}
    # Among so many, some different ids share the half of the hash that a slot keeps.
    for start in range(1, 300_000, 60_000):
        ids = [
            str(n).zfill(width)
            for n, width in zip(random.integers(0, 400_000, 60_000), [1, 6] * 30_000, strict=True)
        ]
        _, offsets, text = pa.array(ids).buffers()
        rows = np.arange(start, start + len(ids))
        found = duplicates.earlier_rows(np.frombuffer(text, np.uint8), np.frombuffer(offsets, np.int32), rows)
        expected = [
            0 if first.setdefault(name, number) == number else first[name]
            for name, number in zip(ids, rows.tolist(), strict=True)
        ]
        assert found.tolist() == expected


def test_the_sample_is_what_the_generator_writes():
    assert portfolio(SAMPLE_ROWS).to_csv(index=False, lineterminator="\n") == sample("policies").read_text()


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed", reason="the [cluster] extra is not installed")
    options = {"host": "127.0.0.1", "silence_logs": 50}
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, scheduler_kwargs=quiet, **options) as local:
        yield local


@pytest.mark.slow
def test_a_cluster_gives_the_same_totals_also_when_a_worker_is_killed(cluster, whole, tmp_path):
    from distributed import Client

    address = cluster.scheduler_address
    command = [sys.executable, "-m", "dask", "worker", address, "--host", "127.0.0.1", "--nthreads", "1"]
    command += [
        "--no-nanny",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--local-directory",
        tmp_path,
    ]
    started = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
    try:
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=300)
        assert_same(value(scheduler=address, chunk_size=200), whole)
        with pytest.raises(actuarial.InputError) as refused:
            actuarial.value(book(row(age=160)), date=DATE, scheduler=address)
        assert "la edad de entrada sería 160" in refused.value.message.render("es")

        def kill_one(done, total):
            if started[0].poll() is None:
                assert done < total / 2
                os.kill(started[0].pid, getattr(signal, "SIGKILL", signal.SIGTERM))
                started[0].wait()

        assert_same(value(scheduler=address, chunk_size=50, progress=kill_one), whole)
        assert [process.poll() is None for process in started] == [False, True]
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_cluster_without_workers_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(workers, "PATIENCE", 0.2)
    with pytest.raises(actuarial.InputError, match="has no worker"):
        value(scheduler=cluster.scheduler_address)


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(actuarial.InputError, match=r"actuarial-alm\[cluster\]"):
        value(scheduler="tcp://127.0.0.1:8786")
