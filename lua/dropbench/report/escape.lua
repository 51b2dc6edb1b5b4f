-- Users' text, made safe for each language that a report is written in. LaTeX has its own file.
local util = require "dropbench.base.util"

local escape = {}

---Valid UTF-8 with no control character but the newline.
---@param value any
---@return string
function escape.clean(value)
  local text = util.valid_utf8(tostring(value)):gsub("\r\n?", "\n")
    :gsub("\xEF\xBF[\xBE\xBF]", "\u{FFFD}")
  return (text:gsub("[\0-\9\11-\31\127]", " "):gsub("\xC2[\x80-\x9F]", " "))
end

---@param value any
---@return string
function escape.line(value)
  return (escape.clean(value):gsub("\n", " "))
end

---The columns that a line takes in a terminal: none for combining marks, two for East Asian
---characters.
---@param text string valid UTF-8
---@return integer
function escape.width(text)
  local width = 0
  for _, code in utf8.codes(text) do
    if code >= 0x2E80 and code <= 0xD7A3 or code >= 0xFF01 and code <= 0xFF60 then
      width = width + 2
    elseif code < 0x300 or code > 0x36F then
      width = width + 1
    end
  end
  return width
end

local ENTITIES = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;",
  ["'"] = "&#39;" }

---For element content and quoted attributes alike.
---@param value any
---@return string
function escape.html(value)
  return (escape.clean(value):gsub("[&<>\"']", ENTITIES))
end

---For use inside a line or a table cell.
---@param value any
---@return string
function escape.markdown(value)
  local text = escape.clean(value):gsub("[\\`*_%[%]|#$~@]", "\\%0"):gsub("[&<>]", ENTITIES)
  return (text:gsub("\n", "<br>"))
end

---An RFC 4180 field. What a spreadsheet would run as a formula gets a leading apostrophe.
---@param value any
---@return string
function escape.csv(value)
  local text = escape.clean(value)
  if text:find("^%s*[=+@-].") and not tonumber(text) then
    text = "'" .. text
  end
  if text:find('[",;#\n]') or text:find("^ ") or text:find(" $") then
    return '"' .. text:gsub('"', '""') .. '"'
  end
  return text
end

-- Inside double quotes gnuplot would run `commands`; as octal escapes they are only characters.
local GNUPLOT = { ["\\"] = "\\\\", ['"'] = '\\"', ["`"] = "\\140", ["@"] = "\\100" }

---A one-line gnuplot string, quotes included, to be used with `noenhanced`.
---@param value any
---@return string
function escape.gnuplot(value)
  -- The SVG terminal copies "&#x" and "]]>" into the XML as they are: an invisible word joiner
  -- keeps them from being markup.
  local text = escape.line(value):gsub("&#", "&\u{2060}#"):gsub("%]%]>", "]]\u{2060}>")
  return '"' .. text:gsub('[\\"`@]', GNUPLOT) .. '"'
end

return escape
