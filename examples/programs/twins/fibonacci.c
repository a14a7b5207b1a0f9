#include <stdio.h>
#include <stdlib.h>

static long fibonacci(long k) { return k < 2 ? k : fibonacci(k - 1) + fibonacci(k - 2); }

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    printf("%ld\n", fibonacci(atol(argv[1])));
}
