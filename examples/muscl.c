/* A small solver that owes nothing to dropbench but its initial data: finite volumes on the
 * periodic square [−3, 3]² of droplet-convergence, with Rusanov's flux and Heun's method.
 *
 *     ∂t(α_k ρ_k) + ∇·(α_k ρ_k u) = 0                 ∂t α1 + u·∇α1 = K ∇·u
 *     ∂t(ρu) + ∇·(ρu ⊗ u + T) = 0                     ∂t b + ∇(u·b) = 0
 *     ∂t(ρE) + ∇·(ρE u + T u) = 0                     T = (p − σ|b|) I + σ b ⊗ b/|b|
 *
 * The equation of b holds while curl b = 0. ORDER is 2 for linear reconstruction, 1 for none.
 *
 *     muscl START.csv RESULT.csv T_END ORDER
 *
 * START.csv has cell averages, x running fastest, in the columns of HEADER. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char HEADER[] = "x,y,alpha1rho1,alpha2rho2,rhou,rhov,rhoE,alpha1,b1,b2\n";
static const double SIDE = 6, SIGMA = 1, GAMMA[2] = {4, 1.4}, PI[2] = {20, 0}, CFL = 0.8;

/* A conserved state. A primitive one has ρ1, ρ2, u, v and p in the first five places. */
enum { M1, M2, U, V, E, P = E, ALPHA, B1, B2, FIELDS };
typedef struct {
    double of[FIELDS];
} State;

typedef struct {
    int n, order;
    State *q, *stage, *v, *rate;
} Grid;

/* ρe = Σ α_k (p + γ_k Π_k)/(γ_k − 1) */
static double internal_energy(double alpha, double p) {
    return alpha * (p + GAMMA[0] * PI[0]) / (GAMMA[0] - 1) +
           (1 - alpha) * (p + GAMMA[1] * PI[1]) / (GAMMA[1] - 1);
}

static double length_of_b(const double *state) {
    return sqrt(state[B1] * state[B1] + state[B2] * state[B2] + 1e-30);
}

static State conserved(State state) {
    double *s = state.of;
    s[M1] *= s[ALPHA];
    s[M2] *= 1 - s[ALPHA];
    const double rho = s[M1] + s[M2], kinetic = rho * (s[U] * s[U] + s[V] * s[V]) / 2;
    s[E] = internal_energy(s[ALPHA], s[P]) + kinetic + SIGMA * length_of_b(s);
    s[U] *= rho;
    s[V] *= rho;
    return state;
}

static State primitive(State state) {
    double *s = state.of;
    const double rho = s[M1] + s[M2], kinetic = (s[U] * s[U] + s[V] * s[V]) / (2 * rho);
    const double cold = internal_energy(s[ALPHA], 0), slope = internal_energy(s[ALPHA], 1) - cold;
    s[P] = (s[E] - kinetic - SIGMA * length_of_b(s) - cold) / slope;
    s[U] /= rho;
    s[V] /= rho;
    s[M1] /= s[ALPHA];
    s[M2] /= 1 - s[ALPHA];
    return state;
}

/* α_k/(γ_k (p + Π_k)): their sum is 1/(ρa²), and α1 + K is the liquid's share of it. */
static double compliance(const double *v, int k) {
    return (k == 0 ? v[ALPHA] : 1 - v[ALPHA]) / (GAMMA[k] * (v[P] + PI[k]));
}

static double fastest_wave(const double *v, int axis) {
    const double rho = v[ALPHA] * v[M1] + (1 - v[ALPHA]) * v[M2];
    const double stiffness = 1 / (compliance(v, 0) + compliance(v, 1)) + SIGMA * length_of_b(v);
    return fabs(v[U + axis]) + sqrt(stiffness / rho);
}

/* That of α1 is α1 u, which leaves (α1 + K) ∇·u on its right-hand side. */
static State flux(const double *v, const double *q, int axis) {
    State f = {{0}};
    for (int i = M1; i <= ALPHA; i++)
        f.of[i] = q[i] * v[U + axis];
    const double b = length_of_b(v);
    for (int i = 0; i < 2; i++) {
        const double stress =
            (i == axis) * (v[P] - SIGMA * b) + SIGMA * v[B1 + i] * v[B1 + axis] / b;
        f.of[U + i] += stress;
        f.of[E] += stress * v[U + i];
    }
    f.of[B1 + axis] = v[U] * v[B1] + v[V] * v[B2];
    return f;
}

static int neighbour(int n, int cell, int axis, int shift) {
    const int i = cell % n, j = cell / n;
    return axis == 0 ? j * n + (i + n + shift) % n : (j + n + shift) % n * n + i;
}

/* The primitive state on the face of a cell at `side` = ±1. The flow is smooth: no limiter. */
static State on_face(const Grid *grid, int cell, int axis, int side) {
    const double *ahead = grid->v[neighbour(grid->n, cell, axis, side)].of;
    const double *behind = grid->v[neighbour(grid->n, cell, axis, -side)].of;
    State v = grid->v[cell];
    for (int i = 0; i < FIELDS && grid->order == 2; i++)
        v.of[i] += (ahead[i] - behind[i]) / 4;
    return v;
}

static void add_face(Grid *grid, int low, int axis) {
    const int high = neighbour(grid->n, low, axis, 1);
    const State vl = on_face(grid, low, axis, 1), vr = on_face(grid, high, axis, -1);
    const State ql = conserved(vl), qr = conserved(vr);
    const State fl = flux(vl.of, ql.of, axis), fr = flux(vr.of, qr.of, axis);
    const double speed = fmax(fastest_wave(vl.of, axis), fastest_wave(vr.of, axis));
    const double u = (vl.of[U + axis] + vr.of[U + axis]) / 2;
    for (int side = 0; side < 2; side++) {
        const int cell = side ? high : low;
        const double *v = grid->v[cell].of, inward = (side ? 1 : -1) * grid->n / SIDE;
        double *rate = grid->rate[cell].of;
        for (int i = 0; i < FIELDS; i++)
            rate[i] += inward * (fl.of[i] + fr.of[i] - speed * (qr.of[i] - ql.of[i])) / 2;
        rate[ALPHA] -= inward * u * compliance(v, 0) / (compliance(v, 0) + compliance(v, 1));
    }
}

/* Sets the rates of change at the state q, and returns the stable step. */
static double find_rates(Grid *grid, const State *q) {
    const int cells = grid->n * grid->n;
    double fastest = 0;
    for (int c = 0; c < cells; c++) {
        grid->v[c] = primitive(q[c]);
        grid->rate[c] = (State){{0}};
        fastest = fmax(fastest, fastest_wave(grid->v[c].of, 0) + fastest_wave(grid->v[c].of, 1));
    }
    for (int c = 0; c < cells; c++)
        for (int axis = 0; axis < 2; axis++)
            add_face(grid, c, axis);
    return CFL * SIDE / grid->n / fastest;
}

static void advance(Grid *grid, double t_end) {
    const int cells = grid->n * grid->n;
    for (double left = t_end; left > 0;) {
        const double dt = fmin(find_rates(grid, grid->q), left);
        for (int c = 0; c < cells; c++)
            for (int i = 0; i < FIELDS; i++)
                grid->stage[c].of[i] = grid->q[c].of[i] + dt * grid->rate[c].of[i];
        find_rates(grid, grid->stage);
        for (int c = 0; c < cells; c++)
            for (int i = 0; i < FIELDS; i++)
                grid->q[c].of[i] +=
                    (grid->stage[c].of[i] - grid->q[c].of[i]) / 2 + dt * grid->rate[c].of[i] / 2;
        left -= dt;
    }
}

static _Noreturn void fail(const char *path, const char *problem) {
    (void)fprintf(stderr, "muscl: %s: %s\n", path, problem);
    exit(2);
}

static Grid read_start(const char *path) {
    char line[1024];
    FILE *file = fopen(path, "r");
    if (!file || !fgets(line, sizeof line, file) || strcmp(line, HEADER) != 0)
        fail(path, "expected the columns of HEADER");
    const long start = ftell(file);
    int cells = 0;
    while (fgets(line, sizeof line, file))
        cells++;
    const int n = (int)lround(sqrt(cells));
    State *q = cells > 0 && n * n == cells ? calloc(4 * (size_t)cells, sizeof *q) : NULL;
    if (!q || fseek(file, start, SEEK_SET) != 0)
        fail(path, "expected a square mesh that fits in memory");
    for (int c = 0; c < cells && fgets(line, sizeof line, file); c++) {
        char *at = line;
        for (int i = -2; i < FIELDS; i++) {
            const double value = strtod(at, &at);
            at += *at == ',';
            if (i >= 0)
                q[c].of[i] = value;
        }
    }
    (void)fclose(file);
    return (Grid){.n = n, .q = q, .stage = q + cells, .v = q + 2 * cells, .rate = q + 3 * cells};
}

static void write_result(const Grid *grid, const char *path) {
    FILE *file = fopen(path, "w");
    if (!file)
        fail(path, "cannot be written");
    const double h = SIDE / grid->n;
    (void)fputs(HEADER, file);
    for (int j = 0; j < grid->n; j++)
        for (int i = 0; i < grid->n; i++) {
            (void)fprintf(file, "%.9g,%.9g", (i + 0.5) * h - SIDE / 2, (j + 0.5) * h - SIDE / 2);
            for (int k = 0; k < FIELDS; k++)
                (void)fprintf(file, ",%.12e", grid->q[j * grid->n + i].of[k]);
            (void)fputc('\n', file);
        }
    if (ferror(file) || fclose(file) != 0)
        fail(path, "cannot be written");
}

int main(int argc, char *argv[]) {
    if (argc != 5)
        fail("usage", "muscl START.csv RESULT.csv T_END ORDER");
    Grid grid = read_start(argv[1]);
    grid.order = (int)strtol(argv[4], NULL, 10);
    advance(&grid, strtod(argv[3], NULL));
    write_result(&grid, argv[2]);
    free(grid.q);
    return 0;
}
