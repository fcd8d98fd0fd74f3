"""Errors as speeds, for problems in km and s. The results keep only a relative error."""

import numpy as np
import pyarrow as pa

from lambertbench._core.geometry import length
from lambertbench._core.problems import Floats
from lambertbench._reference import ReferenceAnswers
from lambertbench._storage.results import VELOCITIES


def errors_m_s(answers: pa.Table, truth: ReferenceAnswers) -> Floats:
    """Give each answer's error at the end where it is larger."""
    v1, v2 = np.hsplit(np.column_stack([answers[name].to_numpy() for name in VELOCITIES]), 2)
    with np.errstate(all="ignore"):
        errors: Floats = 1000 * np.maximum(length(v1 - truth.v1), length(v2 - truth.v2))
    return errors
