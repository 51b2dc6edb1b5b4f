#include "io/lock.h"

#include <dirent.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { NAME_SIZE = 128, LINE_SIZE = 1024, ABANDONED_SECONDS = 300 };

bool db_means_no_locks(int code) {
    enum { KERNEL_ENOTSUPP = 524 }; /* which NFS and Cray's DVS let through */
    return code == ENOSYS || code == ENOLCK || code == EOPNOTSUPP || code == KERNEL_ENOTSUPP;
}

static bool read_line(const char *path, char line[LINE_SIZE]) {
    FILE *file = fopen(path, "r");
    const bool read = file && fgets(line, LINE_SIZE, file);
    if (file)
        (void)fclose(file);
    return read;
}

/* PID.START@BOOT.NAMESPACE, which no other process ever has. A zombie's START is 0. */
static bool name_process(long process, char name[NAME_SIZE]) {
    char path[NAME_SIZE], status[LINE_SIZE], boot[LINE_SIZE];
    struct stat namespace;
    (void)snprintf(path, sizeof path, "/proc/%ld/stat", process);
    if (!read_line(path, status) || !read_line("/proc/sys/kernel/random/boot_id", boot) ||
        stat("/proc/self/ns/pid", &namespace) != 0)
        return false;
    const char *field = strrchr(status, ')'); /* ends field 2; the start time is field 22 */
    const bool zombie = field && field[2] == 'Z';
    for (int number = 2; field && number < 22; number++)
        field = strchr(field + 1, ' ');
    (void)snprintf(name, NAME_SIZE, "%ld.%llu@%.36s.%llu", process,
                   field && !zombie ? strtoull(field, NULL, 10) : 0, boot,
                   (unsigned long long)namespace.st_ino);
    return true;
}

static bool is_dead(const char *owner, const char *self, double age) {
    const char *machine = strchr(owner, '@');
    if (machine && strcmp(machine, strchr(self, '@')) == 0) {
        const long process = strtol(owner, NULL, 10);
        char living[NAME_SIZE];
        if (name_process(process, living))
            return strcmp(living, owner) != 0;
        if (kill((pid_t)process, 0) != 0 && errno == ESRCH) /* /proc may hide other users */
            return true;
    }
    return age > ABANDONED_SECONDS;
}

static bool join(char path[PATH_MAX], const char *start, char separator, const char *end) {
    return snprintf(path, PATH_MAX, "%s%c%s", start, separator, end) < PATH_MAX;
}

/* `now` is the file system's time, from which the clocks of machines may differ. */
static void remove_dead_owner(const char *folder, const char *self, time_t now) {
    DIR *entries = opendir(folder);
    if (!entries)
        return;
    for (const struct dirent *entry; (entry = readdir(entries));) {
        char path[PATH_MAX];
        struct stat made;
        if (entry->d_name[0] != '.' && join(path, folder, '/', entry->d_name) &&
            stat(path, &made) == 0 && is_dead(entry->d_name, self, difftime(now, made.st_mtime)))
            (void)rmdir(path);
    }
    (void)closedir(entries);
}

/* Removes an entry, and then its folder unless another process has filled that. */
static void remove_with_folder(char *entry) {
    (void)rmdir(entry);
    *strrchr(entry, '/') = '\0';
    (void)rmdir(entry);
}

int db_lock_try(DbLock *lock, const char *file) {
    char self[NAME_SIZE], folder[PATH_MAX], entry[PATH_MAX], draft[PATH_MAX], draft_entry[PATH_MAX];
    lock->entry[0] = '\0';
    if (!name_process(getpid(), self))
        return ENOTSUP;
    if (!join(folder, file, '.', "lock") || !join(entry, folder, '/', self) ||
        !join(draft, folder, '.', self) || !join(draft_entry, draft, '/', self))
        return ENAMETOOLONG;
    if (access(entry, F_OK) == 0)
        return 0;
    struct stat made;
    int code = 0;
    if (mkdir(draft, 0777) != 0 || mkdir(draft_entry, 0777) != 0 || stat(draft_entry, &made) != 0) {
        code = errno;
    } else {
        remove_dead_owner(folder, self, made.st_mtime);
        if (rename(draft, folder) != 0)
            code = errno == ENOTEMPTY || errno == EEXIST ? EAGAIN : errno;
    }
    if (code == 0)
        memcpy(lock->entry, entry, sizeof entry);
    else
        remove_with_folder(draft_entry);
    return code;
}

bool db_lock_is_lost(const DbLock *lock) {
    return lock->entry[0] && access(lock->entry, F_OK) != 0;
}

void db_lock_release(DbLock *lock) {
    if (lock->entry[0])
        remove_with_folder(lock->entry);
    lock->entry[0] = '\0';
}
