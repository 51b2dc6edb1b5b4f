-- What a case script sees as `dropbench`; docs/lua-api.md describes it. The catalogue adds
-- `derive`, which loads another script.
local captions = require "dropbench.problem.captions"
local case = require "dropbench.case"
local covering = require "dropbench.maths.covering"
local csv = require "dropbench.base.csv"
local failure = require "dropbench.base.failure"
local families = require "dropbench.run.families"
local files = require "dropbench.base.files"
local gaps = require "dropbench.study.gaps"
local models = require "dropbench.problem.models"
local orders = require "dropbench.maths.orders"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local api = util.merged(models.api, {
  case = case.new,
  covering = covering.of,
  exact = require "dropbench.problem.exact",
  merged = util.merged,
  row = csv.row,
  families = families.of,
  labels = families.labels,
  symbol = captions.symbol,
  orders = { fit = orders.fit, pairwise = orders.pairwise },
})
models.api = api

---@param path string
---@return table<string, number|string>[]
local function rows_of(path)
  local empty = {}
  local rows = csv.read(path, empty)
  gaps.note(empty)
  return rows
end

---One field of each row or run, with NaN where it is missing, so that no check passes over it.
---@param list table[]
---@param name string
---@return any[]
function api.column(list, name)
  return util.map(failure.check_list("the list", list), function(item)
    return item[name] == nil and 0 / 0 or item[name]
  end)
end

---@param list number[]
---@return number NaN if an item is NaN or missing
function api.max(list) return util.max(gaps.list(list, gaps.made)) end

---@param list number[]
---@return number
function api.min(list) return util.min(gaps.list(list, gaps.made)) end

---The rows of a shipped file of reference values.
---@param name string such as "published/chiocchetti-table1-orders.csv"
---@return table<string, number|string>[]
function api.reference(name) return rows_of(system.paths().reference .. "/" .. name) end

---The rows of any CSV file.
---@param path string absolute, or from the script's folder
---@return table<string, number|string>[]
function api.read_csv(path) return rows_of(files.beside_script(path)) end

return api
