-- How far claimed eigenvalues and eigenvectors are from those of a matrix, and how many
-- eigenvectors it has.
local matrix = require "dropbench.maths.matrix"
local util = require "dropbench.base.util"

local spectrum = {}

local ROUND_OFF = 1e-11 -- of a singular value over |A|, where A is exact but for its last digits

---@param a Matrix
---@return number Frobenius' norm
local function size(a) return matrix.norm(util.map(a, matrix.norm)) end

---@param a Matrix
---@param b Matrix
---@return number |A − B|/|A|
function spectrum.distance(a, b)
  return size(matrix.new(#a[1], #a, function(i, j) return a[j][i] - b[j][i] end)) / size(a)
end

---The n sums Σλᵏ = tr Aᵏ fix the eigenvalues of an n × n matrix with their multiplicities.
---@param a Matrix
---@param values number[] n of them, not all zero
---@return number the largest |tr Aᵏ − Σλᵏ|/max|λ|ᵏ
function spectrum.eigenvalue_error(a, values)
  local radius, power, errors = util.max(util.map(values, math.abs)), a, {}
  for k = 1, #a do
    local excess = 0
    for i = 1, #a do excess = excess + power[i][i] - values[i] ^ k end
    errors[k], power = math.abs(excess) / radius ^ k, matrix.product(a, power)
  end
  return util.max(errors)
end

---@param a Matrix
---@param values number[]
---@param vectors Matrix
---@return number the largest |A r − λ r|/(|A| |r|)
function spectrum.eigenvector_error(a, values, vectors)
  local errors = {}
  for k, r in ipairs(vectors) do
    errors[k] = matrix.norm(matrix.combine(1, matrix.apply(a, r), -values[k], r)) / matrix.norm(r)
  end
  return util.max(errors) / size(a)
end

---@param values number[]
---@param vectors Matrix independent
---@return Matrix R Λ R⁻¹, which has these eigenvalues and eigenvectors
function spectrum.matrix_of(values, vectors)
  local n = #values
  local scaled = matrix.new(n, n, function(i, j) return values[j] * vectors[j][i] end)
  local identity = matrix.diagonal(n, 1)
  local inverse = util.map(identity, function(e) return (matrix.least_squares(vectors, e)) end)
  return matrix.product(scaled, inverse)
end

---@param vectors Matrix
---@return number the least singular value once each is of length 1; 0 if they are dependent
function spectrum.independence(vectors)
  return matrix.singular_values(util.map(vectors, function(r)
    return matrix.combine(1 / matrix.norm(r), r, 0, r)
  end))[1]
end

---@param a Matrix
---@param value number
---@return number[] those of A − λI over |A|, rising; each zero is an eigenvector
function spectrum.singular_values(a, value)
  local norm = size(a)
  return util.map(matrix.singular_values(matrix.shifted(a, value)), function(s) return s / norm end)
end

---@param a Matrix
---@param values number[] its eigenvalues; repeated ones must be equal numbers
---@param zero number the singular value below which there is an eigenvector
---@return integer count of independent eigenvectors
---@return number the least singular value that was not taken for zero
function spectrum.count_eigenvectors(a, values, zero)
  local count, others, seen = 0, {}, {}
  for _, value in ipairs(values) do
    for _, s in ipairs(seen[value] and {} or spectrum.singular_values(a, value)) do
      if s < zero then count = count + 1 else table.insert(others, s) end
    end
    seen[value] = true
  end
  return count, util.min(others)
end

---Values that are merely close count as one eigenvalue too, and then leave singular values of about
---their scatter. Those of a Jordan block are its couplings, which are far greater than its scatter.
---@param a Matrix
---@param value Eigenvalue a real one
---@return integer how many independent eigenvectors it has
function spectrum.geometric_multiplicity(a, value)
  if value.multiplicity == 1 or size(a) == 0 then return value.multiplicity end
  local zero = math.max(ROUND_OFF, 100 * value.scatter / size(a))
  local zeros = util.filter(spectrum.singular_values(a, value.re), function(s) return s < zero end)
  return math.min(#zeros, value.multiplicity)
end

return spectrum
