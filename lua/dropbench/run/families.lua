-- Tells the runs of a list apart, and groups them into families that differ only in their mesh.
local captions = require "dropbench.problem.captions"
local failure = require "dropbench.base.failure"
local keys = require "dropbench.problem.keys"
local orders = require "dropbench.maths.orders"
local parameters = require "dropbench.problem.parameters"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local families = {}

---@param run Run
---@return string
function families.scheme(run) return captions.scheme(run.parameters) end

---@param run Run
---@return string
function families.mesh(run) return table.concat(run.cells, "×") end

---@param runs Run[]
---@param names string[]
---@return integer how many different settings of these parameters the runs have
local function distinct(runs, names)
  local seen = {}
  for _, run in ipairs(runs) do seen[parameters.text(run.parameters, names)] = true end
  return #util.sorted_keys(seen)
end

---The fewest parameters, taken in their usual order, that tell the runs apart.
---@param runs Run[]
---@return string[]
local function varied(runs)
  local names, all = {}, {}
  for _, run in ipairs(failure.check_list("the runs", runs)) do
    all = util.merged(all, parameters.shown(run.parameters))
    if run.external then names = { "solver", "scheme" } end -- both give the name of a solver
  end
  for _, name in ipairs(names) do all[name] = nil end
  local scripted = util.any(runs, function(run) return run.parameters.model_name end)
  for _, name in ipairs(keys.ordered(all)) do
    local more = util.extend(util.merged(names), { name })
    local own = name == "degree" or name == "cells" or not keys.declared[name]
    -- That only a scripted model has a parameter goes without saying.
    local among = not scripted and runs
      or util.filter(runs, function(run) return run.parameters[name] ~= nil end)
    if distinct(runs, more) > distinct(runs, names) or own and distinct(among, { name }) > 1 then
      names = more
    end
  end
  return names
end

---@param run Run
---@param names string[]
---@return string
local function label(run, names)
  -- A case may have a parameter `solver` of its own, but that would come after `scheme`.
  local words, names_program = {}, names[1] == "solver" and names[2] == "scheme"
  for _, name in ipairs(names) do
    local value, word = parameters.shown(run.parameters)[name], nil
    if name == "scheme" or name == "degree" or name == "solver" and names_program then
      word = families.scheme(run)
    elseif name == "cells" then
      word = families.mesh(run)
    elseif value ~= nil then
      word = (name == "model" and "" or name .. "=") .. values.text(value)
    end
    if not util.index_of(words, word) then words[#words + 1] = word end
  end
  return #words > 0 and table.concat(words, " ") or families.scheme(run)
end

---A short label for each run, from the parameters in which they differ.
---@param runs Run[]
---@return string[]
function families.labels(runs)
  local names = varied(runs)
  return util.map(runs, function(run) return label(run, names) end)
end

---@param runs Run[]
---@return string? a caution, if max_steps has ended some of them at another time than others
function families.uneven_ends(runs)
  local ends, uneven = {}, false
  for _, result in ipairs(runs) do
    local t_end = result.parameters.t_end
    if not result.breakdown then
      ends[t_end] = ends[t_end] or result.time
      uneven = uneven or ends[t_end] ~= result.time
    end
  end
  return uneven and "max_steps ended the runs at different times, so their errors and other "
    .. "results cannot be compared" or nil
end

---The side of a cube with the mean volume of a run's cells.
---@param run Run
---@return number
local function mean_width(run)
  local volume = 1
  for axis, lower in ipairs(run.domain.lower) do
    volume = volume * (run.domain.upper[axis] - lower) / (run.cells[axis] or 1)
  end
  return volume ^ (1 / #run.domain.lower)
end

---The geometric mean of the cell widths along the axes that the runs refine. Another solver's mesh
---may have no axes, and only a number of cells.
---@param runs Run[]
---@return number[]
local function mesh_widths(runs)
  for _, run in ipairs(runs) do
    if #run.cells ~= #run.domain.lower then return util.map(runs, mean_width) end
  end
  local axes = {}
  for axis, first in ipairs(runs[1].cells) do
    for _, run in ipairs(runs) do
      if run.cells[axis] ~= first and not util.index_of(axes, axis) then axes[#axes + 1] = axis end
    end
  end
  if #axes == 0 then axes = { 1 } end
  return util.map(runs, function(run)
    local product = 1
    for _, axis in ipairs(axes) do
      product = product * (run.domain.upper[axis] - run.domain.lower[axis]) / run.cells[axis]
    end
    return product ^ (1 / #axes)
  end)
end

---@class Family
---@field label string
---@field runs Run[]
---@field widths number[]
local Family = {}
Family.__index = Family

---Whether two runs of a family only spell one mesh differently, as cells=8 and cells=8x8 do.
---@param a Run
---@param b Run
---@return boolean
local function same_mesh(a, b)
  return a.parameters.cells ~= nil and a.digest == b.digest and families.mesh(a) == families.mesh(b)
end

---A mesh counts once in its family: twice, it would weigh double in a fit.
---@param runs Run[]
---@return Family[]
function families.of(runs)
  local names = varied(runs)
  table.remove(names, util.index_of(names, "cells") or #names + 1)
  local list, by_setting = {}, {}
  for _, run in ipairs(runs) do
    local setting = parameters.text(util.merged(run.parameters, { cells = 0 }))
    if not by_setting[setting] then
      by_setting[setting] = setmetatable({ label = label(run, names), runs = {} }, Family)
      list[#list + 1] = by_setting[setting]
    end
    local members = by_setting[setting].runs
    if not util.any(members, function(member) return same_mesh(member, run) end) then
      table.insert(members, run)
    end
  end
  for _, family in ipairs(list) do family.widths = mesh_widths(family.runs) end
  return list
end

---@param variable string
---@param norm string
---@return number[]
function Family:errors(variable, norm)
  return util.map(self.runs, function(run) return run:error(variable, norm) end)
end

---As orders.fit.
---@param variable string
---@param norm string
---@return number?
---@return number|string
function Family:fit(variable, norm)
  local errors = self:errors(variable, norm)
  for _, run in ipairs(self.runs) do
    if run.breakdown then return nil, ("the run on %s broke down"):format(families.mesh(run)) end
    if run.time ~= self.runs[1].time then return nil, "the runs stopped at different times" end
  end
  return orders.fit(self.widths, errors)
end

---As orders.pairwise.
---@param variable string
---@param norm string
---@return (number|false)[]
function Family:pairwise(variable, norm)
  local result = orders.pairwise(self.widths, self:errors(variable, norm))
  for i = 2, #self.runs do
    if self.runs[i].time ~= self.runs[i - 1].time then result[i] = false end
  end
  return result
end

return families
