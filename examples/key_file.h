// Reads decimal integers, separated by commas or white space, from a text file.
#ifndef KEY_FILE_H
#define KEY_FILE_H

#include <fusionset.h>

// Parses a key: one or more digits, up to 2^64 - 1. Returns NULL, or what is wrong with the text.
const char *parse_key(const char *text, uint64_t *key);

// Inserts the keys of a file into the set. On failure, says why on stderr and returns false.
bool read_key_file(const char *path, fs_set *set);

#endif
