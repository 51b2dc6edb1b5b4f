-- The tables of a benchmark document: one for the targets, one for the core, one for each group.
local summaries = require "dropbench.study.summaries"
local util = require "dropbench.base.util"

local tables = {}

---@param summary Summary?
---@return number? the distance between its quartiles, as a percentage of its median
local function spread(summary)
  return summary and 100 * (summary.quartiles[2] - summary.quartiles[1]) / summary.median
end

---@param record table
---@param path string such as "against.ns.median"
---@return any
function tables.field(record, path)
  for key in path:gmatch("[^.]+") do record = record and record[tonumber(key) or key] end
  return record
end

---@param group string?
---@param label string
---@param format string?
---@param path string|fun(record: table): any
---@param factor number?
---@return table column
local function column(group, label, format, path, factor)
  return { group = group, label = label, format = format, value = function(record)
    if type(path) == "function" then return path(record) end
    local value = tables.field(record, path)
    return value and value * (factor or 1)
  end }
end

local NS = "ns per node and step"
local NAME = {
  column(nil, "row", nil, function(record) return record.name:match("/(.*)") end),
  column(nil, "cells", nil, function(r) return r.cells and table.concat(r.cells, "×") end),
}
local TIME = {
  column(NS, "median", "%.1f", "ns.median"), column(NS, "best", "%.1f", "ns.min"),
  column(NS, "spread %", "%.0f", function(record) return spread(record.ns) end),
}
local COST = { column(nil, "cost", "%.0f", "cost.median") }
local TROUBLED = { column(nil, "troubled %", "%.1f", "troubled", 100) }

---@param other string what the other run of each pair is
---@param kind "ratio"|"gain"
---@return table[] columns
local function paired(other, kind)
  return {
    column(other, "ns", "%.1f", "against.ns.median"),
    column(kind, "median", "%.2f", kind .. ".median"),
    column(kind, "Q1", "%.2f", kind .. ".quartiles.1"),
    column(kind, "Q3", "%.2f", kind .. ".quartiles.2"),
  }
end

local GROUPS = {
  degree = {
    title = "ADER-DG by degree and dimension", TIME, COST,
    caption = "Godunov–Powell model, no limiter. Rows that end in t4 are of fourth order in time.",
  },
  volumes = { title = "Finite volumes", TIME, COST, caption = "A node is a cell." },
  model = {
    title = "Models", TIME, COST, paired("Godunov–Powell", "ratio"),
    caption = "Each model is paired with Godunov–Powell on the same mesh.",
  },
  scripted = {
    title = "Scripted models", TIME, COST, paired("built-in", "ratio"),
    caption = "Each script rebuilds a built-in model on weak, and is paired with that model.",
  },
  limiter = {
    title = "The limiter", TIME, COST, TROUBLED, paired("none", "ratio"),
    caption = "Quiet rows have a tolerance so wide that the detector passes every cell. The others "
      .. "have none, which troubles many. Each is paired with a run without the limiter.",
  },
  size = {
    title = "Meshes beyond the cache", TIME, COST, paired("small", "ratio"),
    caption = "Each mesh is paired with that of the row degree/2d-p3.",
  },
  roofline = {
    title = "Shares of the core's peak and bandwidth",
    { TIME[1], TIME[3], column("per node and step", "flops", "%.0f", "flops"),
      column("per node and step", "÷ and √", "%.1f", "divisions"),
      column("per node and step", "bytes", "%.0f", "traffic_bytes"),
      column("share %", "peak", "%.1f", "peak_share", 100),
      column("share %", "bandwidth", "%.1f", "bandwidth_share", 100) },
    caption = "Flops are counted as the scalar solver executes them. Bytes are a model, for meshes "
      .. "beyond the cache: each page that a step was seen to touch is read once, and each that it "
      .. "wrote is written once.",
  },
  baseline = {
    title = "Gain over the scalar solver with full Picard sweeps", TIME, paired("baseline", "gain"),
    caption = "The baseline is the same source with one lane, no automatic vectorisation and "
      .. "picard=full. In rows that end in picard it keeps its vectors: they show the gain of the "
      .. "growing sweeps alone.",
  },
  threads = {
    title = "Threads", { column(nil, "threads", "%d", "threads") }, TIME,
    paired("one thread", "gain"), caption = "Times are of the wall clock.",
  },
  memory = {
    title = "Memory",
    { column("bytes per node", "planned", "%.0f", "planned_bytes"),
      column("bytes per node", "measured", "%.0f", "measured_bytes") },
    caption = "Planned is the solver's own estimate, by which it refuses a mesh. Measured are the "
      .. "pages that it has written after two steps, which include any troubled cells' subcells.",
  },
  accuracy = {
    title = "Error against CPU time",
    { column(nil, "steps", "%d", "steps"), TIME[1], TIME[3],
      column(nil, "CPU seconds", "%.3g", "cpu_seconds"),
      column("error of α1", "L1", "%.2e", "errors.alpha1.L1"),
      column("error of α1", "L2", "%.2e", "errors.alpha1.L2") },
    caption = "The droplet of the convergence test, carried for part of a cycle. CPU time is the "
      .. "median time per node and step, times the nodes and steps.",
  },
  long = {
    title = "The limiter over a long run",
    { column(nil, "steps", "%d", "steps"), column(nil, "seconds", "%.3g", "step_seconds") },
    TROUBLED, paired("none", "ratio"), { column(nil, "whole run", "%.2f", "whole_ratio") },
    caption = "Each part of the run is paired with early steps of a run without the limiter.",
  },
}

---@param name string of a group
---@param records table[] of its rows
---@return ReportTable
function tables.group(name, records)
  local group, columns = GROUPS[name], util.merged(NAME)
  for _, part in ipairs(group) do util.extend(columns, part) end
  return summaries.tidied {
    id = name, title = group.title, caption = group.caption,
    columns = util.map(columns, function(c)
      return { group = c.group, label = c.label, format = c.format }
    end),
    rows = util.map(records, function(record)
      if record.not_run or record.breakdown then
        return { NAME[1].value(record), record.not_run and "not run" or "broke down" }
      end
      return util.map(columns, function(c) return c.value(record) or "" end)
    end),
  }
end

---@param core table
---@return ReportTable
function tables.core(core)
  local function row(name, unit, summary)
    return { name, unit, summary.max, summary.median, spread(summary) }
  end
  local streamed = core.gbytes and ("y += a x over %d MiB"):format(core.stream_bytes >> 20)
  return summaries.tidied {
    id = "machine", title = "One core",
    caption = "Costs and shares rest on the best sample.",
    columns = { "", "unit", { label = "best", format = "%.1f" },
      { label = "median", format = "%.1f" }, { label = "spread %", format = "%.0f" } },
    rows = { row("Peak, " .. core.instructions, "Gflop/s", core.gflops),
      streamed and row("Bandwidth, " .. streamed, "GB/s", core.gbytes) },
  }
end

---@param judged table[] from targets.judge
---@return ReportTable
function tables.targets(judged)
  local function rounded(value)
    return value and tonumber((value < 100 and "%.2f" or "%.0f"):format(value))
  end
  return summaries.tidied {
    id = "targets", title = "Targets",
    caption = "In 2-D and on one thread, unless stated. A target is judged by the median; Q1 and "
      .. "Q3 are the quartiles.",
    columns = { "", "row", { label = "measured", format = "%g" }, { label = "Q1", format = "%g" },
      { label = "Q3", format = "%g" }, "target", "" },
    rows = util.map(judged, function(target)
      local quartiles = target.quartiles or {}
      return { target.title, target.row, rounded(target.value), rounded(quartiles[1]),
        rounded(quartiles[2]),
        (target.at_most and "≤ %g" or "≥ %g"):format(target.at_most or target.at_least),
        target.verdict }
    end),
  }
end

return tables
