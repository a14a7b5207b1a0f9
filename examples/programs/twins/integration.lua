local exp, sin = math.exp, math.sin

local function wave(t) return exp(-t / 4) * sin(3 * t) + 1 / (1 + t * t) end

local function simpson(from, to, strips)
  local width = (to - from) / strips
  local sum = wave(from) - wave(to)
  for i = 0, strips - 1 do
    local left = from + i * width
    sum = sum + (4 * wave(left + width / 2) + 2 * wave(left + width))
  end
  return sum * width / 6
end

print(("%.17g"):format(simpson(0, 10, tonumber(arg[1]))))
