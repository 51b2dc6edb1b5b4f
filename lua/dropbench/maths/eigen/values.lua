-- The eigenvalues of a small real matrix, with their multiplicities.
--
-- Round-off ε scatters an eigenvalue with a Jordan block of size k over a circle of radius ε^(1/k).
-- But the sums of the powers of such a cluster move only by ε. So its mean is the eigenvalue, and
-- the sums about that mean tell it from eigenvalues that are merely close.
local matrix = require "dropbench.maths.matrix"
local util = require "dropbench.base.util"

local values = {}

local EPSILON = 2 ^ -52
local NOISE = 1e-13 -- of a cluster's sums: two eigenvalues count as one within 4e-7 |A|
local MAX_STEPS = 400 -- for one eigenvalue; a simple one takes two, and a defective one dozens

---@class Eigenvalue
---@field re number
---@field im number exactly 0 for a real one
---@field multiplicity integer algebraic
---@field scatter number how far the computed values lie from this, their mean

---D⁻¹ A D, with each row about as large as its column (Osborne). An entry that nothing balances
---would shrink for ever, and take a Jordan block with it, so none is pushed far below `least`.
---@param a Matrix
---@param least number
---@return Matrix
function values.balanced(a, least)
  a = util.map(a, function(column) return table.move(column, 1, #column, 1, {}) end)
  repeat
    local changed = false
    for k = 1, #a do
      local row, column = least ^ 2, least ^ 2
      for i = 1, #a do
        if i ~= k then row, column = row + a[i][k] ^ 2, column + a[k][i] ^ 2 end
      end
      local factor = 2 ^ ((math.log(row / column, 2) / 4 + 0.5) // 1) -- exact, as a power of two
      if column * factor ^ 2 + row / factor ^ 2 < 0.9 * (column + row) then
        for i = 1, #a do
          if i ~= k then a[i][k], a[k][i] = a[i][k] / factor, a[k][i] * factor end
        end
        changed = true
      end
    end
  until not changed
  return a
end

---A row or a column that is zero off the diagonal gives an eigenvalue at once.
---@param a Matrix
---@param found number[][] gets those, as { re, im }
---@return Matrix without their rows and columns
local function without_isolated(a, found)
  local kept = {}
  for k = 1, #a do kept[k] = k end
  repeat
    local before = #kept
    for place = #kept, 1, -1 do
      local k, row, column = kept[place], false, false
      for _, i in ipairs(kept) do
        if i ~= k then row, column = row or a[i][k] ~= 0, column or a[k][i] ~= 0 end
      end
      if not (row and column) then
        table.insert(found, { a[k][k], 0 })
        table.remove(kept, place)
      end
    end
  until #kept == before
  return matrix.new(#kept, #kept, function(i, j) return a[kept[j]][kept[i]] end)
end

---Replaces A by P A P within the rows and columns from `low` to `high`. Householder's reflection P
---acts on those after `offset`, and turns x into a multiple of the first of them.
---@param a Matrix
---@param x number[] is overwritten
---@param offset integer
---@param low integer
---@param high integer
local function reflect(a, x, offset, low, high)
  local norm = matrix.norm(x) * (x[1] < 0 and -1 or 1)
  x[1] = x[1] + norm
  local half_square = norm * x[1]
  if half_square < 1e-200 then return end
  for j = low, high do
    local column, sum = a[j], 0
    for i = 1, #x do sum = sum + x[i] * column[offset + i] end
    for i = 1, #x do column[offset + i] = column[offset + i] - sum / half_square * x[i] end
  end
  for i = low, high do
    local sum = 0
    for j = 1, #x do sum = sum + x[j] * a[offset + j][i] end
    for j = 1, #x do a[offset + j][i] = a[offset + j][i] - sum / half_square * x[j] end
  end
end

---@param a Matrix
---@param low integer
---@param high integer
---@param band integer how many diagonals below the main one may hold something
local function to_hessenberg(a, low, high, band)
  for k = low, high - 2 do
    local last = math.min(high, k + band)
    reflect(a, table.move(a[k], k + 1, last, 1, {}), k, low, high)
    for i = k + 2, last do a[k][i] = 0 end
  end
end

---@param a Matrix
---@param k integer
---@return number mean of the two eigenvalues of the block at k − 1 and k
---@return number square of their distance from it; negative if they are complex
local function pair_at(a, k)
  local first, second = a[k - 1][k - 1], a[k][k]
  return (first + second) / 2, ((first - second) / 2) ^ 2 + a[k][k - 1] * a[k - 1][k]
end

---Francis' double step on a Hessenberg block, with the shifts mean ± √square.
---@param a Matrix
---@param low integer
---@param high integer
---@param mean number
---@param square number
local function francis_step(a, low, high, mean, square)
  local first, second, below = a[low][low] - mean, a[low + 1][low + 1] - mean, a[low][low + 1]
  reflect(a, { first ^ 2 - square + a[low + 1][low] * below, (first + second) * below,
    a[low + 1][low + 2] * below }, low - 1, low, high)
  to_hessenberg(a, low, high, 3)
end

---The QR algorithm.
---@param a Matrix of norm 1 or less; it is overwritten
---@param found number[][] gets the eigenvalues, as { re, im }
---@return boolean converged
local function iterate(a, found)
  local high, steps = #a, 0
  to_hessenberg(a, 1, high, high)
  while high > 0 and steps < MAX_STEPS do
    local low = high
    while low > 1 and math.abs(a[low - 1][low]) > EPSILON do low = low - 1 end
    if low == high then
      table.insert(found, { a[high][high], 0 })
    elseif low == high - 1 then
      local mean, square = pair_at(a, high)
      local re, im = math.sqrt(math.max(square, 0)), math.sqrt(math.max(-square, 0))
      util.extend(found, { { mean - re, -im }, { mean + re, im } })
    else
      local mean, square = pair_at(a, high)
      -- Waves come in pairs ±λ, which the shifts ±s cannot tell apart. So one real shift serves
      -- twice, and now and then an arbitrary one breaks a cycle.
      if square > 0 then
        mean, square = mean + math.sqrt(square) * (a[high][high] < mean and -1 or 1), 0
      end
      if steps % 10 == 9 then
        mean = mean + 0.7 * a[high - 1][high] + 0.4 * a[high - 2][high - 1]
      end
      francis_step(a, low, high, mean, square)
    end
    if high - low < 2 then high, steps = low - 1, 0 else steps = steps + 1 end
  end
  return high == 0
end

---@param x number[]
---@param y number[]
---@return number
local function distance(x, y) return math.sqrt((x[1] - y[1]) ^ 2 + (x[2] - y[2]) ^ 2) end

---@param points number[][] computed eigenvalues
---@return Eigenvalue? the one that they all stand for, if Σ (λ − mean)ᵏ vanishes for every k
local function as_one(points)
  local mean, sums, scatter = { 0, 0 }, {}, 0
  for _, z in ipairs(points) do mean = matrix.combine(1, mean, 1 / #points, z) end
  for _, z in ipairs(points) do
    local x, y = z[1] - mean[1], z[2] - mean[2]
    local re, im = x, y
    for k = 1, #points - 1 do
      re, im = re * x - im * y, re * y + im * x
      sums[2 * k - 1], sums[2 * k] = (sums[2 * k - 1] or 0) + re, (sums[2 * k] or 0) + im
    end
    scatter = math.max(scatter, distance(z, mean))
  end
  return matrix.norm(sums) <= NOISE and { re = mean[1], multiplicity = #points, scatter = scatter,
    im = math.abs(mean[2]) > NOISE and mean[2] or 0 } or nil
end

---Parts the points at their widest gap: the longest edge of the shortest tree through them (Prim).
---@param points number[][] two or more
---@return number[][]
---@return number[][]
local function parted(points)
  local order, widest, cut = util.merged(points), -1, 0
  local reach = {} -- of each point, from those that are in the tree
  for joined = 1, #order - 1 do
    local nearest = joined + 1
    for i = joined + 1, #order do
      local z = order[i]
      reach[z] = math.min(reach[z] or math.huge, distance(z, order[joined]))
      if reach[z] < reach[order[nearest]] then nearest = i end
    end
    order[joined + 1], order[nearest] = order[nearest], order[joined + 1]
    if reach[order[joined + 1]] > widest then widest, cut = reach[order[joined + 1]], joined end
  end
  return table.move(order, 1, cut, 1, {}), table.move(order, cut + 1, #order, 1, {})
end

---@param points number[][]
---@return Eigenvalue[]
local function clusters(points)
  local one = as_one(points)
  if one then return { one } end
  local some, others = parted(points)
  return util.extend(clusters(some), clusters(others))
end

---@param a Matrix square, and best balanced
---@return Eigenvalue[]? each distinct one, by rising real part; nil if an entry is not finite
function values.of(a)
  local size, found = matrix.norm(util.map(a, matrix.norm)), {}
  if not util.is_finite(size) then return nil end
  local unit = matrix.new(#a, #a, function(i, j) return size > 0 and a[j][i] / size or 0 end)
  assert(iterate(without_isolated(unit, found), found), "the QR algorithm did not converge")
  local distinct = clusters(found)
  for _, value in ipairs(distinct) do
    value.re, value.im, value.scatter = size * value.re, size * value.im, size * value.scatter
  end
  table.sort(distinct, function(x, y) return x.re < y.re or x.re == y.re and x.im < y.im end)
  return distinct
end

---@param list Eigenvalue[]
---@return number the greatest modulus
---@return number the greatest imaginary part
function values.radius(list)
  local radius, imaginary = 0, 0
  for _, value in ipairs(list) do
    radius = math.max(radius, math.sqrt(value.re ^ 2 + value.im ^ 2))
    imaginary = math.max(imaginary, value.im)
  end
  return radius, imaginary
end

return values
