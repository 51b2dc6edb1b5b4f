std = "lua54"
max_line_length = 100

files["cases"] = { read_globals = { "dropbench" } }
files["tests"] = { read_globals = { "dropbench" } }
files["examples"] = { read_globals = { "dropbench" } }
