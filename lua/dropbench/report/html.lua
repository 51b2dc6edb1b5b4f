-- The small pieces that the page is built of. Arguments named `text` are escaped here; those named
-- `content` are HTML already.
local escape = require "dropbench.report.escape"

local html = {}

---@param tag string
---@param class string|nil
---@param content string|string[]|nil
---@return string nothing for no content
function html.element(tag, class, content)
  content = type(content) == "table" and table.concat(content, "\n") or content
  if content == nil or content == "" then
    return ""
  end
  return ("<%s%s>%s</%s>"):format(tag, class and ' class="' .. class .. '"' or "", content, tag)
end

---@param tag string
---@param class string|nil
---@param text any
---@return string nothing for no text
function html.text(tag, class, text)
  return html.element(tag, class, text ~= nil and escape.html(text) or nil)
end

---@param target string
---@param text any
---@return string
function html.link(target, text)
  return ('<a href="%s">%s</a>'):format(escape.html(target), escape.html(text))
end

---@param kind string a verdict, "reduced" or "not-run"
---@param text string
---@return string
function html.badge(kind, text)
  return html.text("span", "badge " .. kind, text)
end

---@param text string what the reader sees while it is closed
---@param content string
---@return string
function html.folded(text, content)
  return html.element("details", nil, { html.text("summary", nil, text), content })
end

---A table whose rows stack into labelled cards on a narrow screen.
---@param class string
---@param heads string[]
---@param rows string[][] cells of HTML
---@return string
function html.listing(class, heads, rows)
  local head, body = {}, {}
  for c, text in ipairs(heads) do
    head[c] = html.text("th", nil, text)
  end
  for r, row in ipairs(rows) do
    local cells = {}
    for c, content in ipairs(row) do
      cells[c] = ('<td data-head="%s">%s</td>'):format(escape.html(heads[c]), content)
    end
    body[r] = "<tr>" .. table.concat(cells) .. "</tr>"
  end
  return html.element("table", "listing " .. class, {
    "<thead><tr>" .. table.concat(head) .. "</tr></thead>", html.element("tbody", nil, body) })
end

return html
