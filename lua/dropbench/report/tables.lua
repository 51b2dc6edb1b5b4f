-- A table of the results document as terminal text, CSV, Markdown, LaTeX and HTML.
local escape = require "dropbench.report.escape"
local latex = require "dropbench.report.latex"
local number = require "dropbench.base.number"
local util = require "dropbench.base.util"

local tables = {}

---@class ReportTable
---@field id string|nil
---@field title string|nil
---@field caption string|nil
---@field summary boolean|nil it sums its study up, and so leads its section and follows its TAP
---@field columns { label: string|nil, format: string|nil, group: string|nil }[]
---@field rows (number|string)[][]

---@param labels string[] of its columns
---@param rows any[][]?
---@return ReportTable
function tables.new(labels, rows)
  return { columns = util.map(labels, function(label) return { label = label } end),
    rows = rows or {} }
end

---Every cell as text.
---@param source ReportTable
---@param of_number fun(value: number, format: string|nil): string
---@param of_text fun(value: any): string
---@return string[][]
local function cells(source, of_number, of_text)
  local rows = {}
  for r, row in ipairs(source.rows or {}) do
    rows[r] = {}
    for c, column in ipairs(source.columns) do
      local cell = row[c] == nil and "" or row[c]
      local value = number.read(cell)
      rows[r][c] = value and of_number(value, column.format) or of_text(cell)
    end
  end
  return rows
end

---@param finish fun(text: string): string
---@return fun(value: number, format: string|nil): string
local function formatted(finish)
  return function(value, format)
    return finish(number.format(value, format))
  end
end

---Which columns hold numbers, and so align to the right.
---@param source ReportTable
---@return boolean[]
local function numeric_columns(source)
  local numeric = {}
  for c, column in ipairs(source.columns) do
    numeric[c] = column.format ~= nil
    for _, row in ipairs(source.rows or {}) do
      numeric[c] = numeric[c] or number.read(row[c]) ~= nil
    end
  end
  return numeric
end

---Runs of neighbouring columns of one group, or of none.
---@param source ReportTable
---@return { group: string|nil, first: integer, last: integer }[] spans
---@return boolean grouped whether any column has a group
local function column_spans(source)
  local spans, grouped = {}, false
  for c, column in ipairs(source.columns) do
    if c == 1 or spans[#spans].group ~= column.group then
      spans[#spans + 1] = { group = column.group, first = c }
    end
    spans[#spans].last = c
    grouped = grouped or column.group ~= nil
  end
  return spans, grouped
end

---The rows that open a new block, where the first column names blocks of rows (a scheme and its
---meshes, say) by repeating the name or by leaving it out.
---@param source ReportTable
---@return table<integer, boolean>
local function block_starts(source)
  local starts, name, has_blocks = {}, nil, false
  for r, row in ipairs(source.rows or {}) do
    if row[1] == "" or row[1] == name then
      has_blocks = true
    else
      starts[r], name = r > 1, row[1]
    end
  end
  return has_blocks and starts or {}
end

---@param source ReportTable
---@param of_text fun(value: any): string
---@param with_group boolean|nil put the group before the label, for a header of one line
---@return string[]
local function labels(source, of_text, with_group)
  local row = {}
  for c, column in ipairs(source.columns) do
    local label = column.label or ""
    if with_group and column.group then
      label = label == "" and column.group or column.group .. " " .. label
    end
    row[c] = of_text(label)
  end
  return row
end

---@param rows string[][]
---@param least integer
---@return integer[]
local function column_widths(rows, least)
  local widths = {}
  for _, row in ipairs(rows) do
    for c, text in ipairs(row) do
      widths[c] = math.max(widths[c] or least, escape.width(text))
    end
  end
  return widths
end

---@param row string[]
---@param widths integer[]
---@param numeric boolean[]
---@param separator string
---@return string
local function aligned(row, widths, numeric, separator)
  local padded = {}
  for c, text in ipairs(row) do
    local space = (" "):rep(widths[c] - escape.width(text))
    padded[c] = numeric[c] and space .. text or text .. space
  end
  return table.concat(padded, separator)
end

---The line of group names, each centred in a rule over its columns, which it widens if need be.
---@param spans table[]
---@param widths integer[]
---@return string
local function group_line(spans, widths)
  local parts = {}
  for s, span in ipairs(spans) do
    local name = span.group and " " .. escape.line(span.group) .. " " or ""
    local spare = 2 * (span.last - span.first) - escape.width(name)
    for c = span.first, span.last do
      spare = spare + widths[c]
    end
    if spare < 0 then
      widths[span.first], spare = widths[span.first] - spare, 0
    end
    local fill = span.group and "-" or " "
    parts[s] = fill:rep(spare // 2) .. name .. fill:rep(spare - spare // 2)
  end
  return table.concat(parts, "  ")
end

---The title, if any, and aligned columns, for a terminal. Every line ends in a newline.
---@param source ReportTable
---@return string
function tables.text(source)
  local rows = cells(source, formatted(escape.line), escape.line)
  table.insert(rows, 1, labels(source, escape.line))
  local widths, numeric = column_widths(rows, 1), numeric_columns(source)
  local spans, grouped = column_spans(source)
  local lines = { source.title and escape.line(source.title) }
  if grouped then
    lines[#lines + 1] = group_line(spans, widths)
  end
  for _, row in ipairs(rows) do
    lines[#lines + 1] = aligned(row, widths, numeric, "  ")
  end
  return ((table.concat(lines, "\n") .. "\n"):gsub("%f[ ] +\n", "\n"))
end

---One header line, then numbers in full precision, whatever the column's format.
---@param source ReportTable
---@return string
function tables.csv(source)
  local lines = { table.concat(labels(source, escape.csv, true), ",") }
  for _, row in ipairs(cells(source, number.exact, escape.csv)) do
    lines[#lines + 1] = table.concat(row, ",")
  end
  return table.concat(lines, "\n") .. "\n"
end

---A pipe table under its title and caption.
---@param source ReportTable
---@return string
function tables.markdown(source)
  local rows = cells(source, formatted(escape.markdown), escape.markdown)
  table.insert(rows, 1, labels(source, escape.markdown, true))
  local widths, numeric, rule = column_widths(rows, 3), numeric_columns(source), {}
  for c, width in ipairs(widths) do
    rule[c] = numeric[c] and ("-"):rep(width - 1) .. ":" or ("-"):rep(width)
  end
  table.insert(rows, 2, rule)
  local lines = {}
  for _, part in ipairs { { "title", "**%s**\n" }, { "caption", "*%s*\n" } } do
    local text = escape.markdown(source[part[1]] or ""):match("^ *(.-) *$")
    lines[#lines + 1] = text ~= "" and part[2]:format(text) or nil
  end
  for _, row in ipairs(rows) do
    lines[#lines + 1] = "| " .. aligned(row, widths, numeric, " | ") .. " |"
  end
  return table.concat(lines, "\n") .. "\n"
end

---@param spans table[]
---@return string
local function latex_groups(spans)
  local heads, rules = {}, {}
  for s, span in ipairs(spans) do
    heads[s] = ("\\multicolumn{%d}{c}{%s}"):format(span.last - span.first + 1,
      latex.text(span.group or ""))
    rules[s] = span.group and ("\\cline{%d-%d}"):format(span.first, span.last) or ""
  end
  return table.concat(heads, " & ") .. " \\\\\n" .. table.concat(rules)
end

---A `table` environment that needs no package. With graphicx, a wide one shrinks to the page.
---@param source ReportTable
---@return string
function tables.latex(source)
  local alignment = util.map(numeric_columns(source), function(is) return is and "r" or "l" end)
  local starts = block_starts(source)
  local caption = source.title or source.caption
  if source.title and source.caption then
    caption = source.title:gsub("%.$", "") .. ". " .. source.caption
  end
  local lines = { "\\begin{table}[htbp]", "\\centering\\small" }
  lines[#lines + 1] = caption and "\\caption{" .. latex.text(caption) .. "}\\smallskip"
  lines[#lines + 1] = "\\sbox0{\\renewcommand{\\arraystretch}{1.15}%"
  lines[#lines + 1] = "\\begin{tabular}{" .. table.concat(alignment) .. "}\n\\hline"
  local spans, grouped = column_spans(source)
  lines[#lines + 1] = grouped and latex_groups(spans) or nil
  lines[#lines + 1] = table.concat(labels(source, latex.text), " & ") .. " \\\\\n\\hline"
  for r, row in ipairs(cells(source, formatted(latex.number), latex.text)) do
    lines[#lines + 1] = (starts[r] and "\\hline\n" or "") .. table.concat(row, " & ") .. " \\\\"
  end
  lines[#lines + 1] = [[
\hline
\end{tabular}}
\ifdefined\resizebox\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi
\usebox0
\end{table}
]]
  return table.concat(lines, "\n")
end

---@param text string a number as printed
---@return string
local function html_number(text)
  return (escape.html(text):gsub("^%-", "−"):gsub("(%d)e%-(%d)", "%1e−%2"))
end

---A `<table>` element, for the page's style sheet.
---@param source ReportTable
---@return string
function tables.html(source)
  local spans, grouped = column_spans(source)
  local classes, starts, heads = {}, block_starts(source), {}
  for c, numeric in ipairs(numeric_columns(source)) do
    classes[c] = numeric and "number" or "words"
  end
  for s, span in ipairs(spans) do
    classes[span.first] = classes[span.first] .. (s > 1 and " first" or "")
    heads[s] = ('<th colspan="%d" class="group">%s</th>'):format(span.last - span.first + 1,
      span.group and "<span>" .. escape.html(span.group) .. "</span>" or "")
  end
  local function row_of(tag, row, opens_block)
    for c, text in ipairs(row) do
      row[c] = ('<%s class="%s">%s</%s>'):format(tag, classes[c], text, tag)
    end
    return (opens_block and '<tr class="block">' or "<tr>") .. table.concat(row) .. "</tr>"
  end
  local lines = { '<table class="data"><thead>' }
  lines[#lines + 1] = grouped and "<tr>" .. table.concat(heads) .. "</tr>" or nil
  lines[#lines + 1] = row_of("th", labels(source, escape.html)) .. "</thead><tbody>"
  for r, row in ipairs(cells(source, formatted(html_number), escape.html)) do
    lines[#lines + 1] = row_of("td", row, starts[r])
  end
  return table.concat(lines, "\n") .. "\n</tbody></table>"
end

return tables
