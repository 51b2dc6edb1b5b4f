-- What tracing makes of a model's script, and what it says of each mistake. Nothing is compiled.
local cli = require "support.cli"
local expression = require "dropbench.model.expression"
local failure = require "dropbench.base.failure"
local generate = require "dropbench.model.generate"
local keys = require "dropbench.problem.keys"
local models = require "dropbench.problem.models"
local native = require "dropbench.native.model"
local tap = require "support.tap"
local trace = require "dropbench.model.trace"
local util = require "dropbench.base.util"

local FLUIDS = { gamma1 = 4, pi1 = 20, gamma2 = 1.4, pi2 = 0.5, sigma = 0.8 }
local path = cli.tmpdir() .. "/m.lua"

-- The model's definition starts on line 1, and `body` on line 2.
local function traced(body, dim, p)
  local model = models.load(cli.write(path,
    ('return dropbench.model { name = "m", base = "weak",\n%s\n}'):format(body)))
  models.declared(keys.declared, model)
  return model:trace(p or FLUIDS, dim or 2)
end

-- The function starts on line 2, and `body` on line 3.
local function in_function(name, body)
  return ("%s = function(s, p, j, d)\n%s\nend"):format(name, body)
end

local function source(body) return in_function("source", body) end
local function products(term) return in_function("products", "return { rhou = " .. term .. " }") end

tap.test("terms come by conserved name, without those that a run does not store", function()
  local body = 'fields = { psi = { parity = "pseudovector" }, q = { parity = "vector" } },'
    .. in_function("flux", "return { momentum = { s.w + j, 0, 1 }, psi = s.b, rhoE = s.psi1 }")
  local plane, space = traced(body, 2), traced(body, 3)
  tap.equal(util.sorted_keys(plane.flux[2]), { "rhou" })
  tap.equal(plane.flux[2].rhou.value, 2)
  tap.equal(util.sorted_keys(space.flux[3]), { "psi1", "psi2", "psi3", "rhoE", "rhou", "rhow" })
  tap.equal(plane.fields, { { name = "psi3", parity = { -1, -1, 1 } },
    { name = "q1", parity = { -1, 1, 1 } }, { name = "q2", parity = { 1, -1, 1 } } })
end)

tap.test("the sound speed and K of s are the solver's", function()
  local v = { rho1 = 2, rho2 = 1, u = 0, v = 0, w = 0, p = 1.5, alpha1 = 0.4, alpha1rho1 = 0.8,
    alpha2rho2 = 0.6 }
  for _, kapila in ipairs { true, false } do
    local keys_of_run = util.merged(FLUIDS, { model = "weak", sigma = 0, kapila = kapila })
    local s, built_in = traced("", 2, keys_of_run).s, native.new(keys_of_run)
    local q = built_in:to_conserved { 2, 1, 0, 0, 0, 1.5, 0.4, 0, 0, 0, 0, 0, 0, 0 }
    tap.near(expression.evaluate(s.sound_speed, v), built_in:signal_speed(q, 1), 1e-14)
    local rate = built_in:primitive_rate({ 2, 1, 0, 0, 0, 1.5, 0.4, 0, 0, 0, 0, 0, 0, 0 }, 1,
      { 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0 }) -- ∂t α1 = K ∂x u
    tap.near(expression.evaluate(s.K, v), rate[7], 1e-14)
  end
end)

tap.test("products may be linear in d in any way", function()
  local term = "-(s.u * d.b2 - d.rhoE / s.rho) + dropbench.math.if_less(s.u, 0, d.rho, 0)"
  tap.ok(traced(products(term)).products[1].rhou)
end)

tap.test("the digest follows the equations, and not the way to write them", function()
  local function digest(body) return trace.digest(traced(source(body))) end
  local first = digest "return { rhou = 2 * s.u }"
  tap.equal(digest "local k = 1 + 1 return { momentum = { k * s.velocity[1] } }", first)
  for _, other in ipairs { "rhou = 2.000001 * s.u", "rhov = 2 * s.u", "rhou = 2 * s.v" } do
    tap.ok(digest("return { " .. other .. " }") ~= first, other)
  end
end)

tap.test("neither a script's names nor its numbers enter the generated C", function()
  local function text(name, number)
    return generate.module(traced(("name = %q, fields = { %s = {} },"):format(name, name)
      .. source(("return { %s = %s * s.%s }"):format(name, number, name)))).source
  end
  tap.equal(text("first", 2.5), text("second", 7))
end)

local IF_LESS = "write dropbench.math.if_less("

-- The body, the line of the mistake, and a part of the message.
for _, mistake in ipairs {
  { source "return { rhou = s.alpah1 }", 3, "'alpah1'; did you mean 'alpha1'?" },
  { source "return { rhou = s.psi3 }", 3, 's.psi3 needs base = "glm"' },
  { source "return { rhou = s.u[1] }", 3, "u is one number and has no components" },
  { source "return { rhou = s.b[0] }", 3, "s.b has the components 1, 2 and 3" },
  { source "return { rhou = s.u * s.b }", 3, "take one component of a vector" },
  { source "return { b = -s.b }", 3, "take one component of a vector" },
  { source "return { rhou = sqrt(s.p) }", 3, "from dropbench.math, abs, atan" },
  { source "return { rhou = s.u * p.ch }", 3, "a parameter that is unset" },
  { source "return { rhou = s.h }", 2, "only a field's scale can read s.h" },
  { source "return { rhoe = s.u }", 2, "'rhoe'; did you mean 'rhoE'?" },
  { source "return { p = s.u }", 2, "write rhoE, and not p" },
  { source "return { b = s.u }", 2, "give a list of its components" },
  { source "return { b = { 1 }, b1 = 1 }", 2, "gives b1 twice" },
  { source "return { rhou = 'x' }", 2, "must be a number or a formula, not a string" },
  { source "return s.u", 2, "must return a table of terms" },
  { source "return { rhou = math.sqrt(s.p) }", 3, "on a symbol write dropbench.math.sqrt" },
  { source "local exp = math.exp return { rhou = exp(s.p) }", 3, "write dropbench.math.exp" },
  { source "return { rhou = math.floor(s.p) }", 3, "from dropbench.math, abs, atan" },
  { source "return { rhou = math.max(s.p, 0) }", 3, "dropbench.math.min or max" },
  { source "return { rhou = s.p % 2 }", 3, "a symbol does not take '%'" },
  { source "return { rhou = dropbench.math.log(s.p, 2) }", 3, "log takes 1 argument, not 2" },
  { source "if s.p > 0 then return {} end", 3, IF_LESS },
  { source "if s.p <= s.u then return {} end", 3, IF_LESS },
  { source "if s.p == s.u then return {} end", 3, IF_LESS },
  { source "return { rhou = s.p == 0 and 1 or s.u }", 2, "cannot test a symbol with ==" },
  { source "return { rhou = s.alpha1 ~= 1 and s.u or 0 }", 2, "cannot test a symbol with ==" },
  { source "return { rhou = s.u * (1 / 0) }", 3, "a constant in this formula is inf" },
  { source "return { rhou = math.sqrt(-1) }", 2, "a constant in this formula is nan" },
  { source "return { rhou = s.u / s.w }", 3, "divides by zero" },
  { source "local a = s.u for _ = 1, 1e9 do a = a * s.v end", 3, "more than 5000 operations" },
  { products "d.u * d.v", 3, "must be linear in d, and (d.u * d.v) is not" },
  { products "s.u / d.v", 3, "must be linear in d" },
  { products "dropbench.math.abs(d.v)", 3, "must be linear in d" },
  { products "dropbench.math.if_less(d.v, 0, d.u, 0)", 3, "must be linear in d" },
  { products "d.u + s.u", 3, "needs a factor from d; move the others to source" },
  { products "2 * s.u", 3, "has no factor from d" },
  { products "d.K", 3, "unknown variable of d: 'K'" },
  { in_function("speed", "return { 1 }"), 2, "the result of speed must be a number or a formula" },
  { "sorce = function() end", 1, "did you mean 'source'?" },
  { 'base = "gml"', 1, "did you mean 'glm'?" },
  { 'name = "glm"', 1, "is a built-in model" },
  { 'name = "a b"', 1, "cannot name a model" },
  { "fields = { rhou = {} }", 1, "the model already has 'rhou'" },
  { 'fields = { rho = { parity = "vector" } }', 1, "the model already has 'rho'" },
  { 'fields = { q = { parity = "vector" }, q2 = {} }', 1, "the model already has 'q2'" },
  { "fields = { psi = {} }", 1, "stand for GLM's field" },
  { 'fields = { ["a */ b"] = {} }', 1, "cannot name a field" },
  { 'fields = { "phi" }', 1, "declare each field by name" },
  { 'fields = { q = { parity = "vektor" } }', 1, "did you mean 'vector'?" },
  { "fields = { q = { scale = 0 } }", 1, "the scale of q must be positive" },
  { "fields = { q = { scale = function() return -1 end } }", 2, "scale must be positive" },
  { ("fields = { e = V, f = V, g = V, k = V }"):gsub("V", '{ parity = "vector" }'), 1,
    "12 components, and a model can add at most 10" },
  { "parameters = { cfl = 1 }", 1, "cfl is a key of dropbench's" },
  { "parameters = { sigma = 1 }", 1, "sigma is a key of dropbench's" },
  { 'base = "glm", parameters = { ch = 1 }', 1, "ch is a key of dropbench's" },
  { "parameters = { tau = { defalt = 1 } }", 1, "did you mean 'default'?" },
} do
  local body, line, part = table.unpack(mistake)
  tap.test("is refused with its line: " .. util.one_line(body), function()
    local ok, problem = failure.protect(traced, body)
    local place = ("%s:%d: "):format(path, line)
    tap.ok(not ok, "it is refused")
    tap.equal(problem.message:sub(1, #place), place, problem.message)
    tap.ok(problem.message:find(part, 1, true), problem.message)
  end)
end

tap.done()
