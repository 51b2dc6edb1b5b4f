-- One line of progress on standard error, shown on a terminal only.
local number = require "dropbench.base.number"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local progress = {}

local REFRESH_SECONDS = 0.5
local LONGEST_SECONDS = 1e9
local LABEL_WIDTH = 44 -- keeps the line within 80 columns, where it can be redrawn

---@class Progress
---@field refresh number? seconds between calls of `show`; nil if nothing is shown
---@field package label string
---@field package started number
---@field package shown number?
local Progress = {}
Progress.__index = Progress

---@param label string
---@return Progress
function progress.start(label)
  label = util.shortened(util.one_line(label), LABEL_WIDTH)
  local refresh = system.isatty(2) and REFRESH_SECONDS or nil
  return setmetatable({ label = label, started = system.clock(), refresh = refresh }, Progress)
end

---@param share number of the work that is done
function Progress:show(share)
  local now = system.clock()
  if not self.refresh or share <= 0 or now - (self.shown or self.started) < self.refresh then
    return
  end
  self.shown = now
  local left = (now - self.started) * (1 - share) / share
  io.stderr:write(("\r%s  %3.0f%%  %s left\27[K"):format(self.label, 100 * share,
    left < LONGEST_SECONDS and number.duration(left) or "decades"))
end

---Makes way for a message.
function Progress:clear()
  if self.shown then io.stderr:write("\r\27[K") end
end
Progress.__close = Progress.clear

return progress
