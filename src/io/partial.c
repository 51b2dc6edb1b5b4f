#include "io/partial.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

DbStatus db_partial_name(const char *path, char partial[PATH_MAX], DbError *error) {
    if (path[0] == '\0')
        return DB_FAIL(error, DB_BAD_INPUT, "the file needs a name");
    struct stat old;
    if (stat(path, &old) == 0 && !S_ISREG(old.st_mode))
        return DB_FAIL(error, DB_BAD_INPUT, "cannot write %s: it is not a regular file", path);
    if (snprintf(partial, PATH_MAX, "%s.%ld.partial", path, (long)getpid()) >= PATH_MAX)
        return DB_FAIL(error, DB_BAD_INPUT, "cannot write %.60s...: the name is too long", path);
    return DB_OK;
}

/* The data must be on the disk before the name is, or a crash could leave an empty file. */
bool db_partial_commit(const char *partial, const char *path) {
    const int descriptor = open(partial, O_RDONLY);
    if (descriptor < 0)
        return false;
    const bool flushed = fsync(descriptor) == 0;
    return close(descriptor) == 0 && flushed && rename(partial, path) == 0;
}
