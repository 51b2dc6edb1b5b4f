-- The study API on the real solver.
local catalogue = require "dropbench.case.catalogue"
local cli = require "support.cli"
local document = require "dropbench.report.document"
local study = require "dropbench.study"
local sweep = require "dropbench.execute.sweep"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local function new_study(name)
  local record = {}
  local case = catalogue.load(name or cli.source .. "/tests/cli/wave.lua")
  return study.new(sweep.runner(case), record, "quick"), record
end

local function observed(given, observe, name)
  return new_study(name):run(given, { observe = observe }).observations[1]
end

local function time_of(state) return state.time end

tap.test("observers see exactly the times asked for", function()
  local t = new_study()
  tap.equal(t:run({}, { observe = time_of }).observations, { 0.1 })
  tap.equal(t:run({ snapshots = { 0.03, 0 } }, { observe = time_of }).observations,
    { 0, 0.03, 0.1 })
  tap.equal(t:run({}, { observe = time_of, at = { 0.07, 0.01 } }).observations, { 0.01, 0.07 })
  tap.fails(function() t:run({}, { observe = time_of, at = { 2 } }) end, "has the time 2")
end)

tap.test("a run is shared only if it is the same run", function()
  local t, record = new_study()
  local first = t:run {}
  tap.ok(rawequal(t:run { cells = 6 }, first))
  tap.ok(t:run { cells = 7 }.digest ~= first.digest)
  tap.ok(t:run({}, { at = { 0.05 } }).digest ~= first.digest)
  tap.equal(t:run({}, { observe = time_of }).observations, { 0.1 })
  tap.equal(#record.runs, 4)
  tap.fails(function() t:run { cells = { 4, 6 } } end, "^cells must be")
end)

tap.test("norms are integrals, not divided by the size of the domain", function()
  local errors = observed({ amplitude = 0, length = 4, t_end = 0 }, function(state)
    return state:errors(function() return { rho1 = 10, rho2 = 1, u = 1, p = 4, alpha1 = 0.5 } end).p
  end)
  for norm, expected in pairs { L1 = 12, L2 = 6, Linf = 3 } do
    tap.near(errors[norm], expected, 1e-12, norm)
  end
end)

tap.test("a cut samples midpoints, beside the exact solution at its time", function()
  local cut = observed({ degree = 7 }, function(state)
    return state:cut("alpha1", { from = { 0.5 }, to = { 1 }, samples = 2 })
  end)
  tap.equal({ cut.axis, cut.time, cut.position }, { "x", 0.1, { 0.625, 0.875 } })
  for i, x in ipairs(cut.position) do
    tap.near(cut.exact[i], 0.5 + 0.2 * math.sin(2 * math.pi * (x - 0.1)), 1e-15)
    tap.near(cut.values[i], cut.exact[i], 1e-8)
  end
end)

tap.test("a field has square pixels, the first axis fastest, in any plane", function()
  local fields = observed({ dim = 3, cells = "4x1x1", degree = 5, t_end = 0 }, function(state)
    local window = { lower = { 0, 0 }, upper = { 1, 0.5 }, samples = 4 }
    return {
      xz = state:field("alpha1", util.merged(window, { plane = "xz" })),
      yz = state:field("alpha1", { plane = "yz", through = { 0.375 }, samples = 2 }),
    }
  end)
  local swing = 0.2 * math.sqrt(0.5)
  tap.equal({ fields.xz.nx, fields.xz.ny }, { 4, 2 })
  for i, sign in ipairs { 1, 1, -1, -1, 1, 1, -1, -1 } do
    tap.near(fields.xz.values[i], 0.5 + sign * swing, 1e-4)
  end
  for _, value in ipairs(fields.yz.values) do tap.near(value, 0.5 + swing, 1e-4) end
end)

tap.test("misuse of a state or a run is a clear error", function()
  local t = new_study()
  tap.fails(function() observed({}, function(s) return s end):cut "p" end, "only while")
  tap.fails(function() observed({}, function(s) return s:cut "alpah1" end) end, "mean 'alpha1'")
  tap.fails(function() observed({}, function(s) return s:field "p" end) end, "no xy plane")
  tap.fails(function() t:run():error("alpha1", "L3") end, "unknown norm")
  tap.fails(function() t:run():history "time" end, "give it the parameter 'interval'")
  tap.fails(function() t:run { interval = 1 }:history "kinetic_enrgy" end, "mean 'kinetic_energy'")
  tap.fails(function() t:order({}, "alpha1", "L1", { above = 0 }) end, "expected runs")
  tap.fails(function() t:finishes {} end, "expected runs")
  tap.fails(function() t:plot_convergence(t:run(), "p", "L1", { titel = "" }) end, "mean 'title'")
end)

tap.test("t:order judges each family", function()
  local t, record = new_study()
  local runs = t:sweep { degree = { 1, 3 }, cells = { 8, 12 } }
  tap.equal(t:order(runs, "alpha1", "L2", { at_least = 3 }), false)
  tap.equal(util.map(record.checks, function(check) return check.name .. ": " .. check.verdict end),
    { "P1P1: order of α1 in L2: fail", "P3P3: order of α1 in L2: pass" })
end)

tap.test("a shipped case must give reasons", function()
  local t = new_study "droplet-convergence"
  tap.fails(function() t:expect("x", 1, { above = 0 }) end, "must state its reason")
end)

tap.test("every kind of table and figure is one that the report can draw", function()
  local t, record = new_study()
  local runs = t:sweep({ dim = 2, cells = { 3, 4, 5 }, t_end = 0.01, interval = 0.005 }, {
    observe = function(state)
      return { cut = state:cut "p", field = state:field("rho", { samples = 4 }) }
    end,
  })
  t:compare(runs)
  t:table_convergence(runs)
  t:table { columns = { "a", { label = "b", format = "%.1f" } }, rows = { { false, 1 }, { "x" } } }
  t:plot_convergence(runs)
  t:plot_cuts(runs[1].observations[1].cut)
  t:plot_fields(runs[1].observations[1].field, { colour = { palette = "grey" } })
  tap.equal({ #record.tables, #record.figures }, { 3, 4 })
  for _, source in ipairs(record.tables) do tap.equal(document.fault("table", source), nil) end
  for _, figure in ipairs(record.figures) do tap.equal(document.fault(figure.kind, figure), nil) end
  tap.equal(record.tables[2].rows[4][2], "fit")
end)

tap.test("one entry gives several columns of a table, and a misspelt field is refused", function()
  local t, record = new_study()
  t:table { columns = { "a", { "b", "c", group = "g", format = "%d" } }, rows = { { 1, 2, 3 } } }
  tap.equal(record.tables[1].columns, { { label = "a" },
    { label = "b", group = "g", format = "%d" }, { label = "c", group = "g", format = "%d" } })
  tap.fails(function() t:table { columns = { { "b", formats = "%d" } }, rows = {} } end, "formats")
end)

tap.test("the exact density is that of the mixture", function()
  local rho = observed({ problem = "epoxy-spinel", cells = 8, max_steps = 0 }, function(state)
    return state:exact({ { 0.1 } }, "rho")[1]
  end, "shock-tube")
  tap.near(rho, 0.5954 * 1185 + 0.4046 * 3622, 1e-9)
end)

tap.done()
