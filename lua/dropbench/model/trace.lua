-- Calls a model's functions on symbols, and checks the graphs that they leave.
local digest = require "dropbench.base.digest"
local expression = require "dropbench.model.expression"
local failure = require "dropbench.base.failure"
local util = require "dropbench.base.util"
local variables = require "dropbench.model.variables"

local trace = {}

---@alias Terms table<string, Node> by conserved name; only stored variables, and no zeros

---@class Trace
---@field name string
---@field base string
---@field dim integer
---@field p table<string, any> the parameters, the fluids and sigma
---@field variables Variable[] all that the run stores
---@field fields { name: string, parity: integer[] }[] the extra ones among them
---@field s table the symbols of the state; s.b_norm, s.K and the like are graphs over its leaves
---@field d table the symbols of ∂_j of the state
---@field flux Terms[] for each axis
---@field products Terms[] for each axis; linear in the variables "d.NAME"
---@field source Terms
---@field speed Node[] for each axis; empty if the model gives no bound
---@field scale table<string, Node> for each extra field; only these read the variable h

---@param action function
---@return string "file:line" of its definition
local function place_of(action)
  local defined = debug.getinfo(action, "S")
  return ("%s:%d"):format(defined.source:gsub("^[@=]", ""), defined.linedefined)
end

---@param node Node
---@param format string
---@param ... any
local function refuse(node, format, ...)
  if not node.place then failure.input(format, ...) end
  failure.within(node.place, failure.input, format, ...)
end

---Calls a function of the script. Lua's own complaint about a symbol gets the remedy.
---@param action function
---@param ... any
---@return any
local function call(action, ...)
  local ok, result = failure.protect(expression.watch, action, ...)
  if ok then return result end
  local missing = result.message:match("attempt to call a nil value %(%a+ '(%w+)'%)$")
  local before, name = result.message:match("^(.-)bad argument #%d+ to '.-(%w+)' .*got symbol%)")
  if name and expression.math[name] then
    result.message = ("%smath.%s takes only numbers; on a symbol write dropbench.math.%s"):format(
      before, name, name)
  elseif result.message:find("arithmetic on a table value") then
    result.message = result.message .. "; take one component of a vector, as in s.b[j]"
  elseif name or math[missing] or expression.math[missing]
    or result.message:find("got symbol%)$") then
    result.message = ("%s; a symbol takes + - * / ^ and, from dropbench.math, %s"):format(
      result.message, table.concat(util.sorted_keys(expression.math), ", "):gsub(" pi,", ""))
  end
  error(result)
end

---@param what string
---@param value any
---@return Term
local function one_term(what, value)
  if type(value) == "number" or expression.is_node(value) then return value end
  return failure.input("%s must be a number or a formula, not %s", what,
    value == nil and "nil" or "a " .. type(value))
end

---What a function returned, by conserved name, with vectors taken apart.
---@param layout Layout
---@param what string
---@param result any
---@return table<string, Term>
local function by_variable(layout, what, result)
  if type(result) ~= "table" or expression.is_node(result) then
    failure.input("%s must return a table of terms by conserved name, such as { rhou = … }, or {}",
      what)
  end
  local names, conserved_of, terms = {}, { velocity = "momentum" }, {}
  for i, variable in ipairs(layout.all) do
    names[i], conserved_of[variable.name] = variable.conserved, variable.conserved
  end
  local function put(name, value)
    if terms[name] then failure.input("%s gives %s twice: alone and in a vector", what, name) end
    terms[name] = one_term(("%s of %s"):format(name, what), value)
  end
  for _, name in ipairs(util.sorted_keys(result)) do
    local components, value = layout.vectors[name], result[name]
    if (conserved_of[name] or name) ~= name then
      failure.input("%s gives terms of the conserved equations: write %s, and not %s", what,
        conserved_of[name], name)
    elseif components then
      if type(value) ~= "table" or expression.is_node(value) then
        failure.input("%s of %s is a vector: give a list of its components", name, what)
      end
      for i, component in pairs(value) do
        put(components[i] or failure.input("%s of %s has the components 1, 2 and 3, and not '%s'",
          name, what, tostring(i)), component)
      end
    elseif util.index_of(names, name) then
      put(name, value)
    elseif tostring(name):find("^psi[123]?$") then
      failure.input('%s of %s needs base = "glm", or a field psi of the model\'s own', name, what)
    else
      local vectors = util.filter(util.sorted_keys(layout.vectors), function(vector)
        return not conserved_of[vector]
      end)
      failure.unknown(("equation in %s:"):format(what), name, util.extend(names, vectors))
    end
  end
  return terms
end

---Refuses a product that is not a sum of terms with one factor from d each.
---@param name string
---@param root Node
local function check_linear(name, root)
  -- Each node is "zero", "free" of d, or "linear" in it.
  local kind = expression.fold(root, function(node, a, b, yes, no)
    if node.name then return node.name:find("^d%.") and "linear" or "free" end
    if node.value then return node.value == 0 and "zero" or "free" end
    if not util.index_of({ a, b, yes, no }, "linear") then return "free" end
    local op = node.op
    if op == "if_less" and a ~= "linear" and b ~= "linear" then op, a, b = "add", yes, no end
    if op == "add" or op == "sub" then
      if a ~= "free" and b ~= "free" then return "linear" end
      refuse(node, "each term of a product needs a factor from d; move the others to source")
    elseif op == "neg" or op == "mul" and a ~= b or op == "div" and b ~= "linear" then
      return "linear"
    end
    refuse(node, "products must be linear in d, and %s is not: write coefficient * d.name",
      util.shortened(tostring(node), 60))
  end)
  if kind == "free" then
    refuse(root, "the product for %s has no factor from d; such a term belongs in source", name)
  end
end

-- The value of every variable in turn, on which a function is tried against its graph.
local TRIALS = { 0.0, 1.0, 0.5 }

---Lua answers `symbol == 0` with false, and tells no one. On numbers the answer may differ.
---@param what string
---@param graphs table<string, Node>
---@param on fun(leaf: fun(name: string): Term): table<string, Term>
local function check_on_numbers(what, graphs, on)
  for _, number in ipairs(TRIALS) do
    local function leaf() return number end
    local ok, terms = pcall(on, leaf)
    local values, results = setmetatable({}, { __index = leaf }), {}
    for name in pairs(ok and util.merged(terms, graphs) or {}) do
      local traced = expression.evaluate(graphs[name] or 0, values, results)
      local direct = terms[name] or 0
      local size = 0 -- round-off is relative to the greatest number on the way
      for _, result in pairs(results) do
        if util.is_finite(result) then size = math.max(size, math.abs(result)) end
      end
      if util.is_finite(direct) and math.abs(direct - traced) > 1e-9 * size then
        failure.input("%s gives another result on numbers than on symbols. It must depend on its "
          .. "arguments alone, and cannot test a symbol with == or ~=; write "
          .. "dropbench.math.if_less(a, b, yes, no)", what)
      end
    end
  end
end

---@param model Model
---@param p table<string, any> the parameters, with the fluids and sigma
---@param dim integer
---@return Trace
function trace.of(model, p, dim)
  local layout, stored = model.layout, variables.stored(model.layout, dim)
  local result = { name = model.name, base = model.base, dim = dim, p = p, variables = stored,
    fields = {}, flux = {}, products = {}, speed = {}, scale = {},
    s = variables.state(layout, dim, p, expression.variable),
    d = variables.gradients(layout, dim, expression.variable) }

  ---The graphs of one function along one axis. `gather` makes a table of terms of its result.
  local function graphs_of(what, action, gather, j)
    local function on(leaf)
      local d = what == "products" and variables.gradients(layout, dim, leaf) or nil
      return gather(call(action, variables.state(layout, dim, p, leaf), p, j, d))
    end
    return failure.within(place_of(action), function()
      local graphs = {}
      for name, term in pairs(on(expression.variable)) do graphs[name] = expression.of(term) end
      for _, name in ipairs(util.sorted_keys(graphs)) do
        if what == "products" then check_linear(name, graphs[name]) end
        if what ~= "scale" and expression.variables({ graphs[name] }).h then
          failure.input("only a field's scale can read s.h: the equations do not know the mesh")
        elseif what == "scale" and (graphs[name].value or 1) <= 0 then
          failure.input("a field's scale must be positive, not %s", graphs[name])
        end
      end
      check_on_numbers(what, graphs, on)
      return graphs
    end)
  end

  local function terms_of(what, j)
    local terms = {}
    local graphs = model[what] and graphs_of(what, model[what], function(returned)
      return by_variable(layout, what, returned)
    end, j) or {}
    for _, variable in ipairs(stored) do
      local graph = graphs[variable.conserved]
      if graph and graph.value ~= 0 then terms[variable.conserved] = graph end
    end
    return terms
  end

  local function formula_of(what, action, j)
    return graphs_of(what, action, function(returned)
      return { one_term("the result of " .. what, returned) }
    end, j)[1]
  end

  for j = 1, dim do
    result.flux[j], result.products[j] = terms_of("flux", j), terms_of("products", j)
    result.speed[j] = model.speed and formula_of("speed", model.speed, j)
  end
  result.source = terms_of "source"
  for _, variable in ipairs(stored) do
    if variable.extra then
      local scale = model.fields[variable.extra].scale or 1
      table.insert(result.fields, { name = variable.name, parity = variable.parity })
      result.scale[variable.name] = type(scale) == "function" and formula_of("scale", scale)
        or expression.of(scale)
    end
  end
  return result
end

---Builds may round a constant differently, so only 13 digits of each count.
---@param traced Trace
---@return string a digest that changes when the equations do
function trace.digest(traced)
  local lines, numbers = {}, {}
  local function number(node, ...)
    lines[#lines + 1] = node.name or node.value and ("%.12e"):format(node.value)
      or table.concat({ node.op, ... }, " ")
    return #lines
  end
  local function add(label, terms)
    for _, name in ipairs(util.sorted_keys(terms)) do
      local root = expression.fold(terms[name], number, numbers)
      lines[#lines + 1] = ("%s %s = %d"):format(label, name, root)
    end
  end
  for j = 1, traced.dim do
    add("flux " .. j, traced.flux[j])
    add("products " .. j, traced.products[j])
  end
  for _, part in ipairs { "source", "speed", "scale" } do add(part, traced[part]) end
  for _, field in ipairs(traced.fields) do
    lines[#lines + 1] = field.name .. " " .. table.concat(field.parity, " ")
  end
  return digest.of(table.concat(lines, "\n"))
end

return trace
