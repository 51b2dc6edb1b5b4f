-- Imports run one way: a folder, in Lua as in C, uses only earlier ones, and modules form no cycle.
local cli = require "support.cli"
local tap = require "support.tap"
local util = require "dropbench.base.util"

-- What each folder of src/ may include besides itself and base; see docs/architecture.md.
local MAY_INCLUDE = {
  base = "", model = "", exact = "", grid = "", mpi = "",
  scheme = "model",
  run = "model scheme grid",
  limiter = "model scheme grid run",
  solver = "model scheme grid run limiter",
  measure = "model run solver",
  io = "solver measure",
  score = "model scheme measure io",
  bench = "solver",
  api = "exact",
  bind = "model exact grid mpi scheme solver measure io score bench",
}
-- The folders of lua/dropbench, from the bottom; see the same page.
local ROOMS = {
  "native", "base", "maths", "model", "problem", "run", "study", "plain", "studies", "report",
  "store", "case", "score", "examine", "execute", "history", "bench", "reproduction",
  "commands", "cli",
}
local ONLY_IN = { ["lua.h"] = "bind", ["lauxlib.h"] = "bind", ["mpi.h"] = "mpi" }
-- Headers that only these folders may include.
local KEPT_TO = {
  ["run/run"] = "run limiter solver",
  ["limiter/strips"] = "limiter", ["limiter/subcells"] = "limiter",
}

-- The text of each file under a folder whose name matches, by its path from there.
local function sources(folder, name)
  local root, texts = cli.source .. "/" .. folder .. "/", {}
  for path in cli.spawn { "find", ".", "-name", name, cwd = root }.stdout:gmatch "%./([^\n]+)" do
    texts[path] = cli.read(root .. path)
  end
  return texts
end

-- A require inside a function counts like any other.
local function required(text)
  local names = {}
  for name in text:gsub("%-%-[^\n]*", ""):gmatch "require%s*%(?%s*[\"']([%w_.]+)[\"']" do
    names[#names + 1] = name
  end
  return names
end

local function first_cycle(graph)
  local cleared = {}
  local function visit(name, path)
    local longer, start = util.extend(util.merged(path), { name }), util.index_of(path, name)
    if start then return table.concat(longer, " > ", start) end
    for _, other in ipairs(not cleared[name] and graph[name] or {}) do
      local cycle = visit(other, longer)
      if cycle then return cycle end
    end
    cleared[name] = true
  end
  for _, name in ipairs(util.sorted_keys(graph)) do
    local cycle = visit(name, {})
    if cycle then return cycle end
  end
end

local modules = {}
for path, text in pairs(sources("lua", "*.lua")) do
  modules[path:gsub("%.lua$", ""):gsub("/init$", ""):gsub("/", ".")] = required(text)
end

tap.test("no Lua module requires itself, however indirectly or late", function()
  tap.equal(first_cycle(modules), nil)
  local late = required "local function f() return require('dropbench.study').new end"
  tap.matches(first_cycle(util.merged(modules, { ["dropbench.base.util"] = late })),
    "dropbench.study >")
end)

tap.test("each Lua module lies in a folder, and requires none from a later one", function()
  local function level(name) return util.index_of(ROOMS, name:match "^dropbench%.([%w_]+)") end
  for name, others in pairs(modules) do
    tap.ok(name == "dropbench" or level(name), "a place in the order for " .. name)
    for _, other in ipairs(name == "dropbench" and {} or others) do
      if other:find "^dropbench%." then
        tap.ok(level(other) and level(other) <= level(name), name .. " requires " .. other)
      end
    end
  end
end)

tap.test("nothing but the command line requires a command", function()
  for name, others in pairs(modules) do
    for _, other in ipairs(name == "dropbench.cli" and {} or others) do
      tap.ok(not other:find "^dropbench%.commands%.", name .. " requires " .. other)
    end
  end
end)

tap.test("each C folder includes only the folders and libraries that it may know", function()
  for path, text in pairs(sources("src", "*.[ch]")) do
    local folder = path:match "^([^/]+)/"
    if folder then
      tap.ok(MAY_INCLUDE[folder], "a place in the order for src/" .. folder)
      local allowed = (" base %s %s "):format(folder, MAY_INCLUDE[folder])
      for other in text:gmatch '#%s*include%s*"([%w_]+)/' do
        tap.ok(allowed:find(" " .. other .. " "), ("src/%s includes %s/"):format(path, other))
      end
      for header in text:gmatch "#%s*include%s*<(.-)>" do
        tap.equal(ONLY_IN[header] or folder, folder, ("src/%s includes %s"):format(path, header))
      end
    end
  end
end)

-- What each C file includes, by paths without their endings: a file and its header count as one.
local units = {}
for path, text in pairs(sources("src", "*.[ch]")) do
  local name = path:sub(1, -3)
  units[name] = units[name] or {}
  for other in text:gmatch '#%s*include%s*"([^"]+)%.[ch]"' do
    if other ~= name then table.insert(units[name], other) end
  end
end

tap.test("no C file includes itself, however indirectly or through its header", function()
  tap.equal(first_cycle(units), nil)
  tap.matches(first_cycle(util.merged(units, { ["run/sites"] = { "solver/solver" } })),
    "run/sites > solver/solver")
end)

tap.test("the inside of a solver and of the limiter is included only by its own folders", function()
  for name, others in pairs(units) do
    for _, other in ipairs(others) do
      tap.ok(not KEPT_TO[other] or KEPT_TO[other]:find("%f[%w]" .. name:match "^%w+" .. "%f[%W]"),
        ("src/%s includes %s.h"):format(name, other))
    end
  end
end)

tap.done()
