-- The forms of a model's terms that the kernels need, derived from the conserved one.
local expression = require "dropbench.model.expression"
local util = require "dropbench.base.util"

local derivation = {}

local derivative, variable, ZERO = expression.derivative, expression.variable, expression.of(0)
local POSITION, VELOCITY = { "x", "y", "z" }, { "u", "v", "w" }

---Q(V), where it differs from V. Each is linear in its own primitive variable, and besides that
---reads only variables that come before it, α1 and b.
---@param trace Trace
---@return Terms
local function conserved(trace)
  local s, p = trace.s, trace.p
  local function mix(x1, x2) return x2 + (x1 - x2) * s.alpha1 end
  local heat1, heat2 = 1 / (p.gamma1 - 1), 1 / (p.gamma2 - 1)
  local internal = mix(heat1, heat2) * s.p + mix(heat1 * p.gamma1 * p.pi1, heat2 * p.gamma2 * p.pi2)
  return { alpha1rho1 = s.alpha1 * s.rho1, alpha2rho2 = s.alpha2 * s.rho2,
    rhou = s.rho * s.u, rhov = s.rho * s.v, rhow = s.rho * s.w,
    rhoE = internal + 0.5 * s.rho * (s.u * s.u + s.v * s.v + s.w * s.w) + p.sigma * s.b_norm }
end

---A small change of the state in both forms, from the change of each variable in one of them.
---@param trace Trace
---@param given fun(variable: Variable): string, Term the name in either form, and its change
---@return table<string, Term> by name
local function in_both_forms(trace, given)
  local changes, q_of_v = {}, conserved(trace)
  for _, stored in ipairs(trace.variables) do
    if stored.name == stored.conserved then changes[stored.name] = select(2, given(stored)) end
  end
  for _, stored in ipairs(trace.variables) do
    local q, name, change = q_of_v[stored.conserved], given(stored)
    if q and name == stored.name then
      changes[name] = change
      changes[stored.conserved] = derivative(q, changes)
    elseif q then
      changes[stored.name] = (change - derivative(q, changes)) / derivative(q, stored.name)
      changes[name] = change
    end
  end
  return changes
end

---@param product Node
---@param changes table<string, Term>
---@return Node the product, with these for the variables of d
local function product_of(product, changes)
  local d = {}
  for name, change in pairs(changes) do d["d." .. name] = change end
  return expression.substitute(product, d)
end

---The solver lends c's flux to u_j. So a model's flux of c is written out by the chain rule: as a
---product, and as a source where it depends on x_j.
---@param trace Trace
---@return Trace the same equations, in which c has no flux
function derivation.without_colour_flux(trace)
  local d, result = {}, util.merged(trace)
  result.flux, result.products, result.source = {}, {}, util.merged(trace.source)
  for _, stored in ipairs(trace.variables) do
    d[stored.name], d[stored.conserved] = trace.d[stored.name], trace.d[stored.conserved]
  end
  for j, flux in ipairs(trace.flux) do
    local products = util.merged(trace.products[j])
    result.flux[j], result.products[j] = util.merged(flux), products
    if flux.c then
      result.flux[j].c = nil
      products.c = (products.c or 0) + derivative(flux.c, d)
      result.source.c = (result.source.c or 0) - derivative(flux.c, POSITION[j])
    end
  end
  return result
end

---B_j as a matrix. Its columns belong to the conserved variables, but with u_j for ρu_j: those
---whose jumps a face knows.
---@param trace Trace
---@param j integer
---@return { row: Variable, column: Variable, value: Node }[] the entries that are not zero
function derivation.matrix(trace, j)
  local entries = {}
  for _, column in ipairs(trace.variables) do
    local changes = in_both_forms(trace, function(stored)
      return stored.name == VELOCITY[j] and stored.name or stored.conserved,
        stored == column and 1 or 0
    end)
    for _, row in ipairs(trace.variables) do
      local value = product_of(trace.products[j][row.conserved] or ZERO, changes)
      if value.value ~= 0 then
        table.insert(entries, { row = row, column = column, value = value })
      end
    end
  end
  return entries
end

---What the terms add to −∂t V, which is (∂V/∂Q) (∂_j F_j + B_j ∂_j Q − S). The variable "d2.p"
---stands for ∂p/∂y, and so on.
---@param trace Trace
---@return table<string, Term> by primitive name
function derivation.primitive_form(trace)
  local sum = {}
  local function add(name, term) sum[name] = (sum[name] or 0) + term end
  for j = 1, trace.dim do
    local along = in_both_forms(trace, function(stored)
      return stored.name, variable(("d%d.%s"):format(j, stored.name))
    end)
    along[POSITION[j]] = 1
    for name, flux in pairs(trace.flux[j]) do add(name, derivative(flux, along)) end
    for name, product in pairs(trace.products[j]) do add(name, product_of(product, along)) end
  end
  for name, source in pairs(trace.source) do add(name, -source) end
  return in_both_forms(trace, function(stored)
    return stored.conserved, sum[stored.conserved] or 0
  end)
end

return derivation
