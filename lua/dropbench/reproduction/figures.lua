-- The figures that a case's records name: a picture of each, and the points of its curves as CSV.
local evidence = require "dropbench.reproduction.evidence"
local exhibits = require "dropbench.report.exhibits"
local number = require "dropbench.base.number"
local subject = require "dropbench.reproduction.subject"
local tables = require "dropbench.report.tables"
local util = require "dropbench.base.util"

local figures = { OVERVIEW = "overview" } -- the place of the picture at the head of the page

local DENSITY = 1.5 -- pixels of a field for each of the page: sharp enough, and half the bytes

---@class Picture
---@field title string
---@field caption string
---@field path string? nil if it could not be drawn
---@field missing string? why not
---@field data string? the path of its CSV
---@field wide boolean?

---@class FigureSet all that stands for one figure of a paper
---@field case string
---@field where string
---@field studies string[]
---@field pictures Picture[]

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
  return tables.new({ "series", "label", (figure.x or {}).label or "x",
    (figure.y or {}).label or "y" }, rows)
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
    wide = path and figure.kind == "field" and #figure.panels > 1,
  }
  if path and figure.kind == "lines" then
    picture.data = exhibits.csv(folder, name, points_of(figure))
  end
  return picture
end

---@alias Place { case: string, where: string, alternatives: string[][] }

---Records with the same place make one entry, and so do those without a place.
---@param chapter Chapter
---@return Place[]
function figures.places(chapter)
  local groups = util.grouped(chapter.figures, function(record) return record.where or "" end)
  return util.map(groups, function(records)
    local all = {}
    for _, record in ipairs(records) do util.extend(all, subject.alternatives(chapter, record)) end
    return { case = chapter.name, where = records.key, alternatives = all }
  end)
end

---The figures of the first alternative that is stored, and has any.
---@param place Place
---@param stock Stock
---@param partial boolean? even from studies whose records are incomplete
---@return FigureSet? without its pictures
---@return table[]? figures
function figures.choose(place, stock, partial)
  for _, ids in ipairs(place.alternatives) do
    local found, whole = {}, true
    for _, study in ipairs(evidence.find(stock, ids) or {}) do
      whole = whole and not study.partial
      util.extend(found, util.filter(study.figures, function(figure)
        return util.index_of(figure.shows or { "" }, place.where)
      end))
    end
    if found[1] and (whole or partial) then
      return { case = place.case, where = place.where, studies = ids }, found
    end
  end
end

---@param folder ReportFolder
---@param set FigureSet
---@param chosen table[]
---@return Picture[]
function figures.draw(folder, set, chosen)
  local numbered = set.where:match "^Fig%D*(%d+)"
  local prefix = numbered and "fig" .. ("0"):rep(2 - #numbered) .. numbered or set.case
  return util.map(chosen, function(figure)
    return draw(folder, figure, set.where == figures.OVERVIEW and set.where
      or ("%s-%s"):format(prefix, figure.id or "figure"))
  end)
end

return figures
