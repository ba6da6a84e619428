-- A radix-2 fast Fourier transform, there and back.

local function transform(real, imaginary, sign)
  local n, j = #real, 1
  for i = 1, n - 1 do
    if i < j then
      real[i], real[j] = real[j], real[i]
      imaginary[i], imaginary[j] = imaginary[j], imaginary[i]
    end
    local half = math.floor(n / 2)
    while half < j do
      j, half = j - half, math.floor(half / 2)
    end
    j = j + half
  end
  local span = 1
  while span < n do
    for offset = 1, span do
      local angle = sign * math.pi * (offset - 1) / span
      local cosine, sine = math.cos(angle), math.sin(angle)
      for low = offset, n, span * 2 do
        local high = low + span
        local re = real[high] * cosine - imaginary[high] * sine
        local im = real[high] * sine + imaginary[high] * cosine
        real[high], imaginary[high] = real[low] - re, imaginary[low] - im
        real[low], imaginary[low] = real[low] + re, imaginary[low] + im
      end
    end
    span = span * 2
  end
end

local size, real, imaginary = 4096, {}, {}
for i = 1, size do real[i], imaginary[i] = i % 17 + 0.5, 0.0 end
for _ = 1, 60 do
  transform(real, imaginary, -1)
  transform(real, imaginary, 1)
  for i = 1, size do real[i], imaginary[i] = real[i] / size, imaginary[i] / size end
end
for i = 1, size do assert(math.abs(real[i] - (i % 17 + 0.5)) < 1e-6, i) end
