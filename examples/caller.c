/* Prints the primitive state, the conserved state and its source, of a flow at one point.
 *
 *     cc caller.c $(pkg-config --cflags --libs dropbench) -o caller
 *     dropbench export manufactured --out waves.flow && ./caller waves.flow */
#include <dropbench.h>
#include <stdio.h>

int main(int argc, char *argv[]) {
    char message[256] = "usage: caller FILE.flow";
    dropbench_flow *flow = argc == 2 ? dropbench_load(argv[1], message, sizeof message) : NULL;
    if (!flow) {
        (void)fprintf(stderr, "%s\n", message);
        return 2;
    }
    const double x[3] = {0.75, 0.5, 0.25}, t = 0.125;
    double v[DROPBENCH_VARIABLES], q[DROPBENCH_VARIABLES], source[DROPBENCH_VARIABLES];
    const int failed = dropbench_primitive(flow, x, t, v) || dropbench_conserved(flow, x, t, q) ||
                       dropbench_conserved_source(flow, x, t, source);
    for (int i = 0; i < DROPBENCH_VARIABLES && !failed; i++)
        printf("%25.16e %25.16e %25.16e\n", v[i], q[i], source[i]);
    dropbench_destroy(flow);
    return failed;
}
