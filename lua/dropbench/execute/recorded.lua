-- Gives a study its runs from their records, in place of the keeper (reuse.lua). A run without a
-- record is left absent; or the keeper makes it, and it is recorded. See docs/records.md.
local failure = require "dropbench.base.failure"
local identity = require "dropbench.run.identity"
local json = require "dropbench.base.json"
local keys = require "dropbench.problem.keys"
local native = require "dropbench.native.solver"
local number = require "dropbench.base.number"
local parameters = require "dropbench.problem.parameters"
local provenance = require "dropbench.run.provenance"
local quantities = require "dropbench.study.claims.quantities"
local records = require "dropbench.store.records"
local run = require "dropbench.run"
local system = require "dropbench.native.system"
local tracing = require "dropbench.problem.tracing"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local recorded = {}

local NAMED_DIFFERENCES = 3
local MOST_SIGNED_NODES = 2e6 -- whose initial state is set up within seconds

---@class Asked a run that the study has asked for
---@field problem Problem
---@field identity Identity
---@field observer string?
---@field for_figures boolean its observer is that of the figure records

---@class Source the runs of one study
---@field package records Records
---@field package made_for { study: string, tier: string, changed: string? }
---@field package keeper Keeper? absent if nothing may be solved
---@field package fresh boolean?
---@field package given table<RunRecord, { run: Run, origin: Origin }>
---@field package asked Asked[]
---@field package observed table<string, integer> how often it has observed a run, by index
local Source = {}
Source.__index = Source

---@param held Records
---@param made_for table
---@param keeper Keeper?
---@param fresh boolean? record every run anew
---@return Source
function recorded.source(held, made_for, keeper, fresh)
  return setmetatable({ records = held, made_for = made_for, keeper = keeper, fresh = fresh,
    given = {}, asked = {}, observed = {} }, Source)
end

---A script's own observer cannot be looked into, and is known by the place where it is used.
---@param self Source
---@param problem Problem
---@param watch Watch
---@return Asked
local function ask(self, problem, watch)
  local observer, index = watch.samples, identity.index(problem)
  if watch.observe and not observer then
    self.observed[index] = (self.observed[index] or 0) + 1
    observer = ("observer %d of the study %s"):format(self.observed[index], self.made_for.study)
  end
  return { problem = problem, identity = identity.of_record(problem, watch), observer = observer,
    for_figures = watch.samples ~= nil }
end

---Adds the signature of the initial state, which sees what the probes of a flow may miss.
---@param asked Asked
local function sign(asked)
  local problem = asked.problem
  if asked.identity.signature or problem.external
    or failure.as_input(native.plan, problem.spec).dofs > MOST_SIGNED_NODES then
    return
  end
  local solver <close> = failure.as_input(native.new, problem.spec)
  asked.identity.signature = solver:signature()
end

---A parameter that the case has gained since must be at its default.
---@param record RunRecord
---@param asked Asked
---@return Difference[]
local function differences(record, asked)
  local problem, stored = asked.problem, record.identity
  local found = identity.record_differences(stored, asked.identity)
  if found[1] then return found end
  for _, name in ipairs(util.sorted_keys(util.merged(problem.case.changed, problem.given))) do
    local own = (problem.case.own_parameters or {})[name] or problem.declared[name] or {}
    local default, value = own.default, problem.parameters[name]
    if not stored.parameters[name] and value ~= nil and values.text(value) ~= values.text(default)
    then
      table.insert(found, { kind = "keys", text = "it has no " .. name })
    end
  end
  if found[1] or not stored.signature then return found end
  sign(asked)
  return identity.record_differences(stored, asked.identity)
end

---@param observer string?
---@return string? where its fields and cuts were sampled
local function sampling_of(observer) return (observer or ""):match ", sampling .*" end

---A record that lacks a picture can still be judged, but not in place of solving for the picture.
---@param self Source
---@param asked Asked
---@return RunRecord? the best: one that has observed all that is wanted, and then a whole one
local function find(self, asked)
  local best, best_rank = nil, 0
  for _, record in ipairs(self.records:all()) do
    local has_all = not asked.observer or record.observer == asked.observer
    local will_do = asked.for_figures and (record.partial or not self.keeper)
      and not (record.observer or ""):find("^observer ")
      and (record.partial or not record.observer
        or sampling_of(record.observer) == sampling_of(asked.observer))
    local rank = (has_all and 4 or will_do and 2 or 0) - (record.partial and 1 or 0)
      + (record.made_for.study == self.made_for.study and 0.5 or 0)
    if rank >= 1 and rank > best_rank and not differences(record, asked)[1] then
      best, best_rank = record, rank
    end
  end
  return best
end

---@param problem Problem
---@param fields table
---@return Run
local function run_of(problem, fields)
  return run.new(util.merged(fields,
    { case = problem.case.name, parameters = json.object(util.merged(problem.parameters)) }))
end

---@param record RunRecord
---@param problem Problem
---@return Run
local function restored(record, problem)
  return run_of(problem, util.merged(record.run, {
    series = record.series, observations = record.observations,
    cpu_seconds = record.provenance.cpu_seconds, resumed_across = record.provenance.resumed_across,
    from_record = util.merged(record.provenance, { file = record.file, partial = record.partial,
      remark = record.remark, quantities = record.quantities }),
  }))
end

---@param text string
---@return string with only the last part of each path in it
local function without_folders(text) return (text:gsub("[^%s=,]*/", "")) end

---@param result Run
---@return table
local function provenance_of(result)
  local build = system.build()
  return {
    commit = build.commit, compiler = build.compiler, flags = without_folders(build.flags),
    processor = system.machine().cpu, date = provenance.timestamp(),
    cpu_seconds = result.cpu_seconds,
    resumed_across = result.resumed_across and util.map(result.resumed_across, function(crossing)
      return util.merged(crossing, { build = without_folders(crossing.build),
        changes = util.map(crossing.changes, without_folders) })
    end),
  }
end

---@param self Source
---@param asked Asked
---@param result Run
---@return RunRecord without its file's name
local function record_of(self, asked, result)
  local fields = util.merged(result)
  for _, name in ipairs { "format", "version", "case", "series", "observations", "cpu_seconds",
    "resumed_across" } do
    fields[name] = nil
  end
  fields.external = result.external and { solver = result.external.solver }
  local record = {
    made_for = self.made_for, identity = asked.identity, observer = asked.observer,
    provenance = provenance_of(result), run = fields, series = result.series,
    observations = asked.for_figures and records.rounded(result.observations)
      or result.observations,
  }
  record.quantities = json.object(quantities.held(asked.problem.case, result,
    util.merged(result, { observations = record.observations })))
  return record
end

---It takes the place of no record but one of the same run that it makes needless.
---@param self Source
---@param asked Asked
---@param result Run
---@return RunRecord
local function write(self, asked, result)
  local problem = asked.problem
  sign(asked)
  local record = record_of(self, asked, result)
  local earlier = util.find(self.records:all(), function(other)
    local is_own = other.made_for.study == self.made_for.study and not self.given[other]
    return (other.observer == asked.observer or other.partial or is_own and asked.for_figures)
      and not differences(other, asked)[1]
  end)
  local named = util.merged(problem.case.changed, problem.given)
  named.snapshots, named.interval, named.threads = nil, nil, nil
  record.file = earlier and earlier.file or self.records:new_name(
    self.made_for.study .. " " .. parameters.text(problem.parameters, keys.ordered(named)))
  failure.within("cannot record " .. problem.label, self.records.save, self.records, record)
  return record
end

---@param record RunRecord
---@param asked Asked
---@return string why it is not the record of that run
local function objection(record, asked)
  local found = differences(record, asked)
  return found[1] and identity.in_words({ table.unpack(found, 1, NAMED_DIFFERENCES) })
    or "it holds other observations, or another record is used in its place"
end

---@param candidates any[]
---@param distance fun(candidate: any): number
---@return any the first of the nearest
local function nearest(candidates, distance)
  local distances = util.map(candidates, distance)
  return candidates[util.index_of(distances, util.min(distances))]
end

---As the keeper's.
---@param problem Problem
---@param watch Watch
---@param label string
---@return Run
---@return Origin
function Source:execute(problem, watch, label)
  local asked = ask(self, problem, watch)
  -- As part of a run, our own use of files does not count as the script's.
  local record = not self.fresh and tracing.solve(find, self, asked)
  table.insert(self.asked, asked)
  if record then
    if self.keeper then self.keeper:count_request(problem) end
    self.given[record] = self.given[record]
      or { run = restored(record, problem), origin = { reused = true } }
    return self.given[record].run, self.given[record].origin
  elseif not self.keeper then
    local spec = problem.spec
    return run_of(problem, { status = run.ABSENT, cells = spec.cells, observations = {},
      domain = { lower = spec.lower, upper = spec.upper } }), {}
  end
  local result, origin = self.keeper:execute(problem, watch, label)
  self.given[tracing.solve(write, self, asked, result)] = { run = result, origin = origin }
  return result, origin
end

---@return boolean whether any of the study's runs has a record
function Source:has_any() return next(self.given) ~= nil end

---The records that were made for this study and have not served it. One is `expected` to, unless
---it was made with other defaults than this command has.
---@return { text: string, expected: boolean }[]
function Source:unused()
  local found, wanted = {}, self.made_for
  for _, record in ipairs(self.asked[1] and self.records:all() or {}) do
    local own = record.made_for
    if not self.given[record] and own.study == wanted.study and own.tier == wanted.tier then
      local asked = nearest(self.asked, function(each) return #differences(record, each) end)
      found[#found + 1] = { text = ("%s does not count: %s"):format(record.file,
        objection(record, asked)), expected = own.changed == wanted.changed }
    end
  end
  return found
end

---@param runs table[] as a study's record lists them
---@return string? the commits of those that came from records
function recorded.commits(runs)
  local commits = {}
  for _, each in ipairs(runs) do
    if type(each.from_record) == "table" then commits[each.from_record.commit] = true end
  end
  commits = util.sorted_keys(commits)
  return commits[1] and (commits[2] and "the commits " or "commit ") .. table.concat(commits, ", ")
end

---@param study StudyRecord
---@return string? sentences on its runs that came from records, and on those that have none
function recorded.sentence(study)
  local taken = util.filter(study.runs, function(each) return type(each.from_record) == "table" end)
  if not taken[1] then return nil end
  return ("This command took %s from records of %s.%s"):format(number.count(#taken, "run"),
    recorded.commits(taken), not study.lacks and ""
      or (" It has no record of %s."):format(number.count(#study.lacks, "other run")))
end

---@param runs table[]
---@return string[] what their records say of themselves, each text once
function recorded.cautions(runs)
  local counts, remarks = {}, {}
  for _, each in ipairs(runs) do
    local from = type(each.from_record) == "table" and each.from_record or {}
    if from.partial then counts[from.partial] = (counts[from.partial] or 0) + 1 end
    remarks[#remarks + 1] = from.remark
  end
  return util.extend(util.map(util.sorted_keys(counts), function(text)
    return ("%s partial. %s"):format(number.count(counts[text], "record is", "records are"), text)
  end), remarks)
end

return recorded
