-- Records of runs: one JSON file for each, in one folder for each case. See docs/records.md.
local baseline = require "dropbench.store.baseline"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local json = require "dropbench.base.json"
local lfs = require "lfs"
local number = require "dropbench.base.number"
local schema = require "dropbench.base.schema"
local util = require "dropbench.base.util"

local records = { FORMAT = "dropbench-run-record", VERSION = 1 }

local PICTURE_DIGITS = 5 -- of a pixel, beyond those that all pixels of its picture share
local REPEATS_PAY = 0.7 -- if at most this share of the pixels differ from the one before
local LONGEST_NAME, DEEPEST_PLACE, MOST_PIXELS = 120, 1000, 4e6

---@class RunRecord
---@field file string its name in the folder, which is not stored
---@field made_for { study: string, tier: string, changed: string? }
---@field identity Identity
---@field observer string? what made its observations, if anything did
---@field provenance table
---@field partial string? what it lacks, if it was not written from the run itself
---@field remark string? what else a reader of its results should know
---@field run table the fields of the run, but for the next two
---@field series table<string, number[]>?
---@field observations any[]
---@field quantities table<string, Held>

---@class Held the value of a quantity
---@field value any
---@field words string?
---@field rounded number? what the record's rounded pictures give, if that is another value

---@class Records those of one case
---@field folder string
---@field package by_file table<string, RunRecord>
local Records = {}
Records.__index = Records

local record, list, map, optional = schema.record, schema.list, schema.map, schema.optional
local text, finite = schema.string, schema.such_that("a finite number", util.is_finite)
local any_number = schema.such_that("a number", number.read)
local numbers, probed = list(any_number), map(list(finite))

local SHAPE = record({
  made_for = record { study = text, tier = text, changed = optional(text) },
  identity = record { case = text, parameters = map(text), setup = map(text), initial = probed,
    solution = optional(probed), forcing = optional(text),
    signature = optional(map(record { sum = finite, size = finite })) },
  observer = optional(text), partial = optional(text), remark = optional(text),
  provenance = record { commit = text, compiler = optional(text), flags = optional(text),
    processor = optional(text), date = optional(text), cpu_seconds = optional(finite) },
  run = record({
    status = schema.one_of("finished", "breakdown"), time = finite, cells = list(schema.count),
    domain = record { lower = list(finite), upper = list(finite) },
    steps = optional(finite), errors = optional(map(map(any_number))),
    breakdown = optional(record { time = finite, cause = text }),
  }, schema.such_that("a run with a 'breakdown' if, and only if, that is its 'status'",
    function(run) return (run.status == "breakdown") == (run.breakdown ~= nil) end)),
  series = optional(record({ time = numbers }, map(numbers))),
  observations = list(function() end),
  quantities = map(record { words = optional(text) }),
}, function(found)
  for name, column in pairs(found.series or {}) do
    if #column ~= #found.series.time then return ".series." .. name, "as long as series.time" end
  end
end)

---@param command table an argparse command
function records.add_options(command)
  command:mutex(
    command:flag("--record", "Take each run from its record; solve the others, and record them."),
    command:flag("--recorded", "Judge and draw from the records alone, and solve nothing."))
  command:option("--records", "The folder of records; reference/runs for a shipped case, and runs/ "
    .. "beside any other script."):argname("DIR"):overwrite(false)
end

---@param value table
---@return boolean whether it comes from `state:field`
local function is_picture(value)
  return type(value.plane) == "string" and type(value.values) == "table"
    and util.is_finite(value.nx) and util.is_finite(value.ny)
end

local REPEATED = record({ values = numbers, repeats = list(schema.count) }, function(picture)
  local count = 0.0
  for _, repeats in ipairs(picture.repeats) do count = count + repeats end
  if #picture.repeats ~= #picture.values or count ~= picture.nx * picture.ny
    or count > MOST_PIXELS then
    return ".repeats", "one count for each value, which add up to nx × ny"
  end
end)

---@param picture table with `repeats`; it gets all its pixels again
local function repeat_values(picture)
  local fault, pixels, count = schema.fault(REPEATED, picture), {}, 0
  if fault then failure.input("a picture's %s", fault) end
  for i, value in ipairs(picture.values) do
    for k = count + 1, count + picture.repeats[i] do pixels[k] = value end
    count = count + picture.repeats[i]
  end
  picture.values, picture.repeats = pixels, nil
end

---@param value any as the file holds it
---@return any the same, with whole pictures, and numbers in place of "nan", "inf" and "-inf"
local function as_made(value)
  if type(value) ~= "table" then return number.read(value) or value end
  for key, item in pairs(value) do
    if type(item) ~= "number" then value[key] = as_made(item) end
  end
  if value.repeats and is_picture(value) then repeat_values(value) end
  return value
end

---@param path string
---@return RunRecord
local function read(path)
  local found, problem = json.decode(files.read_text(path))
  if problem then
    failure.input("%s: not a record of a run: %s", path, problem)
  elseif type(found) ~= "table" or found.format ~= records.FORMAT
    or schema.count(found.version) then
    failure.input("%s: not a record of a run: it needs the 'format' \"%s\" and a 'version'", path,
      records.FORMAT)
  end
  failure.check_version(path .. ": a record", found.version, records.VERSION)
  local fault = schema.fault(SHAPE, found)
  if fault then failure.input("%s: %s", path, fault) end
  for _, part in ipairs { "run", "series", "observations", "quantities" } do
    failure.within(path, as_made, found[part])
  end
  return found
end

---@param case Case
---@param root string? in place of the usual folder
---@return Records
function records.of(case, root)
  root = baseline.folder(case, "runs", "--records", root)
  return setmetatable({ folder = root .. "/" .. case.name, by_file = {} }, Records)
end

---Another process may have added some since the last call.
---@return RunRecord[] by name
function Records:all()
  for _, file in ipairs(files.names_in(self.folder)) do
    if file:find("^[^.].*%.json$") and not self.by_file[file] then
      self.by_file[file] = util.merged(read(self.folder .. "/" .. file), { file = file })
    end
  end
  return util.map(util.sorted_keys(self.by_file), function(file) return self.by_file[file] end)
end

---@param values number[]
---@return number[]
local function rounded(values)
  local low, high = util.min(values), util.max(values)
  local shared = high > low and math.log(math.max(high, -low) / (high - low), 10) or 0
  local digits = PICTURE_DIGITS + (shared > 0 and math.floor(math.min(shared + 0.5, 12)) or 0)
  local format = "%." .. (high == low and 17 or digits) .. "g"
  return util.map(values, function(value) return tonumber(format:format(value)) or value end)
end

---@param observations Seen[] of the figure records' observer
---@return Seen[] with the pixels of their fields rounded
function records.rounded(observations)
  return util.map(observations, function(seen)
    local fields = {}
    for variable, field in pairs(seen.field) do
      fields[variable] = util.merged(field,
        { values = rounded(field.values), exact = field.exact and rounded(field.exact) })
    end
    return util.merged(seen, { field = fields })
  end)
end

---@param picture Field
---@return table the same; or, if that is shorter, with each value once and its `repeats`
local function without_repeats(picture)
  local values, repeats = {}, {}
  for _, value in ipairs(picture.values) do
    if value ~= values[#values] then values[#values + 1], repeats[#values + 1] = value, 0 end
    repeats[#values] = repeats[#values] + 1
  end
  return #values > REPEATS_PAY * #picture.values and picture
    or util.merged(picture, { values = values, repeats = repeats })
end

---@param value any
---@param place string where it is, for the error if JSON cannot hold it
---@return any a copy, as the file holds it
local function as_stored(value, place)
  if type(value) == "number" or type(value) == "string" or type(value) == "boolean" then
    return value
  elseif type(value) ~= "table" or #place > DEEPEST_PLACE then
    failure.input("%s is not plain data", place:sub(1, 100))
  end
  local copy, is_list = {}, value[1] ~= nil and not util.hole(value)
  for key, item in pairs(is_picture(value) and without_repeats(value) or value) do
    if not (is_list and math.type(key) == "integer" and key > 0
      or not is_list and type(key) == "string") then
      failure.input("%s is neither a list nor a table of named fields", place)
    end
    copy[key] = type(item) == "number" and item or as_stored(item, place .. "." .. key)
  end
  return copy
end

---@param words string such as "model=glm cells=32"
---@return string the name of a file that the folder does not have
function Records:new_name(words)
  local stem = words:gsub("=", "-"):gsub("[^%w.+-]+", "_"):gsub("^%W+", ""):sub(1, LONGEST_NAME)
  local file, count = stem .. ".json", 1
  while lfs.symlinkattributes(self.folder .. "/" .. file) do
    count = count + 1
    file = ("%s.%d.json"):format(stem, count)
  end
  return file
end

---@param made RunRecord
function Records:save(made)
  local stored = util.merged(made, { format = records.FORMAT, version = records.VERSION })
  stored.file, stored.run = nil, as_stored(made.run, "run")
  stored.observations = as_stored(made.observations, "observations")
  files.prepare_folder(self.folder)
  files.write(self.folder .. "/" .. made.file, json.encode(stored) .. "\n")
  self.by_file[made.file] = made
end

return records
