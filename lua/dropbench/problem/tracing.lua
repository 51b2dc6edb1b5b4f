-- What a case script takes from outside itself, and what it does there. Lua's functions for files,
-- modules and programs are wrapped, so that the script and the modules it loads are seen alike.
local digest = require "dropbench.base.digest"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local lfs = require "lfs"

local tracing = {}

---@class Ledger
---@field read table<string, string> digests by path, or by "$NAME" for an environment variable
---@field written table<string, true> the files that it has changed, which are struck from `read`
---@field untraceable string? something that the script does whose result cannot be checked

local open, getenv = io.open, os.getenv
local ledgers = {} -- those now recording, innermost last
local of_module = {} -- what loading each module read, for the scripts that find it loaded
local solving = nil -- during a run: { callbacks = how many are running, effect = the first one }
local rehearsing = false

---@return Ledger
function tracing.ledger() return { read = {}, written = {} } end

---@param name string as in a ledger
---@return string the digest of its present content
function tracing.current(name)
  local content
  if name:sub(1, 1) == "$" then
    content = getenv(name:sub(2))
  else
    local file <close> = lfs.attributes(name, "mode") == "file" and open(name, "rb")
    content = file and file:read "a"
  end
  return content and digest.of(content) or "absent"
end

---@param undo function
---@return table to be closed
local function until_closed(undo) return setmetatable({}, { __close = undo }) end

---Whether the script is behind the present call, and not the run loop.
---@return boolean
local function by_script()
  if not solving or solving.callbacks > 0 then return #ledgers > 0 end
  for level = 3, math.huge do
    local frame = debug.getinfo(level, "Sf")
    if not frame or frame.func == tracing.solve then return false end
    if failure.is_script(frame) then return true end
  end
end

---What has been read with two contents gets a digest that no content has.
---@param name string
---@param known string? its digest
local function note(name, known)
  known = known or tracing.current(name)
  for _, ledger in ipairs(ledgers) do
    ledger.read[name] = (ledger.read[name] or known) == known and known or "changed"
  end
end

---Notes something that would not happen if the present run were reused.
---@param what string
local function effect(what)
  if solving and not solving.effect and by_script() then solving.effect = what end
end

---@param what string
local function untraceable(what)
  if not by_script() then return end
  effect(what)
  for _, ledger in ipairs(ledgers) do ledger.untraceable = ledger.untraceable or what end
end

---@param path any
local function reads(path)
  if not by_script() then return end
  local mode = type(path) == "string" and (lfs.attributes(path, "mode") or "file")
  if mode ~= "file" and mode ~= "directory" then return untraceable("reads a stream") end
  note(path:sub(1, 1) == "$" and "./" .. path or path)
end

---@param path any
local function changes(path)
  if rehearsing then failure.input("it changes a file or runs a program") end
  effect("writes a file")
  for _, name in ipairs { tostring(path), files.absolute(tostring(path)) } do
    for _, ledger in ipairs(ledgers) do ledger.read[name], ledger.written[name] = nil, true end
  end
end

local function runs_program()
  untraceable("runs a program")
  changes()
end

---@param holder table
---@param name string
---@param before function is told the arguments of each call
local function spy(holder, name, before)
  local plain = holder[name]
  holder[name] = function(...)
    if #ledgers > 0 then before(...) end
    return plain(...)
  end
end

local function watch_require()
  local plain = require
  function require(name) -- luacheck: ignore 121
    if type(name) ~= "string" or (name .. "."):find("^dropbench%.") or not by_script() then
      return plain(name)
    end
    effect("loads a module")
    if not package.loaded[name] then
      of_module[name] = tracing.ledger()
      local _ <close> = tracing.record(of_module[name])
      local path = package.searchpath(name, package.path) or package.searchpath(name, package.cpath)
      if path then reads(path) end
      return plain(name)
    end
    local earlier = of_module[name] or tracing.ledger()
    for path, known in pairs(earlier.read) do note(path, known) end
    if earlier.untraceable then untraceable(earlier.untraceable) end
    return plain(name)
  end
end

---@param holder table
---@param name string of a function that writes to an open file
local function watch_writing(holder, name)
  local plain = holder[name]
  holder[name] = function(first, ...)
    if rehearsing then return first end
    effect("prints or writes")
    if first == nil then return plain() end
    return plain(first, ...)
  end
end

local function install()
  spy(io, "open", function(path, mode)
    if tostring(mode):find("[wa+]") then changes(path) end
    -- What we read for a script lies beside it or in the installation, whatever the working folder.
    local ours = debug.getinfo(3, "f") and debug.getinfo(3, "f").func == files.read
    if not tostring(mode):find("^[wa]") then reads(ours and files.absolute(path) or path) end
  end)
  for _, name in ipairs { "lines", "input" } do spy(io, name, reads) end
  for _, name in ipairs { "dofile", "loadfile" } do spy(_G, name, reads) end
  spy(io, "output", function(path) return type(path) == "string" and changes(path) end)
  spy(os, "remove", changes)
  spy(os, "rename", function(old, new)
    changes(old)
    changes(new)
  end)
  for _, name in ipairs { "mkdir", "rmdir", "touch", "link" } do spy(lfs, name, changes) end
  spy(io, "popen", runs_program)
  spy(os, "execute", runs_program)
  spy(os, "exit", changes)
  spy(lfs, "dir", function() untraceable("lists a folder") end)
  spy(os, "getenv", function(name) return by_script() and note("$" .. tostring(name)) end)
  spy(math, "random", function() effect("draws random numbers") end)
  spy(_G, "print", function() effect("prints or writes") end)
  watch_writing(io, "write")
  watch_writing(getmetatable(io.stdout).__index, "write")
  watch_require()
  install = function() end
end

---Adds to a ledger what is read from now until the result is closed.
---@param ledger Ledger
---@return table to be closed
function tracing.record(ledger)
  install()
  ledgers[#ledgers + 1] = ledger
  return until_closed(function() ledgers[#ledgers] = nil end)
end

---Until the result is closed, what is printed is dropped, and changing a file is an error.
---@return table to be closed
function tracing.rehearse()
  rehearsing = true
  return until_closed(function() rehearsing = false end)
end

---Until the result is closed, the ledgers that are recording now learn nothing.
---@param ours boolean? it is dropbench's own work, and real even in a rehearsal
---@return table to be closed
function tracing.aside(ours)
  local outer, was_rehearsing = ledgers, rehearsing
  ledgers, rehearsing = {}, rehearsing and not ours
  return until_closed(function() ledgers, rehearsing = outer, was_rehearsing end)
end

---Makes a run, in which only the script's own reading and writing count.
---@param execute function
---@param ... any
---@return any result
---@return string? effect the first thing that the script did outside itself
function tracing.solve(execute, ...)
  local outer, this = solving, { callbacks = 0 }
  local _ <close> = until_closed(function() solving = outer end)
  solving = this
  return execute(...), this.effect
end

---Calls an observer or a measure, within `tracing.solve`.
---@param callback function
---@param ... any the state comes last
---@return any
function tracing.call_back(callback, ...)
  local state, this = select(-1, ...), solving
  local write_snapshot = state.write_snapshot
  function state.write_snapshot(...)
    effect("writes a file")
    return write_snapshot(...)
  end
  this.callbacks = this.callbacks + 1
  local result = callback(...)
  this.callbacks = this.callbacks - 1
  return result
end

return tracing
