// Reads unsigned decimal integers from a text file, in the forms that people and spreadsheets save.
//
// Commas, semicolons or white space separate the keys, which may be quoted. The text is UTF-8 or
// UTF-16. Lines before the first key that do not start with a number are skipped as a header, with
// a note on stderr. A file is refused if its commas or spaces look like thousands separators, as in
// "1,000" or "2 500", or if it has several columns. A header that names the columns shows that, and
// so does a column of words.
#ifndef KEY_FILE_H
#define KEY_FILE_H

#include <stdbool.h>
#include <stdint.h>

// Parses one or more digits as a key, up to 2^64 - 1. Returns NULL on success, and otherwise a
// message that says what is wrong with the text.
const char *parse_key(const char *text, uint64_t *key);

// A callback that receives one key. It returns NULL, or an error message to stop the reading.
typedef const char *key_sink(void *context, uint64_t key);

// Calls `sink` with `context` for each key in the file. On failure, prints the reason to stderr and
// returns false. The keys already passed to `sink` may then be wrong, and should be discarded.
bool read_key_file(const char *path, key_sink *sink, void *context);

#endif
