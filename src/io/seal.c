#include "io/seal.h"

#include "base/hash.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Of all that follows the seal */
typedef struct {
    uint64_t bytes, hash;
} Contents;

static bool read_contents(FILE *file, Contents *contents) {
    *contents = (Contents){0, DB_EMPTY_HASH};
    if (fseek(file, DB_SEAL_BYTES, SEEK_SET) != 0)
        return false;
    char piece[1 << 16];
    for (size_t length; (length = fread(piece, 1, sizeof piece, file)) > 0;)
        *contents =
            (Contents){contents->bytes + length, db_hash_extended(contents->hash, piece, length)};
    return !ferror(file);
}

static void compose(DbFormat format, Contents contents, char seal[DB_SEAL_BYTES]) {
    memset(seal, 0, DB_SEAL_BYTES);
    (void)snprintf(seal, DB_SEAL_BYTES, "%s\nversion %d\nbytes %" PRIu64 "\nfnv1a %016" PRIx64 "\n",
                   format.name, format.version, contents.bytes, contents.hash);
}

bool db_seal_write(const char *path, DbFormat format) {
    FILE *file = fopen(path, "r+b");
    if (!file)
        return false;
    Contents contents;
    char seal[DB_SEAL_BYTES];
    bool written = read_contents(file, &contents) && fseek(file, 0, SEEK_SET) == 0;
    compose(format, contents, seal);
    written = written && fwrite(seal, sizeof seal, 1, file) == 1;
    return fclose(file) == 0 && written;
}

static uint64_t stated(const char *seal, const char *key) {
    const char *line = strstr(seal, key);
    return line ? strtoull(line + strlen(key), NULL, 10) : 0;
}

static DbStatus check_open(FILE *file, const char *path, DbFormat format, DbError *error) {
    char seal[DB_SEAL_BYTES + 1] = {0}, expected[DB_SEAL_BYTES];
    const size_t head = fread(seal, 1, DB_SEAL_BYTES, file), name = strlen(format.name);
    Contents found;
    if (ferror(file) || !read_contents(file, &found))
        return DB_FAIL(error, DB_IO_FAILURE, "cannot read %s: %s", path, strerror(errno));
    if (strncmp(seal, format.name, head < name ? head : name) != 0)
        return DB_FAIL(error, DB_BAD_INPUT, "%s is not a %s file", path, format.name);

    const uint64_t version = stated(seal, "\nversion "), bytes = stated(seal, "\nbytes ");
    if (version > (uint64_t)format.version)
        return DB_FAIL(error, DB_IO_FAILURE,
                       "%s has version %" PRIu64 ", and this dropbench reads up to version %d",
                       path, version, format.version);
    if (head < DB_SEAL_BYTES || found.bytes < bytes)
        return DB_FAIL(error, DB_BAD_INPUT, "%s is cut short, after %" PRIu64 " bytes", path,
                       head + found.bytes);
    compose((DbFormat){format.name, (int)version}, found, expected);
    if (version == 0 || memcmp(seal, expected, DB_SEAL_BYTES) != 0)
        return DB_FAIL(error, DB_BAD_INPUT, "%s has been altered: its checksum does not match",
                       path);
    return DB_OK;
}

DbStatus db_seal_check(const char *path, DbFormat format, DbError *error) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return DB_FAIL(error, DB_IO_FAILURE, "cannot read %s: %s", path, strerror(errno));
    const DbStatus status = check_open(file, path, format, error);
    (void)fclose(file);
    return status;
}
