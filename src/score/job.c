#include "score/job.h"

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

static bool open_pipe(int ends[2]) {
    return pipe(ends) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
           fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
}

/* A successful exec closes `report` unwritten. */
static _Noreturn void become(const DbJob *job, int log, int report) {
    sigset_t none;
    (void)sigemptyset(&none);
    if (setpgid(0, 0) == 0 && sigprocmask(SIG_SETMASK, &none, NULL) == 0 &&
        chdir(job->folder) == 0 && dup2(log, STDOUT_FILENO) >= 0 && dup2(log, STDERR_FILENO) >= 0 &&
        dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) >= 0)
        execvp(job->arguments[0], (char *const *)job->arguments);
    const int code = errno;
    _exit(write(report, &code, sizeof code) < 0 ? 126 : 127);
}

/* The program's process, or −1 with errno set. */
static pid_t start(const DbJob *job, int log) {
    int report[2], code = 0;
    const pid_t program = open_pipe(report) ? fork() : -1;
    if (program == 0)
        become(job, log, report[1]);
    if (program < 0)
        return -1;
    close(report[1]);
    const bool failed = read(report[0], &code, sizeof code) > 0;
    close(report[0]);
    errno = code;
    return failed ? -1 : program;
}

/* Leaves the program unreaped, so that the number of its group stays its own. */
static DbEnding await(pid_t program, double deadline, const sigset_t *signals) {
    for (;;) {
        siginfo_t info = {0};
        if (waitid(P_PID, (id_t)program, &info, WEXITED | WNOHANG | WNOWAIT) == 0 && info.si_pid)
            return (DbEnding){.kind = info.si_code == CLD_EXITED ? DB_EXITED : DB_KILLED,
                              .code = info.si_status};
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
    (void)waitpid(program, NULL, 0);
    while (kill_children() && wait(NULL) > 0)
        continue;
}

static DbEnding keep(const DbJob *job, int log, pid_t parent) {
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
    const pid_t program = start(job, log);
    if (program < 0)
        return (DbEnding){.kind = DB_NOT_STARTED, .code = errno};
    DbEnding ending = await(program, started + job->timeout, &signals);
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

static DbEnding hear_keeper(const DbJob *job, pid_t keeper, int report) {
    bool told = false;
    while (poll(&(struct pollfd){.fd = report, .events = POLLIN}, 1, 100) <= 0)
        if (!told && job->cancelled(job->context))
            told = kill(keeper, SIGTERM) == 0;
    DbEnding ending;
    if (read(report, &ending, sizeof ending) != sizeof ending)
        ending = (DbEnding){.kind = DB_CANCELLED};
    while (waitpid(keeper, NULL, 0) < 0 && errno == EINTR)
        continue;
    return ending;
}

DbStatus db_job_run(const DbJob *job, DbEnding *ending, DbError *error) {
    const int log = open(job->log, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (log < 0)
        return DB_FAIL(error, DB_IO_FAILURE, "cannot write %s: %s", job->log, strerror(errno));
    int report[2] = {-1, -1};
    const pid_t parent = getpid(), keeper = open_pipe(report) ? fork() : -1;
    if (keeper == 0) {
        *ending = keep(job, log, parent);
        _exit(write(report[1], ending, sizeof *ending) < 0);
    }
    *ending = (DbEnding){.kind = DB_NOT_STARTED, .code = errno};
    close(log);
    close(report[1]);
    if (keeper > 0)
        *ending = hear_keeper(job, keeper, report[0]);
    close(report[0]);
    if (ending->kind == DB_NOT_STARTED)
        return DB_FAIL(error, DB_BAD_INPUT, "cannot run %s in %s: %s", job->arguments[0],
                       job->folder, strerror(ending->code));
    return DB_OK;
}
