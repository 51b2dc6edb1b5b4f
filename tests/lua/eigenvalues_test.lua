-- Eigenvalues and the count of eigenvectors, on matrices whose Jordan form is known.
local eigenvalues = require "dropbench.maths.eigen.values"
local matrix = require "dropbench.maths.matrix"
local random = require "dropbench.maths.random"
local spectrum = require "dropbench.maths.eigen.spectrum"
local tap = require "support.tap"
local util = require "dropbench.base.util"

-- The matrix with this diagonal and these other entries { row, column, value }, in a random basis.
local function disguised(diagonal, entries, draw)
  local n = #diagonal
  local a = matrix.new(n, n, function(i, j) return i == j and diagonal[i] or 0 end)
  for _, entry in ipairs(entries) do a[entry[2]][entry[1]] = entry[3] end
  local basis = matrix.new(n, n, function(i, j)
    return (i == j and 1 or 0) + draw:between(-1, 1) / math.sqrt(n)
  end)
  local inverse = util.map(matrix.diagonal(n, 1), function(unit)
    return (matrix.least_squares(basis, unit))
  end)
  return matrix.product(basis, matrix.product(a, inverse))
end

-- `expected` has { re, im, multiplicity, eigenvectors } for each distinct eigenvalue.
local function check(name, diagonal, entries, expected)
  tap.test(name, function()
    local draw = random.new(1)
    for trial = 1, 25 do
      local a = disguised(diagonal, entries, draw)
      local found = eigenvalues.of(a)
      tap.equal(#found, #expected, "distinct eigenvalues in trial " .. trial)
      for _, wanted in ipairs(expected) do
        local value = util.find(found, function(each)
          return math.abs(each.re - wanted[1]) + math.abs(each.im - wanted[2]) < 1e-11
        end)
        tap.ok(value and (value.im == 0) == (wanted[2] == 0), wanted[1] .. " is found")
        tap.equal(value.multiplicity, wanted[3])
        tap.equal(wanted[4] and spectrum.geometric_multiplicity(a, value), wanted[4])
      end
    end
  end)
end

check("repeated eigenvalues in pairs of opposite sign", { 0, 0, 0, 0, 2, 2, -2, -2, 1, -1 }, {},
  { { -2, 0, 2, 2 }, { -1, 0, 1, 1 }, { 0, 0, 4, 4 }, { 1, 0, 1, 1 }, { 2, 0, 2, 2 } })
check("a Jordan block of two, among other eigenvectors of its value", { 0, 0, 0, 0, 1, -1 },
  { { 1, 2, 1 } }, { { -1, 0, 1, 1 }, { 0, 0, 4, 3 }, { 1, 0, 1, 1 } })
check("a block of four at the greatest eigenvalue keeps its digits", { 3, 3, 3, 3, 1 },
  { { 1, 2, 1 }, { 2, 3, 1 }, { 3, 4, 1 } }, { { 1, 0, 1, 1 }, { 3, 0, 4, 1 } })
check("a block whose coupling is a millionth", { 0, 0, 1, -1 }, { { 1, 2, 1e-6 } },
  { { -1, 0, 1, 1 }, { 0, 0, 2, 1 }, { 1, 0, 1, 1 } })
check("slow waves are told from a repeated eigenvalue", { 0, 0, 1e-5, -1e-5, 1 }, {},
  { { -1e-5, 0, 1, 1 }, { 0, 0, 2, 2 }, { 1e-5, 0, 1, 1 }, { 1, 0, 1, 1 } })
check("values too close to tell apart keep their eigenvectors", { 1e-8, -1e-8, 1 }, {},
  { { 0, 0, 2, 2 }, { 1, 0, 1, 1 } })
check("a slightly complex pair above a real eigenvalue", { 0, 0, 0, 1 },
  { { 1, 2, 1e-5 }, { 2, 1, -1e-5 } },
  { { 0, -1e-5, 1 }, { 0, 0, 1, 1 }, { 0, 1e-5, 1 }, { 1, 0, 1, 1 } })

tap.test("a cyclic shift, on which plain shifts stall, has the roots of unity", function()
  local shift = matrix.new(6, 6, function(i, j) return i == j % 6 + 1 and 1 or 0 end)
  local found = eigenvalues.of(shift)
  tap.equal(#found, 6)
  local radius, imaginary = eigenvalues.radius(found)
  tap.near(radius, 1, 1e-14)
  tap.near(imaginary, math.sqrt(3) / 2, 1e-14)
end)

tap.test("balancing finds a slow pair among huge entries, and keeps a Jordan block", function()
  local a = { { 0, -1e-12, 0, 0 }, { 1e12, 0, 0, 0 }, { 0, 0, 2, 0 }, { 0, 0, 1e9, 2 } }
  a = eigenvalues.balanced(a, 0.01)
  local found = eigenvalues.of(a)
  tap.near(select(2, eigenvalues.radius(found)), 1, 1e-14)
  tap.equal({ found[3].multiplicity, spectrum.geometric_multiplicity(a, found[3]) }, { 2, 1 })
end)

tap.test("a matrix of zeros has every eigenvector, and one with a NaN no eigenvalues", function()
  local zero = matrix.diagonal(3, 0)
  tap.equal(spectrum.geometric_multiplicity(zero, eigenvalues.of(zero)[1]), 3)
  for _, bad in ipairs { 0 / 0, math.huge } do
    tap.equal(eigenvalues.of(eigenvalues.balanced({ { 1, bad }, { 1, 1 } }, 0.01)), nil)
  end
end)

tap.done()
