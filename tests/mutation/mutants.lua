-- The bugs that `make mutation` plants. Each is { what, text, replacement }; the text must occur
-- exactly once in the file. `first` is the case or study to try first, which only saves time.
local mutants = {}

local function in_file(file, first, list)
  for _, entry in ipairs(list) do
    table.insert(mutants,
      { file = file, name = entry[1], text = entry[2], replacement = entry[3],
        first = entry.first or first })
  end
end

in_file("src/model/equations.h", "manufactured/terms", {
  { "flux of α1ρ1: 1% more", "f[MASS1] = q[MASS1]", "f[MASS1] = 1.01 * q[MASS1]" },
  { "flux of α2ρ2: always along x", "q[MASS2] * v[U + j]", "q[MASS2] * v[U]" },
  { "flux ρuu: 1% more", "= q[MOMENTUM + i] * v", "= 1.01 * q[MOMENTUM + i] * v" },
  { "pressure in the fluxes: 1% more", "isotropic = v[P]", "isotropic = 1.01 * v[P]" },
  { "Ω, isotropic part: sign", "v[P] - m->sigma * norm", "v[P] + m->sigma * norm" },
  { "Ω, part along n: omitted", "+ tension * q[B + i]", "" },
  { "flux of ρE: without p", "(q[ENERGY] + isotropic)", "(q[ENERGY] + isotropic - v[P])" },
  { "work of Ω: sign", "+ tension * u_dot_b", "- tension * u_dot_b" },
  { "flux of α1: 1% more", "f[ALPHA] = q[ALPHA]", "f[ALPHA] = 1.01 * q[ALPHA]" },
  { "K div u: omitted", "dilation(m, v)", "v[ALPHA]" },
  { "flux u·b: 1% more", "f[B + j] = u_dot_b", "f[B + j] = 1.01 * u_dot_b" },
  { "u × curl b: sign of one half", "sum[B + j] -= u[i]", "sum[B + j] += u[i]" },
  { "advection of c: omitted", "sum[COLOUR] += u[j] * d[COLOUR];", "" },
  { "Godunov–Powell force: sign of one half", "i] -= sigma_n[j]", "i] += sigma_n[j]" },
  { "Godunov–Powell work: omitted", "sum[ENERGY] += (u[j]", "sum[ENERGY] += 0 * (u[j]" },
  { "c_h curl ψ: sign", "f[B + i] = levi_civita", "f[B + i] = -levi_civita" },
  { "c_h curl b: half", "= -levi_civita(k, j)", "= -0.5 * levi_civita(k, j)" },
  { "advection of ψ: omitted", "sum[PSI + k] += u[j] * d[PSI + k];", "" },
  { "damping κψ: sign", "+= m->kappa", "-= m->kappa" },
  { "GLM energy correction: without σ, as printed", "m->ch * sigma_n[i]",
    "m->ch / m->sigma * sigma_n[i]" },
  { "3-D only: no shear of b along z", "shear = d[B + i];", "shear = (j != 2) * d[B + i];" },
})

in_file("src/model/primitive_form.h", "manufactured/terms", {
  { "predictor, Dρ1: the other phase's share", "v[RHO1] * gas.share[0]", "v[RHO1] * gas.share[1]" },
  { "predictor, Dρ2: omitted", "minus_rate[RHO2] += v[RHO2] * gas.share[1] * theta;", "" },
  { "predictor, Dp: 1% more", "+= gas.modulus", "+= 1.01 * gas.modulus" },
  { "predictor, Dα1: sign", "-= gas.kapila", "+= gas.kapila" },
  { "predictor, ∇p: 1% more", "+= over_rho * d[j][P]", "+= 1.01 * over_rho * d[j][P]" },
  { "predictor, curvature force: sign", "+= capillarity * bending", "-= capillarity * bending" },
  { "predictor, G: in every model", "if (!m->godunov_powell)", "if (true)" },
  { "predictor, stretching of b: omitted", "minus_rate[B + j] += dot(v + B, d[j] + U);", "" },
  { "predictor, curl ψ: omitted", "minus_rate[B + i] += cleaning;", "" },
  { "predictor, curl b: sign", "minus_rate[PSI + k] -= levi", "minus_rate[PSI + k] += levi" },
  { "predictor, heating by cleaning: sign", "minus_rate[P] -= m->sigma",
    "minus_rate[P] += m->sigma" },
  { "3-D only: ∂w/∂z left out of div u", "theta += d[j]", "theta += (j != 2) * d[j]" },
})

in_file("src/model/equations.h", "manufactured/scripted", {
  { "scripted flux: omitted", "add_scripted_flux(m, place, q, v, j, f);", "(void)place;" },
  { "scripted products: omitted", "add_scripted_products(at->scripted, j, d, sum);", "" },
  { "scripted source: only with cleaning", "subtract_scripted_source(m,",
    "if (CLEANING) subtract_scripted_source(m," },
})

in_file("src/model/primitive_form.h", "manufactured/scripted", {
  { "predictor, scripted terms: only with cleaning", "if (SCRIPTED)", "if (SCRIPTED && CLEANING)" },
  { "predictor: extra fields move with the flow", "f < EXTRA ? v[U]", "f < FIELDS ? v[U]" },
})

in_file("src/model/waves.h", "manufactured/scripted", {
  { "scripted speed: ignored", "raise_to_scripted_speed(m, place, q, v, j, &speed);",
    "(void)place;" },
})

in_file("src/scheme/kernels/muscl.h", "manufactured/scripted", {
  { "MUSCL: scripted products take slopes of V for those of Q", ">> f & 1", ">> f & 0" },
})

in_file("lua/dropbench/model/derivation.lua", "manufactured/scripted", {
  { "derived predictor: the flux's own dependence on x omitted", "along[POSITION[j]] = 1", "" },
  { "derived predictor: sign of the source", "add(name, -source)", "add(name, source)" },
  { "derived forms: no surface energy", " + p.sigma * s.b_norm", "" },
  { "scripted flux of c: its dependence on x omitted", " - derivative(flux.c, POSITION[j])", "" },
  { "scripted products: the jump of u_j taken for that of ρu_j", "== VELOCITY[j]", "== nil" },
})

in_file("lua/dropbench/model/generate.lua", "manufactured/scripted", {
  { "generated products: a negated entry added", 'negated and "-" or "+"', '"+"' },
  { "generated code: x for y", 'y = "place.x[1]"', 'y = "place.x[0]"' },
})

in_file("lua/dropbench/model/statements.lua", "manufactured/scripted", {
  { "generated code: a choice reversed", "vselect(%s < %s", "vselect(%s > %s" },
})

in_file("src/model/eos.h", "manufactured/terms", {
  { "surface energy: left out of p", " - m->sigma * interface_density(m, q)", "" },
  { "sound speed: without Π1", "(v[P] + m->pi[0])", "v[P]" },
})

in_file("src/model/waves.h", "hyperbolicity", {
  { "wave speed: without capillarity", "capillary2 = m->sigma", "capillary2 = 0 * m->sigma" },
  { "wave speed: without c_h", "CLEANING ? vmax", "false ? vmax" },
  { "wave speed: without the flow's", "{v[U + j] - signal, v[U + j] + signal}",
    "{0 * v[U] - signal, signal}", first = "linear-waves/damping" },
})

in_file("src/scheme/kernels/riemann.h", "linear-waves/damping", {
  { "HLL weight ω: the sign as printed", "-s.lowest * over_width, right_share = s.highest",
    "s.highest * over_width, right_share = -s.lowest" },
  { "Rusanov's flux: HLL's instead", "kind == DB_RUSANOV", "kind == DB_RUSANOV && false" },
  { "a weight of the path integral", "8.0 / 18", "7.0 / 18", first = "manufactured/volumes" },
})

in_file("src/scheme/kernels/contact.h", "shock-tube/contact", {
  { "HLLEM: 1% of the contact is not given back", "rate = kept *", "rate = 0.99 * kept *" },
  { "HLLEM: no kinetic energy in the shear", " + lean * slip", "" },
  { "HLLEM: the straight path for α1", "detour[ALPHA] = kept", "detour[ALPHA] = 0 * kept",
    first = "formulas/hllem" },
  { "HLLEM: capillary waves are given back too", "-= held * b[i]", "-= 0 * held * b[i]",
    first = "linear-waves/hllem" },
  { "HLLEM: the flattener acts late", "2 - 2 * vmax", "3 - 3 * vmax", first = "formulas/hllem" },
})

in_file("src/model/eos.h", "linear-waves/allaire", {
  { "Allaire's sound speed: without p", "return v[P] + (v[P] + mix", "return (v[P] + mix" },
  { "Allaire's model: no tension", "frozen_modulus(m, v) > 0", "v[P] > m->lowest_p",
    first = "formulas/allaire" },
})

in_file("src/model/far_field.c", "formulas/allaire", {
  { "far field: Wood's speed in Allaire's model", "if (!model->allaire)", "if (true)" },
})

in_file("src/exact/waves.c", "exact-riemann/waves", {
  { "exact Riemann problem: Allaire's model on the left alone", "side < 2 && sign",
    "side < 1 && sign" },
})

in_file("src/exact/residual.c", "manufactured/allaire", {
  { "residual: K in Allaire's model", "if (system->allaire)", "if (false)" },
})

in_file("src/scheme/kernels/muscl.h", "manufactured/volumes", {
  { "MUSCL–Hancock: a whole step for the half", "0.5 * dt", "dt" },
  { "MUSCL–Hancock: slopes not limited", "minmod(2 * smaller, 0.5 * (left + right))",
    "0.5 * (left + right)", first = "instruments/overshoots" },
})

in_file("src/bind/extension.c", "instruments/fields", {
  { "wall: a script's fields are all even", "= (int)lua_tonumber(lua, -1)",
    "= axis < 2 ? 1 : (int)lua_tonumber(lua, -1)" },
})

in_file("src/model/model.c", "instruments/fields", {
  { "a script's fields: lost between the forms", "to[variable] = from[variable]",
    "to[variable] = 0 * from[variable]" },
})

in_file("src/measure/cell.c", "instruments/fields", {
  { "a script's fields: not sampled", "variables = layout->physics.variables->count",
    "variables = DB_VARIABLES" },
})

in_file("src/base/variables.c", "instruments/walls", {
  { "wall: b keeps its sign", '"b1", {-1, 1, 1}', '"b1", {1, 1, 1}' },
  { "wall: ψ mirrored as a vector", '"psi3", {-1, -1, 1}', '"psi3", {1, 1, 1}' },
})

in_file("src/scheme/basis.c", "manufactured/time", {
  { "a Gauss weight: 1e-6 more", "= db_precise_round(weights, 0, i)",
    "= db_precise_round(weights, 0, i) * (1 + 1e-6 * (i == 0))" },
})

in_file("src/scheme/picard.c", "manufactured/time", {
  { "a Picard sweep missing", "sweeps = order - 1", "sweeps = order - 1 - (order > 2)" },
  { "a time node missing from the averages", "(order + 1) / 2", "order / 2 + (order == 1)" },
})

in_file("src/scheme/weno.c", "instruments/overshoots", {
  { "WENO weights: linear", "least / x[s]", "least / least" },
  { "WENO weights: the central stencil not preferred", "CENTRAL_WEIGHT = 1e5",
    "CENTRAL_WEIGHT = 1e-5", first = "instruments/stencil" },
})

in_file("src/run/faces.c", "instruments/seams", {
  { "limiter: neighbours keep their own flux", "change[k] - old[k]", "0 * old[k]" },
  { "inflow: without the fluctuation", " - fluctuation[k]);", " - 0 * fluctuation[k]);",
    first = "shock-column" },
})

in_file("src/limiter/subcells.c", "instruments/seams", {
  { "limiter: fluxes sent to the wrong side", "(side ^ 1) * border_length",
    "side * border_length" },
  { "limiter: all layers are projected from the first", "sliced + k * ader->face_length",
    "sliced", first = "formulas/limiter" },
})

in_file("src/limiter/limiter.c", "formulas/limiter", {
  { "limiter: a troubled cell loses its averages", "site->was_troubled | site->projected",
    "site->projected" },
})

in_file("src/limiter/detector.c", "instruments/overshoots", {
  { "detector: no upper bound", "greatest + slack", "greatest + 1e9 * slack" },
})

in_file("src/scheme/scaling.c", "formulas/bounds", {
  { "scaling: no upper bound", "factor_towards_end(bound, 1 - mean, above)", "1 + 0 * above" },
  { "scaling: about the nodes' plain mean", "+= rule->weight[k] *", "+= 1.0 / rule->count *",
    first = "alpha-bound/contact" },
  { "scaling: a mean past the bound is flattened", "vmin(bound - distance, distance / 2)",
    "vsplat(0)" },
})

in_file("src/scheme/volumes.c", "formulas/bounds", {
  { "scaling: a volume keeps its products",
    "db_scale_about(physics->fields, constant.products, theta, cell->products);", "" },
})

in_file("src/run/alpha_bound.c", "formulas/bounds", {
  { "scaling: of the first troubled cell alone", "db_lane_set((int)count) - 1", "count > 0" },
})

in_file("src/solver/accept.c", "stability/limits", {
  { "step factor k_3: 0.09", "0.10,", "0.09," },
})

in_file("src/solver/advance.c", "manufactured/terms", {
  { "the last step is not shortened", "lands ? target - progress->time : progress->dt",
    "progress->dt" },
})

in_file("src/model/far_field.c", "formulas/far-field", {
  { "far field: inner fluid enters", "if (!(u > 0))", "if (isnan(u))", first = "far-field/fluid" },
  { "far field: ambient fluid where it leaves", "if (!(u > 0))", "if (!(u > 1e9))",
    first = "far-field/fluid" },
  { "far field: half the impedance", "sound, density * sound}", "sound, density * sound / 2}",
    first = "far-field/reflection" },
  { "far field: α1 is not compressed", "volume[k] /= ratio;", "" },
  { "far field: no supersonic outflow", "head > 0 && head + tail > 0", "head > 1e9 + tail" },
  { "far field: no capillary wave enters", "in.density * u * u <", "1e9 <" },
  { "far field: the other cleaning wave enters", "? outward : -outward", "? -outward : outward" },
})

in_file("src/run/ambient.c", "formulas/far-field", {
  { "finite volumes: no ambient state but along the last axis", "reaches |= is_ambient",
    "reaches = is_ambient" },
  { "ambient flow: stays at t = 0", "x, solver->ambient.time, q", "x, 0, q",
    first = "far-field/shock" },
  { "ambient flow: no bound on the step", "*speed = fmax(*speed, speed_of",
    "*speed = fmax(*speed, 0 * speed_of" },
})

-- Combinations of options, the detector's thresholds and the division of the work.
in_file("src/grid/gather.c", "symmetry/inflow", {
  { "finite volumes: no mirror along z", "y->mirror | z->mirror", "y->mirror",
    first = "formulas/tvd" },
})

in_file("src/scheme/kernels/muscl.h", "formulas/tvd", {
  { "slope mc: at most 1.5 times the smaller", "2 * smaller", "1.5 * smaller" },
})

in_file("src/scheme/kernels/parabolic.h", "formulas/limiter", {
  { "P0P2: the second sweep starts from a third of the step", "dt / 2 * r[f]", "dt / 3 * r[f]" },
  { "P0P2: too little curvature at the faces", "5.0 / 6 *", "4.0 / 6 *" },
})

in_file("src/scheme/weno.c", "formulas/weno", {
  { "WENO weights: the 4th power", "UNROLLED(squaring, 0, 3)", "UNROLLED(squaring, 0, 2)" },
})

in_file("src/scheme/volumes.c", "formulas/fallback-tvd", {
  { "fallback_tvd: the marked cells keep WENO", "if (to_tvd) {", "if (to_tvd && false) {" },
})

in_file("src/limiter/fallback.c", "division/fallback-tvd", {
  { "fallback_tvd: its marks stay on their rank", "db_share_marks(solver, kind,",
    "db_share_marks(solver, DB_TO_FIRST_ORDER," },
})

in_file("src/scheme/weno.c", "symmetry/mirrors", {
  { "WENO: a sum that parts mirror images", "(x[LEFT] + x[RIGHT]) + central",
    "x[LEFT] + (x[RIGHT] + central)" },
})

in_file("src/scheme/kernels/riemann.h", "formulas/dg", {
  { "the path's ends not paired", "+= outer[0][f] + outer[1][f]",
    "= imbalance[f] + outer[0][f] + outer[1][f]", first = "symmetry/mirrors" },
  { "HLL: S_L without the mean state's", "vmin(l.lowest, between.lowest)", "l.lowest" },
})

in_file("src/scheme/picard.c", "formulas/degrees", {
  { "picard=full: a sweep missing", "picard->sweeps = order;", "picard->sweeps = order - 1;" },
})

in_file("src/scheme/forcing.c", "thresholds/sources", {
  { "source: every axis starts where x does", "origin[axis]", "origin[0]" },
})

in_file("src/grid/links.c", "formulas/limiter", {
  { "detector: no bounds from the corners", "abs(offset[2]) > 1", "abs(offset[2]) > 2" },
  { "detector: no bounds from the corners of a cube", "abs(offset[2]) > 1", "abs(offset[2]) == 2",
    first = "detector/neighbours" },
})

in_file("src/model/model.c", "formulas/fallback", {
  { "reset of α1: the other phase's γ", "model->gamma[soft]", "model->gamma[!soft]" },
  { "γ = 1 accepted", "gamma > 1", "gamma >= 1", first = "thresholds/refusals" },
})

in_file("src/run/faces.c", "symmetry/turns", {
  { "DG inflow: always with the width along x", "/ mesh->cell_size[side / 2]",
    "/ mesh->cell_size[0]" },
})

in_file("src/limiter/detector.c", "detector/tolerances", {
  { "detector: half of dmp_relative", "tolerance->relative * smallest",
    "0.5 * tolerance->relative * smallest" },
})

in_file("src/limiter/detector.c", "formulas/screen", {
  { "screen: three times the allowance", "share = 0.99", "share = 3" },
  { "screen: the gap from the wrong bound", "around.greatest - outer[f].greatest",
    "around.greatest - outer[f].least" },
})

in_file("src/limiter/bounds.c", "formulas/screen", {
  { "screen: outer ranges that stay", "range_sum(old.outer[f], change[f])", "old.outer[f]" },
  { "screen: inner ranges that grow", "old.inner[f].greatest + change[f].least",
    "old.inner[f].greatest + range_size(change[f])" },
  { "screen: subcells change less than nodes", "norm *= basis->projection_norm", "norm *= 0.8" },
})

in_file("src/scheme/kernels/changes.h", "formulas/screen", {
  { "screen: half of the change in Q", "&dq[f], step->after[k + f] - step->before[k + f]",
    "&dq[f], 0.5 * (step->after[k + f] - step->before[k + f])" },
})

in_file("src/run/slots.c", "formulas/screen", {
  { "traces: never made again", "return were_kept;", "return were_kept || block > 0;" },
})

in_file("src/solver/accept.c", "thresholds/steps", {
  { "step: not limited by κ", "fmax(rate, layout->physics.model.kappa)", "rate" },
  { "step factor k_4: 0.0667", "0.069,", "0.0667,", first = "stability/rest" },
})

in_file("src/solver/advance.c", "thresholds/breakdowns", {
  { "collapse: placed in the first cell", "cell = db_fastest_cell(solver)",
    "cell = 0 * db_fastest_cell(solver)" },
})

in_file("src/limiter/subcells.c", "division/threads", {
  { "threads: the later ones skip a troubled cell", "first = cells * thread / threads",
    "first = cells * thread / threads + (thread > 0)" },
})

in_file("src/solver/galerkin.c", "division/plans", {
  { "planned memory: without the outflow's traces", "db_ghosts_bytes(solver) + ", "" },
})

in_file("src/run/settings.c", "division/defaults", {
  { "the solver's own default CFL: 0.8", ".cfl = 0.9", ".cfl = 0.8" },
})

in_file("src/grid/halo.c", "division/ranks", {
  { "ranks: only the nearest layer is unpacked", "incoming && parcel->distance < cargo->depth",
    "incoming && parcel->distance < 1" },
})

in_file("src/exact/droplet.c", "young-laplace", {
  { "exact droplet: a sphere has a column's jump", "(drop->dim - 1) *", "(drop->dim > 1) *" },
})

in_file("src/exact/mixture.c", "shock-tube/star-states", {
  { "exact Riemann problem: without Π", "mul(phase->gamma, add(p, phase->pi))",
    "mul(phase->gamma, p)" },
})

in_file("src/measure/errors.c", "instruments/norms", {
  { "L1 norm: twice too large", "l1 += weight", "l1 += 2 * weight" },
  { "L2 norm: without its root", "sqrt((double)db_sum_value", "fabs((double)db_sum_value" },
})

in_file("src/measure/integrals.c", "measurements/integrals", {
  { "∇b: over the cell's width along x", "cell_size[j];", "cell_size[0];" },
})

in_file("src/measure/errors.c", "measurements/errors", {
  { "errors: at too few points", "EXTRA_POINTS = 3", "EXTRA_POINTS = 0" },
  { "errors: L2 of one rank alone", "db_sums_share(ranks, totals.l2, NORMS);", "",
    first = "measurements/ranks" },
})

in_file("src/measure/samples.c", "measurements/samples", {
  { "schlieren: without the gas", "q->of[DB_RHO1] + q->of[DB_RHO2]", "q->of[DB_RHO1]" },
  { "a troubled cell: always its first subcell", "xi[axis] * parts", "xi[axis]",
    first = "measurements/troubled" },
})

in_file("src/measure/cell.c", "measurements/edges", {
  { "differences: a wall mirrors along x", "parity[axis]", "parity[0]" },
})

in_file("src/measure/digest.c", "measurements/digest", {
  { "digest: of one variable", "variables * sizeof", "(variables > 0) * sizeof" },
})

in_file("lua/dropbench/run/state.lua", "measurements/cuts", {
  { "cuts: at the ends of the parts", "i - 0.5", "i - 1" },
  { "fields: at the pixels' edges", "k // nx + 0.5", "k // nx", first = "measurements/fields" },
})

in_file("lua/dropbench/run/series.lua", "measurements/series", {
  { "curl in L2: over ∇b in L1", "/ log.first.grad_b_l2", "/ log.first.grad_b_l1" },
})

in_file("src/exact/droplet.c", "exact-drops/droplet", {
  { "exact droplet: the ripple of ρ2 is that of ρ1", "sin(second) * cos(first)",
    "sin(first) * cos(second)" },
})

in_file("src/exact/ellipse.c", "exact-drops/ellipse", {
  { "ellipse: b turned clockwise", "= sine * along + cosine", "= -sine * along + cosine" },
})

in_file("src/exact/riemann.c", "exact-riemann/waves", {
  { "exact Riemann flow: ρ2 is ρ1", "= values[RHO2];", "= values[RHO1];" },
  { "exact Riemann flow: a contact's point on its left", "xi >= tabulated", "xi > tabulated",
    first = "exact-riemann/limits" },
})

in_file("src/exact/riemann_formula.c", "exact-riemann/shock", {
  { "exact shock: the other fluid's Mach number", "== 1 ? 0 : 1", "== 1 ? 1 : 0" },
})

in_file("src/exact/linear_wave.c", "exact-waves/linear", {
  { "cleaning wave: polarised the other way", "+ sin(angle)", "- sin(angle)" },
})

in_file("src/exact/harmonic.c", "exact-waves/sum", {
  { "manufactured flow: without its cosines", "+ wave->cosine[i] * cosine;", ";" },
})

in_file("src/exact/shooting.c", "exact-periods/independent", {
  { "periods: the gas without Π2", "(p + column->pi[k])", "(p + (k == 0) * column->pi[k])" },
})

in_file("src/exact/oscillation.c", "exact-periods/limits", {
  { "periods: sound grows the mode", "-cimagl", "cimagl" },
  { "periods: no doubt", "cabsl(omega[0] - omega[1]) +", "", first = "exact-periods/doubt" },
})

in_file("src/model/equations.h", "gravity/fall", {
  { "gravity: on one phase alone", "m->gravity[i] * density(q)", "m->gravity[i] * q[MASS1]" },
  { "work of gravity: sign", "sum[ENERGY] -= m->gravity", "sum[ENERGY] += m->gravity" },
})

in_file("src/model/primitive_form.h", "gravity/fall", {
  { "predictor, gravity: half", "-= m->gravity[i]", "-= 0.5 * m->gravity[i]" },
})

in_file("src/exact/residual.c", "gravity/waves", {
  { "residual, work of gravity: omitted", "residual[DB_P] -= rho *", "residual[DB_P] -= 0 *" },
})

in_file("src/run/walls.c", "formulas/gravity", {
  { "wall: a ghost evolves by itself", "if (gap == 0)", "if (false)",
    first = "gravity/conservation" },
  { "wall: so does a scripted model's", " && !model->extension", "", first = "places/closed" },
  { "wall: no hydrostatic pressure", "head = outward *", "head = 0 *",
    first = "gravity/interface" },
  { "wall: farther ghosts lack weight", "lack += 2 * half", "lack += half" },
  { "wall: images of images gain weight", "beyond->mirrored[k] ?", "true ?" },
})

in_file("src/scheme/kernels/riemann.h", "places/closed", {
  { "wall: a script's uneven speeds", "!SCRIPTED || !face->walls", "true" },
})

in_file("src/scheme/kernels/places.h", "places/orders", {
  { "place: time stands still in a step", "+ tau * where->dt", "+ 0 * tau", first = "places/time" },
  { "place: a face at its cell's centre", "? high : 0.5", "? 0.5 + 0 * high : 0.5",
    first = "places/by-hand" },
})

in_file("src/scheme/kernels/parabolic.h", "places/by-hand", {
  { "place: P0P2's second sweep at the start", "node_place(nodes, k, 0.5)",
    "node_place(nodes, k, 0)" },
})

in_file("src/scheme/ader.c", "places/orders", {
  { "place: Picard's sweeps at the start", "picard->sweep[s - 1].tau[k]", "0",
    first = "places/time" },
  { "place: every chunk at the first nodes", "where ? (unsigned)first /", "where ? 0 * first /" },
})

in_file("src/run/locations.c", "places/by-hand", {
  { "place: a seam has two", "mesh->box.extent[axis] * parts", "0", first = "places/closed" },
  { "place: subcells as large as cells", "mesh->cell_size[axis] / parts", "mesh->cell_size[axis]",
    first = "places/orders" },
  { "place: speeds and scales a step old", "solver->next_time, 0);\n    put_block",
    "solver->progress.time, 0);\n    put_block" },
  { "place: subcells' speeds a step old", "solver->next_time, 0);\n    DB_EACH_LANE",
    "solver->progress.time, 0);\n    DB_EACH_LANE" },
})

in_file("src/run/ghosts.c", "places/orders", {
  { "place: an outflow keeps its mean flux", "if (solver->layout.physics.kernels.placed)",
    "if (false)" },
})

in_file("src/run/ambient.c", "places/by-hand", {
  { "place: ambient speeds at the origin", ".origin = {x[0], x[1], x[2]}", ".origin = {0 * x[0]}" },
})

in_file("src/exact/formula.c", "exact-inputs/digits", {
  { "many digits: inputs' length ignored", "bits_for((long)strlen(inputs[i])) + range", "range" },
})

in_file("src/exact/drop.c", "exact-inputs/keys", {
  { "exact droplet: a box that cuts the interface", "CLEARANCE = 3", "CLEARANCE = 2" },
})

in_file("lua/dropbench/study/checks.lua", "instruments/comparators", {
  { "comparator: one-sided", "math.abs(x - near) - width", "x - near - width" },
  { "comparator: NaN passes", "if not util.is_finite(value) then return nil, value end",
    "if value ~= value then return true, value end" },
})

in_file("lua/dropbench/maths/orders.lua", "instruments/comparators", {
  { "fitted orders: 10% more", "covariance / variance", "1.1 * covariance / variance" },
})

return mutants
