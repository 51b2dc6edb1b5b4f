-- Random mutants that survive because they change no result. Each is
-- { file =, text =, replacement =, reason = }: the text must occur exactly once in the file, and
-- replacing it must give the mutant's file to the letter.
return {
  { file = "src/exact/oscillation.c", text = "trial * 1e-5L", replacement = "trial * (2 * 1e-5L)",
    reason = "It is the first step of the secant method, which converges all the same." },
  { file = "src/exact/pressure_family.c", text = "> 1e-14 ?", replacement = "> (2 * 1e-14) ?",
    reason = "Over so short a range of k, one table is within 1e-13 as well." },
  { file = "src/exact/interpolant.c", text = "TOLERANCE = 32", replacement = "TOLERANCE = 33",
    reason = "It bounds the round-off of a table, which is at most a third of either." },
  { file = "src/scheme/precise.c", text = "arena->used = 0", replacement = "arena->used = 1",
    reason = "It leaves one number of the arena unused, which has room to spare at every degree." },
}
