-- record.json: all that a reproduction says, so that it can be extended without its results.
local Folder = require "dropbench.report.folder"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local json = require "dropbench.base.json"
local schema = require "dropbench.base.schema"
local util = require "dropbench.base.util"
local verdicts = require "dropbench.reproduction.verdicts"

local record = { FILE = "record.json", FORMAT = "dropbench-reproduction-record", VERSION = 1 }

---@class Record each part but the last names the `studies` on which it rests
---@field claims (Line|{ checks: string[][] })[] with their rows of checks.csv
---@field plates { where: string, pictures: Picture[], studies: string[] }[]
---@field overview { pictures: Picture[], studies: string[] }?
---@field studies LedgerEntry[]

local list, optional, fields, text = schema.list, schema.optional, schema.record, schema.string
local texts = list(text)
local tally = schema.such_that("a whole number, 0 or more", function(value)
  return math.type(value) == "integer" and value >= 0
end)
local own_file = optional(schema.such_that("a file in figures/ or tables/", Folder.is_exhibit))
local command = schema.such_that("a dropbench command", function(words)
  return type(words) == "string" and not words:find "[^%w -]"
end)
local pictures = list(fields(
  { title = text, caption = text, path = own_file, data = own_file, missing = optional(text) },
  schema.such_that("a picture with a path", function(each) return each.path or each.missing end)))

---@param of Record
---@return table[] the parts that rest on studies
function record.parts(of) return util.extend(util.extend({ of.overview }, of.claims), of.plates) end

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

local SHAPE = fields({
  version = schema.count,
  claims = list(fields {
    where = text, claim = text, verdict = schema.one_of(table.unpack(verdicts.ORDER)),
    result = text, limits = text, departures = text, studies = texts, command = command,
    full_command = optional(command), checks = list(texts),
  }),
  plates = list(fields { where = text, pictures = pictures, studies = texts }),
  overview = optional(fields { pictures = pictures, studies = texts }),
  studies = list(fields {
    id = text, reduced = optional(text), started = text, seconds = tally, duration = text,
    counts = fields { pass = tally, fail = tally, deviation = tally, skip = tally },
    checks = list(fields { name = text, verdict = text }),
    build = texts, misses = list(texts), departures = texts,
  }),
}, holds_its_studies)

---@param folder string
---@return Record? nil if the folder has none
function record.read(folder)
  local path = folder .. "/" .. record.FILE
  if not files.is_file(path) then return nil end
  local found, problem = json.decode(files.read_text(path))
  if type(found) ~= "table" or found.format ~= record.FORMAT then
    failure.input("%s is not the record of a reproduction%s, and was kept; choose another folder",
      path, problem and (" (%s)"):format(problem) or "")
  elseif math.type(found.version) and found.version > record.VERSION then
    failure.input("%s is of version %d, but this dropbench reads up to version %d; use a newer "
      .. "dropbench", path, found.version, record.VERSION)
  end
  local fault = schema.fault(SHAPE, found)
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
