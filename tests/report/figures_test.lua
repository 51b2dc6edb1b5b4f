local axis = require "dropbench.report.axis"
local cli = require "support.cli"
local figures = require "dropbench.study.figures"
local reports = require "support.reports"
local tap = require "support.tap"

local has = reports.has

local function draw(figure)
  local folder, page, warnings = reports.write { figures = { figure } }
  tap.equal(warnings, {})
  return folder .. "/figures/", page
end

local function tick_labels(spec, values, options)
  local labels, made = {}, axis.new(spec, values, options or { ticks = 5 })
  for _, tick in ipairs(made.ticks) do
    labels[#labels + 1] = tick.label
  end
  return table.concat(labels, " "), made.label
end

tap.test("ticks are round, and tell values apart", function()
  tap.equal(tick_labels({}, { -1, 1 }), "−1.0 −0.5 0 0.5 1.0")
  tap.equal(tick_labels({}, { 0.01, 0.99 }, { ticks = 3, reach = true }), "0 0.5 1.0")
  tap.equal(tick_labels({ log = true }, { 1e-6, 1e-3 }), "10^{−6} 10^{−5} 10^{−4} 10^{−3}")
  tap.equal(tick_labels({ log = true }, { 6, 7, 9 }, { ticks = 5, at_data = true }), "6 7 9")
  tap.equal({ tick_labels({ label = "p" }, { 1e5 - 2.1e-3, 1e5 + 2.1e-3 }) },
    { "−0.002 −0.001 0 0.001 0.002", "p − 100000" })
end)

tap.test("small times are labelled in a smaller unit, at their true places", function()
  tap.equal({ tick_labels({ label = "t (s)" }, { 0, 2.4e-4 }) }, { "0 50 100 150 200", "t (µs)" })
  tap.near(axis.new({ label = "t (s)" }, { 0, 2.4e-4 }, { ticks = 5 }).ticks[2].at, 5e-5, 1e-18)
  tap.equal(select(2, tick_labels({ label = "u (m/s)" }, { 0, 2.4e-4 })), "u (m/s)")
end)

tap.test("the data file holds every value exactly, and the page counts those not drawn", function()
  local folder, page = draw(reports.curve { y = { log = true },
    series = { { label = "e", x = { 1, 2, 3, 4 }, y = { 1 / 3, 0, 0 / 0, 1e-9 } } } })
  tap.matches(cli.read(folder .. "case-curve.dat"), "\n1 0.3333333333333333\n2 0\n3 nan\n4 1e%-09")
  tap.ok(has(page, "Not drawn: 2 points"))
end)

tap.test("constant, single, tiny and huge values are drawn", function()
  for _, y in ipairs { { 0, 0 }, { 7, 7 }, { 1, 1 + 1e-15 }, { 1e-310, 2e-310 }, { -1e299, 1e299 },
    { 1, math.huge } } do
    local folder = draw(reports.curve { series = { { x = { 1, 2 }, y = y } } })
    tap.matches(cli.read(folder .. "case-curve.svg"), "</svg>")
  end
end)

tap.test("an empty series does not shift the others", function()
  local folder, page = draw(reports.curve { series = { { label = "none", x = {}, y = {} },
    { label = "some", style = "points", x = { 1, 2, 3 }, y = { 1, 2, 3 } } } })
  local _, markers = cli.read(folder .. "case-curve.svg"):gsub("<use xlink:href='#gpPt6' tr", "")
  tap.equal(markers, 4, "three points and the legend")
  tap.ok(has(page, "Nothing to draw for none"))
end)

tap.test("text stays text in gnuplot", function()
  local text = reports.AWKWARD .. " &#x0; ]]>\nnext"
  local short = [[`touch ran` a_1 "\ <&]]
  local folder = draw(reports.curve { x = { label = text }, y = { label = text },
    series = { { label = short, x = { 1, 2 }, y = { 1, 2 } } } })
  local parsed = cli.spawn { "/usr/bin/python3", "-X", "utf8", "-c", [[
import sys, xml.etree.ElementTree as tree
for text in tree.parse(sys.argv[1]).iterfind(".//{*}text"):
    print("".join(text.itertext()).strip().replace("\u2060", ""))]], folder .. "case-curve.svg" }
  tap.equal(parsed.stderr, "")
  local _, labels = parsed.stdout:gsub(text:gsub("\n", " "):gsub("%p", "%%%0") .. "\n", "")
  tap.equal(labels, 2, parsed.stdout)
  tap.ok(has(parsed.stdout, short .. "\n"), parsed.stdout)
  tap.ok(not reports.exists(folder .. "ran"))
end)

local function script_of(groups)
  local series = {}
  for i, group in ipairs(groups) do
    series[i] = { label = "s" .. i, group = group, x = { 1, 2, 3 }, y = { i, i, 1 } }
  end
  return cli.read(draw(reports.curve { series = series }) .. "case-curve.gp")
end

tap.test("from three on, plain lines differ in their markers as well as in colour", function()
  tap.ok(not has(script_of { "a", "b", "exact" }, " pt "))
  local shapes = {}
  for shape in script_of { "a", "b", "c", "exact" }:gmatch " pt (%d+)" do
    table.insert(shapes, shape)
  end
  tap.equal(shapes, { "7", "5", "9" })
end)

tap.test("a numbered group has its own colour in every figure, and no other takes it", function()
  local function colours(groups)
    local found = {}
    for rgb in script_of(groups):gmatch 'with %a+ lc rgb "(#%x+)"' do table.insert(found, rgb) end
    return found
  end
  local usual = colours { "a", "b", "c" }
  tap.equal(colours { "a", 3, 1 }, { usual[2], usual[3], usual[1] })
  tap.equal(colours { 20, 40, 80 }, usual, "larger numbers are only names")
end)

tap.test("an error's axis has the unit of its norm, which no prefix changes", function()
  local function label(variable, norm, dim)
    local run = { domain = { lower = { table.unpack({ 0, 0, 0 }, 1, dim) }, upper = { 1, 1, 1 } },
      cells = { table.unpack({ 4, 4, 4 }, 1, dim) }, parameters = { scheme = "tvd" }, dofs = 1,
      error = function() return 1 end }
    return figures.cost({ run }, variable, norm).y.label
  end
  tap.equal(label("p", "L1", 3), "L1 error of p (Pa · m³)")
  tap.equal(label("p", "Linf", 2), "L∞ error of p (Pa)")
  tap.equal(label("alpha1", "L2", 2), "L2 error of α1 (m)")
  local folder = draw(reports.curve { y = { label = "error (m)", log = true },
    series = { { x = { 1, 2 }, y = { 1e-3, 2e-3 } } } })
  tap.ok(has(cli.read(folder .. "case-curve.gp"), '"error (m)"'))
end)

local function field(values, changes)
  local figure = { kind = "field", id = "field", colour = { palette = "grey", range = { 0, 1 } },
    panels = { { lower = { 0, 0 }, upper = { 8e-3, 2e-3 }, nx = 2, ny = 2, values = values } } }
  for key, value in pairs(changes or {}) do
    figure[key] = value
  end
  return figure
end

-- The box around the pixels of each grey level that fill a large area. gnuplot decodes the PNG.
local function grey_boxes(folder)
  local run = cli.spawn { "gnuplot", "-e", "set table; plot 'case-field.png' binary filetype=png "
    .. "every 2:2 with rgbimage", cwd = folder }
  local boxes = {}
  for x, y, r, g, b in run.stdout:gmatch "\n *(%d+) +(%d+) +(%d+) +(%d+) +(%d+)" do
    if r == g and g == b then
      local box = boxes[tonumber(r)] or { x = {}, y = {} }
      boxes[tonumber(r)] = box
      box.x[tonumber(x)], box.y[tonumber(y)] = (box.x[tonumber(x)] or 0) + 1,
        (box.y[tonumber(y)] or 0) + 1
    end
  end
  local function extent(counts)
    local low, high = math.huge, -math.huge
    for at, count in pairs(counts) do
      if count > 40 then
        low, high = math.min(low, at), math.max(high, at)
      end
    end
    return { low = low, size = high - low }
  end
  return function(level) return extent(boxes[level].x), extent(boxes[level].y) end
end

tap.test("a field is drawn the right way up, at its true aspect ratio", function()
  local box = grey_boxes((draw(field { 0.8, 0.6, 0.4, 0.2 })))
  local x, y = box(51)
  tap.near(x.size / y.size, 4, 0.15, "a quarter of the panel, to a few pixels")
  local right_x, right_y = box(102)
  tap.near(right_x.low, x.low + x.size, 6)
  tap.near(right_y.low, y.low, 6)
  local above_x, above_y = box(153)
  tap.near(above_x.low, x.low, 6)
  tap.near(above_y.low, y.low + y.size, 6)
end)

tap.test("a field's caption owns up to missing and clipped values", function()
  local _, page = draw(field { 0, 0 / 0, 0.5, 3 })
  tap.ok(has(page, "Not finite, and shown in orange: 1 value."))
  tap.ok(has(page, "Values run from 0 to 3, beyond the colour bar."))
end)

tap.test("long titles of narrow panels shrink, also in a reduced study", function()
  local figure = field({ 0, 0, 0, 1 }, { columns = 5 })
  figure.panels[1].title = "Godunov–Powell + GLM, 10.68 ms"
  for i = 2, 5 do figure.panels[i] = figure.panels[1] end
  local folder, _, warnings = reports.write { reduced = "Coarse.", figures = { figure } }
  tap.equal(warnings, {})
  tap.matches(cli.read(folder .. "/figures/case-field.gp"), 'font ",7%.%d"')
end)

tap.test("a small variation of a large value keeps its digits", function()
  local values = { 1e5, 1e5 + 1e-4, 1e5 + 2e-4, 1e5 + 3e-4 }
  local folder = draw(field(values, { colour = {} }))
  local stored = { ("<dddd"):unpack(cli.read(folder .. "case-field.bin")) }
  tap.equal({ table.unpack(stored, 1, 4) }, values)
end)

tap.test("a constant field is drawn, and its labels stay text", function()
  local label = { label = reports.AWKWARD }
  local figure = field({ 0, 0, 0, 0 }, { x = label, y = label, colour = label })
  figure.panels[1].title = reports.AWKWARD
  local folder, page = draw(figure)
  tap.ok(has(page, "The field is constant: 0."))
  tap.ok(not reports.exists(folder .. "ran"))
end)

tap.done()
