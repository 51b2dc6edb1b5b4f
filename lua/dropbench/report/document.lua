-- What a results document must look like before anything is drawn from it.
local failure = require "dropbench.base.failure"
local number = require "dropbench.base.number"
local schema = require "dropbench.base.schema"
local util = require "dropbench.base.util"

local document = { FORMAT = "dropbench-results", VERSION = 1 }

local such_that, optional, one_of = schema.such_that, schema.optional, schema.one_of
local list, record, count = schema.list, schema.record, schema.count

local anything = record {}
local text = such_that("text", function(v) return type(v) == "string" or type(v) == "number" end)
local label = optional(schema.string)
local amount = optional(such_that("a number", number.read))
local numbers = list(such_that("a number", number.read))
local seconds = optional(such_that("a time in seconds", function(v)
  return number.is_finite(v) and v >= 0 and v < 1e15
end))
local pair = such_that("two different finite numbers", function(v)
  return type(v) == "table" and number.is_finite(v[1]) and number.is_finite(v[2]) and v[1] ~= v[2]
end)
local corner = such_that("two finite numbers", function(v)
  return type(v) == "table" and number.is_finite(v[1]) and number.is_finite(v[2])
end)
local axis = optional(record { label = label, range = optional(pair), marks = optional(list(record {
  at = such_that("a finite number", number.is_finite), label = schema.string,
})) })
local digests = optional(such_that("digests by name", function(v)
  return type(v) == "table" and #v == 0
end))
local exhibits = optional(list(record { title = label, caption = label,
  shows = optional(list(schema.string)) }))

local names = list(schema.string)

-- What a case claims and draws. Its records name only studies that it has.
document.OUTLINE = record({
  claims = list(record { id = schema.string, where = label, says = label, scope = label,
    untested = label, studies = list(names) }),
  figures = list(record { where = label, studies = list(names) }),
  studies = list(record { name = schema.string, tiers = record({ schema.string }, names) }),
}, function(outline)
  local known = util.map(outline.studies, function(study) return study.name end)
  for _, each in ipairs(util.extend(util.merged(outline.claims), outline.figures)) do
    for _, together in ipairs(each.studies) do
      if not together[1] or util.any(together, function(name)
        return not util.index_of(known, name)
      end) then return ".studies", "a list of all that its claims and figures name" end
    end
  end
end)

local SHAPES = {}

SHAPES.results = record {
  title = label, tier = label, seconds = seconds,
  build = optional(anything), machine = optional(anything), headline = label,
  missing = optional(list(text)), superseded = label,
  chain = optional(record { id = schema.string, writes = count }),
  shard = optional(record { index = count, count = count, checks = optional(list(text)) }),
  cases = list(record {
    name = label, title = label, citation = label, description = label, loaded = digests,
    outline = optional(document.OUTLINE),
    studies = optional(list(record {
      title = label, tier = label, reduced = label, not_run = label, seconds = seconds,
      notes = optional(list(text)), runs = optional(list(anything)),
      pins = optional(list(record { name = text, relative = amount, within = amount })),
      baseline = label, read = digests,
      machine = optional(anything),
      tables = exhibits, figures = exhibits,
      checks = optional(list(record {
        name = text, verdict = one_of("pass", "fail", "deviation", "skip"),
        measured = optional(text), expected = optional(text), reason = optional(text),
        claims = optional(names), shown = label, cell = optional(anything),
      })),
    })),
  }),
}

SHAPES.table = record({
  columns = list(record { label = optional(text), format = label, group = label }),
  rows = optional(list(list(such_that("a number or text", function(cell)
    return type(cell) ~= "table" and cell ~= nil
  end)))),
}, function(source)
  for r, row in ipairs(source.rows or {}) do
    if #row > #source.columns then
      return (".rows[%d]"):format(r), ("no longer than the %d columns"):format(#source.columns)
    end
  end
  return #source.columns == 0 and ".columns" or nil, "a list of at least one column"
end)

SHAPES.figure = record { kind = one_of("lines", "field") }

SHAPES.lines = record {
  x = axis, y = axis,
  series = list(record({
    label = optional(text), x = numbers, y = numbers, group = optional(text),
    style = optional(one_of("line", "points", "linespoints", "dashed")),
  }, such_that("a series with as many x as y", function(s) return #s.x == #s.y end))),
}

SHAPES.field = record {
  x = axis, y = axis, columns = optional(count),
  colour = optional(record {
    label = label, range = optional(pair),
    palette = optional(one_of("sequential", "diverging", "grey")),
  }),
  panels = list(record(
    { title = label, lower = corner, upper = corner, nx = count, ny = count, values = numbers },
    such_that("a panel of nx × ny values with lower < upper", function(p)
      return #p.values == p.nx * p.ny and p.lower[1] < p.upper[1] and p.lower[2] < p.upper[2]
    end))),
}

---@param kind "results"|"table"|"figure"|"lines"|"field"
---@param value any
---@return string|nil fault names the key at fault
function document.fault(kind, value) return schema.fault(SHAPES[kind], value) end

---Raises an input error unless a page can be made of `results`. Tables and figures are examined
---later, one by one, so that a bad one does not cost the verdicts.
---@param results any
function document.check(results)
  if type(results) ~= "table" or results.format ~= document.FORMAT then
    failure.input("not a results document: its 'format' must be \"%s\"", document.FORMAT)
  elseif count(results.version) then
    failure.input("results document: 'version' must be a positive whole number")
  end
  failure.check_version("results document", results.version, document.VERSION)
  local fault = document.fault("results", results)
  if fault then failure.input("results document: %s", fault) end
end

---@param results table a results document
---@return fun(): table?, table? an iterator that gives the case and the record of each study
function document.studies(results)
  local c, s = 1, 0
  return function()
    while results.cases[c] do
      s = s + 1
      local case = results.cases[c]
      if (case.studies or {})[s] then return case, case.studies[s] end
      c, s = c + 1, 0
    end
  end
end

return document
