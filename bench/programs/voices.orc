sr = 48000
ksmps = 64
nchnls = 2
0dbfs = 1

instr 1
  kenv madsr 0.01, 0.1, 0.7, 0.05
  asaw vco2 kenv / 256, cpsmidinn(p4)
  alow butlp asaw, 2000
  outs alow, alow
endin
