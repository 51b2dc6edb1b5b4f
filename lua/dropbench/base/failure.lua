-- Errors for users. Bad input is raised as a Failure, which the command line prints as one message,
-- with the file and line of the case script that caused it, and turns into exit status 2.
local spelling = require "dropbench.base.spelling"
local util = require "dropbench.base.util"

local failure = {}

---@class Failure
---@field message string
---@field located boolean? whether the message already says where it arose
---@field stopped boolean? not an error: a signal or the wall-clock limit ended the work
---@field absent boolean? it comes of a run or a result that the records lack
---@field traceback string?
local Failure = {}

---@return string
function Failure:__tostring() return self.message end

local LIBRARY = debug.getinfo(1, "S").source:match("^(.*/)base/") or "@"

---Raises an error that is the user's to mend.
---@param format string as for string.format
---@param ... any
function failure.input(format, ...)
  error(setmetatable({ message = format:format(...) }, Failure))
end

---Ends the command because it was asked to stop. Whoever catches this must raise it again.
---@param format string
---@param ... any
function failure.stop(format, ...)
  error(setmetatable({ message = format:format(...), stopped = true, located = true }, Failure))
end

---Ends work that needs what the records lack. Whoever catches this reports that work as not run.
---@param format string
---@param ... any
function failure.absent(format, ...)
  error(setmetatable({ message = format:format(...), absent = true, located = true }, Failure))
end

---Calls a native function, whose errors are plain messages about its input.
---@param native function
---@param ... any
---@return any
function failure.as_input(native, ...)
  local ok, result = pcall(native, ...)
  if ok then return result end
  if type(result) ~= "string" then error(result, 0) end
  return failure.input("%s", result)
end

---Whether a stack frame runs a user's script, and not dropbench or C.
---@param frame table from debug.getinfo, with "S"
---@return boolean
function failure.is_script(frame)
  return frame.source:sub(1, 1) == "@" and frame.source:sub(1, #LIBRARY) ~= LIBRARY
end

---The innermost frame of a script since the last `failure.protect`.
---@return table?
---@return string[] places such as "util.lua:67: ", of the frames that it has called
local function script_frame()
  local places = {}
  for level = 3, math.huge do
    local frame = debug.getinfo(level, "Slf")
    if not frame or frame.func == failure.protect then break end
    if failure.is_script(frame) then return frame, places end
    places[#places + 1] = ("%s:%d: "):format(frame.short_src, frame.currentline)
  end
  return nil, places
end

---An error of Lua's own in a function of ours that a script has called. Our file and line would
---tell its author nothing.
---@param message string
---@param places string[]
---@return string
local function without_our_place(message, places)
  for _, place in ipairs(places) do
    if message:sub(1, #place) == place then
      return ("dropbench cannot use the arguments of this call (%s)"):format(
        message:sub(#place + 1))
    end
  end
  return message
end

---@param raised any
---@return Failure
local function describe(raised)
  local problem = raised
  if getmetatable(raised) ~= Failure then
    -- tracing.lua wraps require and io.open, and must not get the blame for their errors.
    local message = tostring(raised):gsub("^[^\n]-/tracing%.lua:%d+: ", "")
    problem = setmetatable({ message = message }, Failure)
  end
  problem.traceback = problem.traceback or debug.traceback(nil, 2)
  local frame, places = script_frame()
  if frame and not problem.located then
    -- Lua's own prefix cuts long paths short.
    local message = without_our_place(problem.message, places)
    local prefix, line = frame.short_src .. ":", frame.currentline
    if message:sub(1, #prefix) == prefix then
      local stated, rest = message:match("^(%d+): (.*)", #prefix + 1)
      line, message = stated or line, rest or message
    end
    problem.message = ("%s:%s: %s"):format(frame.source:sub(2), line, message)
    problem.located = true
  end
  return problem
end

---Like pcall, but any error comes back as a Failure.
---@param action function
---@param ... any
---@return boolean ok
---@return any result the first result of `action`, or the Failure
function failure.protect(action, ...)
  local ok, result = xpcall(action, describe, ...)
  return ok, result
end

---Calls `action`; an error that does not say where it arose gets `place` in front.
---@param place string
---@param action function
---@param ... any
---@return any
function failure.within(place, action, ...)
  local ok, result = failure.protect(action, ...)
  if ok then return result end
  if not result.located then result.message = place .. ": " .. result.message end
  result.located = true
  error(result)
end

---Raises the error for a name that is not among `names`, suggesting the nearest.
---@param kind string such as "parameter"
---@param word any
---@param names string[]
function failure.unknown(kind, word, names)
  word = tostring(word)
  local nearest = spelling.nearest(word, names)
  if nearest then failure.input("unknown %s '%s'; did you mean '%s'?", kind, word, nearest) end
  if #names == 0 then failure.input("unknown %s '%s'; there are none", kind, word) end
  failure.input("unknown %s '%s'; choose from %s", kind, word, table.concat(names, ", "))
end

---Checks a table of named fields, so that a misspelt one is never ignored.
---@param what string names the table in messages
---@param fields any
---@param types table<string, string> Lua types by field, joined by "|"; a final "?" means optional
function failure.check_fields(what, fields, types)
  if type(fields) ~= "table" then
    failure.input("%s must be a table, not %s", what, type(fields))
  end
  local names = util.sorted_keys(types)
  for name in pairs(fields) do
    if not types[name] then failure.unknown("field of " .. what .. ":", name, names) end
  end
  for _, name in ipairs(names) do
    local wanted, optional = types[name]:match("^(.-)(%??)$")
    local found = type(fields[name])
    if found == "nil" then
      if optional == "" then failure.input("%s needs the field '%s'", what, name) end
    elseif wanted ~= "any" and not wanted:find(found, 1, true) then
      wanted = wanted:gsub("|", " or ")
      failure.input("'%s' of %s must be a %s, not a %s", name, what, wanted, found)
    end
  end
end

---Refuses a list with a hole, which would otherwise end there in silence.
---@param what string names the list in the message
---@param list table
---@return table list
function failure.check_list(what, list)
  local hole = util.hole(list)
  if hole then failure.input("item %d of %s is nil", hole, what) end
  return list
end

---Refuses stored data that a later release wrote.
---@param what string starts the message, such as "a baseline"
---@param found number their version
---@param known integer the latest that can be read
function failure.check_version(what, found, known)
  if found <= known then return end
  failure.input("%s of version %s, but this dropbench reads up to version %d; use a newer "
    .. "dropbench", what, math.tointeger(found) or found, known)
end

---Makes each method of a class say what is wrong when a script calls it with a dot.
---@param class table with all its methods
---@param object string what the manual calls one of the class
function failure.require_colon(class, object)
  for name, method in pairs(class) do
    if not name:find("^__") then
      class[name] = function(self, ...)
        if type(self) ~= "table" or type(self[name]) ~= "function" then
          failure.input("write %s:%s, with a colon, and not %s.%s", object, name, object, name)
        end
        return method(self, ...)
      end
    end
  end
end

---Prints what `failure.protect` caught.
---@param problem Failure|string
---@param traceback boolean?
function failure.show(problem, traceback)
  io.stderr:write("dropbench: ", tostring(problem), "\n")
  if traceback and problem.traceback then io.stderr:write(problem.traceback, "\n") end
end

---Tells the user something on standard error, and goes on.
---@param format string
---@param ... any
function failure.warn(format, ...)
  io.stderr:write("dropbench: warning: ", format:format(...), "\n")
end

return failure
