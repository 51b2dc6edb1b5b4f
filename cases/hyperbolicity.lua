-- The eigenstructure of each variant at random states. The matrices come from the solver's own
-- fluxes, products and conversions; what they are compared with is typed from the paper.
local captions = require "dropbench.problem.captions"
local map = require("dropbench.base.util").map
local matrix = require "dropbench.maths.matrix"
local native = require "dropbench.native.model"
local paper = require "dropbench.maths.eigen.paper"
local quasilinear = require "dropbench.maths.eigen.quasilinear"
local random = require "dropbench.maths.random"
local spectrum = require "dropbench.maths.eigen.spectrum"

local merged = dropbench.merged

local ZERO = 1e-8
local AGREES = {
  at_most = ZERO,
  reason = "Differencing leaves about 1e-11 in the matrix, and a wrong term 1e-3 or more.",
}
local CLEAR = { at_least = 100 * ZERO, reason = "A hundred times what is taken for zero." }

-- Places in a state, and those that each system has.
local U, P, ALPHA, B = 3, 6, 7, 8
local UNCLEANED = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 }
local CLEANED = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14 }
local PLANE = { 1, 2, 3, 4, 6, 7, 8, 9, 11 }
local TURNED = { 1, 2, 5, 3, 4, 6, 7, 10, 8, 9, 11, 14, 12, 13 } -- x → y → z → x

local WEAK = { label = "weak", model = "weak", fields = UNCLEANED, missing = 1,
  claim = "weak-hyperbolic" }
local POWELL = { label = "Godunov–Powell", model = "godunov-powell", fields = UNCLEANED,
  claim = "powell-hyperbolic" }
local GLM = { label = "GLM", model = "glm", fields = CLEANED, claim = "glm-hyperbolic" }
local VARIANTS = {
  WEAK, POWELL, GLM,
  { label = "GLM with the energy term", model = "glm", glm_energy = true, fields = CLEANED },
  { label = "Godunov–Powell + GLM", model = "godunov-powell-glm", fields = CLEANED },
}

-- All of order one, so that capillarity counts as much as pressure. No component of b is small, and
-- ch is not near another speed: there the paper's vectors are singular.
local function draw_sample(draw)
  local fluids, state = {}, {}
  for k = 1, 2 do
    fluids["gamma" .. k], fluids["pi" .. k] = draw:between(1.2, 4), draw:between(0, 2)
  end
  fluids.sigma, fluids.ch = draw:between(0.5, 2), draw:between(0.5, 5)
  for i = 1, #CLEANED do state[i] = draw:between(-1, 1) end
  state[1], state[2], state[P] = draw:between(0.5, 4), draw:between(0.5, 4), draw:between(0.5, 2)
  state[ALPHA] = draw:between(0.1, 0.9)
  for i = B, B + 2 do state[i] = state[i] + (state[i] < 0 and -0.4 or 0.4) end
  local s = paper.symbols(fluids, state)
  if math.min(math.abs(s.k4 / s.ch - 1), math.abs(s.k5 / s.ch - 1)) < 0.1 then
    return draw_sample(draw)
  end
  return { fluids = fluids, state = state }
end

local function draw_samples(p)
  local draw, samples = random.new(p.seed), {}
  for i = 1, p.states do samples[i] = draw_sample(draw) end
  return samples
end

local function part(a, fields)
  return matrix.new(#fields, #fields, function(i, j) return a[fields[j]][fields[i]] end)
end

-- One variant at one sample. `relative` is C1 − uI, whose eigenvalues should be `speeds`.
local function system(variant, sample, changes)
  local state = dropbench.merged(sample.state, changes)
  local model = native.new(dropbench.merged(sample.fluids,
    { model = variant.model, glm_energy = variant.glm_energy }))
  local full = quasilinear.from_fluxes(model, state, 1)
  local symbols = paper.symbols(sample.fluids, state)
  return {
    model = model, state = state, fields = variant.fields, full = full, symbols = symbols,
    relative = matrix.shifted(part(full, variant.fields), state[U]),
    speeds = paper.speeds(symbols, variant.fields == CLEANED),
  }
end

local function systems(variant, samples, changes)
  return map(samples, function(sample) return system(variant, sample, changes) end)
end

local function eigenvalue_error(s) return spectrum.eigenvalue_error(s.relative, s.speeds) end

local function signal_speed_error(s)
  local fastest = s.model:signal_speed(s.model:to_conserved(s.state), 1)
  return math.abs(fastest / dropbench.max(s.speeds) - 1)
end

local function predictor_error(s)
  local primitive = quasilinear.from_primitive_form(s.model, s.state, 1)
  return spectrum.distance(part(s.full, s.fields), part(primitive, s.fields))
end

-- Turning the state and the axis together must only reorder the matrix, in either form.
local function rotation_error(s)
  local state, expected, errors = s.state, s.full, {}
  for axis = 2, 3 do
    local before = state
    state, expected = map(TURNED, function(i) return before[i] end), part(expected, TURNED)
    for _, form in ipairs { quasilinear.from_fluxes, quasilinear.from_primitive_form } do
      local found = form(s.model, state, axis)
      table.insert(errors, spectrum.distance(part(expected, s.fields), part(found, s.fields)))
    end
  end
  return dropbench.max(errors)
end

-- Returns the fewest eigenvectors found.
local function expect_eigenvectors(t, label, list, expected, reason, claim)
  local counts, margins = {}, {}
  for i, s in ipairs(list) do
    counts[i], margins[i] = spectrum.count_eigenvectors(s.relative, s.speeds, ZERO)
  end
  t:expect(label .. ": independent eigenvectors", counts,
    { near = expected, within = 0, reason = reason, claim = claim,
      shown = claim and ("eigenvectors for %d unknowns"):format(#list[1].fields) })
  t:expect(label .. ": least singular value not taken for zero", margins,
    merged(CLEAR, { claim = claim }))
  return dropbench.min(counts)
end

local function eigenvalues(t)
  local samples, rows = draw_samples(t.parameters), {}
  for i, variant in ipairs(VARIANTS) do
    local list, size = systems(variant, samples), #variant.fields
    local found = expect_eigenvectors(t, variant.label, list, size - (variant.missing or 0),
      "The paper: only the weak model lacks an eigenvector.", variant.claim)
    rows[i] = { variant.label, size, found }
    for _, check in ipairs {
      { "error of the paper's eigenvalues", eigenvalue_error,
        { claim = "eigenvalues", shown = "relative error" } },
      { "error of the solver's fastest speed", signal_speed_error },
      { "distance of the predictor's matrix from the corrector's", predictor_error },
      { "distance of the matrices along y and z from that along x", rotation_error },
    } do
      local errors = map(list, check[2])
      t:expect(variant.label .. ": " .. check[1], errors, merged(AGREES, check[3]))
      table.insert(rows[i], dropbench.max(errors))
    end
  end
  local columns = { "variant", "unknowns", "eigenvectors" }
  for _, label in ipairs { "eigenvalues", "fastest speed", "primitive form", "y and z" } do
    table.insert(columns, { group = "largest relative error", label = label, format = "%.1e" })
  end
  t:table {
    id = "variants", title = ("Each variant at %d random states"):format(#samples),
    columns = columns, rows = rows,
  }
end

-- A misprint must leave just the error that it has against the paper's corrected formulas.
local function misprinted(claim, why, predicted)
  return merged(AGREES, { claim = claim, shown = "error as printed",
    deviation = { near = dropbench.max(predicted), within = ZERO, why = why } })
end

local function eigenvectors(t)
  local samples = draw_samples(t.parameters)
  local powell, glm = systems(POWELL, samples), systems(GLM, samples)
  local function matrix_errors(printed)
    return map(powell, function(s)
      return spectrum.distance(part(s.full, s.fields), paper.powell_matrix(s.symbols, printed))
    end)
  end
  local function vector_errors(list, vectors, printed)
    return map(list, function(s)
      return spectrum.eigenvector_error(s.relative, s.speeds, vectors(s.symbols, printed))
    end)
  end
  local function independence(list, vectors)
    return map(list, function(s) return spectrum.independence(vectors(s.symbols)) end)
  end

  t:expect("Godunov–Powell: error of the corrected matrix C1", matrix_errors(),
    merged(AGREES, { claim = "printed-matrix", shown = "error once corrected" }))
  t:expect("Godunov–Powell: largest error of C1 as printed", dropbench.max(matrix_errors(true)),
    misprinted("printed-matrix", "In rows u, v and w, columns b2 and b3 have the wrong sign.",
      map(powell, function(s)
        return spectrum.distance(paper.powell_matrix(s.symbols),
          paper.powell_matrix(s.symbols, true))
      end)))
  t:expect("Godunov–Powell: error of C1 as printed", matrix_errors(true), CLEAR)
  t:expect("Godunov–Powell: error of the 11 eigenvectors",
    vector_errors(powell, paper.powell_vectors),
    merged(AGREES, { claim = "powell-vectors", shown = "relative error" }))
  t:expect("Godunov–Powell: their independence", independence(powell, paper.powell_vectors),
    merged(CLEAR, { claim = "powell-vectors" }))
  t:expect("GLM: error of the 14 corrected eigenvectors",
    vector_errors(glm, paper.glm_vectors),
    merged(AGREES, { claim = "glm-vectors", shown = "error once corrected" }))
  t:expect("GLM: largest error of the eigenvectors as printed",
    dropbench.max(vector_errors(glm, paper.glm_vectors, true)),
    misprinted("glm-vectors", "Vectors 7 to 10 have wrong signs in their first three rows.",
      map(glm, function(s)
        return spectrum.eigenvector_error(spectrum.matrix_of(s.speeds,
          paper.glm_vectors(s.symbols)), s.speeds, paper.glm_vectors(s.symbols, true))
      end)))
  t:expect("GLM: their independence", independence(glm, paper.glm_vectors), CLEAR)
  t:expect("GLM: error of the eigenvectors as printed",
    vector_errors(glm, paper.glm_vectors, true), CLEAR)
  t:note [[
    Two corrections are needed. In C1, the entries of rows u, v and w in columns b2 and b3 change
    sign. In GLM eigenvectors 7 to 10, the first three rows take the signs (−, +, +, −),
    (+, −, −, +) and (+, −, +, −). The checks of the printed forms show that both are needed.]]
end

local function weak_model(t)
  local samples = draw_samples(t.parameters)
  local along_x = { [B + 1] = 0, [B + 2] = 0 }
  expect_eigenvectors(t, "weak, b along x", systems(WEAK, samples, along_x), 9,
    "Each of b2 and b3 then drives a velocity that does not act back on it.")
  expect_eigenvectors(t, "Godunov–Powell, b along x", systems(POWELL, samples, along_x), 11,
    "The Godunov–Powell terms cancel those two forces.")
  local plane = systems(WEAK, samples, { [U + 2] = 0, [B + 2] = 0 })
  for _, s in ipairs(plane) do s.relative = part(s.relative, PLANE) end
  expect_eigenvectors(t, "weak, oblique b, without w and b3", plane, #PLANE,
    "The missing eigenvector lies across the plane of b and the x axis.")

  local series = map({ WEAK, POWELL }, function(variant)
    local values = spectrum.singular_values(system(variant, samples[1]).relative, 0)
    return { label = variant.label, x = UNCLEANED, style = "points",
      y = map(values, function(value) return math.max(value, 1e-16) end) }
  end)
  t:figure {
    id = "singular-values", title = "The weak model's missing eigenvector", series = series,
    x = { label = "rank, from the least" }, y = { label = "singular value of C1 − uI", log = true },
    caption = "At the first state. The eigenvalue u is sevenfold, and each zero is one of its "
      .. "eigenvectors. Values are relative to the matrix's norm, and drawn no lower than 1e-16.",
  }
end

return dropbench.case {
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

  studies = {
    { name = "eigenvalues", title = "Every variant has the paper's speeds", run = eigenvalues },
    { name = "eigenvectors", title = "The paper's eigenvectors, corrected", run = eigenvectors },
    { name = "weak", title = "Where the weak model lacks eigenvectors", run = weak_model },
  },
}
