local combinations = require "dropbench.problem.combinations"
local keys = require "dropbench.problem.keys"
local parameters = require "dropbench.problem.parameters"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local function read(given) return parameters.read(keys.declared, given) end

local function runs_of(names, ...)
  return util.map(combinations.of(keys.declared, { ... }), function(chosen)
    return parameters.text(chosen, names)
  end)
end

tap.test("text and Lua values read alike", function()
  local expected = { cfl = 0.25, degree = 2, glm_energy = true, cells = 8, snapshots = { 1, 2 } }
  tap.equal(read(expected), expected)
  tap.equal(read {
    cfl = "1/4", degree = "2.0", glm_energy = "true", cells = "8", snapshots = "1,2",
  }, expected)
  tap.equal(math.type(read({ degree = 2.0 }).degree), "integer")
end)

tap.test("values outside the type or range are refused", function()
  for _, bad in ipairs { 0 / 0, math.huge, 0, "1/0", "0/0", "0x10", "1 2", true, { 1 } } do
    tap.fails(function() read { cfl = bad } end, "^cfl must be")
  end
  tap.fails(function() read { cfl = "0,3" } end, "with a point %(0.3%)")
  tap.fails(function() read { cells = "2x2x2x2" } end, "^cells must be")
  tap.fails(function() read { glm_energy = "yes" } end, "true or false")
end)

tap.test("a new default keeps the inherited type and range", function()
  tap.equal(parameters.declare({ degree = 5 }, keys.declared).degree.max, 9)
  tap.equal(keys.declared.degree.default, 3)
  tap.fails(function() parameters.declare({ degree = 12 }, keys.declared) end, "from 0 to 9")
  tap.fails(function() parameters.declare({ a = { when = { model = "gml" } } }, keys.declared) end,
    "did you mean 'glm'")
end)

tap.test("a default may follow other parameters, unless it is given", function()
  local declared = parameters.declare({
    t_end = function(p) return p.dim == 3 and 2 or 8 end,
    interval = function(p) return p.t_end / 4 end,
  }, keys.declared)
  tap.equal(parameters.resolve(declared, { dim = 3 }).interval, 0.5)
  tap.equal(parameters.resolve(declared, { t_end = 4 }).interval, 1)
  tap.equal(parameters.resolve(declared, { interval = 0 }).interval, 0)
  for pattern, default in pairs {
    ["depends on itself"] = function(p) return p.interval end,
    ["did you mean 'dim'"] = function(p) return p.dimm end,
    ["t_end must be at least 0"] = function() return -1 end,
  } do
    local faulty = parameters.declare({ t_end = default }, declared)
    tap.fails(function() parameters.resolve(faulty, {}) end, pattern)
  end
end)

tap.test("dropping a parameter drops those that depend on it", function()
  local chosen = parameters.resolve(keys.declared, { scheme = "weno", limiter = "tvd" })
  tap.equal({ chosen.limiter, chosen.slope, chosen.dmp_floor }, {})
  tap.equal(parameters.resolve(keys.declared, { limiter = "tvd" }).slope, "minmod")
end)

tap.test("a sweep makes each distinct run once, with cells varying fastest", function()
  tap.equal(runs_of({ "scheme", "degree", "cells" },
    { cells = { 4, 8, "4" }, scheme = { "tvd", "dg" }, degree = { 1, 2 } }), {
    "scheme=tvd cells=4", "scheme=tvd cells=8", "scheme=dg degree=1 cells=4",
    "scheme=dg degree=1 cells=8", "scheme=dg degree=2 cells=4", "scheme=dg degree=2 cells=8",
  })
  tap.equal(runs_of({ "cells", "snapshots" }, { cells = { 4, 6 } }, { cells = 6 },
    { cells = 6, snapshots = { 0.5, 1 } }), { "cells=4", "cells=6", "cells=6 snapshots=0.5,1" })
end)

tap.test("an empty or enormous sweep is refused", function()
  local many = {}
  for i = 1, 101 do many[i] = i end
  tap.fails(function() runs_of({}, { cells = {} }) end, "no values")
  tap.fails(function() runs_of({}, { cells = many, t_end = many }) end, "at most 10000")
end)

tap.done()
