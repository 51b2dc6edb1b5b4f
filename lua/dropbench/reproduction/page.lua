-- The reproduction's README.md, in the Markdown that code hosts render.
local captions = require "dropbench.problem.captions"
local escape = require "dropbench.report.escape"
local number = require "dropbench.base.number"
local tables = require "dropbench.report.tables"
local template = require "dropbench.report.template"
local util = require "dropbench.base.util"
local verdicts = require "dropbench.reproduction.verdicts"

local page = { NAME = "README.md", MARK = "<!-- Drawn by dropbench report --reproduction." }

local text = escape.markdown
local HALF = "49%"
local SIGNS = { reproduced = "✓", reduced = "(✓)", deviates = "✗", not_run = "○" }

---@class Chapter
---@field section Section
---@field lines Line[]
---@field plates { where: string, pictures: Picture[], studies: LedgerEntry[], command: string }[]

---@param header string[]
---@param rows string[][] of Markdown
---@return string
local function grid(header, rows)
  local out = { "| " .. table.concat(header, " | ") .. " |", ("|---"):rep(#header) .. "|" }
  for _, row in ipairs(rows) do out[#out + 1] = "| " .. table.concat(row, " | ") .. " |" end
  return table.concat(out, "\n") .. "\n"
end

---@param parts (string|false)[]
---@param separator string
---@return string those that have any text
local function joined(parts, separator)
  return table.concat(util.filter(parts, function(part) return part and part ~= "" end), separator)
end

---@param title string
---@return string
local function link_to(title)
  return ("[%s](#%s)"):format(text(title), title:lower():gsub("[^%w -]", ""):gsub(" ", "-"))
end

---@param chapters Chapter[]
---@return string the count of each verdict, by section
local function summary(chapters)
  local header, rows, totals = { "Claims on" }, {}, {}
  for v, verdict in ipairs(verdicts.ORDER) do
    header[v + 1], totals[v] = SIGNS[verdict] .. " " .. verdicts.WORDS[verdict], 0
  end
  for c, chapter in ipairs(chapters) do
    rows[c] = { link_to(chapter.section.title) }
    for v, verdict in ipairs(verdicts.ORDER) do
      local count = #util.filter(chapter.lines, function(line) return line.verdict == verdict end)
      rows[c][v + 1], totals[v] = count > 0 and count or "", totals[v] + count
    end
  end
  rows[#rows + 1] = util.extend({ "**In all**" },
    util.map(totals, function(total) return ("**%d**"):format(total) end))
  return grid(header, rows)
end

---@param line Line
---@return string[]
local function claim_row(line)
  local verdict = ("**%s %s.** %s"):format(SIGNS[line.verdict],
    verdicts.WORDS[line.verdict]:gsub("^%l", string.upper), text(line.result))
  local full_command = line.full_command and ("`%s`"):format(line.full_command) or false
  return {
    (text(line.where):gsub("%. ", ".&nbsp;")),
    joined({ text(line.claim), line.command ~= "" and ("`%s`"):format(line.command) }, "<br>"),
    joined({
      verdict, joined({ text(line.limits), full_command }, " "),
      line.departures ~= "" and ("*Differs: %s.*"):format(text(line.departures)),
    }, "<br>"),
  }
end

---Markdown alone cannot size a picture.
---@param picture Picture
---@param width string? such as "49%"
---@return string
local function image(picture, width)
  if not picture.path then return text(("This figure is missing: %s."):format(picture.missing)) end
  if not width then return ("![%s](%s)"):format(text(picture.title), picture.path) end
  return ('<img src="%s" width="%s" alt="%s">'):format(picture.path, width,
    escape.html(escape.line(picture.title)))
end

---@param picture Picture
---@return string
local function legend(picture)
  return joined({ text(picture.title) .. ".", text(picture.caption),
    picture.data and ("[CSV](%s)"):format(picture.data) or false }, " ")
end

---Wide pictures stand alone, and the others in pairs.
---@param plate table of a chapter
---@return string
local function plate_block(plate)
  local reduced = util.map(plate.studies, function(study)
    return study.reduced and "**Reduced:** " .. text(study.reduced) or false
  end)
  local blocks = { ("### %s\n\n%s\n"):format(text(plate.where),
    joined({ ("Ours, from `%s`."):format(plate.command), table.unpack(reduced) }, " ")) }
  local narrow = util.filter(plate.pictures, function(picture) return not picture.wide end)
  for _, picture in ipairs(plate.pictures) do
    if picture.wide then
      table.insert(blocks, ("%s\n\n%s\n"):format(image(picture), legend(picture)))
    end
  end
  for i = 1, #narrow, 2 do
    local left, right = narrow[i], narrow[i + 1]
    blocks[#blocks + 1] = right
      and ("%s %s\n\nLeft: %s<br>Right: %s\n"):format(image(left, HALF), image(right, HALF),
        legend(left), legend(right))
      or ("%s\n\n%s\n"):format(image(left, HALF), legend(left))
  end
  return table.concat(blocks, "\n")
end

---@param source ReportTable
---@return string whose cells do not wrap
local function unbroken(source)
  local rows = util.map(source.rows, function(row)
    return util.map(row, function(cell)
      return type(cell) == "string" and cell:gsub(" ", "\u{A0}") or cell
    end)
  end)
  return tables.markdown(util.merged(source, { rows = rows }))
end

---@param chapter Chapter
---@param content table as for `render`
---@return string
local function chapter_block(chapter, content)
  local blocks = { ("## %s\n"):format(text(chapter.section.title)),
    grid({ "Paper", "Claim, and the command", "Verdict" }, util.map(chapter.lines, claim_row)) }
  if chapter.section.has_tables then
    blocks[#blocks + 1] = template.fill("reproduction-tables.md", util.merged(content.files, {
      orders = unbroken(content.orders), errors = unbroken(content.errors),
      pairwise = unbroken(content.pairwise),
    }))
  end
  return table.concat(util.extend(blocks, util.map(chapter.plates, plate_block)), "\n")
end

---@param content { chapters: Chapter[], overview: Picture?, files: table<string, string>,
---  orders: ReportTable, errors: ReportTable, pairwise: ReportTable, departures: Departure[],
---  misses: ReportTable, studies: ReportTable, builds: ReportTable, stored: integer }
---@return string
function page.render(content)
  local overview = content.overview
  return template.fill("reproduction.md", util.merged(content.files, {
    mark = page.MARK, citation = text(captions.citation()), summary = summary(content.chapters),
    overview = overview and ("%s\n\n%s\n"):format(image(overview), text(overview.caption)) or "",
    chapters = table.concat(util.map(content.chapters, function(chapter)
      return chapter_block(chapter, content)
    end), "\n"),
    departures = grid({ "Departure", "What and why" }, util.map(content.departures, function(each)
      return { text(each.name), text(each.why) }
    end)),
    stored = number.count(content.stored, "stored study", "stored studies"),
    misses = #content.misses.rows > 0 and tables.markdown(content.misses) or "There is none.\n",
    studies = tables.markdown(content.studies), builds = tables.markdown(content.builds),
  }))
end

return page
