/* Uses the installed library from several threads, and wrongly. library_test.lua judges its output.
 */
#include <dropbench.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>

#define DROPLET                                                                                    \
    "flow=droplet gamma1=4 pi1=20 gamma2=1.4 pi2=0 sigma=1 # the fluids\n"                         \
    "radius=1 k_eps=0.3 p_atm=1 alpha_min=0.01 alpha_max=0.99 rho1=1000 rho2=1 "

enum { THREADS = 4, POINTS = 20000 };

typedef struct {
    const dropbench_flow *shared;
    double sum;
} Work;

static void *work(void *argument) {
    Work *task = argument;
    dropbench_flow *own = dropbench_create(DROPLET, NULL, 0);
    for (int k = 0; k < POINTS; k++) {
        const double x[3] = {2.0 * k / POINTS, 0.1, 0};
        double state[DROPBENCH_VARIABLES], source[DROPBENCH_VARIABLES];
        dropbench_conserved(own, x, 0, state);
        dropbench_primitive_source(task->shared, x, 0.5, source);
        task->sum += state[DROPBENCH_P] + source[DROPBENCH_P];
    }
    dropbench_destroy(own);
    return NULL;
}

static int threads_agree(const dropbench_flow *shared) {
    Work alone = {shared, 0}, tasks[THREADS];
    pthread_t threads[THREADS];
    for (int k = 0; k < THREADS; k++) {
        tasks[k] = alone;
        if (pthread_create(&threads[k], NULL, work, &tasks[k]) != 0)
            return 0;
    }
    int agree = 1;
    for (int k = 0; k < THREADS; k++)
        agree &= pthread_join(threads[k], NULL) == 0;
    work(&alone);
    for (int k = 0; k < THREADS; k++)
        agree &= tasks[k].sum == alone.sum;
    return agree;
}

int main(void) {
    static const char *const FAULTY[] = {"",
                                         "version=2 " DROPLET,
                                         "flow=droplet",
                                         DROPLET "radus=1",
                                         DROPLET "sigma=2",
                                         DROPLET "u=0,5",
                                         DROPLET "fast",
                                         DROPLET "ripple=2 ripple_wavenumber=1"};
    char message[200];
    dropbench_flow *flow = dropbench_load("waves.flow", message, sizeof message);
    puts(threads_agree(flow) ? "threads agree" : "threads differ");
    dropbench_destroy(flow);
    for (size_t k = 0; k < sizeof FAULTY / sizeof *FAULTY; k++)
        puts(dropbench_create(FAULTY[k], message, sizeof message) ? "accepted" : message);

    const double x[3] = {0};
    double state[DROPBENCH_VARIABLES];
    flow = dropbench_load("ellipse.flow", message, sizeof message);
    if (dropbench_primitive(flow, x, 0, state) == 0 && state[DROPBENCH_RHO1] == 1000 &&
        dropbench_primitive(flow, x, 1, state) == 1 && isnan(state[DROPBENCH_RHO1]))
        puts("the ellipse is known at t = 0 alone");
    dropbench_destroy(flow);
    return 0;
}
