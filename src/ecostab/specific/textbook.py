"""The specific models that stand beside the generalized ones of Yeakel et al. (2011)."""

from ecostab.specific.model import SpecificModel


def sigmoid_births(a: float = 2.5, b: float = 1, k: float = 1) -> SpecificModel:
    """Eq 15."""
    return SpecificModel(
        {"X": {"S": "a*X**2/(k**2 + X**2)"}}, {"X": {"D": "b*X"}}, {"a": a, "b": b, "k": k}
    )


def rosenzweig_macarthur(k: float = 2, m: float = 0.5) -> SpecificModel:
    """Eq 30, with the parameters of Fig 3."""
    return SpecificModel(
        gains={"X": {"S": "r*X"}, "Y": {"F": "gamma*a*X*Y/(b + X)"}},
        losses={"X": {"D": "r*X**2/k", "F": "a*X*Y/(b + X)"}, "Y": {"M": "m*Y"}},
        parameters={"r": 1, "a": 2, "gamma": 0.5, "b": 1, "k": k, "m": m},
    )


def type_2_omnivory() -> SpecificModel:
    """Our own instance of Eq 32, in which the omnivore's two prey share its handling time."""
    grazing, hunting = "2*X*Y/(1 + X)", "Z/(1 + X/4 + Y)"
    return SpecificModel(
        gains={"X": {"S": "X"}, "Y": {"F": f"{grazing}/2"}, "Z": {"K": f"(X/4 + Y)*{hunting}/2"}},
        losses={
            "X": {"D": "X**2/2", "F": grazing, "G": f"X/4*{hunting}"},
            "Y": {"H": f"Y*{hunting}", "M": "Y/5"},
            "Z": {"M": "Z/6"},
        },
    )
