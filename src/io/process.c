#include "io/process.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* Between asking a program to end and making it: time for mpirun to tidy up. */
static const double GRACE_SECONDS = 0.5;

static double now(void) {
    struct timespec time;
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static DbEnding not_started(void) {
    return (DbEnding){.kind = DB_NOT_STARTED, .code = errno};
}

/* A watched program gets a group of its own, and the signals that its keeper has blocked. */
static bool detach(void) {
    sigset_t none;
    (void)sigemptyset(&none);
    return setpgid(0, 0) == 0 && sigprocmask(SIG_SETMASK, &none, NULL) == 0;
}

/* Returns only if it fails. */
static DbEnding become(const DbCommand *command, pid_t parent) {
    (void)parent;
    if (command->folder && chdir(command->folder) != 0)
        return (DbEnding){.kind = DB_NO_FOLDER, .code = errno};
    if ((!command->watch || detach()) && dup2(command->output, STDOUT_FILENO) >= 0 &&
        dup2(command->errors, STDERR_FILENO) >= 0 &&
        dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) >= 0)
        execvp(command->arguments[0], (char *const *)command->arguments);
    return not_started();
}

/* Forks a child that writes what `task` returns to a pipe, and gives the end to read. If there is
 * no child, errno says why. */
static pid_t fork_reporting(DbEnding (*task)(const DbCommand *, pid_t parent),
                            const DbCommand *command, int *report) {
    int ends[2];
    if (pipe(ends) != 0)
        return -1;
    (void)fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    (void)fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    const pid_t parent = getpid(), child = fork();
    if (child == 0) {
        const DbEnding ending = task(command, parent);
        _exit(write(ends[1], &ending, sizeof ending) < 0);
    }
    const int code = errno;
    close(ends[1]);
    if (child < 0)
        close(ends[0]);
    *report = ends[0];
    errno = code;
    return child;
}

/* Whether the child wrote an ending. Closes the pipe. */
static bool hear(int report, DbEnding *ending) {
    ssize_t length;
    while ((length = read(report, ending, sizeof *ending)) < 0 && errno == EINTR)
        continue;
    close(report);
    return length == sizeof *ending;
}

static DbEnding ending_of(const siginfo_t *info) {
    return (DbEnding){.kind = info->si_code == CLD_EXITED ? DB_EXITED : DB_KILLED,
                      .code = info->si_status};
}

static DbEnding reap(pid_t child) {
    siginfo_t info = {0};
    while (waitid(P_PID, (id_t)child, &info, WEXITED) != 0)
        if (errno != EINTR)
            return not_started();
    return ending_of(&info);
}

/* The program's process, or −1 with the reason. A successful exec closes the pipe unwritten. */
static pid_t start(const DbCommand *command, DbEnding *failure) {
    int report;
    const pid_t program = fork_reporting(become, command, &report);
    if (program < 0) {
        *failure = not_started();
    } else if (hear(report, failure)) {
        reap(program);
        return -1;
    }
    return program;
}

/* Leaves the program unreaped, so that the number of its group stays its own. */
static DbEnding await(pid_t program, double deadline, const sigset_t *signals) {
    for (;;) {
        siginfo_t info = {0};
        if (waitid(P_PID, (id_t)program, &info, WEXITED | WNOHANG | WNOWAIT) == 0 && info.si_pid)
            return ending_of(&info);
        const double left = fmin(deadline - now(), 0.999);
        if (left <= 0)
            return (DbEnding){.kind = DB_TIMED_OUT};
        const int caught = sigtimedwait(signals, NULL, &(struct timespec){0, (long)(1e9 * left)});
        if (caught > 0 && caught != SIGCHLD)
            return (DbEnding){.kind = DB_CANCELLED, .code = caught};
    }
}

/* Kills the keeper's children, as far as Linux lists them. Returns whether there were any. */
static bool kill_children(void) {
    char text[4096];
    (void)snprintf(text, sizeof text, "/proc/self/task/%ld/children", (long)getpid());
    const int list = open(text, O_RDONLY);
    if (list < 0)
        return false;
    const ssize_t length = read(list, text, sizeof text - 1);
    close(list);
    text[length > 0 ? length : 0] = '\0';
    char *end = text;
    for (long child; (child = strtol(end, &end, 10)) > 0 && *end == ' ';)
        (void)kill((pid_t)child, SIGKILL);
    return length > 0;
}

/* The children of a killed process become the keeper's, so it goes on until there are none. */
static void end_all(pid_t program) {
    (void)kill(-program, SIGKILL);
    (void)kill(program, SIGKILL);
    reap(program);
    while (kill_children() && wait(NULL) > 0)
        continue;
}

static DbEnding keep(const DbCommand *command, pid_t parent) {
    static const int WATCHED[] = {SIGCHLD, SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    sigset_t signals;
    (void)sigemptyset(&signals);
    for (size_t k = 0; k < sizeof WATCHED / sizeof *WATCHED; k++) {
        struct sigaction action; /* under nohup, a hang-up stays ignored */
        const int number = WATCHED[k];
        if (number == SIGCHLD || number == SIGTERM)
            (void)signal(number, SIG_DFL);
        if (sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            (void)sigaddset(&signals, number);
    }
    (void)sigprocmask(SIG_BLOCK, &signals, NULL);
    (void)prctl(PR_SET_CHILD_SUBREAPER, 1);
    (void)prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() != parent)
        return (DbEnding){.kind = DB_CANCELLED};

    const double started = now();
    DbEnding ending;
    const pid_t program = start(command, &ending);
    if (program < 0)
        return ending;
    ending = await(program, started + command->watch->timeout, &signals);
    ending.wall_seconds = now() - started;
    if (ending.kind == DB_TIMED_OUT || ending.kind == DB_CANCELLED) {
        (void)kill(-program, SIGTERM);
        await(program, now() + GRACE_SECONDS, &signals);
    }
    end_all(program);
    struct rusage usage = {0};
    (void)getrusage(RUSAGE_CHILDREN, &usage);
    ending.cpu_seconds = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                         1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
    return ending;
}

static DbEnding run_watched(const DbCommand *command) {
    int report;
    const pid_t keeper = fork_reporting(keep, command, &report);
    if (keeper < 0)
        return not_started();
    bool told = false;
    while (poll(&(struct pollfd){.fd = report, .events = POLLIN}, 1, 100) <= 0)
        if (!told && command->watch->cancelled(command->watch->context))
            told = kill(keeper, SIGTERM) == 0;
    DbEnding ending;
    if (!hear(report, &ending))
        ending = (DbEnding){.kind = DB_CANCELLED};
    reap(keeper);
    return ending;
}

static DbEnding run_plainly(const DbCommand *command) {
    DbEnding failure;
    const pid_t program = start(command, &failure);
    return program < 0 ? failure : reap(program);
}

DbStatus db_process_run(const DbCommand *command, DbEnding *ending, DbError *error) {
    *ending = command->watch ? run_watched(command) : run_plainly(command);
    if (ending->kind != DB_NOT_STARTED && ending->kind != DB_NO_FOLDER)
        return DB_OK;
    const char *reason = strerror(ending->code);
    return ending->kind == DB_NO_FOLDER
               ? DB_FAIL(error, DB_BAD_INPUT, "cannot enter %s: %s", command->folder, reason)
               : DB_FAIL(error, DB_BAD_INPUT, "cannot run %s: %s", command->arguments[0], reason);
}
