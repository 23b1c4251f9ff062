/* Runs many programs that are linked into one executable.
 *
 * Their output and their errors go to standard output, which must be a file. For each program, standard error gets a
 * line with its exit status and the offset at which its output ends. A signal counts as 128 plus its number.
 *
 * A fork under QEMU costs far more than a program, so one child runs programs until one of them ends the process.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_OUTPUT = 1 << 20, SECONDS = 10, BROKEN = 99 };

/* Ends with a null entry. */
extern const struct program {
    int64_t (*entry)(void);
    const char *input;
} fuzz_programs[];

void prev_flush(void);
/* The exit handler of helpers.c. */
void report_watched(void);

static int reports;
/* Shared with the child: the program that is running, or is the next to run. */
static const struct program *volatile *current;

static void finish_program(int status) {
    dprintf(reports, "%d %lld\n", status, (long long)lseek(STDOUT_FILENO, 0, SEEK_CUR));
    ++*current;
}

static void run_program(const struct program *program) {
    int input[2];
    /* The input is far smaller than a pipe. */
    if (pipe(input) || write(input[1], program->input, strlen(program->input)) < 0)
        _exit(BROKEN);
    dup2(input[0], STDIN_FILENO);
    close(input[0]);
    close(input[1]);
    __fpurge(stdin);
    clearerr(stdin);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){lseek(STDOUT_FILENO, 0, SEEK_CUR) + MOST_OUTPUT, RLIM_INFINITY});
    /* Processor time, so that a busy machine fails no program. */
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = SECONDS}, NULL);
    int status = program->entry() & 255;
    prev_flush();
    report_watched();
    finish_program(status);
}

int64_t prev_main(void) {
    /* Clearing a huge page takes longer than these programs run. */
    prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
    reports = dup(STDERR_FILENO);
    dup2(STDOUT_FILENO, STDERR_FILENO);
    current = mmap(NULL, sizeof *current, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    for (*current = fuzz_programs; (*current)->entry;) {
        int status;
        pid_t child = fork();
        if (child == 0) {
            while ((*current)->entry)
                run_program(*current);
            _exit(0);
        }
        if (child < 0 || waitpid(child, &status, 0) < 0)
            return BROKEN;
        if ((*current)->entry)
            finish_program(WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status));
    }
    return 0;
}
