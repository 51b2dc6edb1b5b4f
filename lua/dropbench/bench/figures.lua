-- The figures of each group of benchmarks. A curve joins the rows of one series.
local captions = require "dropbench.problem.captions"
local field = require("dropbench.bench.tables").field
local util = require "dropbench.base.util"

local figures = {}

local DEGREE = { label = "degree", path = "keys.degree" }
local NS = { label = "ns per node and step", path = "ns.median", log = true }
local SECONDS = { label = "CPU seconds", path = "cpu_seconds", log = true }
local ERROR = { label = "L2 error of α1", path = "errors.alpha1.L2", log = true }

---@param record table
---@return string
local function scheme_of(record)
  return captions.scheme(util.merged({ scheme = "dg" }, record.keys))
    .. (record.keys.time_order and ", time order 4" or "")
end

---@param record table
---@return boolean
local function is_full_dg(record) return not (record.keys.scheme or record.keys.time_order) end

-- `series` names a record's curve, in place of its row. `other` is one more curve over the same x:
-- the values at its path; or with `each`, a dashed one for each series.
local FIGURES = {
  degree = {
    { id = "time", title = "Time by degree and dimension", x = DEGREE, y = NS },
    { id = "cost", title = "Cost by degree and dimension", x = DEGREE,
      y = { label = "cost", path = "cost.median", log = true },
      caption = "Cost is the time per node and step, times the core's peak rate." },
  },
  model = { { id = "time", title = "Time by model, in 2-D", x = DEGREE, y = NS,
    other = { label = "godunov-powell", path = "against.ns.median" } } },
  limiter = { { id = "time", title = "Time by limiter, in 2-D", x = DEGREE, y = NS,
    other = { label = "no limiter", path = "against.ns.median" } } },
  size = { { id = "ratio", title = "Time per node by size of the mesh",
    x = { label = "nodes", path = "dofs", log = true },
    y = { label = "time over that on the small mesh", path = "ratio.median" } } },
  roofline = { { id = "peak", title = "Share of the core's peak", x = DEGREE,
    y = { label = "flops executed over peak", path = "peak_share" } } },
  baseline = { { id = "gain", title = "Gain over the baseline", x = DEGREE,
    y = { label = "gain", path = "gain.median" } } },
  threads = { { id = "gain", title = "Gain from threads",
    x = { label = "threads", path = "threads" }, y = { label = "gain", path = "gain.median" },
    origin = 1, other = { label = "ideal", path = "threads" } } },
  memory = { { id = "bytes", title = "Memory by degree, in 2-D", x = DEGREE,
    y = { label = "bytes per node", path = "measured_bytes" },
    other = { path = "planned_bytes", each = true }, caption = "Dashed lines are as planned." } },
  accuracy = {
    { id = "dg", title = "Error against CPU time: ADER-DG", x = SECONDS, y = ERROR,
      caption = "Each curve refines the mesh. Lower and further left is better.",
      series = function(record) return is_full_dg(record) and scheme_of(record) end },
    { id = "others", title = "Error against CPU time: finite volumes, and fourth order in time",
      x = SECONDS, y = ERROR, caption = "P3P3 is repeated for comparison.",
      series = function(record)
        return (not is_full_dg(record) or record.keys.degree == 3) and scheme_of(record)
      end },
  },
}

---@param plan table an entry of FIGURES
---@param records table[]
---@param series_of table<string, string>
---@return table[] series
local function curves(plan, records, series_of)
  local own, others, by_key = {}, {}, {}
  local function add(list, key, style, x, y)
    if not by_key[key] then
      by_key[key] = util.merged(style, { x = { plan.origin }, y = { plan.origin } })
      list[#list + 1] = by_key[key]
    end
    if util.index_of(by_key[key].x, x) and list == others then return end
    table.insert(by_key[key].x, x)
    table.insert(by_key[key].y, y)
  end
  for _, record in ipairs(records) do
    local other, name = plan.other, plan.series and plan.series(record) or series_of[record.name]
    local x, y = field(record, plan.x.path), field(record, plan.y.path)
    if name and x and y then
      add(own, name, { label = name, group = name, style = "linespoints" }, x, y)
      if other then
        local style = { label = other.label, group = other.each and name or "exact" }
        add(others, other.label or name .. " (other)", util.merged(style, { style = "dashed" }), x,
          field(record, other.path))
      end
    end
  end
  return util.extend(own, others)
end

---@param group string
---@param records table[] of its rows
---@param series_of table<string, string> the curve of each row that has one, by its name
---@return table[] figures those that have something to show
function figures.group(group, records, series_of)
  local made = {}
  for _, plan in ipairs(FIGURES[group] or {}) do
    local series = curves(plan, records, series_of)
    made[#made + 1] = #series > 0 and {
      kind = "lines", id = group .. "-" .. plan.id, title = plan.title, caption = plan.caption,
      x = { label = plan.x.label, log = plan.x.log },
      y = { label = plan.y.label, log = plan.y.log }, series = series,
    } or nil
  end
  return made
end

return figures
