-- The results document of one command, and the folder and store that hold it.
local document = require "dropbench.report.document"
local entries = require "dropbench.store.entries"
local failure = require "dropbench.failure"
local files = require "dropbench.files"
local json = require "dropbench.json"
local junit = require "dropbench.junit"
local provenance = require "dropbench.provenance"
local report = require "dropbench.report"
local system = require "dropbench.native.system"
local util = require "dropbench.util"

local results = { FILE = "results.json" }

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
local Results = {}
Results.__index = Results

---@param title string
---@param words string[] the program's arguments
---@param folder string?
---@return Results
function results.new(title, words, folder)
  return setmetatable({
    folder = folder, clock = system.clock(), encoded = {},
    write_report = folder and report.writer(folder),
    document = util.merged(provenance.heading(title, words),
      { format = document.FORMAT, version = document.VERSION, cases = {} }),
  }, Results)
end

---@param list table[]
---@param name string
---@return integer? index of the item of that name
local function position(list, name)
  return util.index_of(util.map(list, function(item) return item.name or false end), name)
end

---Adds a study's record under its case, in place of one of the same name.
---@param into table a results document
---@param case Case|table
---@param record table
---@return table record
function results.put(into, case, record)
  local cases = into.cases
  local c = position(cases, case.name) or #cases + 1
  cases[c] = cases[c] or {
    name = case.name, title = case.title, citation = case.citation,
    description = case.description and util.paragraph(case.description), studies = {},
    script = case.script, shipped = case.shipped or nil,
  }
  local studies = cases[c].studies
  studies[position(studies, record.name) or #studies + 1] = record
  return record
end

---@param case Case|table
---@param record table
---@return table record
function Results:put(case, record) return results.put(self.document, case, record) end

---Makes the document an entry of a store, with the studies that it has so far.
---@param store Store?
function Results:attach(store)
  self.store = store
  if store then store:try_write(function(db) entries.add(db, self.document) end) end
end

---As `put`, for a study that has ended: it also goes to the store.
---@param case Case
---@param record table
function Results:keep(case, record)
  self:put(case, record)
  if not self.store then return end
  self.store:try_write(function(db)
    entries.put_study(db, entries.put_outline(db, self.document), self.document, case.name, record)
  end)
end

---@param path string
---@return table the results document that a file holds
function results.read(path)
  local found, problem = json.decode(files.read_text(path))
  if problem then failure.input("%s is not JSON: %s", path, problem) end
  failure.within(path, document.check, found)
  return found
end

---Takes over the studies that an earlier command ran into this folder.
function Results:merge_earlier()
  local path = self.folder .. "/" .. results.FILE
  if not files.is_file(path) then return end
  local earlier = failure.within("cannot merge", results.read, path)
  for _, case in ipairs(earlier.cases) do
    for _, record in ipairs(case.studies or {}) do
      if not record.not_run then
        record.merged, record.notes = true, record.notes or {}
        local origin = ("Kept from an earlier command, which ran it at %s with commit %s.")
          :format(record.started, record.commit)
        if record.notes[1] ~= origin then table.insert(record.notes, 1, origin) end
        self:put(case, record)
      end
    end
  end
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

---Brings the store's entry, the JUnit file, results.json and the report up to date.
function Results:save()
  self.document.seconds = system.clock() - self.clock
  if self.store then
    self.store:try_write(function(db) entries.put_outline(db, self.document) end)
  end
  if self.junit then junit.write(self.junit, self.document) end
  if not self.folder then return end
  files.write(self.folder .. "/" .. results.FILE, self:json() .. "\n")
  self:draw()
end

---Tells the user what the report lacks.
function Results:warn()
  for _, warning in ipairs(self.warnings or {}) do failure.warn("%s", warning) end
end

return results
