#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static long primes_below(long limit) {
    bool *crossed = calloc(limit, sizeof *crossed);
    long count = 0;
    for (long i = 2; i < limit; i++) {
        if (crossed[i]) continue;
        count++;
        for (long multiple = i * i; multiple < limit; multiple += i) crossed[multiple] = true;
    }
    free(crossed);
    return count;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]);
    for (long part = 1; part <= 100; part++) {
        long limit = n * part / 100;
        printf("%ld %ld\n", limit, primes_below(limit));
    }
}
