-- Missing data that leave no trace in a Lua table: nil as a bound, or as the last item of a list.
-- An empty cell of a CSV file and a result that `measure` left out must stay nil, since scripts
-- test for that. So the script's text tells what a check was meant to get.
local checks = require "dropbench.study.checks"
local failure = require "dropbench.base.failure"
local run = require "dropbench.run"
local script = require "dropbench.problem.script"
local util = require "dropbench.base.util"

local gaps = { made = {} } -- by the study that is running, for `dropbench.max` and `min`

local BOUNDS = checks.BOUNDS

local empty_columns = {} -- by a script's source: names of the columns in which it met an empty cell
local outlines = {} -- by a script's text

---@return table[] the frames of scripts on the stack, innermost first
local function script_frames()
  local frames = {}
  for level = 2, math.huge do
    local frame = debug.getinfo(level, "Sl")
    if not frame then return frames end
    frames[#frames + 1] = failure.is_script(frame) and frame or nil
  end
end

---Notes that the calling scripts have read a file with empty cells.
---@param columns table<string, true>
function gaps.note(columns)
  for _, frame in ipairs(script_frames()) do
    empty_columns[frame.source] = util.merged(empty_columns[frame.source], columns)
  end
end

---@param text string a script that compiles
---@param at integer
---@return integer? the end of the string or comment that starts there
local function end_of_prose(text, at)
  local level = text:match("^%[(=*)%[", at) or text:match("^%-%-%[(=*)%[", at)
  if level then return select(2, text:find("]" .. level .. "]", at, true)) end
  local quote = text:match("^['\"]", at)
  if not quote then return select(2, text:find("^%-%-[^\n]*", at)) end
  repeat
    at = text:find("[\\" .. quote .. "]", at + (text:sub(at, at) == "\\" and 2 or 1))
  until text:sub(at, at) == quote
  return at
end

---@param text string
---@return { code: string, lines: integer[] } without strings and comments; where each line starts
local function outline(text)
  local parts, from, at = {}, 1, text:find "['\"[-]"
  while at do
    local last = end_of_prose(text, at)
    if last then
      parts[#parts + 1] = text:sub(from, at - 1) .. " " .. text:sub(at, last):gsub("[^\n]", "")
      from = last + 1
    end
    at = text:find("['\"[-]", (last or at) + 1)
  end
  local code, lines = table.concat(parts) .. text:sub(from) .. "\n", { 1 }
  for start in code:gmatch "\n()" do lines[#lines + 1] = start end
  return { code = code, lines = lines }
end

---@return table? the innermost frame of a script, with the `code` and `lines` of its outline
local function caller()
  local frame = script_frames()[1]
  local text = frame and script.texts[frame.source]
  if not text then return nil end
  outlines[text] = outlines[text] or outline(text)
  return util.merged(frame, outlines[text])
end

---@param text string a table's constructor, without strings and comments
---@return table<string, string> the expression of each named field
local function fields_of(text)
  local fields, flat = {}, text:sub(2, -2):gsub("%b{}", "{}"):gsub("%b()", "()")
  for key, expression in ("," .. flat):gmatch "[,;]%s*([%w_]+)%s*=([^,;]*)" do
    fields[key] = util.paragraph(expression)
  end
  return fields
end

---@param expression string?
---@return boolean whether a bound that is written so must have a value
local function is_required(expression)
  return expression ~= nil and not (expression:find "%f[%w_]nil$" or tonumber(expression))
end

---The tables that are written in the checks on the present line, or that these name as criteria.
---@param frame table from `caller`
---@return table<string, string>[] the expression of each field
local function written_tables(frame)
  local code, start, found = frame.code, frame.lines[frame.currentline], {}
  for method, at in code:match("[^\n]*", start):gmatch ":(%a+)%s*()%(" do
    local call = (method == "expect" or method == "order") and code:match("%b()", start + at - 1)
    local name, assigned = call and call:match ",%s*([%a_][%w_]*)%s*%)$", ""
    for text in (name and code:sub(1, start + at) or ""):gmatch(
      "%f[%w_.]" .. (name or "") .. "%s*=%s*(%b{})") do
      assigned = text
    end
    for text in (call and call .. assigned or ""):gmatch "%b{}" do
      found[#found + 1] = fields_of(text)
    end
  end
  return found
end

---@param criteria table
---@param frame table from `caller`
---@return table<string, string> the expression of each bound that is written, and is nil
local function nil_bounds(criteria, frame)
  local absent = {}
  for _, fields in ipairs(written_tables(frame)) do
    local fits, lacking = true, {}
    for _, key in ipairs(BOUNDS) do
      local written = fields[key]
      if criteria[key] ~= nil then
        fits = fits and written
      elseif is_required(written) then
        lacking[key] = written
      end
    end
    if fits and next(fields) and not next(lacking) then return {} end -- it may be this table
    if fits then absent = util.merged(absent, lacking) end
  end
  return absent
end

---@param made { run: Run }[]
---@return table<string, true> the results of `measure` that some of these runs have, and some lack
local function uneven_results(made)
  local counts, uneven = {}, {}
  for _, one in ipairs(made) do
    for _, name in ipairs(run.measured(one.run)) do counts[name] = (counts[name] or 0) + 1 end
  end
  for name, count in pairs(counts) do uneven[name] = count < #made or nil end
  return uneven
end

---The criteria of the check that a script is making, with NaN for a bound that missing data have
---made nil. Another nil bound may be an optional argument, and gets only a warning.
---@param criteria any
---@param made { run: Run }[] by the study so far
---@param warn fun(caution: string)
---@return any
function gaps.criteria(criteria, made, warn)
  local frame = type(criteria) == "table" and caller()
  local absent = frame and nil_bounds(criteria, frame) or {}
  for _, key in ipairs(util.sorted_keys(absent)) do
    local known = util.merged(empty_columns[frame.source], uneven_results(made))
    local expression = absent[key]:find "^[%w_]+$"
      and frame.code:match("local%s+" .. absent[key] .. "%s*=%s*([^\n;]-)%s*[\n;]") or absent[key]
    local missing = known[expression:match "%.([%w_]+)$" or expression:find "%]$" and next(known)]
    if missing then criteria = util.merged(criteria, { [key] = 0 / 0 }) end
    warn(("%s:%d: the bound %s is nil, %s; write 'or nil' after a bound that is optional"):format(
      frame.source:match "[^@/]*$", frame.currentline, key,
      missing and "and data are missing, so the check fails" or "so it was not checked"))
  end
  return criteria
end

---Refuses a claim that is written with a bound whose value is nil.
---@param text string of its script
---@param written table the claim
function gaps.check_claim(text, written)
  local at = text:find("%f[%w_]id%s*=%s*[\"']" .. written.id:gsub("%p", "%%%0") .. "[\"']")
  if not at then return end
  local line = select(2, text:sub(1, at):gsub("\n", "")) + 1
  outlines[text] = outlines[text] or outline(text)
  local code, start = outlines[text].code, outlines[text].lines[line]
  local whole = select(2, code:sub(start):match("^[^\n]*"):gsub("%f[%w_]id%s*=", "")) == 1
    and code:match("%b{}", start - 1 + (code:sub(start):find "{%s*id%s*=" or #code))
  local parts, nested = { [written] = whole or nil }, {}
  for part in (whole or "{}"):sub(2):gmatch "[,;]%s*(%b{})" do nested[#nested + 1] = part end
  for i, part in ipairs(#nested == #written and nested or {}) do parts[written[i]] = part end
  for record, part in pairs(parts) do
    for _, key in ipairs(BOUNDS) do
      if record[key] == nil and is_required(fields_of(part)[key]) then
        failure.input("line %d: the bound %s of the claim %s is nil; write 'or nil' after a bound "
          .. "that is optional", line, key, written.id)
      end
    end
  end
end

---@param code string
---@param name string
---@return boolean whether the script copies that field into a list, and never tests for it
local function only_copies(code, name)
  if not name:find "^[%w_]+$" then return false end
  local read = "%." .. name .. "%f[^%w_]"
  local rest, copies = code:gsub("%[[%a_][%w_]*%]%s*=%s*[%w_.%[%]]+" .. read .. "%s*([%w_]*)",
    function(following) return (following == "or" or following == "and") and "." .. name or "" end)
  return copies > 0 and not (rest:find(read .. "%s*then") or rest:find(read .. "%s*[=~]=%s*nil")
    or rest:find(read .. "%s*and%f[%W]") or rest:find(read .. "%s*or%f[%W]"))
end

---@param list table
---@param made { run: Run }[]
---@return boolean whether its keys are just the values of a parameter in these runs, as by degree
local function is_by_parameter(list, made)
  local keys = table.concat(util.map(util.sorted_keys(list), tostring), " ")
  for name in pairs(made[1] and made[1].run.parameters or {}) do
    local taken = {}
    for _, one in ipairs(made) do
      local value = one.run.parameters[name]
      if type(value) == "number" then taken[value] = true end
    end
    if table.concat(util.map(util.sorted_keys(taken), tostring), " ") == keys then return true end
  end
  return false
end

---@param list any what a script is checking
---@param made { problem: Problem, run: Run }[] by the study so far
---@return any the same; with NaN at its end if it was copied from a sweep whose next run has no
---such result, and as a list if it is keyed by a parameter
function gaps.list(list, made)
  if type(list) == "table" and util.hole(list) and #util.sorted_keys(list) > 1
    and is_by_parameter(list, made) then
    return util.map(util.sorted_keys(list), function(key) return list[key] end)
  end
  local is_short = type(list) == "table" and #list > 0 and #list < #made and not util.hole(list)
  local uneven = is_short and uneven_results(made) or {}
  local frame = next(uneven) and caller()
  for name in pairs(frame and uneven or {}) do
    for after = #list + 1, only_copies(frame.code, name) and #made or 0 do
      local before = after - #list - 1
      local copied = made[after].run[name] == nil
        and made[after].problem.given == made[before + 1].problem.given
      for i = 1, #list do copied = copied and list[i] == made[before + i].run[name] end
      if copied then return util.extend(util.merged(list), { 0 / 0 }) end
    end
  end
  return list
end

return gaps
