-- What the shipped cases say of a study: the command that runs it, and its estimated cost.
local catalogue = require "dropbench.case.catalogue"
local plan = require "dropbench.execute.plan"
local util = require "dropbench.base.util"

local shipped = {}

---@class Shipped
---@field package cases table<string, Case>
---@field package costs table<string, number>
local Shipped = {}
Shipped.__index = Shipped

---@return Shipped
function shipped.new() return setmetatable({ cases = {}, costs = {} }, Shipped) end

---@param id string "case/study"
---@return Selected? in the study's lowest tier
function Shipped:find(id)
  local case_name, name = id:match "^(.*)/(.*)$"
  if not util.index_of(catalogue.names(), case_name) then return nil end
  self.cases[case_name] = self.cases[case_name] or catalogue.load(case_name)
  local case = self.cases[case_name]
  local study = util.filter(case.studies, function(each) return each.name == name end)[1]
  return study and { case = case, study = study, id = id, tier = study.tiers[1] }
end

---@param id string
---@return Selected
function Shipped:entry(id)
  return self:find(id)
    or error("the list of claims names the study " .. id .. ", which does not exist")
end

---@param ids string[] studies of one case
---@return string
function Shipped:command(ids)
  local entries, tier = util.map(ids, function(id) return self:entry(id) end), "quick"
  for _, entry in ipairs(entries) do
    tier = util.index_of(entry.study.tiers, tier) and tier or entry.tier
  end
  local words = { "dropbench verify", entries[1].case.name }
  words[#words + 1] = tier ~= "quick" and "--tier " .. tier or nil
  for _, entry in ipairs(entries) do words[#words + 1] = "--study " .. entry.study.name end
  return table.concat(words, " ")
end

---@param ids string[]
---@return number seconds on one core, by the cost model
function Shipped:cost(ids)
  local sum = 0
  for _, id in ipairs(ids) do
    self.costs[id] = self.costs[id] or plan.of_study(self:entry(id)).seconds
    sum = sum + self.costs[id]
  end
  return sum
end

return shipped
