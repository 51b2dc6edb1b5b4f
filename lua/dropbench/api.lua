-- What a case script sees as `dropbench`; docs/lua-api.md describes it. The catalogue adds
-- `derive`, which loads another script.
local captions = require "dropbench.captions"
local case = require "dropbench.case"
local csv = require "dropbench.csv"
local families = require "dropbench.families"
local files = require "dropbench.files"
local orders = require "dropbench.orders"
local system = require "dropbench.native.system"
local util = require "dropbench.util"

local api = {
  case = case.new,
  exact = require "dropbench.exact",
  max = util.max,
  min = util.min,
  merged = util.merged,
  families = families.of,
  labels = families.labels,
  symbol = captions.symbol,
  orders = { fit = orders.fit, pairwise = orders.pairwise },
}

---The rows of a shipped file of reference values.
---@param name string such as "published/chiocchetti-table1-orders.csv"
---@return table<string, number|string>[]
function api.reference(name) return csv.read(system.paths().reference .. "/" .. name) end

---The rows of any CSV file.
---@param path string absolute, or from the script's folder
---@return table<string, number|string>[]
function api.read_csv(path) return csv.read(files.beside_script(path)) end

return api
