-- From a traced model to the C file of its kernels, which defines the functions that
-- src/model/scripted.h declares.
local derivation = require "dropbench.model.derivation"
local expression = require "dropbench.model.expression"
local statements = require "dropbench.model.statements"

local generate = {}

local HEAD = [[
/* The kernels of a scripted model, as dropbench generated them. */
#define DIM %d
#define CLEANING %d
#define ALLAIRE %d
#define EXTRA_FIELDS %d
#define PLACED %d
#define SCRIPTED 1
#define SCRIPTED_COEFFICIENTS %d
#define SCRIPTED_GRADIENTS %s
#include "base/vfunctions.h"
#include "scheme/kernels/table.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"
#define k (m->extension->constants)
]]
local STATE = "const DbModel *m, Place place, const vreal *q, const vreal *v"

---@param trace Trace
---@return table<string, integer> field the place of each stored variable, by either name
---@return table<string, string> leaves the C for each variable of a graph
local function names_of(trace)
  local field, leaves = {}, { x = "place.x[0]", y = "place.x[1]", z = "place.x[2]", t = "place.t",
    h = "vsplat(cell_size)", b_floor2 = "vsplat(m->b_floor2)" }
  for i, variable in ipairs(trace.variables) do
    local name, f = variable.name, i - 1
    field[variable.conserved], leaves[variable.conserved] = f, ("q[%d]"):format(f)
    field[name], leaves[name] = f, ("v[%d]"):format(f)
    for j = 1, trace.dim do leaves[("d%d.%s"):format(j, name)] = ("d[%d][%d]"):format(j - 1, f) end
  end
  return field, leaves
end

---@param lines string[]
---@return string
local function block(lines)
  if #lines == 0 then return "{}" end
  return "{\n    " .. table.concat(lines, "\n"):gsub("\n", "\n    ") .. "\n}"
end

---@param dim integer
---@param lines_along fun(j: integer): string[]
---@return string[]
local function by_axis(dim, lines_along)
  local lines = {}
  for j = 1, dim do lines[j] = ("if (j == %d) %s"):format(j - 1, block(lines_along(j))) end
  return lines
end

---The products, as entries of B_j times derivatives. An entry that recurs, with either sign, is
---computed once.
---@param trace Trace
---@param field table<string, integer>
---@return { [1]: string, [2]: Node }[] entries as Writer:lines takes them
---@return string[] lines that add the products
---@return string[] masks for each axis, the fields whose derivatives they read
local function products_of(trace, field)
  local entries, place, masks = {}, {}, {}
  local lines = by_axis(trace.dim, function(j)
    local along, mask = {}, 0
    for i, entry in ipairs(derivation.matrix(trace, j)) do
      local negated, column = entry.value.op == "neg", field[entry.column.name]
      local value = negated and entry.value.operands[1] or entry.value
      if not place[value] then
        place[value] = #entries
        table.insert(entries, { ("entry[%d] = %%s;"):format(#entries), value })
      end
      along[i] = ("sum[%d] %s= entry[%d] * d[%d];"):format(field[entry.row.name],
        negated and "-" or "+", place[value], column)
      mask = mask | 1 << column
    end
    masks[j] = ("0x%xU"):format(mask)
    return along
  end)
  return entries, lines, masks
end

---@param trace Trace
---@return { source: string, constants: number[] } module whose text has no number but 0 and 1
function generate.module(trace)
  local field, leaves = names_of(trace)
  local writer, functions = statements.writer(leaves), {}
  local function define(name, parameters, lines)
    table.insert(functions, ("DB_INLINE void %s(%s) %s\n"):format(name, parameters, block(lines)))
  end
  local function for_fields(statement, terms, form)
    local outputs = {}
    for _, variable in ipairs(trace.variables) do
      local term = expression.of(terms[variable[form]] or 0)
      if term.value ~= 0 then
        table.insert(outputs, { statement:format(field[variable.name]) .. " %s;", term })
      end
    end
    return writer:lines(outputs)
  end

  define("add_scripted_minus_rate", STATE .. ", const vreal *const d[DIM], vreal *restrict sum",
    for_fields("sum[%d] +=", derivation.primitive_form(trace), "name"))
  trace = derivation.without_colour_flux(trace)
  define("add_scripted_flux", STATE .. ", int j, vreal *restrict f",
    by_axis(trace.dim, function(j) return for_fields("f[%d] +=", trace.flux[j], "conserved") end))
  local entries, products, masks = products_of(trace, field)
  define("scripted_coefficients", STATE .. ", vreal *restrict entry", writer:lines(entries))
  define("add_scripted_products", "const vreal *entry, int j, const vreal *d, vreal *restrict sum",
    products)
  define("subtract_scripted_source", STATE .. ", vreal *restrict sum",
    for_fields("sum[%d] -=", trace.source, "conserved"))
  define("raise_to_scripted_speed", STATE .. ", int j, vreal *restrict speed",
    by_axis(#trace.speed, function(j)
      return writer:lines { { "*speed = vmax(%s, *speed);", trace.speed[j] } }
    end))
  define("set_scripted_scales", STATE .. ", double cell_size, vreal *restrict scale",
    for_fields("scale[%d] =", trace.scale, "name"))

  local body = table.concat(functions, "\n")
  local head = HEAD:format(trace.dim, trace.base:find "glm" and 1 or 0,
    trace.p.kapila == false and 1 or 0, #trace.fields, body:find "place%." and 1 or 0,
    math.max(#entries, 1), table.concat(masks, ", "))
  return { source = head .. "\n" .. body, constants = writer.constants }
end

return generate
