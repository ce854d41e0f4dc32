"""Feeds the readers damaged and made-up files. Each must give a result or an InputError.

`python tests/fuzzing.py --minutes 10 --seed 2` runs for longer than the test does, and
`--case N` writes one case into a folder and repeats it.
"""

import argparse
import contextlib
import io
import os
import random
import signal
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
from fuzz_inputs import made_case

import ecostab
from ecostab.analysis.compare.reading import read_all

SLOW = 5  # seconds of CPU, for inputs of at most a few hundred kilobytes


def compare(source, by=None, **options):
    """The reading that `ecostab.compare` does, which keeps a fault as the error of one web."""
    for web in read_all(source, by, options, False)[0]:
        assert "unexpectedly" not in (web.error or ""), web.error


def check(result):
    if isinstance(result, tuple):
        assert all(0 < species.mass < np.inf for species in result)
    elif result is not None:
        web = result.web
        sizes = web.masses if isinstance(web, ecostab.FoodWeb) else web.biomass
        assert 0 < len(set(web.names)) == web.size <= 1000 and all(web.names)
        assert np.isfinite(sizes).all() and (sizes > 0).all()


def attempt(seed, number, folder):
    """ "read" or "refused". Anything else is raised, and so is any warning."""
    reader, source, options = made_case(random.Random(f"{seed} {number}"), folder)
    read = compare if reader == "compare" else getattr(ecostab, reader)
    outcome = "read"
    with (
        warnings.catch_warnings(action="error"),
        contextlib.redirect_stdout(io.StringIO()) as printed,
        contextlib.redirect_stderr(io.StringIO()),
    ):
        try:
            check(read(source, **options))
        except ecostab.InputError as error:
            assert 10 < len(str(error)) < 20_000, "the message is empty or endless"
            outcome = "refused"
    assert not printed.getvalue()
    return outcome


def run(seed, numbers):
    """For each case: its number, its outcome or exception, and its seconds of CPU."""
    for number in numbers:
        with tempfile.TemporaryDirectory() as folder:
            start = time.process_time()
            try:
                outcome = attempt(seed, number, Path(folder))
            except Exception as error:
                outcome = error
            yield number, outcome, time.process_time() - start


def _limit_resources():
    """A hang or a swelling then ends as an exception. Other systems only report slow cases."""
    if sys.platform != "linux":
        return lambda: None
    import resource

    def stop(*_):
        raise TimeoutError

    resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))
    signal.signal(signal.SIGPROF, stop)
    return lambda: signal.setitimer(signal.ITIMER_PROF, 2 * SLOW)


def _place(error):
    frames = traceback.extract_tb(error.__traceback__)
    ours = [frame for frame in frames if f"{os.sep}ecostab{os.sep}" in frame.filename] or frames
    return f"{type(error).__name__} at {Path(ours[-1].filename).name}:{ours[-1].lineno}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=1, help="of CPU")
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--case", type=int)
    options = parser.parse_args()
    if options.case is not None:
        folder = Path(tempfile.mkdtemp())
        print(*made_case(random.Random(f"{options.seed} {options.case}"), folder))
        print(attempt(options.seed, options.case, folder))
        return 0
    wind_up, outcomes, interrupted = _limit_resources(), Counter(), []
    signal.signal(signal.SIGINT, lambda *_: interrupted.append(True))  # to end with the counts
    wind_up()
    for number, outcome, seconds in run(options.seed, range(sys.maxsize)):
        wind_up()
        kind = _place(outcome) if isinstance(outcome, Exception) else outcome
        if seconds > SLOW or (kind != outcome and not outcomes[kind]):
            print(f"case {number}, {seconds:.1f} s: {kind}: {str(outcome)[:150]!a}", flush=True)
        outcomes["slow" if seconds > SLOW else kind] += 1
        if sum(os.times()[:4]) > 60 * options.minutes or interrupted:
            break
    print(f"{outcomes.total():,} inputs in {sum(os.times()[:4]):.0f} s of CPU:", dict(outcomes))
    return int(bool(set(outcomes) - {"read", "refused"}))


if __name__ == "__main__":
    sys.exit(main())
