-- Tests that speak TAP. Each tap.test is one test point, which fails at its first failed assertion,
-- or if it makes none.
local cli = require "support.cli"

local tap = {}

local points, failures, assertions = 0, 0, 0

local function show(value)
  if type(value) == "string" then
    return ("%q"):format(value)
  elseif math.type(value) == "float" then
    return ("%.17g"):format(value)
  end
  return tostring(value)
end

-- Level 3 is the line of the test that made the assertion.
local function check(holds, what, format, ...)
  assertions = assertions + 1
  if not holds then
    error((what and tostring(what) .. ": " or "") .. format:format(...), 3)
  end
end

-- Says where two values first differ, or returns nil.
local function difference(actual, expected, path)
  if actual == expected then
    return nil
  elseif type(actual) ~= "table" or type(expected) ~= "table" then
    local place = path == "" and "" or "at " .. path .. ", "
    return ("%sgot %s, expected %s"):format(place, show(actual), show(expected))
  end
  for _, keys in ipairs { expected, actual } do
    for key in pairs(keys) do
      local found = difference(actual[key], expected[key], ("%s[%s]"):format(path, show(key)))
      if found then
        return found
      end
    end
  end
end

local function point(verdict, name, directive)
  points = points + 1
  local text = name:gsub("[\\#]", "\\%0"):gsub("%c", " ")
  print(("%s %d - %s%s"):format(verdict, points, text, directive or ""))
end

function tap.test(name, body)
  local before = assertions
  local passed, message = xpcall(body, debug.traceback)
  if passed and assertions == before then
    passed, message = false, "the test asserted nothing"
  end
  point(passed and "ok" or "not ok", name)
  if not passed then
    failures = failures + 1
    io.stderr:write("# failed: ", ((name .. "\n" .. tostring(message)):gsub("\n", "\n# ")), "\n")
  end
end

-- prove shows no single skip, but it shows standard error.
function tap.skip(name, reason)
  io.stderr:write("# skipped (", reason, "): ", name, "\n")
  point("ok", name, " # SKIP " .. reason:gsub("%c", " "))
end

function tap.ok(value, what)
  check(value, what, "got %s", show(value))
end

-- Tables are compared by content.
function tap.equal(actual, expected, what)
  local found = difference(actual, expected, "")
  check(not found, what, "%s", found)
end

-- The tolerance is absolute. NaN is near nothing.
function tap.near(actual, expected, tolerance, what)
  local holds = type(actual) == "number" and math.abs(actual - expected) <= tolerance
  check(holds, what, "got %s, expected %s within %g", show(actual), show(expected), tolerance)
end

function tap.matches(text, pattern, what)
  local holds = type(text) == "string" and text:find(pattern)
  check(holds, what, "%s does not match %s", show(text), show(pattern))
end

-- Returns the error that the function raised.
function tap.fails(body, pattern)
  local passed, raised = pcall(body)
  check(not passed, nil, "no error, expected one that matches %s", show(pattern))
  local text = tostring(raised)
  check(text:find(pattern), nil, "the error %s does not match %s", show(text), show(pattern))
  return raised
end

-- Prints the plan, removes the temporary folders and exits.
function tap.done()
  if points == 0 then
    tap.test("the file has tests", function() end)
  end
  print("1.." .. points)
  cli.remove_tmpdirs()
  os.exit(failures == 0, true)
end

return tap
