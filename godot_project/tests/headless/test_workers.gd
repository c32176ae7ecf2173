extends "../suite.gd"
## The number of workers is read once in a process, so this suite has one to itself.

@warning_ignore_start("untyped_declaration")

const SETTING = "starloom/worker_threads"


func test_the_project_setting_gives_the_number_of_workers():
	check(ProjectSettings.get_setting(SETTING) == 0, "the setting is not offered")
	check(Performance.get_custom_monitor(SETTING) == 0, "workers start before they are needed")
	ProjectSettings.set_setting(SETTING, 5)
	await settle(add_sphere())
	check(Performance.get_custom_monitor(SETTING) == 5, "the monitor")
	if OS.get_name() == "Linux":
		var threads = Array(DirAccess.get_directories_at("/proc/self/task"))
		var names = threads.map(
			func(id): return FileAccess.open("/proc/self/task/%s/comm" % id, 1).get_line()
		)
		var ours = names.filter(func(it): return it.trim_prefix("starloom-").is_valid_int())
		check(ours.size() == 5, "the process has the threads %s" % [names])
	else:
		print("SKIP counting the threads of the process: only Linux lists them")
