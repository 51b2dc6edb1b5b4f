-- Random mutants that survive because they change no result. Each is
-- { file =, text =, replacement =, reason = }: the text must occur exactly once in the file, and
-- replacing it must give the mutant's file to the letter.
return {
}
