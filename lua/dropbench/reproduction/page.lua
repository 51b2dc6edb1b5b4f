-- The reproduction's README.md, in the Markdown that code hosts render, and its lists as CSV.
local captions = require "dropbench.problem.captions"
local departures = require "dropbench.reproduction.departures"
local escape = require "dropbench.report.escape"
local exhibits = require "dropbench.report.exhibits"
local figures = require "dropbench.reproduction.figures"
local lines = require "dropbench.reproduction.lines"
local lists = require "dropbench.reproduction.lists"
local number = require "dropbench.base.number"
local paper_tables = require "dropbench.reproduction.paper_tables"
local record = require "dropbench.reproduction.record"
local tables = require "dropbench.report.tables"
local template = require "dropbench.report.template"
local util = require "dropbench.base.util"

local page = { NAME = "README.md", MARK = "<!-- Drawn by dropbench report --reproduction." }

local text = escape.markdown
local HALF = "49%"
local SIGNS = { reproduced = "✓", reduced = "(✓)", deviates = "✗", not_run = "○",
  failed = "✗✗" }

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

---@param command string
---@return string
local function code(command)
  return command:find "[^%w _.-]" and ("<code>%s</code>"):format(text(command))
    or ("`%s`"):format(command)
end

---@param made Record
---@param chapter Chapter
---@return Line[]
local function lines_of(made, chapter)
  return util.filter(made.claims, function(line) return line.id:match "^(.*)/" == chapter.name end)
end

---@param made Record
---@param parts { studies: string[] }[]
---@return StudyEntry[] those on which any of the parts rests
local function studies_behind(made, parts)
  return util.filter(made.studies, function(study)
    return util.any(parts, function(part) return util.index_of(part.studies, study.id) end)
  end)
end

---@param made Record
---@param chapters Chapter[]
---@return string the count of each verdict, by case
local function summary(made, chapters)
  local kinds = lines.kinds(made.claims)
  local function row(head, list, format)
    return util.extend({ head }, util.map(kinds, function(kind)
      local count = #util.filter(list, function(line) return lines.kind(line) == kind end)
      return format and format:format(count) or count > 0 and count or ""
    end))
  end
  local rows = util.map(chapters, function(chapter)
    local anchor = chapter.name:lower():gsub("[^%w\128-\255 _-]", ""):gsub(" ", "-")
    return row(("[%s](#%s)"):format(text(chapter.title), anchor), lines_of(made, chapter))
  end)
  rows[#rows + 1] = row("**In all**", made.claims, "**%d**")
  return grid(util.extend({ "Case" }, util.map(kinds, function(kind)
    return SIGNS[kind] .. " " .. lines.WORDS[kind]
  end)), rows)
end

---@param line Line
---@return string[]
local function claim_row(line)
  local kind = lines.kind(line)
  return {
    (text(line.where):gsub("%. ", ".&nbsp;")),
    joined({ text(line.claim), line.command ~= "" and code(line.command) }, "<br>"),
    joined({
      ("**%s %s.** %s"):format(SIGNS[kind], lines.WORDS[kind]:gsub("^%l", string.upper),
        text(line.result)),
      joined({ text(line.limits), line.full_command and code(line.full_command) or false }, " "),
      line.departures ~= "" and ("*Differs: %s.*"):format(text(line.departures)),
    }, "<br>"),
  }
end

---Text that starts a paragraph could otherwise start a list, a rule or a block of code.
---@param words string
---@return string
local function paragraph(words)
  return (text(words):gsub("^ +", ""):gsub("^[-+=]", "\\%0"):gsub("^(%d+)([.)] )", "%1\\%2"))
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
  return joined({ paragraph(picture.title) .. ".", text(picture.caption),
    picture.data and ("[CSV](%s)"):format(picture.data) or false }, " ")
end

---Wide pictures stand alone, and the others in pairs.
---@param set FigureSet
---@param made Record
---@param about PageSubject
---@return string
local function figure_block(set, made, about)
  local reduced = util.map(studies_behind(made, { set }), function(study)
    return study.reduced and "**Reduced:** " .. text(study.reduced) or false
  end)
  local blocks = { ("### %s\n\n%s\n"):format(set.where == "" and "Figures" or text(set.where),
    joined({ ("From %s."):format(code(about:command(set.studies))), table.unpack(reduced) }, " ")) }
  local narrow = util.filter(set.pictures, function(picture) return not picture.wide end)
  for _, picture in ipairs(set.pictures) do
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

---@param folder ReportFolder
---@param made Record
---@return string
local function tables_block(folder, made)
  local first, second = paper_tables.comparisons(made.studies)
  local orders, table1 = paper_tables.orders(first)
  local errors, pairwise, table2 = paper_tables.errors(second)
  return template.fill("reproduction-tables.md", {
    orders = unbroken(orders), errors = unbroken(errors), pairwise = unbroken(pairwise),
    table1_csv = exhibits.csv(folder, "table1", table1),
    table2_csv = exhibits.csv(folder, "table2", table2),
  })
end

---Its heading is the case's name, so that README.md#CASE leads to it.
---@param folder ReportFolder
---@param made Record
---@param about PageSubject
---@param chapter Chapter
---@param head FigureSet? which stands above the chapters
---@return string
local function chapter_block(folder, made, about, chapter, head)
  local own = lines_of(made, chapter)
  local first = util.any(own, function(line) return line.where ~= "" end) and 1 or 2
  local function columns(row) return { table.unpack(row, first) } end
  local blocks = { ("## %s\n\n%s\n"):format(text(chapter.name), joined({
    chapter.title ~= chapter.name and paragraph(chapter.title), text(chapter.citation or ""),
  }, "<br>")) }
  blocks[#blocks + 1] = own[1] and grid(columns { "Where", "Claim, and the command", "Verdict" },
    util.map(util.map(own, claim_row), columns))
  blocks[#blocks + 1] = not about.own and chapter.name == paper_tables.CASE
    and tables_block(folder, made) or nil
  for _, set in ipairs(made.figures) do
    blocks[#blocks + 1] = set.case == chapter.name and set ~= head
      and figure_block(set, made, about) or nil
  end
  return table.concat(blocks, "\n")
end

---@param used StudyEntry[]
---@return string
local function departures_block(used)
  local found = util.filter(departures.ALL, function(each)
    return util.any(used, function(study) return util.index_of(study.departures, each.name) end)
  end)
  return grid({ "Departure", "What and why" },
    util.map(found, function(each) return { text(each.name), text(each.why) } end))
end

---@param folder ReportFolder
---@param made Record with its pictures drawn
---@param about PageSubject
function page.write(folder, made, about)
  local chapters = util.filter(about.chapters, function(each)
    return each.claims[1] or each.figures[1]
  end)
  local head = util.find(made.figures, function(set) return set.where == figures.OVERVIEW end)
  local used, misses = studies_behind(made, record.parts(made)), lists.misses(made.studies)
  local studies, builds = lists.provenance(used)
  local values = {
    mark = page.MARK, citation = text(captions.citation()), summary = summary(made, chapters),
    overview = table.concat(util.map(head and head.pictures or {}, function(picture)
      return ("%s\n\n%s\n"):format(image(picture), paragraph(picture.caption))
    end), "\n"),
    chapters = table.concat(util.map(chapters, function(chapter)
      return chapter_block(folder, made, about, chapter, head)
    end), "\n"),
    departures = departures_block(used),
    stored = number.count(#made.studies, "stored study", "stored studies"),
    misses = misses.rows[1] and tables.markdown(misses) or "There is none.\n",
    studies = tables.markdown(studies), builds = tables.markdown(builds),
    claims_csv = exhibits.csv(folder, "claims", lists.claims(made.claims)),
    checks_csv = exhibits.csv(folder, "checks", lists.checks(made.claims)),
    studies_csv = exhibits.csv(folder, "studies", lists.studies(made.studies)),
  }
  folder:write(page.NAME, template.fill(about.own and "reproduction-own.md" or "reproduction.md",
    values) .. template.fill("reproduction-end.md", values))
end

return page
