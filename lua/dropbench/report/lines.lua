-- A figure of curves and points: its data file and gnuplot script.
local axis = require "dropbench.report.axis"
local escape = require "dropbench.report.escape"
local number = require "dropbench.base.number"
local template = require "dropbench.report.template"
local util = require "dropbench.base.util"

local lines = { picture = "svg", data = "dat" }

-- Five of Okabe and Ito's colours, four of Paul Tol's, and grey; black is for the group "exact".
-- Their order keeps the first six, and any two that share a marker, apart for a deuteranope. Past
-- the tenth group lines are dotted.
local COLOURS = { "#0072b2", "#d55e00", "#009e73", "#56b4e9", "#e69f00", "#882255", "#999933",
  "#332288", "#ddcc77", "#777777" }
local FILLED_MARKERS = { 7, 5, 9, 13, 11, 15 } -- each open one is the point type before
-- Blue and vermilion differ for every reader. With more colours, plain lines get a few markers.
local SAFE_COLOURS, FEW_MARKERS = 2, 6

-- In pixels.
local WIDTH, PLOT_HEIGHT, TOP, RIGHT, BELOW_PLOT = 560, 320, 14, 26, 56
local CHARACTER, KEY_ROW, KEY_SAMPLE = 8, 19.5, 60
local LONGEST_LABEL = (WIDTH - KEY_SAMPLE) // CHARACTER

---The data file, one block for each series, and the values that can be drawn.
---@param figure table
---@param x table the horizontal axis
---@param y table the vertical axis
---@return string data
---@return { series: table, index: integer, count: integer }[] curves those with a point to draw
---@return { x: number[], y: number[], left_out: integer } points
local function tabulate(figure, x, y)
  local text = { "# dropbench figure data 1",
    ("# columns: %s, %s"):format(escape.line(x.label or "x"), escape.line(y.label or "y")) }
  local curves, points, index = {}, { x = {}, y = {}, left_out = 0 }, 0
  for _, series in ipairs(figure.series) do
    if #series.x > 0 then
      local before = #points.x
      text[#text + 1] = ("%s# index %d: %s"):format(index > 0 and "\n\n" or "", index,
        escape.line(series.label or "unlabelled"))
      for i = 1, #series.x do
        local a, b = number.read(series.x[i]), number.read(series.y[i])
        text[#text + 1] = number.exact(a) .. " " .. number.exact(b)
        if axis.can_show(a, x.log) and axis.can_show(b, y.log) then
          points.x[#points.x + 1], points.y[#points.y + 1] = a, b
        else
          points.left_out = points.left_out + 1
        end
      end
      if #points.x > before then
        curves[#curves + 1] = { series = series, index = index, count = #points.x - before }
      end
      index = index + 1
    end
  end
  return table.concat(text, "\n") .. "\n", curves, points
end

---Gives each curve its group: the nth colour and marker if its `group` is a number n up to ten, and
---otherwise the first that are free.
---@param curves table[]
---@return integer count of the groups besides "exact"
local function assign_groups(curves)
  local groups, count, taken = { exact = { serial = 0, colour = "#000000" } }, 0, {}
  local function numbered(key) return math.type(key) and COLOURS[key] and math.tointeger(key) end
  for _, curve in ipairs(curves) do
    taken[numbered(curve.series.group) or 0] = true
  end
  for _, curve in ipairs(curves) do
    local key = curve.series.group or curve.series.label == "exact" and "exact" or curve
    if not groups[key] then
      local place = numbered(key) or 1
      while taken[place] and not numbered(key) do place = place + 1 end
      taken[place], count = true, count + 1
      groups[key] = { serial = place - 1, colour = COLOURS[(place - 1) % #COLOURS + 1] }
    end
    curve.group, curve.is_exact = groups[key], key == "exact"
  end
  return count
end

---Gives each curve the gnuplot style of its group. The first markers in a group are filled and
---later ones open, which tells ours from the paper's.
---@param curves table[]
local function assign_styles(curves)
  local needs_marks = assign_groups(curves) > SAFE_COLOURS
  for _, curve in ipairs(curves) do
    local group, style = curve.group, curve.series.style or "line"
    local marker = FILLED_MARKERS[group.serial % #FILLED_MARKERS + 1]
    local with = curve.count == 1 and "points" or style:find("points") and style or "lines"
    local marked = needs_marks and with == "lines" and style == "line" and not curve.is_exact
      and curve.series.label and not group.has_markers
    curve.style = ('%s lc rgb "%s"'):format(marked and "linespoints" or with, group.colour)
    if with ~= "points" then
      local dashes = style == "dashed" and " dt (5,4)" or group.serial >= #COLOURS and " dt (1,3)"
      curve.style = curve.style .. (dashes and " lw 1.3" .. dashes or " lw 1.7")
      curve.has_line = true
    end
    if marked then -- their number differs by group, so that curves which coincide all show
      curve.style = ("%s pt %d ps 0.7 pointinterval %d"):format(curve.style, marker,
        math.max(1, curve.count // (FEW_MARKERS + group.serial % #COLOURS)))
    elseif with ~= "lines" then
      local size = (curve.count > 60 and 0.4 or 0.7) * (group.has_markers and 1.5 or 1)
      curve.style = ("%s pt %d ps %g"):format(curve.style, marker - (group.has_markers or 0), size)
      group.has_markers, curve.has_markers = 1, true
    end
  end
end

---The legend stands below the plot, where it covers nothing, in as many columns as fit.
---@param curves table[]
---@return integer rows
---@return boolean shows_lines whether its samples need the room of a line
local function legend_size(curves)
  local entries, longest, shows_lines = 0, 0, false
  for _, curve in ipairs(curves) do
    if (curve.series.label or "") ~= "" then
      curve.title = util.shortened(escape.line(curve.series.label), LONGEST_LABEL)
      entries, longest = entries + 1, math.max(longest, escape.width(curve.title))
      shows_lines = shows_lines or curve.has_line
    end
  end
  local columns = math.max(1, (WIDTH - RIGHT) // (longest * CHARACTER + KEY_SAMPLE))
  return math.ceil(entries / columns), shows_lines
end

---@param figure table
---@param curves table[]
---@param left_out integer
---@return string[]
local function remarks_on(figure, curves, left_out)
  local remarks, drawn = {}, {}
  if left_out > 0 then
    local log = (figure.x or {}).log or (figure.y or {}).log
    remarks[1] = ("Not drawn: %s with a value that is not finite%s."):format(
      number.count(left_out, "point"), log and ", or not positive on a log axis" or "")
  end
  for _, curve in ipairs(curves) do
    drawn[curve.series] = true
  end
  for i, series in ipairs(figure.series) do
    if not drawn[series] then
      remarks[#remarks + 1] = ("Nothing to draw for %s."):format(series.label or "series " .. i)
    end
  end
  return remarks
end

---@param figure table of kind "lines"
---@param stem string the name of its files
---@return Drawing
function lines.prepare(figure, stem)
  local data, curves, points = tabulate(figure, figure.x or {}, figure.y or {})
  local drawing = { data = data, remarks = remarks_on(figure, curves, points.left_out) }
  if #curves == 0 then
    return drawing
  end
  assign_styles(curves)
  local rows, shows_lines = legend_size(curves)
  local plots, has_markers = {}, false
  for i, curve in ipairs(curves) do
    plots[i] = ("  data index %d using (x($1)):(y($2)) with %s %s"):format(curve.index, curve.style,
      curve.title and "title " .. escape.gnuplot(curve.title) or "notitle")
    has_markers = has_markers or curve.has_markers
  end
  local function x_axis(ticks)
    return axis.new(figure.x or {}, points.x, { ticks = ticks, margin = has_markers and 0.04 or 0,
      at_data = has_markers, reach = not has_markers })
  end
  local x = x_axis(7)
  x = x.longest > 6 and x_axis(5) or x
  local y = axis.new(figure.y or {}, points.y,
    { ticks = 8, margin = 0.05, own_unit = (figure.y or {}).log })
  -- gnuplot starts a new column when a legend grows taller than the plot.
  local plot_height = math.max(PLOT_HEIGHT, (rows + 1) * KEY_ROW)
  local height = math.ceil(TOP + plot_height + BELOW_PLOT + rows * KEY_ROW + (rows > 0 and 8 or 0))
  local left = 44 + y.longest * CHARACTER
  drawing.width, drawing.height = WIDTH, height
  drawing.script = template.fill("lines.gp", {
    stem = stem, width = WIDTH, height = height, left = left, right = WIDTH - RIGHT,
    top = height - TOP, bottom = height - TOP - plot_height,
    key_top = height - TOP - plot_height - BELOW_PLOT, key_rows = math.max(rows, 1),
    key_sample = shows_lines and 2.5 or 0.5,
    x_label = escape.gnuplot(x.label), x_axis = axis.commands("x", x),
    y_label = escape.gnuplot(y.label), y_axis = axis.commands("y", y),
    x_least = x.log and "0" or "-1e300", y_least = y.log and "0" or "-1e300",
    plots = table.concat(plots, ", \\\n"),
  })
  return drawing
end

return lines
