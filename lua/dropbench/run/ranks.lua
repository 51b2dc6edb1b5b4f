-- Solvers that span the ranks of mpirun. Only rank 0 runs a command. It holds a stand-in for the
-- solver, which tells the other ranks (worker.lua) of each call before it makes the call itself.
local cache = require "dropbench.model.cache"
local failure = require "dropbench.base.failure"
local fingerprint = require "dropbench.base.fingerprint"
local flows = require "dropbench.problem.flows"
local messages = require "dropbench.run.messages"
local native = require "dropbench.native.solver"
local probes = require "dropbench.problem.probes"
local util = require "dropbench.base.util"
local world = require "dropbench.native.world"

local ranks = {}

---@alias Solver userdata|Shared

---@class Shared has the methods of a native solver
---@field package id string
---@field package own userdata rank 0's share
---@field package peers integer[]
---@field package solution any
local Shared = {}
Shared.__index = Shared

---@param self Shared
---@param ... any
local function tell(self, ...)
  for _, rank in ipairs(self.peers) do messages.send(rank, self.id, ...) end
end

---Rank 0's part of a call that it has told the others of.
---@param self Shared
---@param action function
---@param ... any
---@return any
local function join(self, action, ...)
  local ok, result = pcall(action, ...)
  if ok then return result end
  messages.confirm_failure(self.peers, result)
  error(result, 0)
end

---@param self Shared
---@param method string
---@param ... any
---@return any
local function call(self, method, ...)
  tell(self, method, ...)
  return join(self, self.own[method], self.own, ...)
end

for _, method in ipairs {
  "advance", "digest", "integrals", "write_snapshot", "read_checkpoint", "bytes_exchanged",
  "signature",
} do
  Shared[method] = function(self, ...) return call(self, method, ...) end
end

---@param points number[][] which may be of the script's own class
---@param names string[]
---@return table<string, number[]>
function Shared:sample(points, names)
  return call(self, "sample", util.map(points, function(x)
    return type(x) == "table" and { x[1], x[2], x[3] } or x
  end), names)
end

---@return table
function Shared:status() return self.own:status() end

---@return { conserved: string[], primitive: string[] }
function Shared:variables() return self.own:variables() end

---@param path string
---@param notes string which only rank 0 needs
function Shared:write_checkpoint(path, notes)
  tell(self, "write_checkpoint", path)
  join(self, self.own.write_checkpoint, self.own, path, notes)
end

---The other ranks know only the case's solution. For another flow they first list the points that
---they need, in a dry run, and get its values there.
---@param flow any
---@return table
function Shared:errors(flow)
  if flow == self.solution then
    tell(self, "errors")
    return join(self, self.own.errors, self.own, flow)
  end
  tell(self, "list_points")
  join(self, self.own.errors, self.own, ranks.any_flow)
  local points, values = {}, {}
  for _, rank in ipairs(self.peers) do points[rank] = messages.receive(rank) end
  local time = self:status().time
  for _, rank in ipairs(self.peers) do
    values[rank] = {}
    for k, x in ipairs(points[rank]) do values[rank][k] = flow(x[1], x[2], x[3], time) end
  end
  for _, rank in ipairs(self.peers) do messages.send(rank, self.id, "errors", values[rank]) end
  return join(self, self.own.errors, self.own, flow)
end

function Shared:close()
  tell(self, "close")
  self.peers = {}
  self.own:close()
end
Shared.__close = Shared.close

---A flow for dry runs, physical for any fluids.
---@return table
function ranks.any_flow() return { rho1 = 1, rho2 = 1, p = 1e30, alpha1 = 0.5 } end

---What every rank must find the same in its own set-up of a problem.
---@param problem Problem
---@param count integer? of points
---@return table<string, table<string, number[]>>
function ranks.probes(problem, count)
  local spec, solution = problem.spec, problem.solution
  return {
    initial = probes.of(spec.initial, spec, spec.t_start, count),
    exact = solution and probes.of(solution, spec, problem.parameters.t_end, count) or {},
  }
end

---@param problem Problem
---@return string? a fingerprint of its flows, if they can be looked into
function ranks.flows(problem)
  local found, opaque = fingerprint.of { problem.spec.initial, problem.solution }
  return not opaque and found or nil
end

---@param self Shared
---@param ... any an order that each peer answers
---@return string? complaint
---@return string? unlike which rank finds what variable otherwise
---@return boolean certain whether all have the very code and variables that rank 0 has
local function poll(self, ...)
  tell(self, ...)
  local complaint, unlike, certain = nil, nil, true
  for _, rank in ipairs(self.peers) do
    local ready, reply, same_code = messages.receive(rank)
    complaint = complaint or not ready and ("on rank %d: %s"):format(rank, reply) or nil
    unlike = unlike or reply and ("rank %d finds another %s"):format(rank, reply)
    certain = certain and same_code
  end
  return complaint, unlike, certain
end

---Peers set a problem up for its model's base, so they cannot make the flows that hold its terms.
---@param problem Problem
---@return table? all else that they need of a scripted model
local function scripted_parts(problem)
  local function with_terms(flow)
    local recipe = flows.recipe(flow)
    return recipe and recipe.keys.added and recipe
  end
  return problem.scripted and { library = cache.parcel(problem.spec.extension.library),
    initial = with_terms(problem.spec.initial), solution = with_terms(problem.solution) }
end

---Has each peer set the problem up from its script. An error there is an error here. A study may
---have changed a variable that the flows can reach, and with it some small feature: if so, they
---are compared as finely as the mesh resolves them.
---@param self Shared
---@param problem Problem
---@return boolean alike whether all have come to rank 0's flows
local function brief(self, problem)
  local code, spec = ranks.flows(problem), problem.spec
  ranks.probes(problem) -- so that a flow which changes with each call is found out
  local complaint, unlike, certain = poll(self, "set_up", problem.case.script, problem.parameters,
    util.merged(spec, { initial = false, boundaries = flows.as_data(spec.boundaries) }),
    ranks.probes(problem), code, scripted_parts(problem))
  if not (unlike or certain) then
    local count = 2 * native.plan(problem.spec).dofs
    complaint, unlike = poll(self, "compare", ranks.probes(problem, count), count)
  end
  if not unlike then return true end
  tell(self, "close")
  if complaint then failure.input("%s", complaint) end
  failure.warn("%s from the same parameters of %s, so rank 0 makes this run alone", unlike,
    util.one_line(problem.case.name))
  return false
end

---A solver in its initial state, shared by as many ranks as can.
---@param problem Problem
---@return Solver
function ranks.solver(problem)
  -- The others can know a case only from its file.
  local leads = world.count > 1 and world.rank == 0 and problem.case.script
  local self = setmetatable({ peers = {}, solution = problem.solution }, Shared)
  self.id = ("%p"):format(self)
  for rank = 1, leads and native.plan(problem.spec).ranks - 1 or 0 do self.peers[rank] = rank end
  if #self.peers == 0 or not brief(self, problem) then
    return failure.as_input(native.new, problem.spec)
  end
  tell(self, "start")
  self.own = failure.as_input(join, self, native.new, problem.spec, true)
  return self
end

return ranks
