/* The 64-bit FNV-1a hash. It detects accidents, and is no defence against forgery. */
#ifndef DROPBENCH_BASE_HASH_H
#define DROPBENCH_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

#define DB_EMPTY_HASH UINT64_C(14695981039346656037)

static inline uint64_t db_hash_extended(uint64_t hash, const void *data, size_t bytes) {
    for (size_t k = 0; k < bytes; k++)
        hash = (hash ^ ((const unsigned char *)data)[k]) * 1099511628211U;
    return hash;
}

#endif
