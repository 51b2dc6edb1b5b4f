-- The eigenstructure of each variant at random states. The matrices come from the solver's own
-- fluxes, products and conversions; what they are compared with is typed from the paper.
local captions = require "dropbench.problem.captions"
local paper = require "dropbench.maths.eigen.paper"
local random = require "dropbench.maths.random"
local spectrum = require "dropbench.maths.eigen.spectrum"
local system = require "dropbench.maths.eigen.system"
local util = require "dropbench.base.util"

local map, merged = util.map, util.merged

local case = {
  title = "The eigenstructure of the model's variants",
  citation = captions.citation "sections 2.2 and 2.3",
  description = [[
    At seeded random states and fluids, the quasi-linear matrix in primitive variables is formed by
    differencing the solver's own fluxes, non-conservative products and conversions. It is compared
    with the paper's matrix, eigenvalues and eigenvectors. Eigenvalues are tested through the traces
    of the matrix's powers, and eigenvectors are counted by singular values.]],
  parameters = {
    states = { type = "integer", default = 20, min = 1, max = 10000, meaning = "random states" },
    seed = { type = "integer", default = 1, meaning = "of the random numbers" },
  },
  claims = {
    { id = "weak-hyperbolic", where = "§2", studies = "eigenvalues",
      says = "The original model lacks an eigenvector: it is only weakly hyperbolic." },
    { id = "powell-hyperbolic", where = "§2.2", studies = "eigenvalues",
      says = "The Godunov–Powell terms restore a full set of eigenvectors." },
    { id = "glm-hyperbolic", where = "§2.3", studies = "eigenvalues",
      says = "GLM curl cleaning restores it too." },
    { id = "eigenvalues", where = "§2.2, §2.3", studies = "eigenvalues",
      says = "The eigenvalues of each variant are as printed." },
    { id = "powell-vectors", where = "§2.2", studies = "eigenvectors",
      says = "The Godunov–Powell eigenvectors are as printed." },
    { id = "printed-matrix", where = "§2.2", studies = "eigenvectors",
      says = "The matrix C1 is as printed." },
    { id = "glm-vectors", where = "§2.3", studies = "eigenvectors",
      says = "The GLM eigenvectors are as printed." },
  },
}

local ZERO = 1e-8
local AGREES = { at_most = ZERO,
  reason = "Differencing leaves about 1e-11 in the matrix, and a wrong term 1e-3 or more." }
local CLEAR = { at_least = 100 * ZERO, reason = "A hundred times what is taken for zero." }

local WEAK = { label = "weak", model = "weak", claim = "weak-hyperbolic" }
local POWELL = { label = "Godunov–Powell", model = "godunov-powell", claim = "powell-hyperbolic" }
local GLM = { label = "GLM", model = "glm", claim = "glm-hyperbolic" }
local VARIANTS = { WEAK, POWELL, GLM,
  { label = "GLM with the energy term", model = "glm", glm_energy = true },
  { label = "Godunov–Powell + GLM", model = "godunov-powell-glm" } }
local W, P, ALPHA, B1, B2, B3 = 5, 6, 7, 8, 9, 10 -- places in a state of 14 variables
local IN_PLANE = { 1, 2, 3, 4, 6, 7, 8, 9, 11 }

-- All of order one, so that capillarity counts as much as pressure. No component of b is small, and
-- ch is not near another speed: there the paper's vectors are singular.
local function draw_sample(draw)
  local fluids, state = {}, {}
  for k = 1, 2 do
    fluids["gamma" .. k], fluids["pi" .. k] = draw:between(1.2, 4), draw:between(0, 2)
  end
  fluids.sigma, fluids.ch = draw:between(0.5, 2), draw:between(0.5, 5)
  for i = 1, 14 do state[i] = draw:between(-1, 1) end
  state[1], state[2], state[P] = draw:between(0.5, 4), draw:between(0.5, 4), draw:between(0.5, 2)
  state[ALPHA] = draw:between(0.1, 0.9)
  for i = B1, B3 do state[i] = state[i] + (state[i] < 0 and -0.4 or 0.4) end
  local s = paper.symbols(fluids, state)
  local gap = math.min(math.abs(s.k4 / s.ch - 1), math.abs(s.k5 / s.ch - 1))
  if gap < 0.1 then return draw_sample(draw) end
  return fluids, state
end

-- One variant at each random state, with some places of the state changed.
local function systems(t, variant, changes)
  local draw, list = random.new(t.parameters.seed), {}
  for i = 1, t.parameters.states do
    local fluids, state = draw_sample(draw)
    fluids.model, fluids.glm_energy = variant.model, variant.glm_energy
    list[i] = system.new(fluids, merged(state, changes))
  end
  return list
end

-- Returns the fewest eigenvectors found.
local function expect_eigenvectors(t, label, list, expected, reason, claim)
  local counts, margins = {}, {}
  for i, s in ipairs(list) do
    counts[i], margins[i] = spectrum.count_eigenvectors(s.relative, s.speeds, ZERO)
  end
  t:expect(label .. ": independent eigenvectors", counts, { near = expected, within = 0,
    reason = reason, claim = claim,
    shown = claim and ("eigenvectors for %d unknowns"):format(#list[1].fields) })
  t:expect(label .. ": least singular value not taken for zero", margins,
    merged(CLEAR, { claim = claim }))
  return util.min(counts)
end

local function eigenvalues(t)
  local rows = map(VARIANTS, function(variant)
    local list = systems(t, variant)
    local size = #list[1].fields
    local row = { variant.label, size, expect_eigenvectors(t, variant.label, list,
      variant == WEAK and size - 1 or size, "The paper: only the weak model lacks an eigenvector.",
      variant.claim) }
    local function expect(name, error_of, claim)
      local errors = map(list, error_of)
      t:expect(variant.label .. ": " .. name, errors, merged(AGREES, claim))
      table.insert(row, util.max(errors))
    end
    expect("error of the paper's eigenvalues", system.eigenvalue_error,
      { claim = "eigenvalues", shown = "relative error" })
    expect("error of the solver's fastest speed", system.signal_speed_error)
    expect("distance of the predictor's matrix from the corrector's", system.predictor_error)
    expect("distance of the matrices along y and z from that along x", system.rotation_error)
    return row
  end)
  t:table { title = ("Each variant at %d random states"):format(t.parameters.states),
    id = "variants", rows = rows, columns = { "variant", "unknowns", "eigenvectors",
      { "eigenvalues", "fastest speed", "primitive form", "y and z",
        group = "largest relative error", format = "%.1e" } } }
end

local function eigenvectors(t)
  local powell, glm = systems(t, POWELL), systems(t, GLM)
  local function expect(name, list, measure, band, claim, shown)
    t:expect(name, map(list, measure), merged(band, { claim = claim, shown = shown }))
  end
  -- A misprint must leave just the error that it has against the paper's corrected formulas.
  local function misprint(name, list, error_of, corrected, claim, why)
    local errors = map(list, function(s) return error_of(s, true) end)
    local predicted = map(list, function(s) return error_of(merged(s, corrected(s)), true) end)
    t:expect(name:format("error"), errors, CLEAR)
    t:expect(name:format("largest error"), util.max(errors), merged(AGREES, {
      deviation = { near = util.max(predicted), within = ZERO, why = why },
      claim = claim, shown = "error as printed" }))
  end
  local function matrix_error(s, printed)
    return spectrum.distance(s.matrix, paper.powell_matrix(s.symbols, printed))
  end
  local function vectors(s, printed)
    return (#s.fields == 11 and paper.powell_vectors or paper.glm_vectors)(s.symbols, printed)
  end
  local function vector_error(s, printed)
    return spectrum.eigenvector_error(s.relative, s.speeds, vectors(s, printed))
  end
  local function independence(s) return spectrum.independence(vectors(s)) end

  expect("Godunov–Powell: error of the corrected matrix C1", powell, matrix_error, AGREES,
    "printed-matrix", "error once corrected")
  misprint("Godunov–Powell: %s of C1 as printed", powell, matrix_error,
    function(s) return { matrix = paper.powell_matrix(s.symbols) } end,
    "printed-matrix", "In rows u, v and w, columns b2 and b3 have the wrong sign.")
  expect("Godunov–Powell: error of the 11 eigenvectors", powell, vector_error, AGREES,
    "powell-vectors", "relative error")
  expect("Godunov–Powell: their independence", powell, independence, CLEAR, "powell-vectors")
  expect("GLM: error of the 14 corrected eigenvectors", glm, vector_error, AGREES,
    "glm-vectors", "error once corrected")
  expect("GLM: their independence", glm, independence, CLEAR)
  misprint("GLM: %s of the eigenvectors as printed", glm, vector_error,
    function(s) return { relative = spectrum.matrix_of(s.speeds, vectors(s)) } end,
    "glm-vectors", "Vectors 7 to 10 have wrong signs in their first three rows.")
  t:note [[Two corrections are needed. In C1, the entries of rows u, v and w in columns b2 and b3
    change sign. In GLM eigenvectors 7 to 10, the first three rows take the signs (−, +, +, −),
    (+, −, −, +) and (+, −, +, −).]]
end

local function weak_model(t)
  local along_x = { [B2] = 0, [B3] = 0 }
  expect_eigenvectors(t, "weak, b along x", systems(t, WEAK, along_x), 9,
    "Each of b2 and b3 then drives a velocity that does not act back on it.")
  expect_eigenvectors(t, "Godunov–Powell, b along x", systems(t, POWELL, along_x), 11,
    "The Godunov–Powell terms cancel those two forces.")
  local plane = systems(t, WEAK, { [W] = 0, [B3] = 0 })
  for _, s in ipairs(plane) do s.relative = system.part(s.relative, IN_PLANE) end
  expect_eigenvectors(t, "weak, oblique b, without w and b3", plane, 9,
    "The missing eigenvector lies across the plane of b and the x axis.")
  t:figure { id = "singular-values", title = "The weak model's missing eigenvector",
    x = { label = "rank, from the least" }, y = { label = "singular value of C1 − uI", log = true },
    caption = "At the first state. The eigenvalue u is sevenfold, and each zero is one of its "
      .. "eigenvectors. Values are relative to the matrix's norm, and drawn no lower than 1e-16.",
    series = map({ WEAK, POWELL }, function(variant)
      local s = systems(t, variant)[1]
      local values = spectrum.singular_values(s.relative, 0)
      return { label = variant.label, x = s.fields, style = "points",
        y = map(values, function(value) return math.max(value, 1e-16) end) }
    end) }
end

case.studies = {
  { name = "eigenvalues", title = "Every variant has the paper's speeds", run = eigenvalues },
  { name = "eigenvectors", title = "The paper's eigenvectors, corrected", run = eigenvectors },
  { name = "weak", title = "Where the weak model lacks eigenvectors", run = weak_model },
}

return dropbench.case(case)
