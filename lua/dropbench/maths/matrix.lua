-- Small dense matrices, each a list of its columns. Nothing here changes its arguments.
local util = require "dropbench.base.util"

local matrix = {}

local MAX_SWEEPS = 60 -- Jacobi's method converges quadratically, in about ten

---@alias Matrix number[][]

---@param x number[]
---@param y number[]
---@return number
function matrix.dot(x, y)
  local sum = 0
  for i = 1, #x do sum = sum + x[i] * y[i] end
  return sum
end

---@param x number[]
---@return number the Euclidean norm
function matrix.norm(x) return math.sqrt(matrix.dot(x, x)) end

---@param a number
---@param x number[]
---@param b number
---@param y number[]
---@return number[] a x + b y
function matrix.combine(a, x, b, y)
  local sum = {}
  for i = 1, #x do sum[i] = a * x[i] + b * y[i] end
  return sum
end

---@param rows integer
---@param columns integer
---@param entry fun(i: integer, j: integer): number
---@return Matrix
function matrix.new(rows, columns, entry)
  local a = {}
  for j = 1, columns do
    a[j] = {}
    for i = 1, rows do a[j][i] = entry(i, j) end
  end
  return a
end

---@param size integer
---@param value number
---@return Matrix that multiple of I
function matrix.diagonal(size, value)
  return matrix.new(size, size, function(i, j) return i == j and value or 0 end)
end

---@param a Matrix
---@param x number[]
---@return number[] A x
function matrix.apply(a, x)
  local product = matrix.combine(x[1], a[1], 0, a[1])
  for j = 2, #a do product = matrix.combine(1, product, x[j], a[j]) end
  return product
end

---@param a Matrix
---@param b Matrix
---@return Matrix A B
function matrix.product(a, b)
  return util.map(b, function(column) return matrix.apply(a, column) end)
end

---@param a Matrix
---@param shift number
---@return Matrix A − shift I
function matrix.shifted(a, shift)
  return matrix.new(#a, #a, function(i, j) return a[j][i] - (i == j and shift or 0) end)
end

---Minimises |A x − y|, by modified Gram–Schmidt. Dependent columns give a huge or NaN x.
---@param a Matrix
---@param y number[]
---@return number[] x
---@return number the distance of A's last column from the span of the others
function matrix.least_squares(a, y)
  local n, q, r = #a, util.extend(util.merged(a), { y }), {}
  for k = 1, n do
    local square = matrix.dot(q[k], q[k])
    r[k] = {}
    for j = k + 1, n + 1 do
      r[k][j] = matrix.dot(q[k], q[j]) / square
      q[j] = matrix.combine(1, q[j], -r[k][j], q[k])
    end
  end
  local x = {}
  for k = n, 1, -1 do
    x[k] = r[k][n + 1]
    for j = k + 1, n do x[k] = x[k] - r[k][j] * x[j] end
  end
  return x, matrix.norm(q[n])
end

---Rotates pairs of columns until all are orthogonal (Hestenes' method); their norms are then the
---singular values.
---@param a Matrix
---@return number[] in rising order; all NaN if an entry is not finite
function matrix.singular_values(a)
  a = util.merged(a)
  local size = matrix.norm(util.map(a, matrix.norm))
  if not util.is_finite(size) then return util.map(a, function() return 0 / 0 end) end
  for _ = 1, MAX_SWEEPS do
    local rotated = false
    for j = 2, #a do
      for i = 1, j - 1 do
        local x, y = a[i], a[j]
        local xx, yy, xy = matrix.dot(x, x), matrix.dot(y, y), matrix.dot(x, y)
        local negligible = math.min(xx, yy) <= (1e-16 * size) ^ 2
        if not negligible and math.abs(xy) > 1e-15 * math.sqrt(xx * yy) then
          local zeta = (yy - xx) / (2 * xy)
          local tangent = (zeta < 0 and -1 or 1) / (math.abs(zeta) + math.sqrt(1 + zeta ^ 2))
          local cosine = 1 / math.sqrt(1 + tangent ^ 2)
          a[i] = matrix.combine(cosine, x, -cosine * tangent, y)
          a[j] = matrix.combine(cosine * tangent, x, cosine, y)
          rotated = true
        end
      end
    end
    if not rotated then break end
  end
  local values = util.map(a, matrix.norm)
  table.sort(values)
  return values
end

return matrix
