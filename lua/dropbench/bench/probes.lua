-- What is measured once, because it does not depend on time: flops and bytes, for each node.
local copies = require "dropbench.bench.copies"
local failure = require "dropbench.base.failure"
local hardware = require "dropbench.native.hardware"
local native = require "dropbench.native.solver"
local subject = require "dropbench.bench.subject"

local probes = {}

---The arithmetic of one step, as the counting copy of the solver executes it.
---@param problem Problem
---@return number flops
---@return number divisions with square roots
function probes.flops(problem)
  local copy = copies.load("counting")
  local counted <close> = subject.new(problem, copy)
  local before = copy.counts()
  counted:step()
  local after = copy.counts()
  if after.flops == before.flops then failure.input("flops can be counted on x86-64 only") end
  return (after.flops - before.flops) / counted.nodes,
    (after.divisions - before.divisions) / counted.nodes
end

---A model of what a step moves if nothing stays in the cache from the step before: each page that
---it touches comes from memory once, and each that it writes goes back once.
---@param running Subject
---@return number bytes
function probes.traffic(running)
  running:step()
  local pages = failure.as_input(hardware.footprint, function() running:step() end)
  return (pages.touched + pages.written) / running.nodes
end

---@param problem Problem
---@return number planned bytes
---@return number measured bytes that a new solver has written after two steps
function probes.memory(problem)
  local plan = native.plan(problem.spec)
  local pages = failure.as_input(hardware.footprint, function()
    local held = subject.new(problem)
    held:advance { max_steps = 2 }
    return held
  end)
  return plan.bytes / plan.dofs, pages.written / plan.dofs
end

return probes
