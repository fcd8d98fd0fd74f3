/* Bisection on the universal variable. Every port does the same arithmetic, with no function but the square root. */
#include <math.h>

static void stumpff(double z, double *c2, double *c3) {
    double x = z / 1024;
    *c2 = (1 - x / 12 * (1 - x / 30 * (1 - x / 56 * (1 - x / 90 * (1 - x / 132))))) / 2;
    *c3 = (1 - x / 20 * (1 - x / 42 * (1 - x / 72 * (1 - x / 110 * (1 - x / 156))))) / 6;
    for (int k = 0; k < 5; k++, x *= 4) {
        double c1 = 1 - x * *c3;
        *c3 = (*c2 + (1 - x * *c2) * *c3) / 4;
        *c2 = c1 * c1 / 2;
    }
}

int bisect(const double a[3], const double b[3], double dt, double gm, int way, double *va, double *vb) {
    double na = sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2]), nb = sqrt(b[0] * b[0] + b[1] * b[1] + b[2] * b[2]);
    double sum = na * nb + (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]), low = -100, high = 39.47, y = 0, c2, c3;
    if (!(sum > 0 && dt > 0 && gm > 0)) return 1;
    double A = way * sqrt(sum);
    for (int k = 0; k < 56; k++) {
        double z = (low + high) / 2;
        stumpff(z, &c2, &c3);
        y = na + nb + A * (z * c3 - 1) / sqrt(c2);
        if (y < 0 || (y / c2) * sqrt(y / c2) * c3 + A * sqrt(y) < sqrt(gm) * dt) low = z; else high = z;
    }
    if (!(y > 0) || low == -100 || high == 39.47) return 2;
    for (int k = 0; k < 3; k++) {
        va[k] = (b[k] - (1 - y / na) * a[k]) / (A * sqrt(y / gm));
        vb[k] = ((1 - y / nb) * b[k] - a[k]) / (A * sqrt(y / gm));
    }
    return 0;
}
