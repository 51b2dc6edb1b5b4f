-- record.json: all that a reproduction says, so that it can be extended without its results.
local Folder = require "dropbench.report.folder"
local document = require "dropbench.report.document"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local json = require "dropbench.base.json"
local lines = require "dropbench.reproduction.lines"
local old_release = require "dropbench.reproduction.old_release"
local schema = require "dropbench.base.schema"
local util = require "dropbench.base.util"

local record = { FILE = "record.json", FORMAT = "dropbench-reproduction-record", VERSION = 2 }

---@class Record
---@field claims Line[]
---@field figures FigureSet[]
---@field studies StudyEntry[]
---@field cases Chapter[]? a user's; absent from the reproduction of the paper

local list, optional, fields, text = schema.list, schema.optional, schema.record, schema.string
local texts = list(text)
local tally = schema.such_that("a whole number, 0 or more", function(value)
  return math.type(value) == "integer" and value >= 0
end)
local own_file = optional(schema.such_that("a file in figures/ or tables/", Folder.is_exhibit))
local pictures = list(fields(
  { title = text, caption = text, path = own_file, data = own_file, missing = optional(text) },
  schema.such_that("a picture with a path", function(each) return each.path or each.missing end)))

---@param of Record
---@return table[] the parts that rest on studies
function record.parts(of) return util.extend(util.merged(of.claims), of.figures) end

---@param whole Record
---@return string? path
---@return string? wanted
local function holds_its_studies(whole)
  local known = util.map(whole.studies, function(study) return study.id end)
  for _, part in ipairs(record.parts(whole)) do
    for _, id in ipairs(part.studies) do
      if not util.index_of(known, id) then return "studies", "a list that has " .. id end
    end
  end
end

local LINE = {
  where = text, claim = text, verdict = schema.one_of(table.unpack(lines.VERDICTS)), result = text,
  limits = text, departures = text, studies = texts, command = text, full_command = optional(text),
  checks = list(texts),
}

local SHAPE = fields({
  version = schema.count, claims = list(fields(util.merged(LINE, { id = text }))),
  figures = list(fields { case = text, where = text, pictures = pictures, studies = texts }),
  studies = list(fields {
    id = text, reduced = optional(text), started = text, seconds = tally, duration = text,
    counts = fields { pass = tally, fail = tally, deviation = tally, skip = tally },
    checks = list(fields { cell = fields {}, verdict = text }),
    build = texts, misses = list(texts), departures = texts,
  }),
  cases = optional(list(fields({ name = text, title = text, script = text }, document.OUTLINE))),
}, holds_its_studies)

-- As much of version 1 as its migration reads.
local FIRST_SHAPE = fields {
  claims = list(fields(LINE)), plates = list(fields { studies = texts }),
  overview = optional(fields { studies = texts }),
  studies = list(fields { id = text, checks = list(fields { name = text }) }),
}

---@param folder string
---@return Record? nil if the folder has none
function record.read(folder)
  local path = folder .. "/" .. record.FILE
  if not files.is_file(path) then return nil end
  local found, problem = json.decode(files.read_text(path))
  if type(found) ~= "table" or found.format ~= record.FORMAT then
    failure.input("%s is not the record of a reproduction%s, and was kept; choose another folder",
      path, problem and (" (%s)"):format(problem) or "")
  elseif math.type(found.version) then
    failure.check_version(path .. " is", found.version, record.VERSION)
  end
  local fault = found.version == 1 and schema.fault(FIRST_SHAPE, found)
  if found.version == 1 and not fault then found = old_release.record(found) end
  fault = fault or schema.fault(SHAPE, found)
  if fault then failure.input("%s: %s", path, fault) end
  return found
end

---@param folder ReportFolder
---@param drawn Record
function record.write(folder, drawn)
  folder:write(record.FILE,
    json.encode(util.merged(drawn, { format = record.FORMAT, version = record.VERSION })) .. "\n")
end

return record
