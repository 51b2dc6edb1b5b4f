-- Reads what release 7e62e11 stored, when claims had no ids: its results and its record.json.
-- A frozen file ties that release's words, check names and figure ids to today's claims.
local captions = require "dropbench.problem.captions"
local files = require "dropbench.base.files"
local json = require "dropbench.base.json"
local paper_tables = require "dropbench.reproduction.paper_tables"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local old_release = {}

local RANK = { reproduced = 1, reduced = 2, not_run = 3, deviates = 4 } -- the highest decides

---@class FrozenCase
---@field claims { id: string, says: string[], studies: string[], checks: string[][],
---  partial: boolean?, caveat: string? }[] a check is a name and its `shown`; `partial` if the
---  claim has more checks today
---@field figures table<string, string[]> ids by place

local frozen, cells = nil, {} -- the latter by study and name of the check

---@return table<string, FrozenCase>
local function frozen_cases()
  if frozen then return frozen.cases end
  frozen = json.decode(files.read_text(system.paths().reference .. "/release-7e62e11.json"))
  for i, entries in ipairs { paper_tables.comparisons() } do
    for _, each in ipairs(entries) do
      local cell = { scheme = each.scheme, norm = each.norm, variable = each.variable,
        nx = each.nx }
      local name = frozen.tables[i].name:gsub("{(%a+)}", function(key)
        return captions.symbol(tostring(cell[key]))
      end)
      for _, study in ipairs(frozen.tables[i].studies) do cells[study .. " " .. name] = cell end
    end
  end
  return frozen.cases
end

---@param items table[]
---@param key string the field that names an item
---@param glob string the whole name, in which * stands for any text
---@return table[]
local function named(items, key, glob)
  local pattern = "^" .. glob:gsub("%p", "%%%0"):gsub("%%%*", ".*") .. "$"
  return util.filter(items, function(item) return tostring(item[key]):find(pattern) end)
end

---Gives the checks and figures of an old study the marks that they would have today.
---@param study Evidence
function old_release.mark_study(study)
  local case = frozen_cases()[study.id:match "^(.*)/"]
  if not case or util.any(study.checks, function(check) return check.claims end)
    or util.any(study.figures, function(figure) return figure.shows end) then return end
  study.checks, study.unmade = util.map(study.checks, function(check)
    return util.merged(check, { claims = {}, cell = cells[study.id .. " " .. check.name] })
  end), {}
  for _, claim in ipairs(case.claims) do
    study.unmade[claim.id] = claim.partial
    local is_named = util.index_of(claim.studies, study.record.name)
    for _, wanted in ipairs(is_named and claim.checks or {}) do
      for _, check in ipairs(named(study.checks, "name", wanted[1])) do
        table.insert(check.claims, claim.id)
        check.shown = wanted[2] or check.shown
      end
    end
  end
  study.figures = util.map(study.figures, function(figure) return util.merged(figure) end)
  for where, globs in pairs(case.figures) do
    for _, glob in ipairs(globs) do
      for _, figure in ipairs(named(study.figures, "id", glob)) do
        figure.shows = util.extend(figure.shows or {}, { where })
      end
    end
  end
end

---One line for two whose claims are now one, as the periods of two variants are.
---@param a Line
---@param b Line
---@return Line
local function joined(a, b)
  local decisive = RANK[a.verdict] > RANK[b.verdict] and a or b
  if not (a.studies[1] and b.studies[1]) then return decisive end
  local other = a.studies[1] ~= b.studies[1] and b.studies[1] or nil
  return util.merged(decisive, {
    failed = a.failed or b.failed, result = a.result .. " " .. b.result,
    limits = other and a.limits:gsub("In full it needs .*", "") .. b.limits or b.limits,
    studies = { a.studies[1], other }, checks = util.extend(util.merged(a.checks), b.checks),
    command = other and b.command .. (a.command:match " %-%-study .*" or "") or b.command,
  })
end

---@param old table a record of version 1
---@return Record
function old_release.record(old)
  local by_words, claims, place = {}, {}, {}
  for name, case in pairs(frozen_cases()) do
    for _, claim in ipairs(case.claims) do
      for _, words in ipairs(claim.says) do
        by_words[words] = { id = name .. "/" .. claim.id, caveat = claim.caveat }
      end
    end
  end
  for _, each in ipairs(old.claims) do
    local now = by_words[each.claim] or { id = each.claim }
    local line = util.merged(each, { id = now.id,
      failed = util.any(each.checks, function(row) return row[3] == "fail" end) or nil,
      result = now.caveat and each.studies[1] and each.result .. " " .. now.caveat or nil })
    place[now.id] = place[now.id] or #claims + 1
    claims[place[now.id]] = claims[place[now.id]] and joined(claims[place[now.id]], line) or line
  end
  local sets = util.extend({ old.overview and util.merged(old.overview, { where = "overview" }) },
    old.plates)
  return {
    version = 2, claims = claims,
    figures = util.map(sets, function(set)
      return util.merged(set, { case = (set.studies[1] or ""):match "^(.*)/" })
    end),
    studies = util.map(old.studies, function(study)
      local tabled = {}
      for _, check in ipairs(study.checks) do
        local cell = cells[study.id .. " " .. check.name]
        tabled[#tabled + 1] = cell and { cell = cell, verdict = check.verdict, value = check.value }
      end
      return util.merged(study, { checks = tabled })
    end),
  }
end

return old_release
