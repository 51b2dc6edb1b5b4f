-- A compiled model in the native solver: loading it, and its extra fields outside the kernels.
local cli = require "support.cli"
local compile = require "dropbench.model.compile"
local generate = require "dropbench.model.generate"
local model = require "dropbench.model"
local native_model = require "dropbench.native.model"
local solver = require "dropbench.native.solver"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local FLUIDS = { gamma1 = 2, pi1 = 0, gamma2 = 1.4, pi2 = 0, sigma = 0, model = "weak" }
local TRACERS = loadfile(cli.source .. "/tests/bind/tracers.lua", "t",
  { dropbench = { model = model.new, math = model.math } })()
local ROUND_OFF = 1e-13 -- of values near 1
local SCALAR = { 1, 1, 1 }
local folder = cli.tmpdir()

local function extension(last)
  local module = generate.module(TRACERS:trace(util.merged(FLUIDS, { last = last or 9 }), 2))
  return { library = compile.library(module.source), constants = module.constants,
    fields = { -- in the model's order, with one that plane flow lacks
      { name = "a1", parity = { -1, 1, 1 } }, { name = "a2", parity = { 1, -1, 1 } },
      { name = "a3", parity = { 1, 1, -1 } }, { name = "clock", parity = SCALAR },
      { name = "phi", parity = SCALAR }, { name = "psi3", parity = { -1, -1, 1 } },
      { name = "r3", parity = { -1, -1, 1 } } } }
end
local EXTENSION = extension()
local EXTRA = { "a1", "a2", "clock", "phi", "psi3", "r3" }

local function state(changes)
  return util.merged({ rho1 = 2, rho2 = 1, p = 1, alpha1 = 0.5 }, changes)
end

local function new(changes)
  return solver.new(util.merged(util.merged(FLUIDS, { dim = 2, cells = { 3, 2 }, degree = 2,
    lower = { 0, 0 }, upper = { 1, 1 }, threads = 1, extension = EXTENSION,
    initial = function() return state() end }), changes))
end

local function at(run, point, name) return run:sample({ point }, { name })[name][1] end

local function with_field(place, field)
  return { extension = util.merged(EXTENSION,
    { fields = util.merged(EXTENSION.fields, { [place] = field }) }) }
end

local function with_library(path)
  return { extension = util.merged(EXTENSION, { library = path }) }
end

tap.test("a module that is missing or damaged is refused", function()
  local bytes = cli.read(EXTENSION.library)
  cli.write(folder .. "/short.so", bytes:sub(1, #bytes // 2))
  cli.write(folder .. "/text.so", ("not a library\n"):rep(99))
  tap.fails(function() new(with_library(folder .. "/none.so")) end, "cannot read .*none.so")
  tap.fails(function() new(with_library(folder .. "/short.so")) end, "damaged.*cut short")
  tap.fails(function() new(with_library(folder .. "/text.so")) end, "text.so is damaged")
  tap.fails(function() new(with_library(compile.library "int other;")) end, "damaged.*db_module")
end)

tap.test("so is one for another build, width, dimension, base or number of fields", function()
  local function of_form(form)
    return with_library(compile.library(('const unsigned db_module[16] = {%s};'):format(form)))
  end
  tap.fails(function() new(of_form "16") end, "has vectors of 16 cells")
  tap.fails(function() new(of_form "DB_LANES, 8") end, "for another build")
  tap.fails(function() new { dim = 1, cells = { 3 }, lower = { 0 }, upper = { 1 } } end,
    "is for dim=2, not 1")
  tap.fails(function() new { model = "glm" } end, "needs a base without GLM cleaning")
  tap.fails(function() new(with_field(8, { name = "z9", parity = SCALAR })) end,
    "stores 6 extra fields, not 7")
end)

tap.test("a field needs a free, plain name and a parity", function()
  for name, complaint in pairs { rhoE = "cannot be named rhoE", speed = "cannot be named speed",
    a1 = "cannot be named a1", psi1 = "pseudovector", ["a/b"] = "must be a letter",
    [""] = "must be a letter", ["a\0b"] = "must be a letter",
    [("x"):rep(32)] = "must be a letter" } do
    tap.fails(function() new(with_field(5, { name = name, parity = SCALAR })) end, complaint)
  end
  for _, parity in ipairs { { 1, 1 }, { 1, 0, 1 }, { 1, "1", 1 } } do
    tap.fails(function() new(with_field(5, { name = "phi", parity = parity })) end, "parity of phi")
  end
  local many = {}
  for k = 1, 11 do many[k] = { name = "f" .. k, parity = SCALAR } end
  tap.fails(function() new { extension = util.merged(EXTENSION, { fields = many }) } end,
    "at most 10 fields")
end)

tap.test("a flow gives extra fields by name, and is told of a wrong one", function()
  local function from(changes) return new { initial = function() return state(changes) end } end
  tap.equal({ table.unpack(from():variables().conserved, 10) }, EXTRA)
  tap.near(at(from { phi = 3, a3 = 0 }, { 0.3, 0.3 }, "phi"), 3, ROUND_OFF)
  tap.equal(at(from { phi = 3 }, { 0.3, 0.3 }, "r3"), 0)
  tap.fails(function() from { phy = 1 } end, "unknown key 'phy'.* psi3, a1, a2, a3, clock, phi, r3")
  tap.fails(function() from { a3 = 1 } end, "a3 must be zero with dim=2")
  tap.fails(function() from { phi = 1 / 0 } end, "phi must be finite")
  tap.fails(function() new { extension = false } end, "expected a table")
  tap.fails(function() from():sample({ { 0, 0 } }, { "" }) end, "no variable ''")
end)

local function ramp(x, y) return state { phi = 1 + 2 * x, r3 = -y, psi3 = x * y } end

tap.test("they are in the errors, totals and extremes, with every scheme", function()
  for _, scheme in ipairs { "dg", "weno", "tvd" } do
    local run = new { scheme = scheme, initial = ramp }
    local errors = run:errors(function(x, y) return util.merged(ramp(x, y), { a2 = 0.25 }) end)
    local integrals = run:integrals()
    tap.near(errors.a2.L2, 0.25, ROUND_OFF, scheme)
    tap.near(errors.phi.Linf + errors.r3.Linf + errors.psi3.Linf, 0, ROUND_OFF, scheme)
    for name, total in pairs { phi = 2, r3 = -0.5, psi3 = 0.25, clock = 0 } do
      tap.near(integrals.totals[name], total, ROUND_OFF, name)
    end
    local outermost = scheme == "dg" and 0.5 - math.sqrt(0.15) or 0.5 -- ξ of the first point
    tap.near(integrals.minimum.phi, 1 + 2 * outermost / 3, ROUND_OFF, scheme)
    tap.near(integrals.maximum.r3, -outermost / 2, ROUND_OFF, scheme)
  end
end)

tap.test("they are in the digest and the signature", function()
  local plain, marked = new(), new { initial = function() return state { r3 = 2 } end }
  tap.ok(plain:digest() ~= marked:digest())
  tap.equal(plain:signature().r3.size, 0)
  tap.near(marked:signature().r3.size, 2 * math.sqrt(6 * 9), ROUND_OFF)
end)

tap.test("prescribed and far-field boundaries bring them in, and let them out", function()
  local inlet = state { u = 0.5, phi = 2, r3 = -1 }
  for _, side in ipairs { inlet, { far_field = inlet } } do
    for _, scheme in ipairs { "dg", "tvd" } do
      local run = new { scheme = scheme, degree = 1, cells = { 8, 1 },
        initial = function() return state { u = 0.5, a2 = 1 } end,
        boundaries = { { side, { far_field = state { u = 0.5, phi = 9 } } },
          { "periodic", "periodic" } } }
      tap.equal(run:advance { time = 8 }, "time")
      -- Four passages; what is left of the start decays as the scheme smears it.
      for name, value in pairs { phi = 2, r3 = -1, a2 = 0 } do
        tap.near(at(run, { 0.95, 0.5 }, name), value, 0.02, name .. " with " .. scheme)
      end
    end
  end
  tap.fails(function() new { boundaries = { { state { f = 1 }, "wall" }, { "wall", "wall" } } } end,
    "lower x boundary: unknown key 'f'.*phi")
end)

tap.test("a breakdown names the field that has gone wrong, on any rank", function()
  local spec = util.merged(FLUIDS, { dim = 2, cells = { 2, 4 }, degree = 1, lower = { 0, 0 },
    upper = { 1, 1 }, threads = 1, extension = extension(0.03), initial = ramp })
  for ranks = 1, 2 do
    tap.equal(solver.on_ranks(spec, ranks, function(run)
      run:advance { time = 1 }
      return run:status().breakdown.cause
    end), "clock is NaN or infinite")
  end
end)

tap.test("a checkpoint keeps them, and is refused by name for other fields", function()
  local path, run, resumed = folder .. "/run.h5", new { initial = ramp }, new()
  run:advance { time = 0.02 }
  run:write_checkpoint(path)
  resumed:read_checkpoint(path)
  for _, each in ipairs { run, resumed } do each:advance { time = 0.04 } end
  tap.equal(resumed:digest(), run:digest())
  local other = new(with_field(5, { name = "chi", parity = SCALAR }))
  tap.fails(function() other:read_checkpoint(path) end,
    "has the extra fields a1, a2, clock, phi, psi3, r3, and this run has a1, a2, clock, chi,")
  local built_in = util.merged(FLUIDS, { dim = 2, cells = { 3, 2 }, degree = 2, lower = { 0, 0 },
    upper = { 1, 1 }, initial = function() return state() end })
  tap.fails(function() solver.new(built_in):read_checkpoint(path) end, "this run has none")
  solver.new(built_in):write_checkpoint(path)
  tap.fails(function() new():read_checkpoint(path) end, "has no extra fields, and this run has a1")
end)

tap.test("a module lives as long as any of its users", function()
  local path = cli.write(folder .. "/copy.so", cli.read(EXTENSION.library)) or folder .. "/copy.so"
  local function is_mapped()
    collectgarbage()
    collectgarbage()
    return cli.read("/proc/self/maps"):find("/copy.so", 1, true) ~= nil
  end
  local users = { new(with_library(path)),
    native_model.new(util.merged(FLUIDS, with_library(path))) }
  tap.ok(is_mapped())
  tap.equal(users[1]:advance { time = 0.01 }, "time")
  users[1] = false
  tap.ok(is_mapped())
  users[2] = false
  tap.ok(not is_mapped())
end)

tap.test("the equations at one state have the script's terms, at the place given", function()
  local equations = native_model.new(util.merged(FLUIDS, { extension = EXTENSION }))
  local names = util.map(equations:variables(), function(variable) return variable.name end)
  local function listed(values)
    return util.map(names, function(name) return values[name] or 0 end)
  end
  local function entry(list, name) return list[util.index_of(names, name)] end
  local v, place = listed(state { u = 0.5, v = -2, phi = 3 }), { 2, 1, 0, 5 }
  local q, slope = equations:to_conserved(v), listed { psi3 = 7, phi = 1 }
  tap.near(entry(equations:flux(q, 2), "phi"), -6, ROUND_OFF)
  tap.near(entry(equations:products(q, 1, slope), "psi3"), 3.5, ROUND_OFF)
  tap.near(entry(equations:source(q, place), "clock"), 4 + 2 + 2, ROUND_OFF)
  tap.near(entry(equations:source(q), "clock"), 3, ROUND_OFF)
  tap.near(equations:signal_speed(q, 2, place), 3 + 5 + 4, ROUND_OFF)
  local rate = equations:primitive_rate(v, 2, slope, place)
  for name, value in pairs { phi = 2, psi3 = 14, clock = 8 } do
    tap.near(entry(rate, name), value, ROUND_OFF, name)
  end
  tap.equal(entry(equations:variables(), "a3"),
    { name = "a3", conserved = "a3", parity = { 1, 1, -1 } })
  tap.equal(entry(equations:variables(), "psi3").stored, true)
  tap.fails(function() equations:flux(q, 3) end, "axis must be 1 or 2")
  tap.fails(function() equations:source(q, { 1, 2 }) end, "list of x, y, z and t")
  tap.fails(function() equations:source { table.unpack(q, 1, 14) } end, "list of 20 numbers")
end)

tap.done()
