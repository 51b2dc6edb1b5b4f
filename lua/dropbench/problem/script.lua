-- Compiles a user's script, and keeps what it prints or sets from spoiling dropbench's output.
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local util = require "dropbench.base.util"

local script = { texts = {} } -- as they were compiled, by their source in the debug library

local NOT_ASCII = "; outside strings and comments Lua takes only ASCII, so look for a typographic "
  .. "quote, a minus sign, a Greek letter or a no-break space"

---A script or its modules may take up the user's locale. Our numbers must keep their point, and our
---lists their order.
local function hold_locale()
  local set = os.setlocale
  function os.setlocale(...) -- luacheck: ignore 122
    local name = set(...)
    for _, category in ipairs { "numeric", "collate", "ctype" } do set("C", category) end
    return name
  end
  hold_locale = function() end
end

---@param ... any
local function print_to_stderr(...)
  local words = table.pack(...)
  for i = 1, words.n do words[i] = tostring(words[i]) end
  io.stderr:write(table.concat(words, "\t"), "\n")
end

---For a command whose standard output is JSON: `io.write`, and `print` in a script's
---modules, go to standard error too.
function script.divert_output()
  _G.print = print_to_stderr
  io.output(io.stderr)
end

---@param path string
---@param globals table<string, any> besides Lua's; its `print` goes to standard error
---@param keep_frame boolean? so that an error in a final `return f { … }` still has a line
---@return function
function script.compile(path, globals, keep_frame)
  local text = files.read_text(path):gsub("^#[^\n]*", "")
  if text:find("^\27") or text:find("\0", 1, true) and not load(text, "", "t") then
    failure.input("%s is not a script: it is not a text file", path)
  end
  local environment = setmetatable(util.merged(globals, { print = print_to_stderr }),
    { __index = _G })
  local prefix = keep_frame and "local _ <close> = nil; " or "" -- which rules out tail calls
  local compiled, problem = load(prefix .. text, "@" .. path, "t", environment)
  if not compiled then
    local byte = tonumber(problem:match("near '<\\(%d+)>'$") or 0)
    failure.input("%s:%s%s", path, problem:match("^.-:(%d+: .*)") or " " .. problem,
      byte > 127 and NOT_ASCII or "")
  end
  hold_locale()
  script.texts["@" .. path] = text
  return compiled
end

return script
