local n = tonumber(arg[1])

local function entry(i, j) return 1 / ((i + j) * (i + j + 1) / 2 + i + 1) end

local function times(v, product)
  for i = 0, n - 1 do
    local sum = 0
    for j = 0, n - 1 do sum = sum + entry(i, j) * v[j] end
    product[i] = sum
  end
end

local function times_transposed(v, product)
  for i = 0, n - 1 do
    local sum = 0
    for j = 0, n - 1 do sum = sum + entry(j, i) * v[j] end
    product[i] = sum
  end
end

local function dot(a, b)
  local sum = 0
  for i = 0, n - 1 do sum = sum + a[i] * b[i] end
  return sum
end

local u, v, between = {}, {}, {}
for i = 0, n - 1 do u[i] = 1 end
for _ = 1, 10 do
  times(u, between)
  times_transposed(between, v)
  times(v, between)
  times_transposed(between, u)
end
print(("%.17g"):format(math.sqrt(dot(u, v) / dot(v, v))))
