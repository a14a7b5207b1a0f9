/* Private: how `print` makes its text. It does not depend on the locale. */
#ifndef SDTC_PRINTING_1
#define SDTC_PRINTING_1

#include <stdlib.h>

static inline char *sdtc_whole(char *at, uint64_t number) {
    size_t count = 1;
    for (uint64_t rest = number / 10; rest; rest /= 10) count++;
    for (size_t i = count; i--; number /= 10) at[i] = "0123456789"[number % 10];
    return at + count;
}

static inline char *sdtc_signed(char *at, int64_t number) {
    if (number >= 0) return sdtc_whole(at, (uint64_t)number);
    *at++ = '-';
    return sdtc_whole(at, 0 - (uint64_t)number);
}

/* Whether digits * 10^exponent reads as the float with these bits. */
static inline bool sdtc_reads(uint64_t digits, int exponent, uint64_t bits) {
    char text[32], *at = sdtc_whole(text, digits);
    *at++ = 'e';
    *sdtc_signed(at, exponent) = '\0';
    double value = strtod(text, NULL);
    return memcmp(&value, &bits, sizeof bits) == 0;
}

/* The fewest digits that read back as a positive float, but for zeros at their end. */
static inline uint64_t sdtc_shortest(uint64_t bits, int *exponent) {
    double value;
    memcpy(&value, &bits, sizeof bits);
    /* At most one number of 15 digits reads as a normal float. Subnormal ones are less exact. */
    for (int count = bits >> 52 ? 15 : 1;; count++) {
        char text[48], *at = text;
        uint64_t digits = 0;
        snprintf(text, sizeof text, "%.*e", count - 1, value);
        for (; *at != 'e'; at++) {
            if (*at >= '0' && *at <= '9') digits = digits * 10 + (uint64_t)(*at - '0');
        }
        *exponent = atoi(at + 1) - (count - 1);
        if (count == 17 || sdtc_reads(digits, *exponent, bits)) return digits;
        /* Floats are twice as far apart above a power of two, so the farther number may do. */
        if (bits << 12 == 0 && sdtc_reads(digits + 1, *exponent, bits)) return digits + 1;
    }
}

static inline char *sdtc_word(char *at, const char *word) {
    while (*word) *at++ = *word++;
    return at;
}

/* In Python's layout: 8.0, 0.001, 1e+16, 1.5e-05. */
static inline char *sdtc_float(char *at, uint64_t bits) {
    const uint64_t infinity = UINT64_C(0x7ff) << 52, size = bits << 1 >> 1;
    if (size > infinity) return sdtc_word(at, "nan");
    if (size != bits) *at++ = '-';
    if (size == 0 || size == infinity) return sdtc_word(at, size ? "inf" : "0.0");

    char digits[20];
    int exponent, count = (int)(sdtc_whole(digits, sdtc_shortest(size, &exponent)) - digits);
    exponent += count - 1;
    while (digits[count - 1] == '0') count--;

    const bool plain = exponent >= -4 && exponent < 16;
    const int point = plain ? exponent + 1 : 1, end = plain && count <= point ? point + 1 : count;
    for (int i = point > 0 ? 0 : point - 1; i < end; i++) {
        if (i == point) *at++ = '.';
        *at++ = i >= 0 && i < count ? digits[i] : '0';
    }
    if (plain) return at;
    at = sdtc_word(at, exponent < 0 ? "e-" : "e+");
    if (abs(exponent) < 10) *at++ = '0';
    return sdtc_signed(at, abs(exponent));
}

/* In a layout, %i, %f and %b stand for the next value, and %% for a percent sign. */
static inline int sdtc_line(const sdtc_output *output, const char *layout, const uint64_t *values) {
    char text[1024 + 32], *at = text;
    for (; *layout; layout++) {
        if (*layout != '%' || *++layout == '%') *at++ = *layout;
        else if (*layout == 'i') at = sdtc_signed(at, (int64_t)*values++);
        else if (*layout == 'f') at = sdtc_float(at, *values++);
        else at = sdtc_word(at, *values++ ? "true" : "false");
        if (at < text + 1024 && layout[1]) continue;
        if (output->write(output->user, text, (size_t)(at - text))) return 1;
        at = text;
    }
    return 0;
}

static inline int sdtc_write(void *file, const char *text, size_t length) {
    return fwrite(text, 1, length, file ? (FILE *)file : stdout) != length;
}

#endif
