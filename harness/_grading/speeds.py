"""Errors as speeds, for problems in km and s. The results keep only a relative error."""

import numpy as np

from lambertbench._core.geometry import length
from lambertbench._core.problems import Floats
from lambertbench._reference import ReferenceAnswers


def errors_m_s(v1: Floats, v2: Floats, truth: ReferenceAnswers) -> Floats:
    """Give each answer's error at the end where it is larger."""
    with np.errstate(all="ignore"):
        first, second = length((v1 - truth.v1) - truth.v1_tail), length((v2 - truth.v2) - truth.v2_tail)
        errors: Floats = 1000 * np.maximum(first, second)
    return errors
