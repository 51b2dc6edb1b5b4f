-- One results document from several, as from the shards of a job array, with what it still lacks.
local checks = require "dropbench.study.checks"
local digest = require "dropbench.base.digest"
local failure = require "dropbench.base.failure"
local freshness = require "dropbench.study.freshness"
local packing = require "dropbench.base.packing"
local results = require "dropbench.store.results"
local selection = require "dropbench.case.selection"
local studies_of = require("dropbench.report.document").studies
local util = require "dropbench.base.util"

local gather = {}

---@param documents table[]
---@param read fun(document: table): any
---@return string[] the distinct values, in order
local function distinct(documents, read)
  local set = {}
  for _, document in ipairs(documents) do
    if read(document) ~= nil then set[tostring(read(document))] = true end
  end
  return util.sorted_keys(set)
end

---@param document table
---@return string?
local function commit_of(document) return (document.build or {}).commit end

---@param document table
---@return string
local function name_of(document)
  local shard = document.shard
  return shard and ("Shard %s of %s"):format(shard.index, shard.count)
    or ("The command of %s"):format(document.started)
end

---@param document table
---@param read fun(case: table): string?
---@return string? that of each case which has one, after its name
local function by_case(document, read)
  local words = {}
  for _, case in ipairs(document.cases) do
    words[#words + 1] = read(case) and ("%s %s"):format(case.name, read(case))
  end
  table.sort(words)
  return words[1] and table.concat(words, ", ")
end

---@param case table
---@return string? the defaults that its command changed
local function changed_defaults(case)
  return (util.find(case.studies or {}, function(record) return not record.merged end) or {})
    .changed
end

-- What all shards must have been made from. Nil is unknown, as it is in older results.
local SHARED = {
  { "commits", commit_of },
  { "tiers", function(document) return document.tier end },
  { "scripts, or files that these load", function(document)
    return by_case(document, function(case) return case.digest end)
  end },
  { "defaults", function(document) return by_case(document, changed_defaults) or "unchanged" end },
  { "--check patterns", function(document)
    local patterns = distinct(document.shard.checks or {}, function(glob) return glob end)
    return patterns[1] and "'" .. table.concat(patterns, "' '") .. "'" or "none"
  end },
  { "baselines", function(document) return document.shard.baselines end },
}

---@param documents table[]
---@return string[] sentences
local function faults_of_shards(documents)
  local shards = util.filter(documents, function(document) return document.shard end)
  if #shards == 0 then return {} end
  local faults, present, count = {}, {}, shards[#shards].shard.count
  for _, document in ipairs(shards) do present[document.shard.index] = true end
  local absent = {}
  for index = 1, count do absent[#absent + 1] = not present[index] and index or nil end
  faults[1] = #absent > 0 and ("There are no results of shard%s %s of %d."):format(
    #absent > 1 and "s" or "", table.concat(absent, ", "), count) or nil
  if #distinct(shards, function(document) return document.shard.split end) > 1 then
    faults[#faults + 1] = "The shards are not of one split: their commands or scripts differ."
  end
  for _, shared in ipairs(SHARED) do
    local found = distinct(shards, shared[2])
    faults[#faults + 1] = #found > 1 and ("The shards are of different %s: %s."):format(shared[1],
      table.concat(found, "; ")) or nil
  end
  return faults
end

---@param merged table its studies of absent shards are marked as pending
---@param documents table[]
---@return string[] sentences on what is missing
local function missing_from(merged, documents)
  local sentences, studies = faults_of_shards(documents), {}
  for case, record in studies_of(merged) do
    if record.not_run and (record.pending or record.shard) then
      studies[#studies + 1], record.pending = ("%s/%s"):format(case.name, record.name), true
    end
  end
  for _, document in ipairs(documents) do
    local unfinished = document.unfinished or document.tier and not document.summary
    if document.superseded then
      util.extend(sentences, document.missing or {})
    elseif unfinished and (#studies > 0 or #documents == 1 or document.unfinished) then
      sentences[#sentences + 1] = name_of(document) .. " did not reach its end."
    end
  end
  sentences[#sentences + 1] = #studies > 0
    and ("These studies have no results: %s."):format(table.concat(studies, ", ")) or nil
  return sentences
end

---@param record table
---@param document table that it comes from
---@return table a copy that says so
local function with_origin(record, document)
  if record.not_run then return record end
  local machine = document.machine or {}
  local origin = ("%s ran this, with commit %s%s."):format(name_of(document),
    record.commit or commit_of(document), machine.host and " on " .. machine.host or "")
  return util.merged(record, { machine = record.machine or document.machine,
    notes = util.extend(util.merged(record.notes), { origin }) })
end

---Holds each study to the script and the files that the latest of the documents saw.
---@param merged table its records are copies
---@param documents table[] oldest first
local function judge_freshness(merged, documents)
  local latest, read = {}, {}
  for _, document in ipairs(documents) do
    for _, case in ipairs(document.cases) do
      local name = tostring(case.name)
      latest[name], read[name] = case, read[name] or {}
      for _, record in ipairs(case.studies or {}) do
        if not record.merged then read[name] = util.merged(read[name], record.read) end
      end
    end
  end
  for _, case in ipairs(merged.cases) do
    local name = tostring(case.name)
    case.script, case.digest = latest[name].script, latest[name].digest
    case.loaded, case.outline = latest[name].loaded, latest[name].outline
    for _, record in ipairs(case.studies) do
      freshness.judge(record, case, record.read, function(file) return read[name][file] end)
    end
  end
end

---Of a study that several have run, the latest counts.
---@param documents table[] oldest first
---@return table
local function merge(documents)
  local last, ran, seconds = documents[#documents], {}, 0
  local merged = util.merged(last, { cases = {} })
  for _, document in ipairs(documents) do
    seconds = seconds + (document.seconds or 0)
    for case, record in studies_of(document) do
      local id = ("%s/%s"):format(case.name, record.name)
      local rank = not record.not_run and 3 or record.pending and 2 or record.shard and 1 or 0
      if rank >= (ran[id] or 0) then
        ran[id] = rank
        results.put(merged, case, with_origin(record, document))
      end
    end
  end
  judge_freshness(merged, documents)
  merged.superseded = nil
  local tiers = distinct(documents, function(document) return document.tier end)
  merged.tier, merged.shard = #tiers > 0 and table.concat(tiers, " and ") or nil, nil
  merged.started, merged.seconds = documents[1].started, seconds
  merged.id = digest.of(packing.pack_as_json(util.map(documents, function(document)
    return document.id or document.started or false
  end))):sub(1, 16)
  merged.command = table.concat(distinct(documents, function(document)
    return document.command
  end), "; ")
  merged.build = util.merged(last.build,
    { commit = table.concat(distinct(documents, commit_of), ", ") })
  return merged
end

---A shard cannot tell that a pattern of its --check selects nothing in any other.
---@param merged table
---@param shard table?
---@return string? a sentence
local function empty_selection(merged, shard)
  local found = {}
  for case, record in studies_of(merged) do
    for _, check in ipairs(record.checks or {}) do
      found[#found + 1] = { ("%s/%s"):format(case.name, record.name), check.name }
    end
  end
  local ok, problem = failure.protect(selection.require_checks, shard and shard.checks or {}, found)
  return not ok and tostring(problem) .. "." or nil
end

---@param documents table[] at least one
---@return table document with `missing`, a list of sentences, if it is not complete
function gather.documents(documents)
  local sorted, place = util.merged(documents), {}
  for i, document in ipairs(sorted) do place[document] = ("%s %09d"):format(document.started, i) end
  table.sort(sorted, function(a, b) return place[a] < place[b] end)
  local merged = #sorted == 1 and util.merged(sorted[1]) or merge(sorted)
  local missing = missing_from(merged, sorted)
  merged.chain = nil
  if #sorted == 1 and merged.missing then return merged end
  missing[1] = missing[1] or empty_selection(merged, sorted[#sorted].shard)
  merged.missing = #missing > 0 and missing or nil
  merged.summary = merged.tier and #missing == 0 and results.tally(merged) or nil
  if merged.summary and not checks.any_judged(merged.summary) then
    merged.missing, merged.summary.fail = { checks.NOTHING }, 1
  end
  return merged
end

return gather
