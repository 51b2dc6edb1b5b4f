-- Writes the files of a table or figure. One that cannot be made comes back with the reason.
local document = require "dropbench.report.document"
local lfs = require "lfs"
local system = require "dropbench.native.system"
local tables = require "dropbench.report.tables"
local util = require "dropbench.base.util"

local exhibits = {}

local KINDS = { lines = require "dropbench.report.lines", field = require "dropbench.report.field" }

local TABLE_FILES = {
  { label = "CSV", extension = "csv", render = tables.csv },
  { label = "Markdown", extension = "md", render = tables.markdown },
  { label = "LaTeX", extension = "tex", render = tables.latex },
}

---@class Drawing what a kind of figure makes of its data
---@field data string|nil
---@field script string|nil nil if there is nothing to draw
---@field width integer|nil
---@field height integer|nil
---@field remarks string[] what the reader should know of values left out

---@class Exhibit
---@field files { label: string, path: string }[] relative to the page
---@field missing string|nil why the table or picture is not there
---@field picture { path: string, width: integer, height: integer }|nil
---@field remarks string[]|nil

---@param folder ReportFolder
---@param source ReportTable
---@param name string
---@param reduced string|nil how its study was reduced, which the files' captions repeat
---@return Exhibit
function exhibits.table(folder, source, name, reduced)
  local exhibit = { files = {}, missing = document.fault("table", source) }
  if not exhibit.missing then
    local stem = folder:claim("tables", name, { "csv", "md", "tex" })
    if reduced then
      local caption = source.caption and source.caption .. " " or ""
      source = util.merged(source, { caption = caption .. "Reduced: " .. reduced })
    end
    for i, file in ipairs(TABLE_FILES) do
      exhibit.files[i] = { label = file.label, path = "tables/" .. stem .. "." .. file.extension }
      folder:write(exhibit.files[i].path, file.render(source))
    end
  end
  return exhibit
end

---Writes a table as CSV alone.
---@param folder ReportFolder
---@param name string
---@param source ReportTable
---@return string path
function exhibits.csv(folder, name, source)
  local path = ("tables/%s.csv"):format(folder:claim("tables", name, { "csv" }))
  folder:write(path, tables.csv(source))
  return path
end

---Runs a script as a user would by hand, but without the settings of ~/.gnuplot.
---@param folder ReportFolder
---@param script string its name in figures/
---@param picture string the path of what it draws
---@return string|nil problem
local function run_gnuplot(folder, script, picture)
  local run, problem = system.spawn { "gnuplot", "-d", script, cwd = folder:path("figures") }
  if not run then
    return ("gnuplot could not be started (%s); install it, then write the report again or run "
      .. "the scripts in figures/"):format(problem)
  elseif run.status == 0 and (lfs.attributes(folder:path(picture), "size") or 0) > 0 then
    return nil
  end
  os.remove(folder:path(picture))
  local last_line = run.stderr:sub(-300):match("([^%s][^\n]*)%s*$")
  return ("gnuplot failed with status %s: %s"):format(run.status, last_line or "it drew nothing")
end

---@param folder ReportFolder
---@param figure table
---@param name string
---@param density number? of a field's pixels, if not the usual
---@return Exhibit
function exhibits.figure(folder, figure, name, density)
  local fault = document.fault("figure", figure) or document.fault(figure.kind, figure)
  if fault then
    return { files = {}, missing = fault }
  end
  local kind = KINDS[figure.kind]
  local stem = folder:claim("figures", name, { kind.picture, kind.data, "gp" })
  local drawing, base = kind.prepare(figure, stem, density), "figures/" .. stem .. "."
  local exhibit = { files = {}, remarks = drawing.remarks }
  local function keep(label, extension, content)
    if content then
      folder:write(base .. extension, content)
      table.insert(exhibit.files, { label = label, path = base .. extension })
    end
  end
  keep("data", kind.data, drawing.data)
  keep("gnuplot script", "gp", drawing.script)
  local picture = base .. kind.picture
  exhibit.missing = not drawing.script and "it has no values that can be drawn"
    or run_gnuplot(folder, stem .. ".gp", picture)
  if not exhibit.missing then
    exhibit.picture = { path = picture, width = drawing.width, height = drawing.height }
    table.insert(exhibit.files, 1, { label = kind.picture:upper(), path = picture })
  end
  return exhibit
end

return exhibits
