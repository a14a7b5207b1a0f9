/* Both C and C++. The headers come first, and twice, to show that they stand alone. */
#include "names.h"
#include "stats.h"
#include "stats.h"

#include <errno.h>

#include "check.h"

static sdtc_stats_context stats;
static double x;
static int64_t n;

static bool says(const char *expected) {
    char message[128];
    sdtc_message(&stats.error, message, sizeof message);
    return strcmp(message, expected) == 0;
}

static void scalars_and_arrays(void) {
    const double values[] = {1, 2, 6};
    bool flags[] = {false, true, false}, truth[] = {false, true};
    CHECK(sdtc_stats_mean(&stats, values, 3, &x) == SDTC_OK && x == 3);
    CHECK(sdtc_stats_mean(&stats, NULL, 0, NULL) == SDTC_OK);
    CHECK(sdtc_stats_negate(&stats, flags, 3, 1) == SDTC_OK && sdtc_stats_negate_first(&stats, flags, 3) == SDTC_OK);
    CHECK(flags[0] && !flags[1] && !flags[2]);
    CHECK(sdtc_stats_mixed(&stats, 1, 0.5, true, 2, 3, 4, 5, false, 9, true, truth) == SDTC_OK && truth[0] && truth[1]);
}

static void inputs_and_variables(void) {
    CHECK(sdtc_stats_scaled(&stats, 2, &x) == SDTC_NOT_RUN && sdtc_stats_keep(&stats, 0, 1, &n) == SDTC_NOT_RUN);
    CHECK(sdtc_stats_run(&stats, 2.5, 3, true, &x) == SDTC_OK && x == 7.5);
    CHECK(sdtc_stats_scaled(&stats, 2, &x) == SDTC_OK && x == 5);
    CHECK(sdtc_stats_keep(&stats, 2, 10, &n) == SDTC_OK && n == 11);
    CHECK(sdtc_stats_keep(&stats, 3, 10, &n) == SDTC_INDEX_OUT_OF_BOUNDS && n == 11);
    CHECK(says("index 3 is out of bounds for an array of length 3") && stats.error.details[0] == 3);
    CHECK(strcmp(stats.error.file, "stats.expr") == 0 && stats.error.line == 21 && stats.error.column == 51);
    CHECK(sdtc_stats_keep(&stats, 2, 10, &n) == SDTC_OK && n == 23 && says("no error"));

    CHECK(sdtc_stats_run(&stats, 1, -1, false, &x) == SDTC_NEGATIVE_LENGTH);
    CHECK(sdtc_stats_keep(&stats, 0, 1, &n) == SDTC_NOT_RUN);
    CHECK(sdtc_stats_run(&stats, 1, 3, false, NULL) == SDTC_OK);
    CHECK(sdtc_stats_keep(&stats, 2, 10, &n) == SDTC_OK && n == 11);
    sdtc_stats_free(&stats);
    CHECK(sdtc_stats_keep(&stats, 0, 1, &n) == SDTC_NOT_RUN);
}

static void errors(void) {
    CHECK(sdtc_stats_divide(&stats, 1, 0, &n) == SDTC_DIVISION_BY_ZERO && *stats.error.help == '\0');
    CHECK(sdtc_stats_divide(&stats, INT64_MIN, -1, &n) == SDTC_OVERFLOW && *stats.error.help != '\0');
    CHECK(sdtc_stats_whole(&stats, 1e30, &n) == SDTC_NO_INT && stats.error.code == SDTC_NO_INT);
    CHECK(sdtc_stats_scratch(&stats, 200, 0, &n) == SDTC_MEMORY_LIMIT);
    CHECK(sdtc_stats_spin(&stats, 200000) == SDTC_STEP_LIMIT);
    CHECK(sdtc_stats_spin(&stats, 90000) == SDTC_OK && sdtc_stats_spin(&stats, 90000) == SDTC_OK);

    CHECK(sdtc_stats_depth(&stats, 1000, &n) == SDTC_OK && n == 1000);
    CHECK(sdtc_stats_depth(&stats, 30000, &n) == SDTC_STACK_FULL && says("the call stack is full"));
    stats.stack_bytes = 4 << 20;
    CHECK(sdtc_stats_depth(&stats, 30000, &n) == SDTC_OK && n == 30000);
    stats.stack_bytes = 100;
    CHECK(sdtc_stats_depth(&stats, 0, &n) == SDTC_STACK_FULL);
}

static int collect(void *line, const char *text, size_t length) {
    if (!line) return -1;
    memcpy(line, text, length);
    return 0;
}

static void printing(void) {
    char line[32] = "";
    sdtc_stats_init(&stats);
    CHECK(sdtc_stats_report(&stats, 1e16) == SDTC_OK);
    stats.output.write = collect;
    CHECK(sdtc_stats_report(&stats, 1) == SDTC_OUTPUT && says("cannot write the output"));
    stats.output.user = line;
    CHECK(sdtc_stats_report(&stats, 1) == SDTC_OK && strcmp(line, "sum 1.0 100%\n") == 0);
}

static void another_object(void) {
    sdtc_names_context names;
    sdtc_names_init(&names);
    CHECK(sdtc_names_mean(&names, 1, &x) == SDTC_OK && x == 2);
    CHECK(sdtc_names_exit(&names, 5, 1, &x) == SDTC_OK && x == 4);
    CHECK(sdtc_names_struct(&names, 2, 3, &x) == SDTC_OK && x == 6);
    CHECK(sdtc_names_free_(&names, 1, &x) == SDTC_OK && x == 3);
    CHECK(sdtc_names_gru00f6u00dfe(&names, 1, 4, &x) == SDTC_OK && x == 0.25);
    CHECK(sdtc_names_a_b_6(&names, 3, 4, &x) == SDTC_OK && x == 7);
    CHECK(sdtc_names_a_b(&names, 8, &x) == SDTC_OK && x == 8);
    CHECK(sdtc_names_fill(&names, INT64_MAX, &n) == SDTC_OUT_OF_MEMORY);
    CHECK(sdtc_names_show(&names, 0.1) == SDTC_OK);
}

int main(void) {
    sdtc_stats_init(&stats);
    scalars_and_arrays();
    inputs_and_variables();
    errors();
    printing();
    another_object();
    puts("done");
}
