// Reads decimal integers from a text file, as people and spreadsheets save them.
//
// Commas, semicolons or white space separate the keys, which may be quoted. The text is UTF-8 or
// UTF-16. Lines of words before the first key are skipped as a header, with a note on stderr.
// A file is refused if its commas or spaces look like thousands separators, as in 1,000 or 2 500,
// or if its header names several columns.
#ifndef KEY_FILE_H
#define KEY_FILE_H

#include <stdbool.h>
#include <stdint.h>

// Parses a key: one or more digits, up to 2^64 - 1. Returns NULL, or what is wrong with the text.
const char *parse_key(const char *text, uint64_t *key);

// Takes one key. Returns NULL, or why it cannot.
typedef const char *key_sink(void *context, uint64_t key);

// Hands the keys of a file to `sink`. On failure, says why on stderr and returns false: the keys
// that it has handed over may then be wrong.
bool read_key_file(const char *path, key_sink *sink, void *context);

#endif
