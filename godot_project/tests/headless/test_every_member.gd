extends "../suite.gd"
## Runs api/walker.gd in a process of its own, so that a crash or a hang is a failure with a name.

@warning_ignore_start("untyped_declaration")

const MEMORY_KB = 3000000
const CASE_LIMIT_MS = 30000


func start_walker(report, first):
	var only = OS.get_environment("STARLOOM_MEMBERS")
	var words = [OS.get_executable_path(), "--headless", "--fixed-fps", "60"]
	words += ["--path", ProjectSettings.globalize_path("res://")]
	words += [
		"--script", "res://tests/api/walker.gd", "--", report, str(first), only if only else "."
	]
	if OS.get_name() == "Linux":
		words = ["sh", "-c", 'ulimit -d %d && exec "$@"' % MEMORY_KB, "sh"] + words
	return OS.execute_with_pipe(words[0], words.slice(1), false)


## Returns the report's lines, once the walker has ended or has been stopped.
func watch(walker, report):
	var size = 0
	var changed_ms = Time.get_ticks_msec()
	while OS.is_process_running(walker.pid) and Time.get_ticks_msec() < changed_ms + CASE_LIMIT_MS:
		await frames(1)
		walker.stdio.get_buffer(1 << 16)
		walker.stderr.get_buffer(1 << 16)
		if FileAccess.get_size(report) != size:
			size = FileAccess.get_size(report)
			changed_ms = Time.get_ticks_msec()
	if OS.is_process_running(walker.pid):
		OS.kill(walker.pid)
	return Array(FileAccess.get_file_as_string(report).split("\n", false))


func starting_with(word, lines):
	var found = lines.filter(func(line): return line.begins_with(word))
	return found.map(func(line): return line.trim_prefix(word))


func test_no_value_crashes_panics_or_hangs_and_each_refusal_names_its_cause():
	var report = ProjectSettings.globalize_path("res://walk.txt")
	var first = 0
	if OS.get_name() != "Linux":
		print("SKIP the limit on the walker's memory: it is set only on Linux")
	while true:
		FileAccess.open(report, FileAccess.WRITE).close()
		var walker = start_walker(report, first)
		var lines = await watch(walker, report)
		for fault in starting_with("FAULT ", lines):
			check(false, fault)
		var members = starting_with("MEMBER ", lines)
		if members.is_empty() or lines[-1].begins_with("END "):
			check(not members.is_empty(), "the walker found no member")
			check(OS.get_process_exit_code(walker.pid) == 0, "the walker did not exit cleanly")
			break
		check(
			false, "%s: it crashed, hung, or ran out of memory" % starting_with("CASE ", lines)[-1]
		)
		first = int(members[-1]) + 1
