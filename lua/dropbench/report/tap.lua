-- Checks as TAP on standard output, each line as soon as it is known.
local util = require "dropbench.base.util"

local tap = {}

---@class Tap
---@field package count integer
---@field package silent boolean
local Tap = {}
Tap.__index = Tap

---@param text string
---@return string that cannot start a directive or another line
local function escaped(text) return (util.one_line(text):gsub("[\\#]", "\\%0")) end

---@param self Tap
---@param line string
local function emit(self, line)
  if self.silent then return end
  io.stdout:write(line, "\n")
  io.stdout:flush()
end

---@param silent boolean
---@return Tap
function tap.start(silent)
  local stream = setmetatable({ count = 0, silent = silent }, Tap)
  emit(stream, "TAP version 13")
  return stream
end

---@param text string of one line or several
function Tap:comment(text)
  for line in (text:gsub("\n$", "") .. "\n"):gmatch("([^\n]*)\n") do
    emit(self, line == "" and "#" or "# " .. util.one_line(line))
  end
end

---@param check Check
---@param place string the case and study
function Tap:check(check, place)
  self.count = self.count + 1
  local text = place .. ": " .. check.name
  if check.measured then text = text .. ": " .. check.measured end
  if check.expected then text = text .. "; expected " .. check.expected end
  local directive = ""
  if check.verdict == "skip" then
    directive = " # SKIP " .. escaped(check.reason)
  elseif check.deviation and check.verdict ~= "fail" then
    directive = " # TODO " .. escaped(check.deviation)
  end
  local ok = check.verdict == "pass" or check.verdict == "skip"
  emit(self, ("%s %d - %s%s"):format(ok and "ok" or "not ok", self.count, escaped(text), directive))
  if check.verdict == "fail" then self:comment("  " .. util.one_line(check.reason)) end
end

---@param reason string why there will be no more checks, and no plan
function Tap:bail_out(reason) emit(self, "Bail out! " .. util.one_line(reason)) end

---Writes the plan. It comes last, so that an interrupted run never looks complete.
function Tap:finish() emit(self, "1.." .. self.count) end

return tap
