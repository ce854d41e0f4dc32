import numpy as np
import pytest
from hypothesis import given
from support import chain, derivative, generators, web_of

from ecostab import FoodWeb, GeneralizedModel, InputError


@given(generators)
def test_it_is_the_derivative_of_a_nonlinear_model(rng):
    """Eqs 4.2 to 4.4 with saturating functions, in real units, with loops and cannibals."""
    n = rng.integers(1, 9)
    eats = rng.random((n, n)) < 0.4
    fed = eats.any(axis=1)
    steady, half, capacity, efficiency, appetite = rng.uniform(0.3, 3, (5, n))
    hill, crowding, closure = rng.uniform(0.5, 2, (3, n))
    attack, switching = eats * rng.uniform(0.2, 2, (n, n)), rng.uniform(1, 2, (n, n))

    def flows(x):
        contribution = attack * x**switching
        food = contribution.sum(axis=1) + ~fed
        feeding = fed * appetite * x**crowding * food**hill / (half + food**hill)
        return contribution, food, feeding, (contribution * (feeding / food)[:, None]).T

    contribution, food, feeding, predation = flows(steady)
    gained, lost = efficiency * feeding, predation.sum(axis=1)
    throughput = np.maximum(gained, lost) + rng.uniform(0.1, 1, n)

    def growth(x):
        _, _, eaten, losses = flows(x)
        production = (throughput - gained) * x / steady * np.exp((steady - x) / capacity)
        mortality = (throughput - lost) * (x / steady) ** closure
        return production + efficiency * eaten - mortality - losses.sum(axis=1)

    assert growth(steady) == pytest.approx(0, abs=1e-12)
    model = GeneralizedModel(
        FoodWeb(eats),
        turnover=throughput / steady,
        production_share=1 - gained / throughput,
        mortality_share=1 - lost / throughput,
        diet_share=contribution,
        loss_share=predation,
        mortality=closure,
        predator_density=crowding,
        switching=switching,
    )
    ours = model.jacobian(1 - steady / capacity, hill * half / (half + food**hill))
    expected = derivative(growth, steady) * steady / steady[:, None]
    assert ours == pytest.approx(expected, rel=1e-10, abs=1e-12)


def test_the_defaults_give_the_closed_form_of_a_chain():
    s, f, masses = 0.3, 1.4, np.array([1e-3, 1, 50])
    unscaled = np.array([[s - f, -1, 0], [f, 1 - f, -1], [0, f, 1 - 1.6]])
    ours = GeneralizedModel(FoodWeb(chain(3).eats, masses)).jacobian(s, f)
    assert ours == pytest.approx(masses[:, None] ** -0.3 * unscaled)


def test_link_weights_set_both_shares():
    eats = web_of({"a": "", "b": "a", "c": "a b"}).eats
    weighted = GeneralizedModel(FoodWeb(eats, 1, weights=[[9, 9, 9], [6, 9, 9], [2, 8, 9]]))
    explicit = GeneralizedModel(
        FoodWeb(eats, 1),
        diet_share=[[0, 0, 0], [1, 0, 0], [0.2, 0.8, 0]],
        loss_share=[[0, 0.75, 0.25], [0, 0, 1], [0, 0, 0]],
    )
    assert weighted.jacobian(0.1, 1.3) == pytest.approx(explicit.jacobian(0.1, 1.3))


def test_one_share_applies_only_where_there_is_a_choice():
    single = GeneralizedModel(chain(3), mortality_share=0.05, production_share=0.2)
    listed = GeneralizedModel(
        chain(3), mortality_share=[0.05, 0.05, 1], production_share=[1, 0.2, 0.2]
    )
    assert np.array_equal(single.jacobian(0, 1), listed.jacobian(0, 1))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"mortality_share": 1.5}, "between 0 and 1"),
        ({"mortality_share": [0, 0]}, "must be 1 .*species 1"),
        ({"turnover": [1, -1]}, "turnover must be positive"),
        ({"diet_share": [[0, 1], [0, 0]]}, "no link"),
        ({"loss_share": np.zeros((2, 2))}, "zero on every link"),
        ({"diet_share": [[0, 0], [-1, 0]]}, "negative"),
        ({"switching": [1, 2, 3]}, "shape"),
    ],
)
def test_bad_parameters_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        GeneralizedModel(chain(2), **arguments)


def test_turnover_needs_masses():
    with pytest.raises(InputError, match="need body masses"):
        GeneralizedModel(FoodWeb([[0, 0], [1, 0]]))
