// The temporary directory and the file checks that scratch.h declares.

#define _POSIX_C_SOURCE 200809L
#define _DARWIN_C_SOURCE
#define _FILE_OFFSET_BITS 64

#include "scratch.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness.h"

static char directory[1024];

void scratch_open(void) {
#ifdef _WIN32
    for (unsigned serial = 0;; serial++) {
        snprintf(directory, sizeof directory, "%s/fusionset-%u", getenv("TEMP"), serial);
        if (mkdir(directory) == 0) return;
        CHECK_EQ(errno, EEXIST);
    }
#else
    const char *parent = getenv("TMPDIR");
    snprintf(directory, sizeof directory, "%s/fusionset-XXXXXX", parent ? parent : "/tmp");
    CHECK(mkdtemp(directory) != NULL);
#endif
}

const char *scratch_path(const char *name) {
    static char path[2 * sizeof directory];
    CHECK(directory[0] != '\0');
    snprintf(path, sizeof path, "%s/%s", directory, name);
    return path;
}

const char *scratch_write(const char *name, const void *bytes, size_t size) {
    const char *path = scratch_path(name);
    // Some file systems flush a file to the disk when it is overwritten, which is slow.
    remove(path);
    FILE *file = fopen(path, "wb");
    CHECK(file != NULL);
    CHECK_EQ(fwrite(bytes, 1, size, file), size);
    CHECK_EQ(fclose(file), 0);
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
    directory[0] = '\0';
    return files;
}

void check_file_holds(const char *path, const fs_set *set) {
    fs_set *loaded;
    CHECK_EQ(fs_load(path, NULL, &loaded), FUSIONSET_OK);
    CHECK(fs_equal(loaded, set));
    CHECK_EQ(fs_flags(loaded), fs_flags(set));
    CHECK_EQ(fs_key_type(loaded), fs_key_type(set));
    fs_free(loaded);
}
