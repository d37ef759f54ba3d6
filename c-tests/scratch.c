#define _POSIX_C_SOURCE 200809L
#define _DARWIN_C_SOURCE

#include "scratch.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness.h"

static char directory[1024];

void scratch_open(void) {
    const char *parent = getenv("TMPDIR");
    snprintf(directory, sizeof directory, "%s/fusionset-XXXXXX", parent ? parent : "/tmp");
    CHECK(mkdtemp(directory) != NULL);
}

const char *scratch_path(const char *name) {
    static char path[2 * sizeof directory];
    snprintf(path, sizeof path, "%s/%s", directory, name);
    return path;
}

size_t scratch_close(void) {
    size_t files = 0;
    DIR *listing = opendir(directory);
    CHECK(listing != NULL);
    for (struct dirent *entry; (entry = readdir(listing)) != NULL;) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0) continue;
        CHECK_EQ(unlink(scratch_path(entry->d_name)), 0);
        files++;
    }
    closedir(listing);
    CHECK_EQ(rmdir(directory), 0);
    return files;
}
