/* The linker sends the object's calls of calloc and free here, where its live blocks are counted. */
#include "check.h"
#include "stats.h"

static int live;

void *__real_calloc(size_t, size_t);
void __real_free(void *);

void *__wrap_calloc(size_t count, size_t size) {
    live++;
    return __real_calloc(count, size);
}

void __wrap_free(void *block) {
    live--;
    __real_free(block);
}

int main(void) {
    int64_t n;
    sdtc_stats_context stats;
    sdtc_stats_init(&stats);
    for (int round = 0; round < 3; round++) {
        /* The limit is 1000 bytes: 800 for the run's array, and 200 for those of a call. */
        CHECK(sdtc_stats_run(&stats, 1, 100, false, NULL) == SDTC_OK && live == 1);
        CHECK(sdtc_stats_scratch(&stats, 23, 23, &n) == SDTC_INDEX_OUT_OF_BOUNDS && live == 1);
        CHECK(sdtc_stats_scratch(&stats, 24, 0, &n) == SDTC_MEMORY_LIMIT && live == 1);
        CHECK(sdtc_stats_scratch(&stats, 23, 22, &n) == SDTC_OK && n == 8 && live == 1);
    }
    sdtc_stats_free(&stats);
    sdtc_stats_free(&stats);
    CHECK(live == 0 && sdtc_stats_scratch(&stats, 123, 0, &n) == SDTC_OK);
    puts("done");
}
