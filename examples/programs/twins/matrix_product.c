#include <stdio.h>
#include <stdlib.h>

static void multiply(long n, const double *a, const double *b, double *product) {
    for (long i = 0; i < n; i++) {
        for (long k = 0; k < n; k++) {
            double factor = a[i * n + k];
            for (long j = 0; j < n; j++) product[i * n + j] += factor * b[k * n + j];
        }
    }
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    double *a = malloc(n * n * sizeof *a), *b = malloc(n * n * sizeof *b);
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            a[i * n + j] = 1.0 / (i + j + 1);
            b[i * n + j] = (double)(i + 2 * j) / n;
        }
    }

    double *product = calloc(n * n, sizeof *product);
    multiply(n, a, b, product);

    double trace = 0, sum = 0;
    for (long i = 0; i < n; i++) trace += product[i * n + i];
    for (long i = 0; i < n * n; i++) sum += product[i];
    printf("trace %.17g sum %.17g\n", trace, sum);
}
