/* Users' text in an executable: trimmed as `sdtc run` trims it, and made safe for a terminal. */

enum { NOT_UTF8 = 0xfffd };

/* Takes one character from UTF-8 text that has not ended. */
static uint32_t next_character(const char **text) {
    uint32_t first = (unsigned char)*(*text)++;
    if (first < 0x80) return first;
    if (first < 0xc2 || first > 0xf4) return NOT_UTF8;
    int more = 1 + (first >= 0xe0) + (first >= 0xf0);
    uint32_t character = first & (0x3fu >> more);
    for (; more && (**text & 0xc0) == 0x80; more--) character = character << 6 | (*(*text)++ & 0x3f);
    return more ? NOT_UTF8 : character;
}

static bool is_space(uint32_t c) {
    return (c >= '\t' && c <= '\r') || c == ' ' || c == 0x85 || c == 0xa0 || c == 0x1680 ||
           (c >= 0x2000 && c <= 0x200a) || c == 0x2028 || c == 0x2029 || c == 0x202f || c == 0x205f ||
           c == 0x3000;
}

/* Control characters, and those that reorder or hide text. */
static bool is_unprintable(uint32_t c) {
    return c < ' ' || (c >= 0x7f && c <= 0x9f) || c == 0xad || c == 0x61c || c == 0x200b || c == 0x200e ||
           c == 0x200f || (c >= 0x2028 && c <= 0x202e) || (c >= 0x2060 && c <= 0x206f) || c == 0xfeff ||
           (c >= 0xfff9 && c <= 0xfffb) || c == NOT_UTF8;
}

static char *trim(char *text) {
    size_t start = 0, end = 0;
    for (const char *at = text; *at;) {
        bool space = is_space(next_character(&at));
        if (!space) end = (size_t)(at - text);
        else if (end == 0) start = (size_t)(at - text);
    }
    text[end] = '\0';
    return end ? text + start : text;
}

/* Writes the format with each %s replaced by a text, whose unprintable characters are escaped. */
static void say(FILE *stream, const char *format, ...) {
    va_list texts;
    va_start(texts, format);
    for (const char *mark; (mark = strstr(format, "%s")); format = mark + 2) {
        fwrite(format, 1, (size_t)(mark - format), stream);
        for (const char *at = va_arg(texts, const char *); *at;) {
            const char *start = at;
            uint32_t character = next_character(&at);
            if (is_unprintable(character)) fprintf(stream, "\\u{%x}", (unsigned)character);
            else fwrite(start, 1, (size_t)(at - start), stream);
        }
    }
    fputs(format, stream);
    va_end(texts);
}
