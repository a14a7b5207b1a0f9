local n = tonumber(arg[1])

local function multiply(a, b, product)
  for i = 0, n - 1 do
    local a_row, product_row = a[i], product[i]
    for k = 0, n - 1 do
      local factor, b_row = a_row[k], b[k]
      for j = 0, n - 1 do product_row[j] = product_row[j] + factor * b_row[j] end
    end
  end
end

local a, b, product = {}, {}, {}
for i = 0, n - 1 do
  a[i], b[i], product[i] = {}, {}, {}
  for j = 0, n - 1 do
    a[i][j], b[i][j], product[i][j] = 1 / (i + j + 1), (i + 2 * j) / n, 0
  end
end
multiply(a, b, product)

local trace, sum = 0, 0
for i = 0, n - 1 do
  trace = trace + product[i][i]
  for j = 0, n - 1 do sum = sum + product[i][j] end
end
print(("trace %.17g sum %.17g"):format(trace, sum))
