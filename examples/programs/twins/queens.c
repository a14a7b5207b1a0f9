#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static long n;
static bool *column_taken, *rising_taken, *falling_taken;

static void mark(long row, long column, bool taken) {
    column_taken[column] = rising_taken[row + column] = falling_taken[row - column + n] = taken;
}

static long ways_from(long row) {
    if (row == n) return 1;
    long ways = 0;
    for (long column = 0; column < n; column++) {
        if (column_taken[column] || rising_taken[row + column] || falling_taken[row - column + n]) continue;
        mark(row, column, true);
        ways += ways_from(row + 1);
        mark(row, column, false);
    }
    return ways;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    n = atol(argv[1]);
    column_taken = calloc(n, sizeof(bool));
    rising_taken = calloc(2 * n, sizeof(bool));
    falling_taken = calloc(2 * n, sizeof(bool));
    printf("%ld\n", ways_from(0));
}
