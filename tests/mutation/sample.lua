-- Usage: dropbench lua sample.lua FOLDER SIZE SEED [I/N [TEXTS]]
-- Judges SIZE random mutants, or the Ith of N parts of them, from the files whose names hold one of
-- the words of TEXTS. Each result is kept under FOLDER, so that the same command resumes.
local cli = require "support.cli"
local copy = require "mutation.copy"
local digest = require "dropbench.base.digest"
local drawing = require "mutation.drawing"
local files = require "dropbench.base.files"
local json = require "dropbench.base.json"
local planting = require "mutation.planting"
local tally = require "mutation.tally"
local util = require "dropbench.base.util"

local function whole(text) return math.tointeger(tonumber(text or "")) end

local folder, size, seed, texts = arg[1], whole(arg[2]), whole(arg[3]), arg[5] or ""
local part, parts = (arg[4] or "1/1"):match "^(%d+)/(%d+)$"
part, parts = whole(part), whole(parts)
if not size or size < 1 then copy.give_up "SAMPLE must be a whole number above 0" end
if not seed then copy.give_up "SEED must be a whole number" end
if not part or part < 1 or part > parts then copy.give_up "PART must be I/N, such as 1/2" end

local function is_wanted(file)
  for word in texts:gmatch "%S+" do
    if file:find(word, 1, true) then return true end
  end
  return not texts:find "%S"
end

local function read(root, mutant) return cli.read(root .. "/" .. mutant.file) end

-- Results are never mixed between versions of what they depend on.
local function version(root)
  return digest.of(texts .. copy.must { "sh", "-c", cwd = root,
    "find src lua cases reference tests/mutation -type f ! -name equivalent.lua -exec cksum {} + "
      .. "| LC_ALL=C sort" })
end

local own_version = version(cli.source)
local kept = ("%s/sample-%d-seed-%d-%s"):format(folder, size, seed, own_version)
local wanted = util.filter(drawing.files(cli.source), is_wanted)
local mutants = drawing.shuffled(cli.source, wanted, seed)
if #mutants < size then copy.give_up(("there are only %d sites"):format(#mutants)) end

local function recall(name)
  local path = ("%s/%s.json"):format(kept, name)
  return files.is_file(path) and json.decode(cli.read(path)) or nil
end

local function keep(name, value)
  files.write(("%s/%s.json"):format(kept, name), json.encode(value))
  return value
end

-- The studies that catch the hand-picked mutants nearby go first, which only saves time.
local function odds_for(file)
  return function(id)
    local odds = 1
    for _, known in ipairs(require "mutation.mutants") do
      if copy.names(known.first, id) and known.file:match "^.-/.-/" == file:match "^.-/.-/" then
        odds = math.max(odds, known.file == file and 100 or 10)
      end
    end
    return odds
  end
end

local function plant(built, mutant)
  return built:plant(mutant.file, drawing.apply(mutant, read(built.source, mutant)))
end

local function is_compiled(built, mutant)
  local planted <close> = plant(built, util.merged(mutant, { replacement = "@" }))
  return planted.complaint
end

-- Returns nil for a mutant that is to be drawn again.
local function try(built, seconds, mutant)
  do
    local planted <close> = plant(built, mutant)
    if planted.complaint then return nil end
    if not built:is_unchanged() then return built:judge(seconds, odds_for(mutant.file)) end
  end
  return is_compiled(built, mutant) and { outcome = "unchanged" } or nil
end

-- Each place in the sample has its own reserves, so that the parts need not know of each other.
local function fill(built, seconds, place)
  for index = place, #mutants, size do
    local mutant = mutants[index]
    local result = try(built, seconds, mutant)
    local where, change = drawing.describe(mutant, read(built.source, mutant))
    print(("%d: %s: %s <- %s %s"):format(place, where, change,
      result and result.outcome or "drawn again", result and result.study or ""))
    if result then
      local text = drawing.apply(mutant, read(built.source, mutant))
      return keep(place, util.merged(result,
        { place = where, change = change, file = mutant.file, digest = digest.of(text) }))
    end
  end
  copy.give_up "too few mutants compile"
end

local function set_aside(result)
  for _, listed in ipairs(result.outcome == "survived" and require "mutation.equivalent" or {}) do
    local text = listed.file == result.file and planting.apply(listed, read(cli.source, listed))
    if text and digest.of(text) == result.digest then
      return util.merged(result, { outcome = "listed", detail = listed.reason })
    end
  end
  return result
end

io.stdout:setvbuf "line"
copy.must { "mkdir", "-p", "--", kept }
local built, seconds
for place = part, size, parts do
  if not recall(place) then
    if not built then
      built = copy.new(("%s/part-%d"):format(folder, part))
      if version(built.source) ~= own_version then copy.give_up "the source has just changed" end
      seconds = recall "seconds" or keep("seconds", built:time_studies())
    end
    fill(built, seconds, place)
  end
end

local results = {}
for place = 1, size do results[#results + 1] = recall(place) end
local text = ("%d mutants, drawn with seed %d from %d sites%s. %s"):format(size, seed, #mutants,
  texts:find "%S" and " in " .. texts or "", tally.text(util.map(results, set_aside), size))
files.write(folder .. "/sample.md", text)
print("\n" .. text)
