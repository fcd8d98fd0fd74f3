"""Elementary functions from +, −, ×, ÷, square roots and bits.

A call into libm stops the vectoriser, and would make answers depend on the machine.
"""

import numpy as np

from lambertbench._compiler.fused import fma
from lambertbench.solvers._machinery.kernel import inlined


@inlined
def _bits(value: float) -> int:
    return int(np.float64(value).view(np.int64))


@inlined
def _double(bits: int) -> float:
    return float(np.int64(bits).view(np.float64))


@inlined
def exponent(value: float) -> int:
    """Return floor(log2 |value|), or −1023 for zero and the subnormals."""
    return ((_bits(value) >> 52) & 0x7FF) - 1023


@inlined
def even_exponent(value: float) -> int:
    """Return the e, within ±1022, that leaves value / 2^e in [1, 4) and has an exact square root."""
    return min(max(exponent(value), -1022), 1022) & -2


@inlined
def two_to(power: int) -> float:
    """Return 2^power, for a power within ±1022."""
    return _double((power + 1023) << 52)


@inlined
def factors_of_two_to(power: int) -> tuple[float, float]:
    """Return two doubles whose product is 2^power, which need not be a double itself."""
    power = min(max(power, -2044), 2044)
    return two_to(power >> 1), two_to(power - (power >> 1))


@inlined
def square(value: float) -> float:
    """Uncompiled, `value ** 2` would go through libm, and might round the other way."""
    return value * value


@inlined
def rough_inverse_cube_root(value: float) -> float:
    """Find six digits without a division: take a third of the exponent, then a binomial series for the rest."""
    third = int(np.int32(float(np.int32(_bits(value) >> 32)) * (1 / 3)))
    root = _double((0x553EE800 - third) << 32)
    miss = fma(-(value * root), root * root, 1.0)
    return fma(root * miss, fma(miss * miss, fma(miss, 0.1455, 0.1741), fma(miss, 2 / 9, 1 / 3)), root)


@inlined
def arctangent_tail(z: float) -> float:
    """Return (t − atan t) / t³ for z = t², or (atanh t − t) / t³ for z = −t², to the last bit for −1/4 ≤ z ≤ 1/3.

    The coefficients are those of mpmath.chebyfit(tail, [-0.2501, 0.3334], 20). They are summed in fours, which the
    processor can work on side by side.
    """
    z2 = z * z
    z4 = z2 * z2
    p0 = fma(z2, fma(z, -0.1111111111111003, 0.14285714285714152), fma(z, -0.2, 0.3333333333333333))
    p1 = fma(z2, fma(z, -0.05882352899745406, 0.06666666659031413), fma(z, -0.07692307692617943, 0.09090909090961))
    p2 = fma(z2, fma(z, -0.03999872007897301, 0.04347804636690199), fma(z, -0.04761907775737077, 0.052631584457374946))
    p3 = fma(z2, fma(z, -0.02983048719259358, 0.032218020048622356), fma(z, -0.03451511392300362, 0.03704150577013758))
    p4 = fma(
        z2, fma(z, -0.016184466182405727, 0.030498929023995282), fma(z, -0.03056235512915512, 0.028450089591295018)
    )
    return fma(z4, fma(z4 * z4, fma(z4, p4, p3), fma(z4, p2, p1)), p0)
