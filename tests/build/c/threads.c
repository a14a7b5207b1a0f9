/* Each thread has its own inputs, variables and errors, and a stack little larger than the default grant. */
#include <pthread.h>

#include "check.h"
#include "stats.h"

enum { THREADS = 8 };

static void *work(void *given) {
    const int64_t own = *(int64_t *)given;
    int64_t n;
    sdtc_stats_context stats;
    sdtc_stats_init(&stats);
    CHECK(sdtc_stats_run(&stats, 1, own, false, NULL) == SDTC_OK);
    for (int64_t round = 1; round <= 20000; round++) {
        CHECK(sdtc_stats_keep(&stats, 0, own, &n) == SDTC_OK && n == round * (own + 1));
        CHECK(sdtc_stats_scratch(&stats, own, -own, &n) == SDTC_INDEX_OUT_OF_BOUNDS);
        CHECK(stats.error.details[0] == -own && stats.error.details[1] == own);
    }
    CHECK(sdtc_stats_depth(&stats, -1, &n) == SDTC_STACK_FULL);
    sdtc_stats_free(&stats);
    return NULL;
}

int main(void) {
    pthread_t threads[THREADS];
    int64_t numbers[THREADS];
    pthread_attr_t attributes;
    CHECK(!pthread_attr_init(&attributes) && !pthread_attr_setstacksize(&attributes, 272 << 10));
    for (int i = 0; i < THREADS; i++) {
        numbers[i] = i + 1;
        CHECK(!pthread_create(&threads[i], &attributes, work, &numbers[i]));
    }
    for (int i = 0; i < THREADS; i++) CHECK(!pthread_join(threads[i], NULL));
    puts("done");
}
