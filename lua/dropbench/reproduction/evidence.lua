-- The stored studies on which a reproduction may rest, out of any number of results documents.
local freshness = require "dropbench.study.freshness"
local old_release = require "dropbench.reproduction.old_release"
local studies_of = require("dropbench.report.document").studies
local util = require "dropbench.base.util"

local evidence = {}

---@class Evidence one stored study
---@field id string "case/study"
---@field record StudyRecord
---@field checks Check[]
---@field figures table[]
---@field runs table[]
---@field partial boolean? some of its runs have no record, or only part of one
---@field outdated boolean? another version of its script judged it
---@field unmade table<string, boolean>? by claim: its release did not make all the checks
---@field started string
---@field quick boolean it ran in the quick tier, where some studies check less
---@field build { commit: string?, compiler: string?, flags: string?, cpu: string? }

---@class Stock
---@field studies table<string, Evidence> by id
---@field refused table<string, string> by id: why a stored study does not count
---@field elsewhere table<string, boolean> by id: an earlier reproduction was drawn from it

---@param record StudyRecord
---@param key string
---@return string[] the distinct values of that key in the records from which its runs came
local function of_records(record, key)
  local found = {}
  for _, run in ipairs(record.runs or {}) do
    local value = type(run.from_record) == "table" and run.from_record[key]
    if value then found[tostring(value)] = true end
  end
  return util.sorted_keys(found)
end

---A study that was judged from records is as old as its latest run.
---@param documents table[]
---@return { document: table, case: table, record: table, started: string }[] oldest first
local function studies_in(documents)
  local found = {}
  for _, document in ipairs(documents) do
    for case, record in studies_of(document) do
      local judged = tostring(record.started or document.started or "")
      local started = table.remove(of_records(record, "date")) or judged
      found[#found + 1] = not record.not_run and { document = document, case = case,
        record = record, started = started,
        order = ("%s %s %09d"):format(started, judged, #found) } or nil
    end
  end
  table.sort(found, function(a, b) return a.order < b.order end)
  return found
end

---@param case table as a results document has it
---@return boolean
local function is_own(case) return not case.shipped and case.script ~= nil end

---@param documents table[]
---@return Chapter[] the user's cases that have claims or figures; none beside a shipped study
function evidence.own_chapters(documents)
  local chapters = {}
  for _, stored in ipairs(studies_in(documents)) do
    local case = stored.case
    if not is_own(case) then return {} end
    chapters[#chapters + 1] = case.outline and util.merged(case.outline, {
      name = tostring(case.name), title = case.title or tostring(case.name), digest = case.digest,
      citation = case.citation, script = tostring(case.script):match "[^/]*$" })
  end
  return chapters
end

---A study that was merged in from another command keeps its commit, but not its compiler. One
---that was judged from records has the builds that made them.
---@param record table
---@param document table
---@return table
local function build_of(record, document)
  local function recorded(key)
    return of_records(record, key)[1] and table.concat(of_records(record, key), ", ")
  end
  if recorded "commit" then
    return { commit = recorded "commit", compiler = recorded "compiler", flags = recorded "flags",
      cpu = recorded "processor" }
  end
  local build = document.build or {}
  local own = not record.merged and (record.commit or build.commit) == build.commit
  local machine = record.machine or not record.merged and document.machine or {}
  return {
    commit = record.commit or build.commit, cpu = machine.cpu,
    compiler = own and build.compiler or nil, flags = own and build.flags or nil,
  }
end

---A shipped study is shown with its commit, which names its script. A user's has no such name, so
---it must be of the script whose claims are shown.
---@param about PageSubject
---@param id string
---@param case table
---@param record table
---@return string? why the study does not count
local function objection(about, id, case, record)
  local _, chapter = about:find(id)
  if about.own and not chapter then return "no case with claims or figures has that study" end
  local outdated = freshness.other_script({ script_digest = record.script_digest or case.digest },
    chapter or {}) or #freshness.own_checks(record) < #(record.checks or {})
  return about.own and outdated and "its script has changed since it ran"
    or not about.own and is_own(case) and "it is of a script that is not the shipped one"
    or record.changed and "it ran with changed defaults"
    or record.unselected and "--check left out some of its checks" or nil
end

---Of a study that several documents hold, the latest counts.
---@param documents table[]
---@param about PageSubject
---@return Stock
function evidence.collect(documents, about)
  local stock = { studies = {}, refused = {}, elsewhere = {} }
  for _, stored in ipairs(studies_in(documents)) do
    local record, document = stored.record, stored.document
    local id = ("%s/%s"):format(stored.case.name, record.name)
    local refusal = objection(about, id, stored.case, record)
    if refusal then
      stock.refused[id] = refusal
    else
      stock.studies[id] = {
        id = id, record = record, started = stored.started, runs = record.runs or {},
        checks = freshness.own_checks(record), figures = record.figures or {},
        build = build_of(record, document), quick = (record.tier or document.tier) == "quick",
        outdated = freshness.other_script(record, select(2, about:find(id)) or {}),
        partial = (record.lacks or of_records(record, "partial")[1]) and true,
      }
      if not about.own then old_release.mark_study(stock.studies[id]) end
    end
  end
  return stock
end

---@param stock Stock
---@param ids string[]
---@return Evidence[]? nil unless all are stored
function evidence.find(stock, ids)
  if util.any(ids, function(id) return not stock.studies[id] end) then return nil end
  return util.map(ids, function(id) return stock.studies[id] end)
end

return evidence
