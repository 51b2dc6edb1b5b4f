local matrix = require "dropbench.maths.matrix"
local random = require "dropbench.maths.random"
local spectrum = require "dropbench.maths.eigen.spectrum"
local tap = require "support.tap"

local function near_all(actual, expected, tolerance)
  tap.equal(#actual, #expected)
  for i, value in ipairs(expected) do tap.near(actual[i], value, tolerance, i) end
end

-- The orthogonal matrix I − 2ww'/w'w.
local function reflection(w)
  return matrix.new(#w, #w, function(i, j)
    return (i == j and 1 or 0) - 2 * w[i] * w[j] / matrix.dot(w, w)
  end)
end

tap.test("a matrix is a list of columns", function()
  tap.equal(matrix.apply({ { 1, 3 }, { 2, 4 } }, { 1, 10 }), { 21, 43 })
  tap.equal(matrix.product({ { 1, 3 }, { 2, 4 } }, { { 0, 1 }, { 1, 0 } }), { { 2, 4 }, { 1, 3 } })
end)

tap.test("least squares fits a line", function()
  local x, distance = matrix.least_squares({ { 1, 1, 1 }, { 0, 1, 2 } }, { 0, 2, 1 })
  near_all(x, { 0.5, 0.5 }, 1e-15)
  tap.near(distance, math.sqrt(2), 1e-15)
end)

tap.test("singular values are found to round-off, small ones too", function()
  local values = { 0, 1e-9, 1, 1, 7 }
  local diagonal = matrix.new(5, 5, function(i, j) return i == j and values[i] or 0 end)
  local a = matrix.product(reflection { 1, 2, 3, 4, 5 },
    matrix.product(diagonal, reflection { 3, -1, 4, 1, -5 }))
  near_all(matrix.singular_values(a), values, 1e-14)
  local least = matrix.singular_values({ { 1, 0 }, { 0, 0 / 0 } })[1]
  tap.ok(least ~= least)
end)

tap.test("a Jordan block has its eigenvalue twice and its eigenvector once", function()
  local turn = reflection { 1, 2, 3 }
  local a = matrix.product(turn, matrix.product({ { 2, 0, 0 }, { 1, 2, 0 }, { 0, 0, -1 } }, turn))
  tap.near(spectrum.eigenvalue_error(a, { 2, 2, -1 }), 0, 1e-14)
  tap.ok(spectrum.eigenvalue_error(a, { 2, -1, -1 }) > 1, "the wrong multiplicities")
  tap.equal(spectrum.count_eigenvectors(a, { 2, 2, -1 }, 1e-8), 2)
  tap.near(spectrum.eigenvector_error(a, { 2, -1 }, { turn[1], turn[3] }), 0, 1e-15)
  tap.ok(spectrum.eigenvector_error(a, { 2 }, { turn[2] }) > 0.1)
  tap.near(spectrum.independence(turn), 1, 1e-14)
  tap.near(spectrum.independence { { 1, 2 }, { -3, -6 } }, 0, 1e-15)
end)

tap.test("random numbers are SplitMix64's, with the moments asked for", function()
  tap.equal(random.new(0):bits(), 0xe220a8397b1dcdaf)
  local draw, count, mean, square = random.new(1), 10000, 0, 0
  for _ = 1, count do
    mean, square = mean + draw:between(1, 3) / count, square + draw:normal() ^ 2 / count
  end
  tap.near(mean, 2, 4 * math.sqrt(1 / 3 / count))
  tap.near(square, 1, 4 * math.sqrt(2 / count))
end)

tap.done()
