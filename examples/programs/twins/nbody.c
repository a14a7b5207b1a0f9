#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define BODIES 5
#define SUN (4 * M_PI * M_PI)

static const double mass[BODIES] = {SUN, SUN / 1047, SUN / 3498, SUN / 22903, SUN / 19412};
static double x[BODIES] = {0, 5.2, -9.6, 19.2, -30.1}, y[BODIES], z[BODIES] = {0, 0.1, 0.4, -0.3, 0.9};
static double vx[BODIES], vy[BODIES] = {0, 2.76, -2.03, 1.43, -1.15}, vz[BODIES];

static double energy(void) {
    double total = 0;
    for (int i = 0; i < BODIES; i++) {
        total += 0.5 * mass[i] * (vx[i] * vx[i] + vy[i] * vy[i] + vz[i] * vz[i]);
        for (int j = i + 1; j < BODIES; j++) {
            double dx = x[i] - x[j], dy = y[i] - y[j], dz = z[i] - z[j];
            total -= mass[i] * mass[j] / sqrt(dx * dx + dy * dy + dz * dz);
        }
    }
    return total;
}

static void advance(double dt) {
    for (int i = 0; i < BODIES; i++) {
        for (int j = i + 1; j < BODIES; j++) {
            double dx = x[i] - x[j], dy = y[i] - y[j], dz = z[i] - z[j];
            double square = dx * dx + dy * dy + dz * dz;
            double pull = dt / (square * sqrt(square));
            double on_i = mass[j] * pull, on_j = mass[i] * pull;
            vx[i] -= dx * on_i;
            vy[i] -= dy * on_i;
            vz[i] -= dz * on_i;
            vx[j] += dx * on_j;
            vy[j] += dy * on_j;
            vz[j] += dz * on_j;
        }
    }
    for (int i = 0; i < BODIES; i++) {
        x[i] += dt * vx[i];
        y[i] += dt * vy[i];
        z[i] += dt * vz[i];
    }
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    printf("before %.17g\n", energy());
    for (long step = 0; step < n; step++) advance(0.01);
    printf("after %.17g\n", energy());
}
