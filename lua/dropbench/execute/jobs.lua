-- Tasks side by side, each in a copy of this process with its share of the threads.
local failure = require "dropbench.base.failure"
local options = require "dropbench.report.options"
local packing = require "dropbench.base.packing"
local system = require "dropbench.native.system"
local workers = require "dropbench.native.workers"

local jobs = {}

local MAX_JOBS = 1024
local POLL_SECONDS = 0.01

---@param command table an argparse command
---@param what string that runs side by side
function jobs.add_option(command, what)
  command:option("--jobs", ("Run N %s at a time, sharing the threads."):format(what), "1")
    :argname("N")
end

---@param arguments table
---@return integer
function jobs.count(arguments)
  local count = options.number("--jobs", arguments.jobs, 1, MAX_JOBS)
  if count > 1 and (system.machine().ranks or 1) > 1 then
    failure.input("--jobs cannot be used under mpirun, whose ranks share each run")
  end
  return count
end

---@class Work
---@field perform fun(task: any): any runs in the copy, and returns plain data
---@field finished fun(task: any, result: any, problem: string?) runs here, in order of finishing
---@field check_stop fun() raises the stop, if one has been asked for

---@param task any
---@param seat integer which no other running job has
---@param seats integer
---@param perform function
---@return { task: any, seat: integer, pid: integer, file: file* }
local function start(task, seat, seats, perform)
  local pid, file = workers.fork(math.max(1, system.machine().threads // seats), seat, seats)
  if pid == 0 then
    pcall(function() -- whatever happens, the copy must not return into its parent's work
      local ok, result = failure.protect(perform, task)
      file:write(packing.pack_as_json(ok and { result = result }
        or { problem = tostring(result), stopped = result.stopped }))
    end)
    workers.leave(0)
  end
  return { task = task, seat = seat, pid = pid, file = file }
end

---@param job table
---@return { result: any, problem: string?, stopped: boolean? }? nil while it runs
local function answer(job)
  local status = workers.wait(job.pid)
  if not status then return nil end
  local file <close> = job.file
  file:seek "set"
  local intact, found = failure.protect(packing.unpack, file:read "a")
  return intact and found or { problem = status > 128
    and ("its process was ended by signal %d"):format(status - 128)
    or ("its process ended with status %d, and no result"):format(status) }
end

---@param running { seat: integer }[]
---@return integer
local function free_seat(running)
  local taken, seat = {}, 1
  for _, job in ipairs(running) do taken[job.seat] = true end
  while taken[seat] do seat = seat + 1 end
  return seat
end

---Starts the tasks in their order. After a stop or an error no more are started, the others are
---asked to stop, and the error is raised once they have.
---@param tasks any[]
---@param count integer at a time
---@param work Work
function jobs.run(tasks, count, work)
  local seats = math.min(count, #tasks)
  local running, started, ending = {}, 0, nil
  local function guarded(action, ...)
    local ok, problem = failure.protect(action, ...)
    if ok or ending then return end
    ending = problem
    for _, job in ipairs(running) do workers.stop(job.pid) end
  end
  local function fill()
    while not ending and #running < count and started < #tasks do
      work.check_stop()
      started = started + 1
      running[#running + 1] = start(tasks[started], free_seat(running), seats, work.perform)
    end
  end
  guarded(fill)
  while #running > 0 do
    workers.sleep(POLL_SECONDS)
    for i = #running, 1, -1 do
      local found = answer(running[i])
      local task = found and table.remove(running, i).task
      if found and found.stopped then
        guarded(failure.stop, "%s", found.problem)
      elseif found and not (ending and found.problem) then
        guarded(fill)
        guarded(work.finished, task, found.result, found.problem)
      end
    end
    if #running > 0 then guarded(work.check_stop) end
  end
  if ending then error(ending) end
end

return jobs
