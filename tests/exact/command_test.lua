-- dropbench exact, as a user runs it.
local cli = require "support.cli"
local json = require "dropbench.base.json"
local tap = require "support.tap"

local function exact(line)
  local words = { "exact" }
  for word in line:gmatch "%S+" do table.insert(words, word) end
  return cli.run(words)
end

local function document(line)
  local result = exact(line .. " --json")
  tap.equal({ result.status, result.stderr }, { 0, "" })
  return json.decode(result.stdout)
end

-- The significant digits of a decimal
local function digits(text) return (text:gsub("e.*", ""):gsub("%D", ""):gsub("^0+", "")) end

tap.test("droplet-pressure has all 40 digits of the 32 independent values", function()
  local rows = 0
  local reference = cli.read(cli.source .. "/reference/independent/droplet-pressure.csv")
  for k, r, phat in reference:gmatch "\n(%d[^,]*),([^,]*),([^\n]*)" do
    local found = document(("droplet-pressure k_eps=%s r=%s"):format(k, r))
    tap.equal(digits(found.phat), digits(phat), k .. ", " .. r)
    tap.equal(tonumber(found.phat), tonumber(phat))
    rows = rows + 1
  end
  tap.equal(rows, 32)
end)

tap.test("decimals are read exactly, not through a double", function()
  local function phat(k) return document("droplet-pressure r=0.5 k_eps=" .. k).phat end
  tap.equal(phat "0.3", phat "3/10")
  tap.ok(phat "0.3" ~= phat "0.300000000000000000000000000001")
  tap.equal(document("droplet x=0.3 u=0.1 t=3").b1, "0", "0.3 − 0.1 × 3 is the centre")
end)

tap.test("JSON has a version, the parameters, and decimal strings with their errors", function()
  local found = document "oscillation-period radius=2.5e-3 eps=5e-4 --digits 6"
  tap.equal({ found.format, found.version, found.solution, found.digits },
    { "dropbench-exact", 1, "oscillation-period", 6 })
  tap.equal({ found.period, found.errors.period, found.parameters.mode },
    { "0.00137225", "1.7e-09", "2" })
end)

tap.test("text has a line for each result", function()
  local text = exact("riemann --digits 5").stdout
  tap.matches(text, "^p_star += 0%.30313 +± 1%.8e%-07\nu_star += 0%.92745 ")
end)

tap.test("each solution runs with its defaults, and its help lists its keys", function()
  for name in ("droplet-pressure droplet riemann shock oscillation-period"):gmatch "%S+" do
    tap.ok(exact("--help").stdout:find(name, 1, true), name)
    local help = exact(name .. " --help").stdout
    for key in pairs(document(name).parameters) do tap.matches(help, "\n +" .. key .. "=") end
  end
end)

tap.test("bad input gets status 2, a message that names it, and no output", function()
  for line, pattern in pairs {
    [""] = "needs a solution: droplet%-pressure", rieman = "riemann",
    ["shock mahc=2"] = "unknown parameter 'mahc'; did you mean 'mach'",
    ["shock mach"] = "expected key=value", ["shock mach=2 mach=3"] = "given twice",
    ["shock mach=nan"] = "mach must be a finite number", ["shock mach=1,5"] = "mach must be",
    ["shock mach=1/0"] = "mach must be", ["shock mach=0x2"] = "mach must be",
    ["shock mach=1e999"] = "between 1e%-300 and 1e300",
    ["shock mach=" .. ("1"):rep(201)] = "longer than 200",
    ["droplet-pressure r=-1"] = "r must be zero or positive",
    ["droplet-pressure --digits 1001"] = "digits for droplet%-pressure must be from 1 to 1000",
    ["riemann --digits 101"] = "from 1 to 100,", ["shock --digits many"] = "digits for shock",
    ["oscillation-period --digits 13"] = "from 1 to 12,",
    ["droplet dim=2.5"] = "dim must be 1, 2 or 3", ["riemann rho_left=-1"] = "rho_left must be",
    ["riemann u_left=-10 u_right=10 --json"] = "a vacuum forms",
  } do
    local result = exact(line)
    tap.equal({ result.status, result.stdout }, { 2, "" }, line)
    tap.matches(result.stderr, pattern)
  end
end)

tap.done()
