/* The binary formats, for their writers and their readers. docs/file-formats.md describes them. */
#ifndef DROPBENCH_IO_FORMATS_H
#define DROPBENCH_IO_FORMATS_H

typedef struct {
    const char *name;
    int version;
} DbFormat;

static const DbFormat DB_CHECKPOINT_FORMAT = {"dropbench-checkpoint", 1};
static const DbFormat DB_SNAPSHOT_FORMAT = {"dropbench-snapshot", 1};
static const DbFormat DB_EXPORT_FORMAT = {"dropbench-export", 1};

#endif
