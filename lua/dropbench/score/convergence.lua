-- Scoring files of fields: their errors and orders, and the verdicts on those.
local captions = require "dropbench.problem.captions"
local columns = require "dropbench.case.columns"
local diagnosis = require "dropbench.score.diagnosis"
local exhibits = require "dropbench.score.exhibits"
local failure = require "dropbench.base.failure"
local families = require "dropbench.run.families"
local fields = require "dropbench.score.fields"
local json = require "dropbench.base.json"
local run = require "dropbench.run"
local util = require "dropbench.base.util"

local convergence = {}

---@class Expectation
---@field order number?
---@field tolerance number
---@field norm string
---@field variables string[] those to judge; all that every file gives if there are none

---@class Convergence
---@field prepared Problem
---@field expected Expectation
---@field files Scored[] as they were named
---@field runs Run[] likewise
---@field refined Run[] from coarse to fine
---@field finest Scored
---@field common string[] the variables that all files have errors of
---@field judged string[]
---@field warnings string[]
local Convergence = {}
Convergence.__index = Convergence

---@param files Scored[]
---@param has fun(scored: Scored, name: string): any
---@return string[]
local function in_all(files, has)
  return util.filter(columns.VARIABLES, function(name)
    return #util.filter(files, function(scored) return has(scored, name) end) == #files
  end)
end

---@param self Convergence
local function choose_variables(self)
  self.common = in_all(self.files, function(scored, name) return scored.errors[name] end)
  self.judged = #self.expected.variables > 0 and self.expected.variables
    or in_all(self.files, function(scored, name) return util.index_of(scored.given, name) end)
  if #self.judged == 0 then self.judged = self.common end
  if #self.judged == 0 then failure.input("the files have no variable in common") end
  for _, scored in ipairs(self.files) do
    for _, name in ipairs(self.judged) do
      if not scored.errors[name] then
        failure.input("%s has no %s, nor all that it follows from", scored.path, name)
      end
    end
    local unshared = util.filter(scored.given, function(name)
      return not util.index_of(self.common, name)
    end)
    if #unshared > 0 then
      table.insert(self.warnings, ("%s: other files lack %s, so there is no order for that")
        :format(scored.path, table.concat(unshared, ", ")))
    end
  end
end

---@param prepared Problem
---@param paths string[]
---@param reading FieldReading
---@param expected Expectation
---@param p table<string, any> the parameters that the runs are labelled with
---@return Convergence
function convergence.measure(prepared, paths, reading, expected, p)
  if expected.order and #paths < 2 then
    failure.input("--expect-order needs the results of two or more meshes")
  end
  local self = setmetatable({ prepared = prepared, expected = expected }, Convergence)
  self.files = util.map(paths, function(path) return fields.score(prepared, path, reading) end)
  self.runs = util.map(self.files, function(scored)
    return run.new(fields.as_run(prepared, scored, p))
  end)
  local widths, ranking = families.of(self.runs)[1].widths, {}
  for i in ipairs(widths) do ranking[i] = i end
  table.sort(ranking, function(i, j)
    return widths[i] > widths[j] or widths[i] == widths[j] and i < j
  end)
  self.refined = util.map(ranking, function(i) return self.runs[i] end)
  self.finest = self.files[ranking[#ranking]]
  self.warnings = diagnosis.of(prepared, self.finest)
  for k = 2, #ranking do
    local coarse, fine = self.files[ranking[k - 1]], self.files[ranking[k]]
    local obstacle = coarse.time ~= fine.time and "are of different times"
      or widths[ranking[k - 1]] == widths[ranking[k]] and "have equally fine meshes"
    if obstacle then
      local message = ("%s and %s %s, so give no order"):format(coarse.path, fine.path, obstacle)
      if expected.order then failure.input("%s", message) end
      table.insert(self.warnings, message)
    end
  end
  choose_variables(self)
  return self
end

---@param self Convergence
---@param t Study
---@param name string
---@param criteria table
local function judge_order(self, t, name, criteria)
  local norm = self.expected.norm
  t:order(self.refined, name, norm, criteria)
  if #self.refined > 2 then -- a fit can hide that the error has stopped falling
    local family = families.of(self.refined)[1]
    t:expect(("%s: order of %s in %s on the two finest meshes"):format(family.label,
      captions.symbol(name), captions.symbol(norm)),
      family:pairwise(name, norm)[#self.refined] or nil, criteria)
  end
end

---@param t Study
function Convergence:judge(t)
  local expected, any = self.expected, false
  if not expected.order then return t:skip("no verdict", "--expect-order makes this a check.") end
  local criteria = {
    at_least = expected.order - expected.tolerance,
    reason = ("The order %g was expected. Meshes of finite size may fall %g short of it.")
      :format(expected.order, expected.tolerance),
  }
  for _, name in ipairs(self.judged) do
    local inexact = util.filter(self.files, function(scored)
      return not diagnosis.is_exact(scored, name)
    end)
    if #inexact == 0 then
      t:skip("order of " .. captions.symbol(name), "It is exact to rounding on every mesh.")
    else
      any = true
      judge_order(self, t, name, criteria)
    end
  end
  if not any then
    t:check("some error is above rounding", false,
      { reason = "Files that hold the exact solution show no order." })
  end
end

---@param t Study
function Convergence:present(t) exhibits.present(self, t) end

---@param family Family
---@param variables string[]
---@return { orders: table, pairwise: table } by variable and norm; null where there is none
function convergence.orders(family, variables)
  local orders, pairwise = {}, {}
  for _, name in ipairs(variables) do
    orders[name], pairwise[name] = {}, {}
    for _, norm in ipairs(run.NORMS) do
      orders[name][norm] = family:fit(name, norm) or json.null
      pairwise[name][norm] = util.map(family:pairwise(name, norm), function(order)
        return order or json.null
      end)
    end
  end
  return { orders = orders, pairwise = pairwise }
end

---@return table its part of the JSON document
function Convergence:document()
  local family, files = families.of(self.runs)[1], {}
  for i, scored in ipairs(self.files) do
    files[i] = { width = family.widths[i] }
    for _, key in ipairs {
      "path", "rows", "mesh", "cells", "time", "values", "columns", "ignored", "errors",
    } do
      files[i][key] = scored[key]
    end
  end
  return util.merged(convergence.orders(family, self.common), { files = files })
end

---@return { name: string, value: number }[] what the store keeps
function Convergence:measurements()
  local list, norm = {}, self.expected.norm
  for _, name in ipairs(self.judged) do
    for _, result in ipairs(self.refined) do
      list[#list + 1] = { value = result:error(name, norm),
        name = ("%s %s on %s at t=%.9g"):format(name, norm, families.mesh(result), result.time) }
    end
  end
  return list
end

return convergence
