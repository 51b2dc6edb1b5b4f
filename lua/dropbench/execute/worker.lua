-- What a rank other than 0 does: it holds its share of each solver, and makes the calls that
-- rank 0 announces (ranks.lua).
local cache = require "dropbench.model.cache"
local catalogue = require "dropbench.case.catalogue"
local failure = require "dropbench.base.failure"
local flows = require "dropbench.problem.flows"
local messages = require "dropbench.run.messages"
local native = require "dropbench.native.solver"
local probes = require "dropbench.problem.probes"
local problem = require "dropbench.problem"
local ranks = require "dropbench.run.ranks"
local system = require "dropbench.native.system"

local worker = {}

---@class Share
---@field problem Problem
---@field solver userdata

-- Each takes a Share. Any other order is a method of its solver.
local ORDERS = {}

---@param share Share
---@param expected table rank 0's probes
---@param count integer? of their points
---@return string? a variable in which the flows differ from rank 0's
local function unlike_variable(share, expected, count)
  local own = ranks.probes(share.problem, count)
  for _, kind in ipairs { "initial", "exact" } do
    local variable = probes.unlike_variable(expected[kind], own[kind])
    if variable then return kind .. " " .. variable end
  end
end

---Takes the flows from the script, and all else from rank 0. Replies whether that has worked; with
---the error, or else with a variable that differs; and whether the flows have rank 0's fingerprint.
---@param share Share
---@param path string
---@param parameters table<string, any>
---@param spec table
---@param expected table
---@param code string?
---@param scripted table? a model's kernels and flows: this rank may see neither script nor compiler
function ORDERS.set_up(share, path, parameters, spec, expected, code, scripted)
  local same_code = false
  local ready, reply = failure.protect(function()
    share.problem = problem.new(catalogue.load(path), parameters, {}, true)
    spec.initial, share.problem.spec = share.problem.spec.initial, spec
    spec.boundaries = flows.from_data(spec.boundaries)
    if scripted then
      spec.extension.library = cache.receive(scripted.library)
      spec.initial = flows.from_data(scripted.initial) or spec.initial
      share.problem.solution = flows.from_data(scripted.solution) or share.problem.solution
    end
    same_code = code ~= nil and ranks.flows(share.problem) == code
    return unlike_variable(share, expected)
  end)
  messages.send(0, ready, reply and tostring(reply), same_code)
end

---@param share Share
---@param expected table
---@param count integer
function ORDERS.compare(share, expected, count)
  messages.send(0, true, unlike_variable(share, expected, count))
end

---@param share Share
function ORDERS.start(share) share.solver = native.new(share.problem.spec, true) end

---@param share Share
function ORDERS.list_points(share)
  local points = {}
  share.solver:errors(function(x, y, z)
    points[#points + 1] = { x, y, z }
    return ranks.any_flow()
  end)
  messages.send(0, points)
end

---@param share Share
---@param values table[]? of a flow at the listed points; else the case's solution is meant
function ORDERS.errors(share, values)
  local used = 0
  share.solver:errors(not values and share.problem.solution or function()
    used = used + 1
    return values[used]
  end)
end

---@param share Share
function ORDERS.close(share)
  if share.solver then share.solver:close() end
end

---@param shares table<string, Share>
---@param id string? nil to dismiss this rank
---@param order string
---@param ... any
---@return boolean more
local function obey(shares, id, order, ...)
  if not id then return false end
  local share = shares[id] or {}
  shares[id] = order ~= "close" and share or nil
  local done, complaint = pcall(ORDERS[order] or function(_, ...)
    share.solver[order](share.solver, ...)
  end, share, ...)
  if not done then messages.confirm_failure({ 0 }, complaint) end
  return true
end

---@return integer status
function worker.main()
  system.catch_signals(true) -- and never looks at them: rank 0 decides when to stop
  local shares = {}
  repeat until not obey(shares, messages.receive(0))
  return 0
end

return worker
