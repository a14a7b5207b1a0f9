local ffi = require("ffi")
local n = tonumber(arg[1])

local function primes_below(limit)
  -- A table would take eight bytes for each flag.
  local crossed = ffi.new("uint8_t[?]", limit)
  local count = 0
  for i = 2, limit - 1 do
    if crossed[i] == 0 then
      count = count + 1
      for multiple = i * i, limit - 1, i do crossed[multiple] = 1 end
    end
  end
  return count
end

for part = 1, 100 do
  local limit = math.floor(n * part / 100)
  print(("%d %d"):format(limit, primes_below(limit)))
end
