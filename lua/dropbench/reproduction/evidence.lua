-- The stored studies that may stand for the paper's, out of any number of results documents.
local freshness = require "dropbench.study.freshness"
local number = require "dropbench.base.number"
local run = require "dropbench.run"
local util = require "dropbench.base.util"

local evidence = {}

---@class Evidence one stored study
---@field id string "case/study"
---@field record StudyRecord
---@field checks Check[]
---@field runs Run[]
---@field started string
---@field quick boolean it ran in the quick tier, where some studies check less
---@field build { commit: string?, compiler: string?, flags: string?, cpu: string? }

---@class Stock
---@field studies table<string, Evidence> by id
---@field refused table<string, string> by id: why a stored study does not count
---@field elsewhere table<string, boolean> by id: an earlier reproduction was drawn from it

---Stored series hold what is not finite as text.
---@param stored table
---@return Run
local function revived(stored)
  local series = {}
  for name, values in pairs(stored.series or {}) do series[name] = util.map(values, number.read) end
  return run.new(util.merged(stored, { series = series }))
end

---A study that was merged in from another command keeps its commit, but not its compiler.
---@param record table
---@param document table
---@return table
local function build_of(record, document)
  local build = document.build or {}
  local own = not record.merged and (record.commit or build.commit) == build.commit
  local machine = record.machine or not record.merged and document.machine or {}
  return {
    commit = record.commit or build.commit, cpu = machine.cpu,
    compiler = own and build.compiler or nil, flags = own and build.flags or nil,
  }
end

---@param case table
---@param record table
---@return string? why the study is not the shipped one, whole
local function objection(case, record)
  return not case.shipped and case.script and "it is of a script that is not the shipped one"
    or record.changed and "it ran with changed defaults"
    or record.unselected and "--check left out some of its checks" or nil
end

---Of a study that several documents hold, the latest counts.
---@param documents table[]
---@return Stock
function evidence.collect(documents)
  local stock = { studies = {}, refused = {}, elsewhere = {} }
  local function add(document, case, record)
    local id, started = ("%s/%s"):format(case.name, record.name), record.started or document.started
    local refusal, known = objection(case, record), stock.studies[id]
    if refusal then
      stock.refused[id] = refusal
    elseif not known or tostring(started or "") >= known.started then
      stock.studies[id] = {
        id = id, record = record, started = tostring(started or ""),
        checks = freshness.own_checks(record), -- each study is shown with its own commit
        runs = util.map(record.runs or {}, revived), build = build_of(record, document),
        quick = (record.tier or document.tier) == "quick",
      }
    end
  end
  for _, document in ipairs(documents) do
    for _, case in ipairs(document.cases) do
      for _, record in ipairs(case.studies or {}) do
        if not record.not_run then add(document, case, record) end
      end
    end
  end
  return stock
end

---@param alternative string|string[]
---@param case string of the studies that are named without one
---@return string[]
function evidence.ids(alternative, case)
  return util.map(util.as_list(alternative), function(name)
    return name:find("/") and name or case .. "/" .. name
  end)
end

---@param stock Stock
---@param ids string[]
---@return Evidence[] those that are stored
function evidence.among(stock, ids)
  local function study(id) return stock.studies[id] end
  return util.map(util.filter(ids, study), study)
end

---@param stock Stock
---@param ids string[]
---@return Evidence[]? nil unless all are stored
function evidence.find(stock, ids)
  local found = evidence.among(stock, ids)
  return #found == #ids and found or nil
end

local WILD = { ["*"] = ".*", ["?"] = "[^\x80-\xBF][\x80-\xBF]*" }

---@param items table[]
---@param key string the field that names an item
---@param glob string the whole name, in which * stands for any text and ? for one character
---@return table[]
function evidence.named(items, key, glob)
  local pattern = "^" .. glob:gsub("%p", function(mark) return WILD[mark] or "%" .. mark end) .. "$"
  return util.filter(items, function(item) return tostring(item[key]):find(pattern) end)
end

---@param studies Evidence[]
---@param glob string
---@return Check[] those of that name, each with the id of its `study`
function evidence.checks(studies, glob)
  local found = {}
  for _, study in ipairs(studies) do
    for _, check in ipairs(evidence.named(study.checks, "name", glob)) do
      found[#found + 1] = util.merged(check, { study = study.id })
    end
  end
  return found
end

---@param studies Evidence[]
---@param name string
---@return number? what the check of that name measured
function evidence.value(studies, name)
  return number.read((evidence.checks(studies, name)[1] or {}).value)
end

---Runs count for what they took, even if they were reused or resumed.
---@param study Evidence
---@return number seconds
function evidence.cost(study)
  local sum = 0
  for _, made in ipairs(study.runs) do sum = sum + (made.cpu_seconds or made.seconds or 0) end
  return #study.runs > 0 and sum or study.record.seconds or 0
end

return evidence
