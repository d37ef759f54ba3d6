// The reader of key files. key_file.h describes the files that it accepts.

#include "key_file.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define BLANKS " \t\v\f"
#define SEPARATORS BLANKS ",;"
#define LINE_ENDS "\r\n"
#define MAX_TEXT 63  // The most characters in a key, and the most that a message quotes.
#define COLUMNS_MESSAGE "has several columns: keep only that of the keys"
#define THOUSANDS_MESSAGE \
    "seems to have thousands separators: remove them, or put a semicolon between the keys"

// What the file has shown about whether a comma, or a space, is used as a thousands separator. One
// use between digits that cannot be such a separator, as in 12,3456, rules it out for the whole
// file.
typedef struct {
    const char *first;   // The first text that has the separator between digits, such as 2,500.
    unsigned long line;  // The line of that text.
    bool ruled_out;
} separator_evidence;

typedef struct {
    const char *path;
    key_sink *sink;
    void *context;
    unsigned long line, lines_of_keys;
    const char *header;              // The last line that was skipped as a header.
    separator_evidence evidence[2];  // For spaces, and for commas.
    // The last header that looks like a row of a table whose first column has words, and its line.
    const char *skipped_row;
    unsigned long skipped_row_line;
} reader;

typedef struct {
    const char *text;
    size_t length;
} field;

// How many fields a line has, and how many of them have only digits.
typedef struct {
    size_t fields, integers;
    size_t first_word;  // The first field that does not start like a number, from 1, or else 0.
} line_shape;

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

// Prints `message` with the file name, the line number and the offending text. Returns false.
static bool report(const reader *r, const char *text, size_t length, const char *message) {
    fprintf(stderr, "%s:%lu: \"", r->path, r->line);
    for (size_t i = 0; i < length && i < MAX_TEXT; i++) {
        unsigned char byte = (unsigned char)text[i];
        fprintf(stderr, isprint(byte) ? "%c" : "\\x%02X", byte);
    }
    fprintf(stderr, "\" %s\n", message);
    return false;
}

// Returns the whole file with a NUL appended, or NULL on failure. The caller frees it.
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

// If the text is UTF-16, converts it to ASCII in place, with ? for other characters. It counts as
// UTF-16 if it starts with a byte-order mark, or one of its first two bytes is zero. Returns false
// if the file is not text: it contains a NUL character, or is UTF-16 with an odd number of bytes.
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

// Whether a line is a header: it is not blank, and does not start with something like a number,
// such as 12, -1 or $5.
static bool is_header(const char *line) {
    const char *c = line + strspn(line, SEPARATORS "\"");
    if (*c == '\0') return false;
    while (*c != '\0' && !isalnum((unsigned char)*c) && !strchr(SEPARATORS, *c)) c++;
    return !isdigit((unsigned char)*c);
}

// Whether a header names several columns, which it does if it has text after an unquoted separator.
// The separators are comma, semicolon and tab if the data `row` has any of them, and otherwise
// space.
static bool has_columns(const char *header, const char *row) {
    const char *separators = strpbrk(row, ",;\t") ? ",;\t" : " ";
    for (bool quoted = false; *header != '\0'; header++) {
        quoted ^= *header == '"';
        if (!quoted && strchr(separators, *header)) return header[strspn(header, SEPARATORS)];
    }
    return false;
}

// Looks for a thousands separator after the digits at `text`. Text such as 1,000 is an error at
// once, because of the leading zero: this reports it and returns false. Text such as 2,500 could
// also be two keys, so it is recorded for read_text to judge at the end of the file.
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

// Finds the next field that is not empty, and moves `*c` past it. Returns false at the end of the
// line. A quoted field is one key, so a separator inside the quotes does not split it.
static bool next_field(const char **c, field *f) {
    while (!strchr(LINE_ENDS, *(*c += strspn(*c, SEPARATORS)))) {
        const char *start = *c;
        const char *close = *start == '"' ? start + 1 + strcspn(start + 1, "\"" LINE_ENDS) : NULL;
        if (close != NULL && *close == '"') *c = close;
        *c += strcspn(*c, SEPARATORS LINE_ENDS);
        bool quoted = close == *c - 1;
        *f = (field){start + quoted, (size_t)(*c - start) - 2 * quoted};
        if (f->length > 0) return true;
    }
    return false;
}

static line_shape shape_of(const char *line) {
    line_shape shape = {0};
    for (field f; next_field(&line, &f);) {
        size_t i = 0;
        while (i < f.length && !isalnum((unsigned char)f.text[i])) i++;
        bool is_word = i == f.length || !isdigit((unsigned char)f.text[i]);
        shape.fields++;
        shape.integers += strspn(f.text, DIGITS) >= f.length;
        if (is_word && shape.first_word == 0) shape.first_word = shape.fields;
    }
    return shape;
}

// Whether two lines look like rows of a table with a column of keys and a column of words.
static bool share_word_column(line_shape a, line_shape b) {
    return a.integers > 0 && b.integers > 0 && a.first_word > 0 && a.first_word == b.first_word;
}

// Whether a line that has a field other than an integer is a row of a table. It is if a header
// names the columns, or if a line in the `rest` of the file has a word in the same place. Otherwise
// the field is more likely a mistake in a list.
static bool is_table_row(const reader *r, const char *line, const char *rest) {
    line_shape shape = shape_of(line);
    if (shape.fields < 2 || shape.integers == shape.fields) return false;
    if (r->header != NULL && has_columns(r->header, line)) return true;
    for (; *(rest += strspn(rest, LINE_ENDS)) != '\0'; rest += strcspn(rest, LINE_ENDS)) {
        if (share_word_column(shape, shape_of(rest))) return true;
    }
    return false;
}

static bool read_line(reader *r, const char *line, const char *rest) {
    if (r->lines_of_keys == 0 && is_header(line)) {
        report(r, line, strlen(line), "is skipped as a header");
        if (r->header != NULL && share_word_column(shape_of(r->header), shape_of(line))) {
            r->skipped_row = line, r->skipped_row_line = r->line;
        }
        r->header = line;
        return true;
    }
    if (is_table_row(r, line, rest)) return report(r, line, strlen(line), COLUMNS_MESSAGE);
    size_t keys = 0;
    field f;
    for (const char *c = line; next_field(&c, &f); keys++) {
        if (!read_key(r, f.text, f.length)) return false;
    }
    r->lines_of_keys += keys > 0;
    if (keys > 1 && r->header != NULL && has_columns(r->header, line)) {
        return report(r, line, strlen(line), COLUMNS_MESSAGE);
    }
    return true;
}

static bool read_text(reader *r, char *text) {
    // Blank out every UTF-8 byte-order mark. Concatenated files have one at the start of each part.
    for (char *mark = text; (mark = strstr(mark, "\xEF\xBB\xBF")) != NULL;) memset(mark, ' ', 3);
    for (char *line = text, *next; *line != '\0'; line = next) {
        char *end = line + strcspn(line, LINE_ENDS);
        next = end + (*end != '\0') + (end[0] == '\r' && end[1] == '\n');
        *end = '\0';
        r->line++;
        if (!read_line(r, line, next)) return false;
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
    if (r->skipped_row != NULL) {
        r->line = r->skipped_row_line;
        return report(r, r->skipped_row, strlen(r->skipped_row), COLUMNS_MESSAGE);
    }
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
