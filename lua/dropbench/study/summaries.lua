-- The usual tables of a list of runs, in the form that a results document holds.
local captions = require "dropbench.problem.captions"
local failure = require "dropbench.base.failure"
local families = require "dropbench.run.families"
local run = require "dropbench.run"
local util = require "dropbench.base.util"

local summaries = {}

local WORDING = { id = "string?", title = "string?", caption = "string?" }
local TABLE = util.merged(WORDING, { columns = "table", rows = "table", summary = "boolean?" })
local COLUMN = { label = "string|number?", format = "string?", group = "string?" }

---A table with misspelt fields refused, and with nil and false as empty cells.
---@param source table a column may be its label alone, and columns that differ only in their
---labels may be one: { "L1", "L2", group = "error", format = "%.1e" }
---@return ReportTable
function summaries.tidied(source)
  failure.check_fields("the table", source, TABLE)
  local columns = {}
  for _, written in ipairs(source.columns) do
    local common = util.merged(type(written) == "table" and written or { written })
    local labels = table.move(common, 1, #common, 1, {})
    for i = 1, #labels do common[i] = nil end
    for i = 1, math.max(#labels, 1) do
      table.insert(columns, util.merged(common, { label = labels[i] }))
      failure.check_fields("a column", columns[#columns], COLUMN)
    end
  end
  local rows = util.map(source.rows, function(row)
    if type(row) ~= "table" then failure.input("a table's rows must be lists of cells") end
    local cells = {}
    for c = 1, math.max(#columns, #row) do cells[c] = row[c] or "" end
    return cells
  end)
  return util.merged(source, { columns = columns, rows = rows })
end

---@param source ReportTable
---@param options table?
---@return ReportTable
local function worded(source, options)
  failure.check_fields("the table's options", options or {}, WORDING)
  return util.merged(source, options)
end

---Errors by mesh, the order between neighbouring meshes, and each family's least-squares order.
---@param runs Run[]
---@param variable string
---@param options table? see WORDING
---@return ReportTable
function summaries.convergence(runs, variable, options)
  local columns, rows = { { label = "" }, { label = "cells" } }, {}
  for _, norm in ipairs(run.NORMS) do
    util.extend(columns, {
      { group = captions.symbol(norm), label = "error", format = "%.3e" },
      { group = captions.symbol(norm), label = "order", format = "%.2f" },
    })
  end
  for _, family in ipairs(families.of(runs)) do
    local block, fitted = {}, { family.label, "fit" }
    for i, member in ipairs(family.runs) do block[i] = { family.label, families.mesh(member) } end
    for _, norm in ipairs(run.NORMS) do
      local errors, orders = family:errors(variable, norm), family:pairwise(variable, norm)
      for i, row in ipairs(block) do util.extend(row, { errors[i], orders[i] or "" }) end
      util.extend(fitted, { "", family:fit(variable, norm) or "" })
    end
    block[#block + 1] = #block > 2 and fitted or nil
    util.extend(rows, block)
  end
  return worded({
    id = "convergence-" .. variable, columns = columns, rows = rows,
    title = ("Errors of %s and orders of convergence"):format(captions.symbol(variable)),
  }, options)
end

---The columns that may appear in a comparison, each with how to read it from a run.
---@param runs Run[]
---@param variable string
---@return { column: table, read: fun(result: Run): any }[]
local function comparison_columns(runs, variable)
  local list = {}
  local function add(column, read) list[#list + 1] = { column = column, read = read } end
  add({ label = "status" }, function(result) return result.status end)
  add({ label = "survived to (s)", format = "%.5g" }, function(result) return result.time end)
  for _, norm in ipairs(run.NORMS) do
    add({ group = "error of " .. captions.symbol(variable), label = captions.symbol(norm),
      format = "%.3e" }, function(result) return result.errors and result:error(variable, norm) end)
  end
  add({ label = "last curl L1", format = "%.3e" }, function(result)
    local curl = result.series and result.series.curl_l1
    return curl and curl[#curl]
  end)
  local measured = {}
  for _, result in ipairs(runs) do
    for _, name in ipairs(run.measured(result)) do measured[name] = true end
  end
  for _, name in ipairs(util.sorted_keys(measured)) do
    add({ label = name }, function(result)
      return type(result[name]) == "number" and result[name]
    end)
  end
  add({ group = "cost", label = "steps" }, function(result) return result.steps end)
  add({ group = "cost", label = "seconds", format = "%.3g" }, function(result)
    return result.step_seconds
  end)
  if util.any(runs, function(result) return result.external end) then
    add({ group = "cost", label = "CPU seconds", format = "%.3g" }, function(result)
      return result.cpu_seconds
    end)
  end
  return list
end

---One row a run: how long it survived, its errors, what the case measured, and its cost.
---@param runs Run[]
---@param variable string
---@param options table? see WORDING
---@return ReportTable
function summaries.comparison(runs, variable, options)
  local columns = { { label = "run" } }
  local rows = util.map(families.labels(runs), function(label) return { label } end)
  for _, candidate in ipairs(comparison_columns(runs, variable)) do
    local cells, used = {}, false
    for i, result in ipairs(runs) do
      cells[i] = candidate.read(result) or ""
      used = used or cells[i] ~= ""
    end
    if used then
      columns[#columns + 1] = candidate.column
      for i, row in ipairs(rows) do row[#row + 1] = cells[i] end
    end
  end
  return worded({
    id = "comparison", title = "The runs compared", columns = columns, rows = rows,
    caption = "Errors are those of finished runs, at their end. Seconds are wall time in steps.",
  }, options)
end

return summaries
