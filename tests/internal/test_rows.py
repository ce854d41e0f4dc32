import numpy as np
import pandas as pd
from hypothesis import given
from pandas.testing import assert_frame_equal
from support import generators

from ecostab.ensembles.rows import Rows


@given(generators)
def test_pieces_in_any_order_make_the_table_that_concatenation_would(rng):
    def piece(count):
        return {
            "whole": rng.integers(9, size=count, dtype=np.int32),
            "mixed": rng.integers(9, size=count).astype(rng.choice(["int64", "float64"])),
            "real": rng.choice([0.1, np.nan], count),
            "flag": rng.random(count) < 0.5,
            "packed": np.array([rng.bytes(3) + b"\0" for _ in range(count)], dtype=object),
        }

    counts = rng.integers(1, 5, rng.integers(1, 5))
    pieces, starts = list(map(piece, counts)), np.cumsum(counts) - counts
    rows = Rows(counts.sum())
    for position in rng.permutation(len(pieces)):
        rows.put(starts[position], pieces[position])
    assert_frame_equal(rows.table(), pd.concat(map(pd.DataFrame, pieces), ignore_index=True))
