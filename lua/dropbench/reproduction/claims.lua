-- The figures, tables and claims of the paper, in our words, and the studies that speak to each.
-- No verdict and no result of ours stands here. docs/reports.md#the-list-of-claims has the rules.
local measures = require "dropbench.reproduction.measures"

---@class Claim
---@field where string in the paper
---@field says string
---@field studies (string|string[])[]? alternatives, the fullest first; each is a study or several
---@field checks string[][]? a pattern of stored checks, and a label if their values are shown
---@field measure (fun(expect: function, ...: Evidence))? judges the studies' stored results
---@field scope string? what the checks leave open
---@field no_study string? why nothing speaks to it

---@class Plate our counterpart of one of the paper's figures
---@field where string
---@field studies (string|string[])[] as in a claim
---@field ids string[] patterns of stored figures

---@class Section
---@field title string
---@field case string of the studies that are named without one
---@field claims Claim[]
---@field plates Plate[]?

local MODEL = {
  title = "Eigenstructure", case = "hyperbolicity",
  claims = {
    { where = "§2", says = "The original model lacks an eigenvector: it is only weakly hyperbolic.",
      studies = { "eigenvalues" },
      checks = { { "weak: independent eigenvectors", "eigenvectors for 11 unknowns" },
        { "weak: least singular value*" } } },
    { where = "§2.2", says = "The Godunov–Powell terms restore a full set of eigenvectors.",
      studies = { "eigenvalues" },
      checks = { { "Godunov–Powell: independent eigenvectors", "eigenvectors for 11 unknowns" },
        { "Godunov–Powell: least singular value*" } } },
    { where = "§2.3", says = "GLM curl cleaning restores it too.", studies = { "eigenvalues" },
      checks = { { "GLM: independent eigenvectors", "eigenvectors for 14 unknowns" },
        { "GLM: least singular value*" } } },
    { where = "§2.2, §2.3", says = "The eigenvalues of each variant are as printed.",
      studies = { "eigenvalues" },
      checks = { { "*: error of the paper's eigenvalues", "relative error" } } },
    { where = "§2.2", says = "The Godunov–Powell eigenvectors are as printed.",
      studies = { "eigenvectors" },
      checks = { { "Godunov–Powell: error of the 11 eigenvectors", "relative error" },
        { "Godunov–Powell: their independence" } } },
    { where = "§2.2", says = "The matrix C1 is as printed.", studies = { "eigenvectors" },
      checks = { { "Godunov–Powell: error of the corrected matrix C1", "error once corrected" } },
      measure = measures.printed_matrix },
    { where = "§2.3", says = "The GLM eigenvectors are as printed.", studies = { "eigenvectors" },
      checks = { { "GLM: error of the 14 corrected eigenvectors", "error once corrected" } },
      measure = measures.printed_vectors },
  },
}

local DROPLET = {
  title = "The droplet in equilibrium", case = "young-laplace",
  claims = {
    { where = "Fig. 1, left", says = "The pressure profile balances surface tension exactly.",
      studies = { "profiles" },
      checks = { { "*-D: pressure gradient less capillary force", "imbalance" },
        { "largest difference of p̂ *" } } },
    { where = "Fig. 1, right",
      says = "The pressure jump exceeds Laplace's by k²/2, for an interface of thickness k.",
      studies = { "jump" },
      checks = { { "order of the excess*", "order in k" }, { "k = *: excess over Laplace's*" } } },
    { where = "§2.4", says = "The pressure has a finite value at the centre.",
      studies = { "centre" }, measure = measures.finite_centre },
  },
  plates = {
    { where = "Fig. 1", studies = { { "profiles", "jump" } }, ids = { "profiles", "jump-law" } },
  },
}

local SCHEME = {
  title = "The scheme", case = "stability",
  claims = {
    { where = "§3.4", says = "The rule for the time step is stable at CFL 0.9.",
      studies = { { "limits", "usual" } },
      checks = { { "P*: k_N" }, { "*-D, u = *: growth of the noise", "growth of noise" } } },
    { where = "§3.4", says = "Its factors k_N allow any CFL number up to 1.",
      studies = { "limits" }, checks = { { "P* of the limit: growth of the noise" } },
      measure = measures.step_factors },
    { where = "Abstract", says = "The schemes reach order ten in time as well as in space.",
      studies = { { "manufactured/time", "manufactured/tenth" } },
      checks = { { "fast flow, time_order=10, picard=growing: order", "order in time" },
        { "P9P9, ?-D: order", "order under refinement" } },
      scope = "These are our manufactured solutions; the paper's own test is in Table 1." },
  },
}

local TABLES = { { "dg", "weno" } }

local CONVERGENCE = {
  title = "Convergence", case = "droplet-convergence", has_tables = true,
  claims = {
    { where = "Table 1", says = "The orders of α1ρ1, ρu, ρv, ρE and α1, for nine schemes.",
      studies = TABLES,
      checks = { { "*: order of α1ρ1 in *" }, { "*: order of ρ? in *" },
        { "*: order of α1 in *" } },
      measure = measures.order_gaps { "alpha1rho1", "rhou", "rhov", "rhoE", "alpha1" } },
    { where = "Table 1", says = "The interface field b keeps the full order too.", studies = TABLES,
      checks = { { "*: order of b? in *" } }, measure = measures.order_gaps { "b1", "b2" } },
    { where = "Table 1", says = "The orders of α2ρ2.", studies = TABLES,
      checks = { { "*: order of α2ρ2 in *" } },
      measure = measures.order_gaps({ "alpha2rho2" }, "The paper's lie well above the nominal "
        .. "order, so they are not asymptotic. The studies hold ours to the nominal less one.") },
    { where = "Table 2", says = "The errors of α1, for nine schemes on four meshes each.",
      studies = { TABLES[1], "coarse" }, checks = { { "P* on *: L? error of α1" } },
      measure = measures.error_ratios },
    { where = "Fig. 2, top", says = "P9P9 on 6² cells follows the exact p and b1.",
      studies = { "cuts" },
      checks = { { "* along y = 0: largest error*", "largest error, over the range" },
        { "pressure jump" } } },
    { where = "Fig. 2, bottom",
      says = "The L2 errors of ρE and α1 fall at orders from about 3 to about 10.",
      studies = TABLES,
      checks = { { "*: order of ρE in L2", "orders of ρE" },
        { "*: order of α1 in L2", "of α1" } } },
  },
  plates = {
    { where = "Fig. 2, top", studies = { "cuts" }, ids = { "cut-p", "cut-b1" } },
    { where = "Fig. 2, bottom", studies = { TABLES[1], "coarse" },
      ids = { "regression-energy-*", "regression-alpha1-*" } },
  },
}

local EARLY = { "early", "impact-fine", "impact", "early-coarse", "impact-coarse" }
local LATE = { "late", "late-coarse" }

local SHOCK = {
  title = "A shock strikes a water column", case = "shock-column",
  claims = {
    { where = "Fig. 3", says = "The limited scheme carries the shock at the right speed.",
      studies = EARLY,
      checks = { { "*: runs to the end" }, { "speed of the incident shock", "speed" },
        { "* behind the incident shock" }, { "*not accounted for" } },
      scope = "The pattern of waves is for the eye to compare." },
    { where = "§4.2",
      says = "The early waves agree with Igra and Takayama's experiment, and with the "
        .. "simulations of Schmidmayer and others.",
      no_study = "The paper compares pictures, and dropbench has none of their data." },
    { where = "Fig. 4", says = "Vortices form by 62 µs, and draw filaments into the wake.",
      studies = LATE,
      checks = { { "*: runs to the end" }, { "least u behind the column*", "reversed flow" },
        { "|b| beyond three radii*", "|b| in the wake, over its first peak" },
        { "*: order of convergence up to *" } },
      scope = "No check tells Kelvin–Helmholtz from Richtmyer–Meshkov instabilities." },
  },
  plates = {
    { where = "Fig. 3", studies = { "early", "early-coarse" }, ids = { "early-schlieren" } },
    { where = "Fig. 3, close up", studies = { "impact-fine", "impact", "impact-coarse" },
      ids = { "near-schlieren" } },
    { where = "Fig. 4", studies = LATE, ids = { "late-interface" } },
  },
}

local COARSE, FINE = { "2d-16" }, { "2d-32", "2d-32-pair" }
local SPHERE = { "3d", "3d-two-cycles" }
local WEAK_FIRST = { { "the weak model breaks down first", "weak model" },
  { "curl error in L?: Godunov–Powell over weak" } }
local GLM_BETTER = {
  { "curl error in L1: GLM* over Godunov–Powell", "L1 curl error over Godunov–Powell's" },
  { "curl error in L2: GLM* over Godunov–Powell" },
}
local FASTER_BETTER = {
  { "curl error in L1: GLM* over GLM*", "L1 curl error over that of the next slower cleaning" },
  { "curl error in L2: GLM* over GLM*" },
}
local GLM_HOLDS = {
  { "GLM*: runs to the end" },
  { "GLM*: distance from the exact interface*", "distance from the exact interface, over ε" },
  { "GLM*: pressure jump*", "pressure jump, over the exact one" },
}
local POWELL_STRAYS = { { "Godunov–Powell: loses the droplet", "distance from the exact one" } }
local CURLS = { "*-curl_l1", "*-curl_l2" }

local TRANSPORT = {
  title = "A droplet carried twenty times through a box", case = "droplet-transport",
  claims = {
    { where = "Fig. 5, top", says = "On 16², the weak model breaks down early.",
      studies = COARSE, checks = WEAK_FIRST },
    { where = "Fig. 5, top", says = "On 16², GLM has less curl error than Godunov–Powell.",
      studies = { "2d-16", "short" }, checks = GLM_BETTER },
    { where = "Fig. 5, top", says = "On 16², faster cleaning leaves less curl error.",
      studies = COARSE, checks = FASTER_BETTER },
    { where = "Fig. 5, top", says = "On 16², Godunov–Powell fails after about 13 cycles.",
      studies = COARSE, measure = measures.powell_survival },
    { where = "Fig. 5, top", says = "On 16², GLM lasts all 20 cycles.",
      studies = COARSE, checks = { GLM_HOLDS[1] }, measure = measures.glm_survival },
    { where = "§4.3", says = "On 16², numerical diffusion makes GLM's curl errors fall in time.",
      studies = COARSE, measure = measures.curl_falls },
    { where = "Fig. 5, bottom", says = "On 32², the weak model breaks down earlier still.",
      studies = { { "2d-16", "2d-32" } }, checks = { { WEAK_FIRST[1][1] } },
      measure = measures.weak_fails_sooner },
    { where = "Fig. 5, bottom", says = "On 32², GLM has less curl error than Godunov–Powell.",
      studies = FINE, checks = GLM_BETTER,
      scope = "The paper says so of the long term; the last two cycles are judged." },
    { where = "Fig. 5, bottom", says = "On 32², faster cleaning leaves less curl error.",
      studies = { "2d-32" }, checks = FASTER_BETTER },
    { where = "Fig. 5, bottom", says = "On 32², Godunov–Powell and GLM last all 20 cycles.",
      studies = FINE, measure = measures.both_survive },
    { where = "§4.3",
      says = "On 32², GLM's curl errors stay constant for three cycles, and with ch = 40 near "
        .. "their initial value.",
      studies = FINE, measure = measures.curl_plateau },
    { where = "Fig. 6, top", says = "On 16², GLM keeps the droplet, with some diffusion.",
      studies = { "2d-16", "short" }, checks = GLM_HOLDS },
    { where = "Fig. 6, top", says = "On 16², Godunov–Powell's droplet degrades and drifts.",
      studies = COARSE, checks = POWELL_STRAYS,
      scope = "It is judged at cycle 20, and shown at cycle 13, as in the paper." },
    { where = "Fig. 6, bottom", says = "On 32², Godunov–Powell's pressure is still visibly wrong.",
      studies = FINE, measure = measures.powell_pressure },
    { where = "Fig. 7", says = "On 32², GLM's interface is still the exact one after 20 cycles.",
      studies = FINE, checks = GLM_HOLDS },
    { where = "Fig. 8", says = "In 3-D, the weak model breaks down very early.",
      studies = { "3d" }, checks = WEAK_FIRST },
    { where = "Fig. 8", says = "In 3-D, GLM has less curl error than Godunov–Powell.",
      studies = SPHERE, checks = GLM_BETTER },
    { where = "Fig. 8", says = "In 3-D, faster cleaning leaves less curl error.",
      studies = SPHERE, checks = FASTER_BETTER },
    { where = "Fig. 8", says = "In 3-D, GLM keeps the curl error at about its initial value.",
      studies = SPHERE, measure = measures.curl_stays },
    { where = "Fig. 8", says = "In 3-D, Godunov–Powell fails after about 15 cycles.",
      studies = { "3d" }, measure = measures.powell_survival },
    { where = "Figs. 9, 10", says = "In 3-D, GLM keeps the interface and the pressure.",
      studies = SPHERE, checks = GLM_HOLDS },
    { where = "Figs. 9, 10", says = "In 3-D, Godunov–Powell's droplet degrades and drifts.",
      studies = { "3d" }, checks = POWELL_STRAYS },
    { where = "§2.3", says = "GLM is conservative, and Godunov–Powell is not.",
      studies = { "2d-16", "short" },
      checks = { { "GLM*: drift of mass, momentum and energy", "GLM's relative drift" } },
      measure = measures.powell_drifts },
    { where = "§4",
      says = "GLM with the energy term, or with the Godunov–Powell terms, gives much the same.",
      studies = { "other-variants" },
      checks = { { "*: mean curl error, over GLM's", "curl error over GLM's" },
        { "*: error of the interface, over GLM's", "error of the interface over GLM's" } } },
  },
  plates = {
    { where = "Fig. 5, top", studies = { "2d-16", "short" }, ids = CURLS },
    { where = "Fig. 5, bottom", studies = FINE, ids = CURLS },
    { where = "Fig. 6, top", studies = COARSE, ids = { "*-field-p-13" } },
    { where = "Fig. 6, bottom", studies = FINE, ids = { "*-field-p-20" } },
    { where = "Fig. 7", studies = FINE, ids = { "*-cut-surface_energy-20", "*-cut-p-20" } },
    { where = "Fig. 8", studies = SPHERE, ids = CURLS },
    { where = "Fig. 9", studies = SPHERE, ids = { "*-field-surface_energy-*" } },
    { where = "Fig. 10", studies = SPHERE, ids = { "*-cut-p-*" } },
  },
}

local THIN = { "thin-50", "thin-25" }
local ALL = { "variants-64", "variants-24" }
local LONG_GLM = { "variants-64", "pair-24", "glm-24" }
local LONG_BOTH = { "variants-64", "pair-24" }

local ELLIPSE = {
  title = "An elliptical column oscillates", case = "ellipse-oscillation",
  claims = {
    { where = "Fig. 11", says = "After three periods the pressure is much like the initial one.",
      studies = THIN, checks = { { "r.m.s. change of the pressure*", "r.m.s. change/range" } } },
    { where = "Fig. 12", says = "GLM loses no kinetic energy in 15 periods, and b stays smooth.",
      studies = LONG_GLM,
      checks = { { "GLM*: last peaks of kinetic energy over first", "last peaks over first" },
        { "GLM*: ∇b in the last period over the first", "last ∇b over first" } } },
    { where = "Fig. 12",
      says = "With Godunov–Powell the peaks of kinetic energy deteriorate, and b roughens.",
      studies = LONG_BOTH,
      checks = { { "Godunov–Powell: change of the peaks*", "relative change of the peaks" },
        { "Godunov–Powell: ∇b in the last period*", "last ∇b over first" } } },
    { where = "Fig. 12", says = "GLM has less curl error than Godunov–Powell.",
      studies = ALL, checks = GLM_BETTER },
    { where = "Fig. 12", says = "Faster cleaning leaves less curl error.",
      studies = ALL, checks = FASTER_BETTER },
    { where = "Figs. 12, 13", says = "The weak model deteriorates at once.", studies = ALL,
      checks = { { "weak: loses its interface*", "within one period" }, WEAK_FIRST[2] } },
    { where = "§4.4", says = "On 64², it fails first, and within one period.",
      studies = { "variants-64" },
      checks = { { "weak: time survived", "it lasts" }, { WEAK_FIRST[1][1] } } },
    { where = "Fig. 13",
      says = "The column is round at each odd quarter of a period, and the strongly hyperbolic "
        .. "variants agree at first.",
      studies = ALL,
      checks = { { "*: round at odd quarters*", "error of the elongation" },
        { "first peak of kinetic energy: *", "highest first peak over lowest" } } },
    { where = "Fig. 14", says = "By the 15th period Godunov–Powell's column has left the centre.",
      studies = LONG_BOTH, checks = { { "Godunov–Powell: shift of the centre", "shift" } } },
    { where = "§4.4", says = "With GLM the period is 1.377 ms, 5.1% above Rayleigh's.",
      studies = { "variants-64", "glm-24", "variants-24", "short" },
      checks = { { "GLM*: period", "period" } } },
    { where = "§4.4", says = "With Godunov–Powell it is 1.375 ms.",
      studies = ALL, checks = { { "Godunov–Powell: period", "period" } } },
    { where = "§4.4", says = "With half the thickness it is 1.337 ms, 2.1% above Rayleigh's.",
      studies = THIN, checks = { { "Godunov–Powell: period", "period" } } },
    { where = "§4.4", says = "The diffuse interface is one source of the excess over Rayleigh's.",
      studies = { "small-amplitude" },
      checks = { { "period, over Rayleigh's", "period over Rayleigh's, at 2% deformation" },
        { "period, against the linear theory*" } } },
    { where = "§4.4", says = "20 ms take 606,000 to 650,000 steps, by variant.",
      studies = ALL, checks = { { "*: steps, scaled to *", "steps, scaled to 64² and 20 ms" } } },
  },
  plates = {
    { where = "Fig. 11", studies = THIN, ids = { "thin-??-p", "thin-??-rho2", "thin-??-speed" } },
    { where = "Fig. 12, top", studies = LONG_GLM, ids = { "*-kinetic_energy", "*-grad_b_l1" } },
    { where = "Fig. 12, bottom", studies = ALL, ids = CURLS },
    { where = "Fig. 13", studies = ALL, ids = { "*-early-*surface_energy" } },
    { where = "Fig. 14", studies = LONG_GLM, ids = { "*-late-surface_energy", "*-late-p" } },
  },
}

return {
  sections = { MODEL, DROPLET, SCHEME, CONVERGENCE, SHOCK, TRANSPORT, ELLIPSE },
  -- The picture at the head of the reproduction and of the project's README.
  overview = {
    study = "droplet-transport/2d-16", id = "2d-16-field-surface_energy-20",
    panels = { "exact", "weak*", "Godunov–Powell*", "GLM, ch = 40*" },
    caption = "The interface of a droplet that is carried 20 times through a periodic box, with "
      .. "three variants of the model. P5P5 on 16² cells.",
  },
}
