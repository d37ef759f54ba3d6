#include "key_file.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define BLANKS " \t\v\f"
#define SEPARATORS BLANKS ",;"
#define MAX_TEXT 63  // Of a key, and of the text in a message.
#define THOUSANDS_MESSAGE \
    "seems to have thousands separators: remove them, or put a semicolon between the keys"

// Whether commas, or spaces, might be thousands separators. One that cannot be clears them all.
typedef struct {
    const char *first;  // The first text such as 2,500.
    unsigned long line;
    bool ruled_out;
} separator_evidence;

typedef struct {
    const char *path;
    key_sink *sink;
    void *context;
    unsigned long line, lines_of_keys;
    const char *header;  // The last line that was skipped.
    separator_evidence evidence[2];
} reader;

const char *parse_key(const char *text, uint64_t *key) {
    if (*text == '\0' || text[strspn(text, DIGITS)] != '\0') {
        return "is not an unsigned decimal integer";
    }
    for (*key = 0; *text != '\0'; text++) {
        unsigned digit = (unsigned)(*text - '0');
        if (*key > (UINT64_MAX - digit) / 10) return "does not fit in 64 bits";
        *key = *key * 10 + digit;
    }
    return NULL;
}

// Prints a message about some text of the file, and returns false.
static bool report(const reader *r, const char *text, size_t length, const char *message) {
    fprintf(stderr, "%s:%lu: \"", r->path, r->line);
    for (size_t i = 0; i < length && i < MAX_TEXT; i++) {
        unsigned char byte = (unsigned char)text[i];
        fprintf(stderr, isprint(byte) ? "%c" : "\\x%02X", byte);
    }
    fprintf(stderr, "\" %s\n", message);
    return false;
}

// The whole file, with a NUL after it.
static char *read_all(FILE *file, size_t *size) {
    char *text = NULL, *larger;
    *size = 0;
    for (size_t capacity = 4096; (larger = realloc(text, capacity + 1)) != NULL; capacity *= 2) {
        text = larger;
        *size += fread(text + *size, 1, capacity - *size, file);
        text[*size] = '\0';
        if (ferror(file)) break;
        if (*size < capacity) return text;
    }
    free(text);
    return NULL;
}

// Narrows UTF-16 in place, with ? for what ASCII lacks. It starts with a byte-order mark, or has a
// zero beside its first character. Returns false if the result is not text.
static bool narrow_utf16(char *text, size_t size) {
    const unsigned char *bytes = (const unsigned char *)text;
    unsigned first = size >= 2 ? bytes[0] << 8 | bytes[1] : 0xFFFF;
    bool big_endian = first == 0xFEFF || first < 0x100;
    bool little_endian = first == 0xFFFE || first % 0x100 == 0;
    if (!big_endian && !little_endian) return strlen(text) == size;
    for (size_t i = 0; i < size / 2; i++) {
        unsigned unit = bytes[2 * i + big_endian] | bytes[2 * i + !big_endian] << 8;
        text[i] = unit == 0xFEFF ? ' ' : unit < 0x80 ? (char)unit : '?';
    }
    text[size / 2] = '\0';
    return 2 * strlen(text) == size;
}

// A line is a header unless it starts with something like a number, such as 12, -1 or $5.
static bool is_header(const char *line) {
    const char *c = line + strspn(line, SEPARATORS "\"");
    if (*c == '\0') return false;
    while (*c != '\0' && !isalnum((unsigned char)*c) && !strchr(SEPARATORS, *c)) c++;
    return !isdigit((unsigned char)*c);
}

// Whether a header names several columns: whether it has text after a separator that is not in
// quotes, and is one of those in a `row` under it.
static bool has_columns(const char *header, const char *row) {
    const char *separators = strpbrk(row, ",;\t") ? ",;\t" : " ";
    for (bool quoted = false; *header != '\0'; header++) {
        quoted ^= *header == '"';
        if (!quoted && strchr(separators, *header)) return header[strspn(header, SEPARATORS)];
    }
    return false;
}

// Looks at what follows the digits at `text`. Returns false for the likes of 1,000, and keeps a
// doubt about the likes of 2,500.
static bool check_thousands_separator(reader *r, const char *text) {
    size_t left = strspn(text, DIGITS);
    if (text[left] != ',' && text[left] != ' ') return true;
    size_t right = strspn(text + left + 1, DIGITS);
    bool could_be_first_group = left <= 3 && *text != '0';
    if (could_be_first_group && right > 1 && right <= 3 && text[left + 1] == '0') {
        return report(r, text, left + 1 + right, THOUSANDS_MESSAGE);
    }
    separator_evidence *e = &r->evidence[text[left] == ','];
    e->ruled_out |= right > 0 && !(could_be_first_group && right == 3);
    if (right > 0 && e->first == NULL) e->first = text, e->line = r->line;
    return true;
}

static bool read_key(reader *r, const char *text, size_t length) {
    char token[MAX_TEXT + 1] = {0};
    if (length > MAX_TEXT) return report(r, text, length, "is too long for a key");
    uint64_t key = 0;
    const char *problem = parse_key(memcpy(token, text, length), &key);
    size_t left = strspn(token, DIGITS);
    if (left > 0 && left + 4 <= length && strchr(", .'_", token[left]) &&
        strspn(token + left + 1, DIGITS) == 3) {
        problem = "is not an unsigned decimal integer: remove any thousands separators";
    }
    if (problem == NULL) problem = r->sink(r->context, key);
    return problem == NULL ? check_thousands_separator(r, text) : report(r, text, length, problem);
}

static bool read_line(reader *r, const char *line) {
    if (r->lines_of_keys == 0 && is_header(line)) {
        report(r, line, strlen(line), "is skipped as a header");
        r->header = line;
        return true;
    }
    size_t keys = 0;
    for (const char *c = line; *(c += strspn(c, SEPARATORS)) != '\0';) {
        // Quotes hold one key, so a separator between them is part of it.
        const char *start = c, *close = *c == '"' ? strchr(c + 1, '"') : NULL;
        if (close != NULL) c = close;
        c += strcspn(c, SEPARATORS);
        bool quoted = close == c - 1;
        size_t length = (size_t)(c - start) - 2 * quoted;
        if (length > 0 && !read_key(r, start + quoted, length)) return false;
        keys += length > 0;
    }
    r->lines_of_keys += keys > 0;
    if (keys > 1 && r->header != NULL && has_columns(r->header, line)) {
        return report(r, line, strlen(line), "has several columns: keep only that of the keys");
    }
    return true;
}

static bool read_text(reader *r, char *text) {
    // Files that were joined together have a UTF-8 byte-order mark at each start.
    for (char *mark = text; (mark = strstr(mark, "\xEF\xBB\xBF")) != NULL;) memset(mark, ' ', 3);
    for (char *line = text, *next; *line != '\0'; line = next) {
        char *end = line + strcspn(line, "\r\n");
        next = end + (*end != '\0') + (end[0] == '\r' && end[1] == '\n');
        *end = '\0';
        r->line++;
        if (!read_line(r, line)) return false;
    }
    for (const separator_evidence *e = r->evidence; e < r->evidence + 2; e++) {
        if (e->first == NULL || e->ruled_out) continue;
        size_t left = strspn(e->first, DIGITS);
        // A file of just 100,200,300 is far more likely three keys than one.
        if (r->lines_of_keys == 1 && left == 3) continue;
        r->line = e->line;
        return report(r, e->first, left + 4, THOUSANDS_MESSAGE);
    }
    if (r->header == NULL || r->lines_of_keys > 0) return true;
    fprintf(stderr, "%s: no line starts with a key\n", r->path);
    return false;
}

bool read_key_file(const char *path, key_sink *sink, void *context) {
    FILE *file = fopen(path, "rb");
    size_t size = 0;
    char *text = file != NULL ? read_all(file, &size) : NULL;
    bool ok = text != NULL && narrow_utf16(text, size);
    if (!ok) {
        const char *why = text == NULL ? strerror(errno) : "this is not text in UTF-8 or UTF-16";
        fprintf(stderr, "%s: %s\n", path, why);
    }
    ok = ok && read_text(&(reader){.path = path, .sink = sink, .context = context}, text);
    if (file != NULL) fclose(file);
    free(text);
    return ok;
}
