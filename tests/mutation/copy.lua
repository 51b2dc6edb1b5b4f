-- A built copy of the source, in which one bug at a time is planted and judged by the quick tier.
local catalogue = require "dropbench.case.catalogue"
local cli = require "support.cli"
local json = require "dropbench.base.json"
local lfs = require "lfs"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local copy = {}

local Copy = {}
Copy.__index = Copy

local COPIED = { "Makefile.am", "configure.ac", "build-aux", "m4", "src", "tests", "lua", "cases",
  "reference", "reports", "man", "LICENSE" }

-- A study hangs if it takes this many times its own CPU time, and some seconds. One that waits
-- without computing is ended by the clock, which allows for a loaded machine.
local SLOWDOWN, SPARE_SECONDS, LOAD = 5, 5, 20
local FIRST_LIMIT = 300 -- seconds, with no bug
local KILLED = 128 + 9

-- Without a PATH no figures are drawn, but scripted models must be told where their compiler is.
-- Memory is limited to 4 GB.
local LIMITED = [[
  ulimit -c 0; ulimit -v 4000000; ulimit -t "$1"; clock=$2; compiler=$(command -v "$3")
  export DROPBENCH_CC="$compiler" COMPILER_PATH="$PATH" DROPBENCH_CACHE="$4/models"; shift 4
  timeout -s KILL "$clock" env PATH= OMP_NUM_THREADS=1 OMP_WAIT_POLICY=passive "$@"
  status=$?; times >&2; exit $status]]

function copy.give_up(reason)
  print("Bail out! " .. reason)
  os.exit(2)
end

function copy.must(command)
  local result = cli.spawn(command)
  if result.status ~= 0 then copy.give_up(command[1] .. " failed:\n" .. result.stderr) end
  return result.stdout
end

-- The first message that is no warning, without the place in the script that it starts with.
local function complaint(stderr)
  return (stderr:gsub("dropbench: warning:[^\n]*\n", ""):match("[^\n]*"):gsub("^.*%.lua:%d+: ", ""))
end

-- Returns { outcome, study, detail } unless the study passes, and its CPU time.
local function verify(self, id, seconds)
  local limit, report = math.ceil(seconds), self.folder .. "/report"
  copy.must { "rm", "-rf", "--", report }
  local result = cli.spawn { "sh", "-c", LIMITED, "sh", limit, LOAD * limit,
    system.toolchain().program:match "%S+$", self.folder, self.program, "verify",
    id:match "^[^/]*", "--study", id, "--json", "--fresh", "--no-baselines", "--out", report }
  local function found(kind, detail) return { outcome = kind, study = id, detail = detail } end
  if result.status == KILLED then return found("hang", ("over %d s"):format(limit)) end
  if result.status > 128 then return found("crash", "signal " .. result.status - 128) end
  if result.status > 1 then return found("error", complaint(result.stderr)) end
  if result.status == 0 then
    local m1, s1, m2, s2 = result.stderr:match "(%d+)m([%d.]+)s (%d+)m([%d.]+)s\n$"
    return nil, 60 * (m1 + m2) + s1 + s2
  end
  for _, record in ipairs(json.decode(result.stdout).cases[1].studies) do
    for _, check in ipairs(record.checks or {}) do
      if check.verdict == "fail" then return found("check", check.name) end
    end
  end
  return found("error", "status 1, but no failed check")
end

-- Copies the source into a folder and builds it. Unoptimised kernels run slowly, and -O3 compiles
-- slowly.
function copy.new(folder)
  local source, build, clean = folder .. "/source", folder .. "/build", folder .. "/clean"
  copy.must { "rm", "-rf", "--", source, build, clean }
  copy.must { "mkdir", "-p", "--", source, build }
  for _, name in ipairs(COPIED) do
    copy.must { "cp", "-R", "--", cli.source .. "/" .. name, source }
  end
  copy.must { "autoreconf", "--install", cwd = source }
  copy.must { "../source/configure", "--quiet", "CFLAGS=-O1 -g0", cwd = build }
  copy.must { "make", "-s", "-C", build, "dropbench" }
  copy.must { "cp", "-a", "--", build, clean }
  return setmetatable({
    folder = folder, source = source, build = build, clean = clean, program = build .. "/dropbench",
  }, Copy)
end

-- The CPU time of each quick study, by CASE/STUDY. All must pass.
function Copy:time_studies()
  local seconds = {}
  for _, name in ipairs(catalogue.names()) do
    for _, study in ipairs(catalogue.load(name).studies) do
      local id, failure = name .. "/" .. study.name, nil
      if study.tiers[1] == "quick" then failure, seconds[id] = verify(self, id, FIRST_LIMIT) end
      if failure then copy.give_up(("with no bug: %s: %s"):format(id, failure.detail)) end
    end
  end
  return seconds
end

-- Gives a file another text and rebuilds. The result has the compiler's `complaint`, if any.
-- Closing it puts back the file and the objects, so that nothing is compiled twice.
function Copy:plant(file, text)
  local path = self.source .. "/" .. file
  local original, modified = cli.read(path), lfs.attributes(path, "modification")
  cli.write(path, text)
  local made = cli.spawn { "make", "-s", "-C", self.build, "-o", "build-info.h", "dropbench" }
  return setmetatable({ complaint = made.status ~= 0 and made.stderr }, { __close = function()
    lfs.touch(cli.write(path, original), modified, modified)
    copy.must { "cp", "-a", "--", self.clean .. "/.", self.build }
  end })
end

function Copy:is_unchanged()
  return cli.read(self.program) == cli.read(self.clean .. "/dropbench")
end

-- Runs the studies until one does not pass, in the order of their cost over `odds(id)`.
function Copy:judge(seconds, odds)
  local ids, rank = util.sorted_keys(seconds), {}
  for _, id in ipairs(ids) do rank[id] = seconds[id] / odds(id) end
  table.sort(ids, function(a, b) return rank[a] < rank[b] or rank[a] == rank[b] and a < b end)
  for _, id in ipairs(ids) do
    local failure = verify(self, id, SLOWDOWN * seconds[id] + SPARE_SECONDS)
    if failure then return failure end
  end
  return { outcome = "survived" }
end

-- Whether CASE or CASE/STUDY names a study.
function copy.names(target, id) return id == target or id:match "^[^/]*" == target end

return copy
