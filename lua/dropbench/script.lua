-- Compiles a user's script, and keeps what it prints or sets from spoiling dropbench's output.
local failure = require "dropbench.failure"
local files = require "dropbench.files"
local util = require "dropbench.util"

local script = {}

---@param ... any
local function print_to_stderr(...)
  local words = table.pack(...)
  for i = 1, words.n do words[i] = tostring(words[i]) end
  io.stderr:write(table.concat(words, "\t"), "\n")
end

---@param path string
---@param globals table<string, any> besides Lua's; its `print` goes to standard error
---@return function
function script.compile(path, globals)
  local text = files.read_text(path):gsub("^#[^\n]*", "")
  local environment = setmetatable(util.merged(globals, { print = print_to_stderr }),
    { __index = _G })
  local compiled, problem = load(text, "@" .. path, "t", environment)
  if not compiled then
    failure.input("%s:%s", path, problem:match("^.-:(%d+: .*)") or " " .. problem)
  end
  return compiled
end

return script
