-- Results documents in a store. An entry is one command's document. Its outline and its studies'
-- records are packed whole, for the report; their numbers are also rows, which outlast pruning.
local digest = require "dropbench.base.digest"
local failure = require "dropbench.base.failure"
local numbers = require "dropbench.store.numbers"
local packing = require "dropbench.base.packing"
local parts = require "dropbench.store.parts"
local pins = require "dropbench.study.pins"
local provenance = require "dropbench.run.provenance"
local sql = require "dropbench.store.sql"
local studies_of = require("dropbench.report.document").studies
local util = require "dropbench.base.util"

local entries = {}

local LONGEST_COMMAND_SECONDS = 30 * 86400

local insert, scalar = sql.insert, sql.scalar

---@param document table
---@return string
local function uid(document)
  return scalar(document.id) or digest.of(packing.pack_as_json {
    document.started, document.command, document.seconds, document.build, document.machine,
  })
end

---The document in which a study that ran has only its name.
---@param document table
---@return table
local function outline_of(document)
  return util.merged(document, { cases = util.map(document.cases, function(case)
    return util.merged(case, { studies = util.map(case.studies or {}, function(record)
      return record.not_run and record or { name = record.name, title = record.title,
        pending = true, not_run = "Its results could not be written to the store." }
    end) })
  end) })
end

---Makes or updates a document's entry, apart from its studies.
---@param db userdata
---@param document table
---@return integer id
function entries.put_outline(db, document)
  local build, machine, shard = document.build or {}, document.machine or {}, document.shard or {}
  local kind = scalar(document.kind) or document.tier and "verify" or "sweep"
  local found = db:query("SELECT id FROM entries WHERE uid = ?", uid(document))[1]
  local id = found and found.id or insert(db, [[INSERT INTO entries (uid, kind, command, tier,
    shard, shards, started, finished, commit_id, compiler, flags, host, cpu, threads)
    VALUES (?, ?, ?, ?, ?, ?, ?, 0, ?, ?, ?, ?, ?, ?)]], uid(document), kind,
    scalar(document.command), document.tier, scalar(shard.index), scalar(shard.count),
    scalar(document.started), scalar(build.commit), scalar(build.compiler), scalar(build.flags),
    scalar(machine.host), scalar(machine.cpu), scalar(machine.threads))
  local finished = not document.unfinished and (not document.tier or document.summary ~= nil)
  db:query("UPDATE entries SET seconds = ?, finished = ?, outline = ? WHERE id = ?",
    document.seconds, finished, { packing.pack_as_json(outline_of(document)) }, id)
  return id
end

---@param record table
---@param document table
---@return string? the machine that ran a study, with the most threads that a run of it used
local function machine_of(record, document)
  local threads = util.filter(util.map(record.runs or {}, function(run)
    return run.threads or false
  end), util.is_finite)
  return provenance.machine_name(util.merged(record.machine or document.machine,
    { threads = threads[1] and util.max(threads) }))
end

---Adds a study's record to an entry, in place of one of the same name.
---@param db userdata
---@param id integer
---@param document table
---@param case_name string
---@param record table
function entries.put_study(db, id, document, case_name, record)
  db:query("DELETE FROM studies WHERE entry = ? AND case_name = ? AND name = ?", id, case_name,
    record.name)
  local study = insert(db, [[INSERT INTO studies (entry, case_name, name, tier, changed, merged,
    commit_id, machine, seconds) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)]], id, case_name, record.name,
    record.tier, pins.changed_defaults(record), record.merged == true,
    scalar(record.commit) or scalar((document.build or {}).commit),
    machine_of(record, document), record.seconds)
  db:query("UPDATE studies SET record = ? WHERE id = ?",
    { packing.pack_as_json(parts.set_aside(db, study, record)) }, study)
  numbers.put(db, study, record)
end

---Adds a whole document. One that the store has already, and to its end, is left as it is.
---@param db userdata
---@param document table
---@return integer id
---@return boolean added
function entries.add(db, document)
  local found = db:query("SELECT id FROM entries WHERE uid = ? AND finished", uid(document))[1]
  if found then return found.id, false end
  for c, case in ipairs(document.cases) do
    case.name = case.name or "case-" .. c
    for s, record in ipairs(case.studies or {}) do
      record.name = tostring(record.name or "study-" .. s)
    end
  end
  local id = entries.put_outline(db, document)
  for case, record in studies_of(document) do
    if not record.not_run then entries.put_study(db, id, document, case.name, record) end
  end
  return id, true
end

---@param db userdata
---@return table[] rows of `entries`, without the outline, oldest first
function entries.list(db)
  return db:query [[SELECT id, uid, kind, command, tier, shard, shards, started, seconds, finished,
    pruned, commit_id, compiler, flags, host, cpu, threads FROM entries ORDER BY started, id]]
end

---@param row table from entries.list
---@return boolean
function entries.has_report(row)
  return row.kind == "verify" or row.kind == "examine" or row.kind == "sweep"
end

---@param db userdata
---@param id integer
---@return table
function entries.outline(db, id)
  return packing.unpack(db:query("SELECT outline FROM entries WHERE id = ?", id)[1].outline)
end

---The entries whose commands wrote to one results.json in turn, each merging what it found there.
---@param db userdata
---@param chain { id: string }?
---@return table[] rows from entries.list, in the order of their last writing
function entries.of_chain(db, chain)
  local writes = {}
  local rows = util.filter(chain and entries.list(db) or {}, function(row)
    local own = row.kind == "verify" and row.pruned == 0 and entries.outline(db, row.id).chain
    writes[row] = own and own.id == chain.id and own.writes
    return writes[row]
  end)
  table.sort(rows, function(a, b) return writes[a] < writes[b] end)
  return rows
end

---@param db userdata
---@param id integer
---@param brief boolean? leave out runs and figures
---@return table document as the command wrote it to results.json
function entries.document(db, id, brief)
  if db:query("SELECT 1 FROM entries WHERE id = ? AND pruned", id)[1] then
    failure.input("entry %d has been pruned: its history remains, but not its report", id)
  end
  local document = entries.outline(db, id)
  for _, case in ipairs(document.cases) do
    for s, listed in ipairs(case.studies) do
      local found = db:query([[SELECT record FROM studies
        WHERE entry = ? AND case_name = ? AND name = ?]], id, case.name, listed.name)[1]
      if found then
        local record = packing.unpack(found.record)
        if brief then record.runs, record.figures = nil, nil end
        case.studies[s] = parts.restore(db, record)
      end
    end
  end
  return document
end

---@param db userdata
---@param id integer
---@param document table of that entry
---@return boolean whether a study that it has ended is not in the store
function entries.lacks_studies(db, id, document)
  local ended = 0
  for _, record in studies_of(document) do ended = ended + (record.not_run and 0 or 1) end
  return #db:query("SELECT 1 FROM studies WHERE entry = ?", id) < ended
end

---The entry that a user names: by its number, as "last", or by the start of its commit.
---@param rows table[] from entries.list
---@param name string
---@return table row of a commit, the latest
function entries.find(rows, name)
  local numbered = util.find(rows, function(row) return tostring(row.id) == name end)
  if numbered then return numbered end
  for i = #rows, 1, -1 do
    local commit = #name >= 4 and rows[i].commit_id or ""
    local same_commit = commit ~= "" and (commit:sub(1, #name) == name
      or name:find("^%x+$") and name:sub(1, #commit) == commit)
    if name == "last" or same_commit then return rows[i] end
  end
  return failure.input("the store has no entry '%s'; 'dropbench history' lists them", name)
end

---Drops the records of all but the latest finished entries of each kind, tier and shard. A recent
---entry that is not finished is spared: its command may be running.
---@param db userdata
---@param count integer how many keep theirs
---@return integer pruned entries
function entries.prune(db, count)
  local rows, seen, pruned = entries.list(db), {}, 0
  local recent = provenance.timestamp(os.time() - LONGEST_COMMAND_SECONDS)
  for i = #rows, 1, -1 do
    local row = rows[i]
    local group = table.concat({ row.kind, row.tier or "", row.shard or "" }, " ")
    local later, running = seen[group] or 0, row.finished == 0 and (row.started or "") > recent
    seen[group] = later + row.finished
    if later >= count and not running and row.pruned == 0 and entries.has_report(row) then
      db:query("DELETE FROM study_parts WHERE study IN (SELECT id FROM studies WHERE entry = ?)",
        row.id)
      db:query("UPDATE studies SET record = NULL WHERE entry = ?", row.id)
      db:query("UPDATE entries SET pruned = 1, outline = ? WHERE id = ?", { packing.pack(
        util.merged(entries.outline(db, row.id), { cases = {} })) }, row.id)
      pruned = pruned + 1
    end
  end
  db:query "DELETE FROM parts WHERE digest NOT IN (SELECT digest FROM study_parts)"
  return pruned
end

return entries
