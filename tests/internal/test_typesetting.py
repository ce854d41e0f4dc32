"""How values and labels are set on a page."""

from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.transforms import Bbox

from ecostab import ChapterParameters, FoodWeb
from ecostab.analysis.compare.findings import effect
from ecostab.chapter.parameters import tabulated
from ecostab.plots.diagrams import web_diagrams


class Parameters(ChapterParameters):
    count: int
    amount: float


@pytest.mark.parametrize(
    ("value", "shown"),
    [(100_000_000, "1e8"), (2_500_000, "2.5e6"), (1e-08, "1e-8"), (1_234_567, 1_234_567)],
)
def test_a_parameter_has_no_long_run_of_zeros(value, shown):
    assert tabulated(value) == shown


@given(st.integers(0, 999), st.integers(0, 16), st.floats(allow_nan=False, allow_infinity=False))
def test_a_tabulated_parameter_can_be_typed_back(digits, zeros, amount):
    values = {"count": digits * 10**zeros, "amount": amount}
    typed = {name: str(tabulated(value)) for name, value in values.items()}
    assert dict(Parameters.check(typed)) == values


def test_an_effect_that_rounds_to_nothing_has_no_sign():
    assert [effect(value, 0) for value in (2e-4, -2e-4, 2e-3)] == ["0.000", "0.000", "+0.002"]


def test_no_label_of_a_small_web_covers_another_or_a_ring():
    eats = [[0] * 5, *[[1, 0, 0, 0, 0]] * 3, [0, 1, 1, 1, 0]]
    names = ["Sea lettuce", "Slender eelblenny", "Nebulous snailfish", "Polar eelpout", "Seal"]
    web = FoodWeb(eats, masses=[1e-6, 1, 1, 1, 100], names=names)
    figure = web_diagrams({"One": web, "Two": web}, [names[1:4], ()])
    figure.draw_without_rendering()
    axes = figure.axes[0]
    labels = [text for text in axes.texts if text.get_text()]
    boxes = [label.get_window_extent() for label in labels]
    rings = [Bbox([axes.transData.transform(label.xy)] * 2) for label in labels[1:4]]
    rings = [ring.padded(7 * figure.dpi / 72) for ring in rings]
    assert len(boxes) == 5
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert not any(box.count_overlaps(rings) for box in boxes)
