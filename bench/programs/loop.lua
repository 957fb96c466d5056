local s, phase, low = {}, 0.0, 0.0
for i = 1, 4800000 do
  phase = phase + 0.01
  if phase >= 1.0 then phase = phase - 1.0 end
  low = low + 0.1 * (2.0 * phase - 1.0 - low)
  s[i] = low
end
print(s[1001])
