#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static bool stays_near(double re, double im) {
    double x = 0, y = 0;
    for (int round = 0; round < 200; round++) {
        if (x * x + y * y > 4) return false;
        double next_x = x * x - y * y + re;
        y = 2 * x * y + im;
        x = next_x;
    }
    return true;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]), inside = 0;
    const double side = 2.5;
    for (long row = 0; row < n; row++) {
        for (long column = 0; column < n; column++) {
            if (stays_near(side * column / n - 2, side * row / n - 1.25)) inside++;
        }
    }
    printf("points %ld area %.17g\n", inside, inside * side * side / (n * n));
}
