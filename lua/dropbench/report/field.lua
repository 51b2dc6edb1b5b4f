-- Pictures of a field, as panels with one colour bar: the data file and gnuplot script.
local axis = require "dropbench.report.axis"
local escape = require "dropbench.report.escape"
local number = require "dropbench.base.number"
local template = require "dropbench.report.template"

local field = { picture = "png", data = "bin" }

-- Viridis and ColorBrewer's RdBu, sampled evenly. `missing` is a colour that the palette lacks.
local PALETTES = {
  sequential = { missing = "#b0b0b0", "#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c",
    "#28ae80", "#5ec962", "#addc30", "#fde725" },
  diverging = { missing = "#808080", "#053061", "#2166ac", "#4393c3", "#92c5de", "#d1e5f0",
    "#f7f7f7", "#fddbc7", "#f4a582", "#d6604d", "#b2182b", "#67001f" },
  grey = { missing = "#d55e00", "#ffffff", "#000000" },
}

-- In pixels of the page; by default the picture has DENSITY times as many.
local DENSITY = 2
local ALL_PANELS_WIDTH, LARGEST_PANEL = 880, { width = 760, height = 340 }
local CHARACTER, TITLE, TICKS, LABEL, GAP, BAR = 8, 26, 24, 26, 22, 14
local FONT, SMALLEST_FONT = 10, 7 -- in points

---@param panels table[]
---@return { low: number, high: number, missing: integer }
local function survey(panels)
  local low, high, missing = math.huge, -math.huge, 0
  for _, panel in ipairs(panels) do
    for _, stored in ipairs(panel.values) do
      local value = number.read(stored)
      if axis.can_show(value) then
        low, high = value < low and value or low, value > high and value or high
      else
        missing = missing + 1
      end
    end
  end
  return { low = low, high = high, missing = missing }
end

---Single precision halves the file. It serves if it resolves the colour range a thousandfold.
---@param values table from survey
---@param colour Axis
---@return { name: string, code: string, bytes: integer }
local function precision(values, colour)
  local size, span = math.max(-values.low, values.high), math.abs(colour.to - colour.from)
  local reach = math.max(math.abs(colour.from), math.abs(colour.to))
  if size < 1e38 and span > 1e-30 and span > 1e-4 * reach then
    return { name = "float32", code = "f", bytes = 4 }
  end
  return { name = "float64", code = "d", bytes = 8 }
end

---A panel's values as bytes. gnuplot wants two cells each way, so a lone row or column is doubled.
---@param panel table
---@param code string for string.pack
---@return string bytes
---@return integer nx
---@return integer ny
local function packed(panel, code)
  local nx, ny = math.tointeger(panel.nx), math.tointeger(panel.ny)
  local rows, row, format = {}, {}, "<" .. code
  for j = 1, ny do
    for i = 1, nx do
      local value = number.read(panel.values[(j - 1) * nx + i])
      row[i] = format:pack(axis.can_show(value) and value or 0 / 0)
    end
    rows[j] = table.concat(row):rep(nx == 1 and 2 or 1)
  end
  return table.concat(rows):rep(ny == 1 and 2 or 1), math.max(nx, 2), math.max(ny, 2)
end

---Without a stated range, a diverging palette is centred on zero.
---@param spec table
---@param values table from survey
---@return Axis
local function colour_axis(spec, values)
  local reach = math.max(-values.low, values.high)
  local ends = spec.palette == "diverging" and { -reach, reach } or { values.low, values.high }
  return axis.new({ label = spec.label, range = spec.range }, ends, { ticks = 6, reach = true })
end

---@param panel table
---@return number height over width
local function aspect(panel)
  return (panel.upper[2] - panel.lower[2]) / (panel.upper[1] - panel.lower[1])
end

---Sizes each panel to its true aspect ratio, within a slot that all panels fit, and gives it axes.
---@param figure table
---@return { panel: table, width: number, height: number, x: Axis, y: Axis }[] frames
---@return { columns: integer, rows: integer, width: number, height: number } slot
local function frames_of(figure)
  local count, tallest = #figure.panels, 0
  for _, panel in ipairs(figure.panels) do
    tallest = math.max(tallest, aspect(panel))
  end
  local stacked = tallest < 0.3 or tallest < 0.75 and count == 3
  local most = stacked and 1 or (tallest < 0.75 or count == 4) and 2 or 3
  local columns = math.min(count, math.tointeger(figure.columns) or most)
  local widest = math.min(LARGEST_PANEL.width, math.max(ALL_PANELS_WIDTH / columns - GAP, 140))
  local slot = { columns = columns, rows = math.ceil(count / columns), width = 0, height = 0 }
  local frames = {}
  for i, panel in ipairs(figure.panels) do
    local width = math.min(widest, LARGEST_PANEL.height / aspect(panel))
    local height = width * aspect(panel)
    local function axis_along(d, spec, ticks)
      return axis.new({ label = spec and spec.label }, { panel.lower[d], panel.upper[d] },
        { ticks = math.max(2, math.min(ticks, 9)) })
    end
    local x = axis_along(1, figure.x, width / 45)
    x = axis_along(1, figure.x, width / (x.longest * CHARACTER + 14))
    frames[i] = { panel = panel, width = width, height = height, x = x,
      y = axis_along(2, figure.y, height / 36) }
    slot.width, slot.height = math.max(slot.width, width), math.max(slot.height, height)
  end
  return frames, slot
end

---Whether all panels show the same box, so that only the outer ones need tick labels.
---@param frames table[]
---@return boolean
local function share_axes(frames)
  local first = frames[1]
  for _, frame in ipairs(frames) do
    for _, name in ipairs { "x", "y" } do
      if frame[name].from ~= first[name].from or frame[name].to ~= first[name].to then
        return false
      end
    end
  end
  return true
end

---Places the frames, measuring from the top left corner of the picture.
---@param frames table[]
---@param slot table
---@return { left: number, top: number, right: number, bottom: number } the box around them
local function arrange(frames, slot)
  local shared, y_room, x_overhang, top = share_axes(frames), 0, 0, 12
  for _, frame in ipairs(frames) do
    y_room = math.max(y_room, LABEL + 12 + frame.y.longest * CHARACTER)
    x_overhang = math.max(x_overhang, frame.x.longest * CHARACTER)
    top = frame.panel.title and TITLE + 4 or top
  end
  local across = slot.width + (shared and x_overhang + GAP - 4 or y_room + GAP)
  local down = slot.height + top + (shared and 8 or TICKS + LABEL)
  for i, frame in ipairs(frames) do
    local column, row = (i - 1) % slot.columns, (i - 1) // slot.columns
    frame.left, frame.top = y_room + column * across, top + row * down
    frame.labels_x = not shared or i + slot.columns > #frames
    frame.labels_y = not shared or column == 0
  end
  return { left = y_room, top = top, right = y_room + (slot.columns - 1) * across + slot.width,
    bottom = top + (slot.rows - 1) * down + slot.height }
end

---@param of Axis
---@param labelled boolean
---@return Axis
local function labelled_if(of, labelled)
  if not labelled then
    of.label = ""
    for _, tick in ipairs(of.ticks) do
      tick.label = ""
    end
  end
  return of
end

---One size for all titles, at which the longest keeps clear of its neighbours.
---@param frames table[]
---@param slot table
---@return string in points
local function title_size(frames, slot)
  local longest = 1
  for _, frame in ipairs(frames) do
    longest = math.max(longest, escape.width(escape.line(frame.panel.title or "")))
  end
  local size = FONT * (slot.width + GAP) / (longest * CHARACTER)
  return ("%.1f"):format(math.max(SMALLEST_FONT, math.min(FONT, size)))
end

---@param values table from survey
---@param colour Axis
---@param palette table
---@return string[]
local function remarks_on(values, colour, palette)
  local remarks = {}
  if values.missing > 0 then
    remarks[1] = ("Not finite, and shown in %s: %s."):format(
      palette == PALETTES.grey and "orange" or "grey", number.count(values.missing, "value"))
  end
  if values.low == values.high then
    remarks[#remarks + 1] = ("The field is constant: %s."):format(number.exact(values.low))
  elseif values.low < math.min(colour.from, colour.to)
    or values.high > math.max(colour.from, colour.to) then
    remarks[#remarks + 1] = ("Values run from %s to %s, beyond the colour bar."):format(
      number.format(values.low), number.format(values.high))
  end
  return remarks
end

---@param figure table of kind "field"
---@param stem string the name of its files
---@param density number? pixels of the picture for each of the page
---@return Drawing
function field.prepare(figure, stem, density)
  local values, spec = survey(figure.panels), figure.colour or {}
  if values.low > values.high then
    return { remarks = { values.missing > 0 and "No value is finite." or nil } }
  end
  local colour, palette = colour_axis(spec, values), PALETTES[spec.palette or "sequential"]
  local stored, frames, slot = precision(values, colour), frames_of(figure)
  local box = arrange(frames, slot)
  local bar_height = math.max(130, math.min(box.bottom - box.top, LARGEST_PANEL.height))
  local bar_top = math.max(box.top, (box.top + box.bottom - bar_height) / 2)
  local width = math.ceil(box.right + GAP + BAR + colour.longest * CHARACTER + LABEL + 18)
  local height = math.ceil(math.max(box.bottom + TICKS + LABEL, bar_top + bar_height + 12))
  local data, panels, stops, skip = {}, {}, {}, 0
  for i, frame in ipairs(frames) do
    local panel, nx, ny = frame.panel
    data[i], nx, ny = packed(panel, stored.code)
    local dx, dy = (panel.upper[1] - panel.lower[1]) / nx, (panel.upper[2] - panel.lower[2]) / ny
    local x, y = labelled_if(frame.x, frame.labels_x), labelled_if(frame.y, frame.labels_y)
    panels[i] = template.fill("panel.gp", {
      title = escape.gnuplot(panel.title or ""), type = stored.name, skip = skip, nx = nx, ny = ny,
      title_size = title_size(frames, slot), left = frame.left, right = frame.left + frame.width,
      top = height - frame.top, bottom = height - frame.top - frame.height,
      x_label = escape.gnuplot(x.label), x_axis = axis.commands("x", x),
      y_label = escape.gnuplot(y.label), y_axis = axis.commands("y", y),
      dx = number.exact(dx), x0 = number.exact(panel.lower[1] + dx / 2),
      dy = number.exact(dy), y0 = number.exact(panel.lower[2] + dy / 2),
    })
    skip = skip + nx * ny * stored.bytes
  end
  for i, rgb in ipairs(palette) do
    stops[i] = ('%d "%s"'):format(i - 1, rgb)
  end
  local script = template.fill("field.gp", {
    stem = stem, width = width, height = height, density = density or DENSITY,
    missing = palette.missing, palette = table.concat(stops, ", "),
    panels = table.concat(panels, "\n"),
    colour_label = escape.gnuplot(colour.label), colour_axis = axis.commands("cb", colour),
    bar_left = box.right + GAP, bar_bottom = height - bar_top - bar_height,
    bar_width = BAR, bar_height = bar_height, label_left = width - LABEL / 2 - 2,
  })
  return { data = table.concat(data), script = script, width = width, height = height,
    remarks = remarks_on(values, colour, palette) }
end

return field
