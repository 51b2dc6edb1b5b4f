-- The list from which ParaView learns the times of a run's snapshots. Their names end in .hdf:
-- ParaView 5.11 has no reader for .vtkhdf.
local files = require "dropbench.base.files"
local json = require "dropbench.base.json"
local util = require "dropbench.base.util"

local paraview = {}

---@param folder string
---@param outputs { time: number, snapshot: string }[]
function paraview.write_series(folder, outputs)
  local listed = util.map(outputs, function(output)
    return { name = output.snapshot, time = output.time }
  end)
  files.write(folder .. "/snapshots.hdf.series",
    json.encode { ["file-series-version"] = "1.0", files = listed } .. "\n")
end

return paraview
