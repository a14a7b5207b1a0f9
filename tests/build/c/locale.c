#include <locale.h>

#include "check.h"
#include "names.h"

int main(void) {
    sdtc_names_context names;
    sdtc_names_init(&names);
    CHECK(setlocale(LC_NUMERIC, "comma"));
    printf("%.1f\n", 0.5);
    CHECK(sdtc_names_show(&names, 0.1 + 0.2) == SDTC_OK && sdtc_names_show(&names, 1.5e-7) == SDTC_OK);
}
