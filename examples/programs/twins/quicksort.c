#include <stdio.h>
#include <stdlib.h>

static void sort(long *a, long first, long last) {
    if (first >= last) return;
    long pivot = a[(first + last) / 2], i = first, j = last;
    while (i <= j) {
        while (a[i] < pivot) i++;
        while (a[j] > pivot) j--;
        if (i <= j) {
            long held = a[i];
            a[i++] = a[j];
            a[j--] = held;
        }
    }
    sort(a, first, j);
    sort(a, i, last);
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    long n = atol(argv[1]), seed = 1, checksum = 0;
    long *numbers = malloc(n * sizeof *numbers);
    for (long i = 0; i < n; i++) numbers[i] = seed = seed * 48271 % 2147483647;
    sort(numbers, 0, n - 1);
    for (long i = 0; i < n; i++) checksum = (checksum * 31 + numbers[i]) % 1000000007;
    printf("%ld %ld %ld %ld\n", numbers[0], numbers[n / 2], numbers[n - 1], checksum);
}
