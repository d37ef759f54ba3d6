#include "key_file.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#define TOKEN_SIZE 64

typedef struct {
    FILE *file;
    int next;  // The first byte that has not been consumed, or EOF.
    unsigned long line;
} scanner;

const char *parse_key(const char *text, uint64_t *key) {
    if (*text == '\0' || text[strspn(text, "0123456789")] != '\0') {
        return "is not an unsigned decimal integer";
    }
    for (*key = 0; *text != '\0'; text++) {
        unsigned digit = (unsigned)(*text - '0');
        if (*key > (UINT64_MAX - digit) / 10) return "does not fit in 64 bits";
        *key = *key * 10 + digit;
    }
    return NULL;
}

// A line ends with LF, CRLF or CR.
static void advance(scanner *s) {
    int consumed = s->next;
    s->next = getc(s->file);
    s->line += consumed == '\n' || (consumed == '\r' && s->next != '\n');
}

static bool at_separator(const scanner *s) { return s->next == ',' || isspace(s->next); }

// Reads as much of the next token as fits, and returns its whole length: 0 at the end of the file.
static size_t read_token(scanner *s, char token[TOKEN_SIZE]) {
    size_t length = 0;
    memset(token, 0, TOKEN_SIZE);
    while (at_separator(s)) advance(s);
    for (; s->next != EOF && !at_separator(s); advance(s), length++) {
        if (length < TOKEN_SIZE - 1) token[length] = (char)s->next;
    }
    return length;
}

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

// UTF-16 and UTF-32 start with a byte-order mark, or put zero bytes beside each digit.
static bool looks_wide(const char *token, size_t length) {
    return starts_with(token, "\xFF\xFE") || starts_with(token, "\xFE\xFF") ||
           memchr(token, '\0', length < TOKEN_SIZE ? length : TOKEN_SIZE - 1) != NULL;
}

static void print_escaped(const char *text) {
    for (; *text != '\0'; text++) {
        unsigned char byte = (unsigned char)*text;
        fprintf(stderr, isprint(byte) ? "%c" : "\\x%02X", byte);
    }
}

static bool insert_tokens(FILE *file, const char *path, fs_set *set) {
    scanner s = {file, getc(file), 1};
    char token[TOKEN_SIZE];
    for (size_t length; (length = read_token(&s, token)) > 0;) {
        if (looks_wide(token, length)) {
            fprintf(stderr, "%s:%lu: the file is UTF-16, UTF-32 or binary: save it as UTF-8\n",
                    path, s.line);
            return false;
        }
        // Files that were joined together have a UTF-8 byte-order mark at each start.
        const char *text = starts_with(token, "\xEF\xBB\xBF") ? token + 3 : token;
        if (*text == '\0') continue;

        uint64_t key = 0;
        const char *problem = length < TOKEN_SIZE ? parse_key(text, &key) : "is too long for a key";
        if (problem != NULL) {
            fprintf(stderr, "%s:%lu: \"", path, s.line);
            print_escaped(text);
            fprintf(stderr, "\" %s\n", problem);
            return false;
        }
        int32_t status = fs_insert(set, key);
        if (status < 0) {
            fprintf(stderr, "%s:%lu: %s\n", path, s.line, fs_strerror(status));
            return false;
        }
    }
    return true;
}

bool read_key_file(const char *path, fs_set *set) {
    FILE *file = fopen(path, "rb");
    bool ok = file != NULL && insert_tokens(file, path, set);
    if (file == NULL || ferror(file)) {
        fprintf(stderr, "%s: %s\n", path, strerror(errno));
        ok = false;
    }
    if (file != NULL) fclose(file);
    return ok;
}
