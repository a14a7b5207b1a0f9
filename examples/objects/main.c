#include "stats.h"

int main(void) {
    const double lengths[] = {1.5, 2.5, 5};
    double x;
    sdtc_stats_context stats;
    sdtc_stats_init(&stats);

    if (sdtc_stats_mean(&stats, lengths, 3, &x) == SDTC_OK) printf("mean %g\n", x);

    /* `in_units` reads the input, which this call gives. */
    if (sdtc_stats_run(&stats, 0.5) != SDTC_OK) return 1;
    for (int at = 0; sdtc_stats_in_units(&stats, lengths, 3, at, &x) == SDTC_OK; at++) printf("%g\n", x);

    char message[128];
    sdtc_message(&stats.error, message, sizeof message);
    printf("line %d: %s\n", (int)stats.error.line, message);
    sdtc_stats_free(&stats);
}
