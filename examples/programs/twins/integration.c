#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double wave(double t) { return exp(-t / 4) * sin(3 * t) + 1 / (1 + t * t); }

static double simpson(double from, double to, long strips) {
    double width = (to - from) / strips;
    double sum = wave(from) - wave(to);
    for (long i = 0; i < strips; i++) {
        double left = from + i * width;
        sum += 4 * wave(left + width / 2) + 2 * wave(left + width);
    }
    return sum * width / 6;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    printf("%.17g\n", simpson(0, 10, atol(argv[1])));
}
