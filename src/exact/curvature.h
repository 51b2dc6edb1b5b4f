/* The radius of curvature of an ellipse, as felt at a point x of its plane:
 *
 *     R_κ = ∫ w q ds / ∫ w Rx Ry/q² ds,
 *     w = 1/|x − (Rx cos s, Ry sin s)|²,     q² = Rx² sin²s + Ry² cos²s.
 *
 * On the ellipse, where both integrals diverge, it is the local radius q³/(Rx Ry). */
#ifndef DROPBENCH_EXACT_CURVATURE_H
#define DROPBENCH_EXACT_CURVATURE_H

enum {
    DB_MAX_ASPECT = 10,      /* the ratio of the axes */
    DB_CURVATURE_TERMS = 200 /* ((10 − 1)/(10 + 1))^200 = 4e-18 */
};

typedef struct {
    double rx, ry;
    int terms;
    /* The coefficients of cos 2ns in q and in Rx Ry/q² */
    double length[DB_CURVATURE_TERMS], turning[DB_CURVATURE_TERMS];
} DbCurvature;

void db_curvature_prepare(double rx, double ry, DbCurvature *curvature);
double db_curvature_radius(const DbCurvature *curvature, double x, double y);

#endif
