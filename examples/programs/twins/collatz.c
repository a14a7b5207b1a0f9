#include <stdio.h>
#include <stdlib.h>

static long steps_from(long value) {
    long steps = 0;
    for (; value != 1; steps++) value = value % 2 == 0 ? value / 2 : 3 * value + 1;
    return steps;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]), best = 1, most = 0;
    for (long start = 1; start < n; start++) {
        long steps = steps_from(start);
        if (steps > most) {
            best = start;
            most = steps;
        }
    }
    printf("start %ld steps %ld\n", best, most);
}
