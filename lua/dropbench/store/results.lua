-- The results document of one command, and the folder and store that hold it.
local checks = require "dropbench.study.checks"
local document = require "dropbench.report.document"
local entries = require "dropbench.store.entries"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local freshness = require "dropbench.study.freshness"
local json = require "dropbench.base.json"
local junit = require "dropbench.report.junit"
local provenance = require "dropbench.run.provenance"
local report = require "dropbench.report"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"
local workers = require "dropbench.native.workers"

local results = { FILE = "results.json" }

local PROMPT_SAVES = 8 -- so many studies are saved at once, however quick they are
local WORK_PER_SAVE = 20 -- later ones wait for this many times as long as the last saving took
local POLL_SECONDS, PATIENCE_SECONDS = 0.02, 10 -- for the lock; how long a stop waits for it

---@class Results
---@field document table
---@field folder string? nil if nothing is kept
---@field page string? the report's path, once it is written
---@field store Store?
---@field junit string? the path of a JUnit file to keep up to date
---@field package write_report function?
---@field package clock number
---@field package warnings string[]?
---@field package encoded table<table, table> finished studies, ready for JSON
---@field package entry integer? its id in the store
---@field package loaded table<string, true> names of the cases of this command
---@field package merging boolean?
---@field package seen string? results.json, as this command last read or wrote it
---@field package concluded boolean?
---@field package unsaved boolean? a study has ended since the last saving
---@field package saves integer
---@field package next_save number? by system.clock
local Results = {}
Results.__index = Results

---@param title string
---@param words string[] the program's arguments
---@param folder string?
---@return Results
function results.new(title, words, folder)
  return setmetatable({
    folder = folder, clock = system.clock(), encoded = {}, loaded = {}, saves = 0,
    write_report = folder and report.writer(folder),
    document = util.merged(provenance.heading(title, words),
      { format = document.FORMAT, version = document.VERSION, cases = {} }),
  }, Results)
end

local places = setmetatable({}, { __mode = "k" }) -- by list, the index of each name

---@param list table[] that is filled through this function alone
---@param name string?
---@return integer the index of the item of that name, or the one that it will have
local function position(list, name)
  if not name then return #list + 1 end
  places[list] = places[list] or {}
  places[list][name] = places[list][name] or #list + 1
  return places[list][name]
end

---@class Outline all that a reproduction needs to know of a case, besides its results
---@field claims Claim[] without their criteria
---@field figures { where: string?, studies: string[][] }[]
---@field studies { name: string, tiers: string[] }[]

---@param case Case
---@return Outline
function results.outline(case)
  return {
    claims = util.map(case.claims, function(claim)
      return { id = claim.id, where = claim.where, says = claim.says, scope = claim.scope,
        untested = claim.untested, studies = claim.studies }
    end),
    figures = util.map(case.figures, function(figure)
      return { where = figure.where, studies = figure.studies }
    end),
    studies = util.map(case.studies, function(study)
      return { name = study.name, tiers = study.tiers }
    end),
  }
end

---@param into table a results document
---@param case Case|table
---@return table what the document says of the case; it is added if need be
local function heading_of(into, case)
  local c = position(into.cases, case.name)
  into.cases[c] = into.cases[c] or {
    name = case.name, title = case.title, citation = case.citation,
    description = case.description and util.paragraph(case.description), studies = {},
    script = case.script, shipped = case.shipped or nil,
    digest = case.loaded_from and freshness.digest(case) or case.digest,
    loaded = case.loaded_from and freshness.files(case, case.loaded_from) or case.loaded,
    outline = case.claims and (case.claims[1] or case.figures[1]) and results.outline(case)
      or case.outline,
  }
  return into.cases[c]
end

---Adds a study's record under its case, in place of one of the same name.
---@param into table a results document
---@param case Case|table
---@param record table
---@return table record
function results.put(into, case, record)
  local studies = heading_of(into, case).studies
  studies[position(studies, record.name)] = record
  return record
end

---@param of table a results document
---@return table<string, integer> counts by verdict of all its checks
function results.tally(of)
  local all = {}
  for _, record in document.studies(of) do util.extend(all, record.checks or {}) end
  return checks.tally(all)
end

---@param case Case|table
---@param record table
---@return table record
function Results:put(case, record)
  self.loaded[case.name] = true
  return results.put(self.document, case, record)
end

---Makes the document an entry of a store, with the studies that it has so far.
---@param store Store?
function Results:attach(store)
  self.store = store
  self.entry = store and store:try_write(function(db) return entries.add(db, self.document) end)
end

---@param self Results
---@param case Case|table
---@param record table
local function store_study(self, case, record)
  if not self.store then return end
  self.store:try_write(function(db)
    local entry = self.entry or entries.put_outline(db, self.document)
    entries.put_study(db, entry, self.document, case.name, record)
  end)
end

---As `put`, for a study that has ended: it also goes to the store.
---@param case Case
---@param record table
function Results:keep(case, record)
  self:put(case, record)
  self.unsaved = true
  store_study(self, case, record)
end

---Says why a study was not run after all, unless an earlier result of it is kept.
---@param case Case
---@param record table with `not_run`
function Results:leave_out(case, record)
  local studies = heading_of(self.document, case).studies
  local held = studies[position(studies, record.name)]
  if held.not_run then held.not_run, held.pending = record.not_run, nil end
end

---@param path string
---@return table the results document that a file holds
function results.read(path)
  local found, problem = json.decode(files.read_text(path))
  if problem then failure.input("%s is not JSON: %s", path, problem) end
  failure.within(path, document.check, found)
  return found
end

---Waits until no other command is writing the folder's results. This needs no locks of the file
---system, and the lock of a process that has died is taken over.
---@param folder string
---@return userdata? to be closed; nil if there can be no lock, as in a folder that does not exist
---@return string? why not
function results.lock(folder)
  local since = system.clock()
  while true do
    local lock, problem = system.try_lock(folder .. "/" .. results.FILE)
    if lock or problem then return lock, problem end
    if system.signal() and system.clock() - since > PATIENCE_SECONDS then
      failure.stop("stopped by %s while another command was writing in %s", system.signal(), folder)
    end
    workers.sleep(POLL_SECONDS)
  end
end

---Takes over the studies of another command's document.
---@param self Results
---@param other table
---@param replaces fun(record: table, held: table): any asked if both have a result of a study
local function adopt(self, other, replaces)
  for case, record in document.studies(other) do
    if not record.not_run then
      local heading = heading_of(self.document, case)
      local place = position(heading.studies, record.name)
      local held = heading.studies[place]
      if not held or held.not_run or replaces(record, held) then
        record.merged, record.notes = true, record.notes or {}
        local origin = ("Kept from an earlier command, which ran it at %s with commit %s.")
          :format(record.started, record.commit)
        if record.notes[1] ~= origin then table.insert(record.notes, 1, origin) end
        freshness.judge_kept(record, heading, self.loaded[case.name])
        heading.studies[place] = record
        store_study(self, case, record)
      end
    end
  end
end

---@param record table
---@param held table
---@return boolean
local function is_later(record, held) return tostring(record.started) > tostring(held.started) end

---Catches up with what other commands have written to the folder since this one last looked.
---@param self Results
local function catch_up(self)
  local path = self.folder .. "/" .. results.FILE
  local text = files.is_file(path) and files.read(path)
  if not text or text == self.seen then return end
  self.write_report = report.writer(self.folder) -- their report has replaced our figures
  if not self.merging then return end
  local other = failure.within("cannot merge", results.read, path)
  self.seen, self.document.chain = text, other.chain or self.document.chain
  adopt(self, other, function(record, held)
    return is_later(record, held) or held.merged and record.seconds ~= held.seconds
  end)
end

---From now on, keeps the studies that other commands run into this folder, or have run.
---@param store Store? which may hold more studies of a command that was killed
function Results:merge(store)
  self.merging = true
  catch_up(self)
  local unfinished = store and store:try_read(function(db)
    local rows = util.filter(entries.of_chain(db, self.document.chain), function(row)
      return row.finished == 0
    end)
    return util.map(rows, function(row) return entries.document(db, row.id) end)
  end)
  for _, other in ipairs(unfinished or {}) do adopt(self, other, is_later) end
end

---The document as JSON. A study that has ended no longer changes, so it is converted only once.
---@param more table? further fields
---@return string
function Results:json(more)
  self.document.seconds = system.clock() - self.clock
  local cases = util.map(self.document.cases, function(case)
    return util.merged(case, { studies = util.map(case.studies, function(record)
      if record.seconds then self.encoded[record] = self.encoded[record] or json.prepare(record) end
      return self.encoded[record] or record
    end) })
  end)
  return json.encode(util.merged(self.document, { cases = cases }, more))
end

---Writes the report as it stands.
function Results:draw()
  self.document.seconds = system.clock() - self.clock
  self.page, self.warnings = self.write_report(self.document)
end

---Says that a `verify` has reached its end, so that the next saving counts its verdicts.
---@param vacuous boolean whether it checked nothing, which counts as a failure
function Results:conclude(vacuous)
  self.concluded, self.document.missing = true, vacuous and { checks.NOTHING } or nil
end

---Brings the store's entry, the JUnit file, results.json and the report up to date.
function Results:save()
  local written, lock, problem = self.document, nil, nil
  if self.folder then lock, problem = results.lock(self.folder) end
  local _ <close> = lock
  if problem and self.merging then failure.input("cannot merge in %s: %s", self.folder, problem) end
  if self.folder then catch_up(self) end
  local started, chain = system.clock(), written.chain or { id = written.id, writes = 0 }
  written.seconds = started - self.clock
  written.chain = written.tier and { id = chain.id, writes = chain.writes + 1 }
  if self.concluded then
    written.summary = results.tally(written)
    written.summary.fail = written.summary.fail + #(written.missing or {})
  end
  if self.store then self.store:try_write(function(db) entries.put_outline(db, written) end) end
  if self.junit then junit.write(self.junit, written) end
  if self.folder then
    self.seen = self:json() .. "\n"
    files.write(self.folder .. "/" .. results.FILE, self.seen)
  end
  local seconds = system.clock() - started
  if self.folder then self:draw() end
  self.saves, self.unsaved = self.saves + 1, false
  self.next_save = system.clock() + WORK_PER_SAVE * seconds
end

---Saving takes time in proportion to all the studies, so doing it after each of many quick ones
---would take quadratic time. They can wait only because the store has them.
function Results:save_if_due()
  local can_wait = self.store and not self.store.trouble and self.saves > PROMPT_SAVES
  if self.unsaved and not (can_wait and system.clock() < self.next_save) then self:save() end
end

---Tells the user what the report lacks.
function Results:warn()
  for _, warning in ipairs(self.warnings or {}) do failure.warn("%s", warning) end
end

return results
