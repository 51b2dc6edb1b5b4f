/* A library to preload, which gives the program a cluster's troubles. Variables choose them:
 *   LOCK_ERROR    every lock fails with this errno
 *   NODE_CORES    the machine has this many cores, though we may not use more than before
 *   LATE_THREADS  each loop that GCC's OpenMP shares starts 5 ms late, and adds a byte to this file
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

static int setting(const char *name) {
    const char *text = getenv(name);
    return text ? (int)strtol(text, NULL, 10) : 0;
}

static long lock_call(long call, int file, int command, long argument) {
    if (!setting("LOCK_ERROR"))
        return syscall(call, file, command, argument);
    errno = setting("LOCK_ERROR");
    return -1;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved
int flock(int file, int operation) {
    return (int)lock_call(SYS_flock, file, operation, 0);
}

int fcntl(int file, int command, ...) {
    va_list rest;
    va_start(rest, command);
    const long argument = va_arg(rest, long);
    va_end(rest);
    const int locks = command == F_GETLK || command == F_SETLK || command == F_SETLKW;
    return (int)(locks ? lock_call(SYS_fcntl, file, command, argument)
                       : syscall(SYS_fcntl, file, command, argument));
}

int fcntl64(int file, int command, ...) __attribute__((alias("fcntl")));

long sysconf(int name) {
    long (*plain)(int);
    *(void **)&plain = dlsym(RTLD_NEXT, "sysconf");
    return name == _SC_NPROCESSORS_ONLN && setting("NODE_CORES") ? setting("NODE_CORES")
                                                                 : plain(name);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

void GOMP_parallel(void (*body)(void *), void *data, unsigned threads, unsigned flags);
void GOMP_parallel(void (*body)(void *), void *data, unsigned threads, unsigned flags) {
    const char *path = getenv("LATE_THREADS");
    FILE *tally = path && threads > 1 ? fopen(path, "a") : NULL;
    if (tally) {
        (void)fputc('.', tally);
        (void)fclose(tally);
        usleep(5000);
    }
    void (*plain)(void (*)(void *), void *, unsigned, unsigned);
    *(void **)&plain = dlsym(RTLD_NEXT, "GOMP_parallel");
    plain(body, data, threads, flags);
}
