-- record.json: all that a reproduction says, so that it can be extended without its results.
local failure = require "dropbench.failure"
local files = require "dropbench.files"
local json = require "dropbench.json"
local shape = require "dropbench.shape"
local util = require "dropbench.util"
local verdicts = require "dropbench.reproduction.verdicts"

local record = { FILE = "record.json", FORMAT = "dropbench-reproduction-record", VERSION = 1 }

---@class Record each part but the last names the `studies` on which it rests
---@field claims (Line|{ checks: string[][] })[] with their rows of checks.csv
---@field plates { where: string, pictures: Picture[], studies: string[] }[]
---@field overview { pictures: Picture[], studies: string[] }?
---@field tables { orders: Comparison[], errors: Comparison[], studies: string[] }
---@field studies LedgerEntry[]

local list, optional, fields, text = shape.list, shape.optional, shape.record, shape.string
local texts = list(text)
local number = shape.such_that("a finite number", util.is_finite)
local count = shape.such_that("a whole number", function(n) return math.type(n) == "integer" end)
local own_file = optional(shape.such_that("a file in figures/ or tables/", function(path)
  return type(path) == "string" and path:find "^%l+/%w[%w_-]*%.%w+$"
end))
local command = shape.such_that("a dropbench command", function(words)
  return type(words) == "string" and not words:find "[^%w -]"
end)
local pictures = list(fields {
  title = text, caption = text, path = own_file, data = own_file, missing = optional(text),
})
local comparison = {
  scheme = text, norm = text, paper = number, ours = optional(number), verdict = optional(text),
}

local SHAPE = fields {
  claims = list(fields {
    where = text, claim = text, verdict = shape.one_of(table.unpack(verdicts.ORDER)), result = text,
    limits = text, departures = text, studies = texts, command = command,
    full_command = optional(command), checks = list(texts),
  }),
  plates = list(fields { where = text, pictures = pictures, studies = texts }),
  overview = optional(fields { pictures = pictures, studies = texts }),
  tables = fields {
    studies = texts,
    orders = list(fields(util.merged(comparison, { variable = text }))),
    errors = list(fields(util.merged(comparison,
      { nx = shape.count, paper_order = optional(number) }))),
  },
  studies = list(fields {
    id = text, reduced = optional(text), started = text, seconds = number, duration = text,
    counts = fields { pass = count, fail = count, deviation = count, skip = count },
    build = texts, misses = list(texts), departures = texts,
  }),
}

---@param of Record
---@return table[] the parts that rest on studies
function record.parts(of)
  return util.extend(util.extend({ of.tables, of.overview }, of.claims), of.plates)
end

---@param folder string
---@return Record? nil if the folder has none
function record.read(folder)
  local path = folder .. "/" .. record.FILE
  if not files.is_file(path) then return nil end
  local found, problem = json.decode(files.read_text(path))
  if type(found) ~= "table" or found.format ~= record.FORMAT then
    failure.input("%s is not the record of a reproduction%s, and was kept; choose another folder",
      path, problem and (" (%s)"):format(problem) or "")
  elseif not shape.count(found.version) and found.version > record.VERSION then
    failure.input("%s is of version %d, but this dropbench reads up to version %d; use a newer "
      .. "dropbench", path, found.version, record.VERSION)
  end
  local fault = shape.fault(fields({ version = shape.count }, SHAPE), found)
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
