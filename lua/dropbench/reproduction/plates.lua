-- Our counterparts of the paper's figures: a picture of each, and the points of its curves as CSV.
local evidence = require "dropbench.reproduction.evidence"
local exhibits = require "dropbench.report.exhibits"
local number = require "dropbench.base.number"
local tables = require "dropbench.report.tables"
local util = require "dropbench.base.util"

local plates = {}

local DENSITY = 1.5 -- pixels of a field for each of the page: sharp enough, and half the bytes

---@class Picture
---@field title string
---@field caption string
---@field path string? nil if it could not be drawn
---@field missing string? why not
---@field data string? the path of its CSV
---@field wide boolean

---@param figure table of kind "lines"
---@return ReportTable its points, to seven digits
local function points_of(figure)
  local function short(value) return tonumber(("%.7g"):format(number.read(value))) or "nan" end
  local rows = {}
  for s, series in ipairs(figure.series) do
    for i, x in ipairs(series.x) do
      rows[#rows + 1] = { s, series.label or "", short(x), short(series.y[i]) }
    end
  end
  return { rows = rows, columns = {
    { label = "series" }, { label = "label" },
    { label = (figure.x or {}).label or "x" }, { label = (figure.y or {}).label or "y" },
  } }
end

---@param folder ReportFolder
---@param figure table
---@param name string
---@return Picture
local function draw(folder, figure, name)
  local exhibit = exhibits.figure(folder, figure, name, DENSITY)
  local path = exhibit.picture and exhibit.picture.path
  for _, file in ipairs(exhibit.files) do
    if file.path ~= path then os.remove(folder:path(file.path)) end
  end
  local picture = {
    title = figure.title or name, path = path, missing = exhibit.missing,
    caption = table.concat(util.extend({ figure.caption }, exhibit.remarks or {}), " "),
    wide = figure.kind == "field" and #figure.panels > 1,
  }
  if path and figure.kind == "lines" then
    picture.data = ("tables/%s.csv"):format(folder:claim("tables", name, { "csv" }))
    folder:write(picture.data, tables.csv(points_of(figure)))
  end
  return picture
end

---@param plate Plate
---@param studies Evidence[]
---@return table[]? figures nil unless each pattern names one
local function figures_of(plate, studies)
  local all, chosen = {}, {}
  for _, study in ipairs(studies) do util.extend(all, study.record.figures or {}) end
  for _, glob in ipairs(plate.ids) do
    local found = evidence.named(all, "id", glob)
    if #found == 0 then return nil end
    util.extend(chosen, found)
  end
  return chosen
end

---The figures of the first alternative that is stored, and has them.
---@param plate Plate
---@param case string
---@param stock Stock
---@return table[]? figures
---@return Evidence[]? studies
function plates.choose(plate, case, stock)
  for _, alternative in ipairs(plate.studies) do
    local studies = evidence.find(stock, evidence.ids(alternative, case))
    local figures = studies and figures_of(plate, studies)
    if figures then return figures, studies end
  end
end

---@param folder ReportFolder
---@param where string in the paper
---@param figures table[]
---@return Picture[]
function plates.draw(folder, where, figures)
  local prefix = ("fig%02d-"):format(where:match "%d+")
  return util.map(figures, function(figure) return draw(folder, figure, prefix .. figure.id) end)
end

---Some panels of a stored field, in one row.
---@param overview { study: string, id: string, panels: string[], caption: string }
---@param stock Stock
---@return table? figure
function plates.overview(overview, stock)
  local study = stock.studies[overview.study]
  local figure = study and evidence.named(study.record.figures or {}, "id", overview.id)[1]
  if not figure then return nil end
  local panels = {}
  for _, glob in ipairs(overview.panels) do
    util.extend(panels, evidence.named(figure.panels, "title", glob))
  end
  return util.merged(figure, { panels = panels, columns = #panels, caption = overview.caption })
end

---@param folder ReportFolder
---@param figure table from `overview`
---@return Picture
function plates.draw_overview(folder, figure)
  return util.merged(draw(folder, figure, "overview"), { caption = figure.caption })
end

return plates
