/* A box of points in up to three dimensions, numbered with x running fastest. */
#ifndef DROPBENCH_BASE_BOX_H
#define DROPBENCH_BASE_BOX_H

#include <stddef.h>

/* The sides of a box or a cell are numbered 2 axis + (0 for low, 1 for high). */
enum { DB_SIDES = 6 };

typedef struct {
    int extent[3]; /* 1 along an axis that the problem does not have */
} DbBox;

/* Runs `at`, an int[3], through the box in order. */
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is declared
#define DB_EACH_POINT(at, box)                                                                     \
    for (int at[3] = {0}; at[2] < (box).extent[2]; at[1] = 0, at[2]++)                             \
        for (; at[1] < (box).extent[1]; at[0] = 0, at[1]++)                                        \
            for (; at[0] < (box).extent[0]; at[0]++)
// NOLINTEND(bugprone-macro-parentheses)

static inline DbBox db_box_grown(DbBox box, int dim, int margin) {
    for (int axis = 0; axis < dim; axis++)
        box.extent[axis] += 2 * margin;
    return box;
}

static inline DbBox db_cube(int dim, int extent) {
    return (DbBox){{extent, dim > 1 ? extent : 1, dim > 2 ? extent : 1}};
}

static inline DbBox db_box_face(DbBox box, int axis) {
    box.extent[axis] = 1;
    return box;
}

/* The step in number along an axis. */
static inline size_t db_box_stride(DbBox box, int axis) {
    size_t stride = 1;
    for (int lower = 0; lower < axis; lower++)
        stride *= (size_t)box.extent[lower];
    return stride;
}

static inline size_t db_box_count(DbBox box) {
    return db_box_stride(box, 3);
}

static inline size_t db_box_index(DbBox box, const int at[3]) {
    return ((size_t)at[2] * (size_t)box.extent[1] + (size_t)at[1]) * (size_t)box.extent[0] +
           (size_t)at[0];
}

/* The number of the point that lies `shift` further along each of the first `dim` axes. */
static inline size_t db_box_shifted_index(DbBox box, const int at[3], int dim, int shift) {
    return db_box_index(box, (const int[]){at[0] + shift, at[1] + (dim > 1 ? shift : 0),
                                           at[2] + (dim > 2 ? shift : 0)});
}

/* The number, within the face normal to `axis`, of the point's foot. */
static inline size_t db_box_face_index(DbBox box, int axis, const int at[3]) {
    int foot[3] = {at[0], at[1], at[2]};
    foot[axis] = 0;
    return db_box_index(db_box_face(box, axis), foot);
}

static inline void db_box_point(DbBox box, size_t index, int at[3]) {
    for (int axis = 0; axis < 3; axis++) {
        at[axis] = (int)(index % (size_t)box.extent[axis]);
        index /= (size_t)box.extent[axis];
    }
}

static inline size_t db_larger(size_t a, size_t b) {
    return a > b ? a : b;
}

#endif
