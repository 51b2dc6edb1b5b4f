-- The results document of one command, and the folder that holds it with its report.
local document = require "dropbench.report.document"
local failure = require "dropbench.failure"
local files = require "dropbench.files"
local json = require "dropbench.json"
local report = require "dropbench.report"
local system = require "dropbench.native.system"
local util = require "dropbench.util"

local results = {}

local FILE = "results.json"

---@class Results
---@field document table
---@field folder string? nil if nothing is kept
---@field page string? the report's path, once it is written
---@field package write_report function?
---@field package clock number
---@field package warnings string[]?
---@field package encoded table<table, table> finished studies, ready for JSON
local Results = {}
Results.__index = Results

---@return string the present moment, in ISO 8601
function results.timestamp() return os.date("!%Y-%m-%dT%H:%M:%SZ") end

---@param word string
---@return string
local function shell_word(word)
  return word:find("^[%w_./=,:+-]+$") and word or "'" .. word:gsub("'", "'\\''") .. "'"
end

---@param title string
---@param words string[] the program's arguments
---@param folder string?
---@return Results
function results.new(title, words, folder)
  return setmetatable({
    folder = folder, clock = system.clock(), encoded = {},
    write_report = folder and report.writer(folder),
    document = {
      format = document.FORMAT, version = document.VERSION, title = title, cases = {},
      command = "dropbench " .. table.concat(util.map(words, shell_word), " "),
      started = results.timestamp(), build = system.build(), machine = system.machine(),
    },
  }, Results)
end

---@param list table[]
---@param name string
---@return integer? index of the item of that name
local function position(list, name)
  return util.index_of(util.map(list, function(item) return item.name or false end), name)
end

---Adds a study's record under its case, in place of one of the same name.
---@param case Case|table
---@param record table
---@return table record
function Results:put(case, record)
  local cases = self.document.cases
  local c = position(cases, case.name) or #cases + 1
  cases[c] = cases[c] or {
    name = case.name, title = case.title, citation = case.citation,
    description = case.description and util.paragraph(case.description), studies = {},
  }
  local studies = cases[c].studies
  studies[position(studies, record.name) or #studies + 1] = record
  return record
end

---Takes over the studies that an earlier command ran into this folder.
function Results:merge_earlier()
  local path = self.folder .. "/" .. FILE
  if not files.is_file(path) then return end
  local earlier, problem = json.decode(files.read(path))
  if not earlier then failure.input("cannot merge with %s: %s", path, problem) end
  failure.within(path, document.check, earlier)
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

---Writes results.json and the report, if there is a folder for them.
function Results:save()
  if not self.folder then return end
  files.write(self.folder .. "/" .. FILE, self:json() .. "\n")
  self:draw()
end

---Tells the user what the report lacks.
function Results:warn()
  for _, warning in ipairs(self.warnings or {}) do failure.warn("%s", warning) end
end

return results
