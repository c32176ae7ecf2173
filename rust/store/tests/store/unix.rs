//! What only Unix can do to a save.

use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;

use super::*;

fn said(command: &mut Command) -> String {
    let output = command.args(CHILD).output().unwrap();
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success(), "{text}{}", String::from_utf8_lossy(&output.stderr));
    text.lines().find_map(|line| Some(line.split_once("said ")?.1.to_owned())).unwrap()
}

/// A limit on the size of files stands in for the disk.
#[test]
fn a_full_disk_leaves_the_file_as_it_was() {
    let (folder, path) = scratch();
    let before = saved(&path, 600);
    let new = folder.path().join("new.save");
    let (_released_folder, released) = released_copy();
    for (role, path, bytes) in [
        ("refused", &path, before.len()),
        ("refused", &path, 1024),
        ("refused", &new, 8192),
        ("released", &released, RELEASED.len()),
        ("released", &released, 1024),
    ] {
        let script = format!("trap '' XFSZ; ulimit -f {}; exec \"$0\" \"$@\"", bytes / 512);
        // macOS's sh counts this limit in kilobytes.
        let shell = if cfg!(target_os = "macos") { "/bin/dash" } else { "sh" };
        let mut shell = child_command(Path::new(shell), role, path);
        assert_eq!(said(shell.args(["-c", &script]).arg(std::env::current_exe().unwrap())), "Full");
    }
    assert!(fs::read(&path).unwrap() == before && !new.exists());
    assert!(fs::read(&released).unwrap() == RELEASED);
    assert_eq!(open(&path).played().unwrap(), digs(0..600));
}

#[test]
fn a_read_only_folder_or_file_is_refused() {
    let (folder, path) = scratch();
    let before = saved(&path, 10);
    let program = folder.path().join("program");
    // Copied by another process: a file that this one has open for writing may be inherited.
    assert!(
        Command::new("cp")
            .arg(std::env::current_exe().unwrap())
            .arg(&program)
            .status()
            .unwrap()
            .success()
    );
    let allow =
        |path: &Path, mode| fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
    let (new, nested) = (folder.path().join("new.save"), folder.path().join("more/new.save"));
    let released = folder.path().join("released.save");
    fs::write(&released, RELEASED).unwrap();
    for (target, modes) in [
        (&released, [0o555, 0o666]),
        (&released, [0o777, 0o444]),
        (&path, [0o555, 0o666]),
        (&path, [0o777, 0o444]),
        (&new, [0o555; 2]),
        (&nested, [0o555; 2]),
    ] {
        allow(folder.path(), modes[0]);
        allow(&path, modes[1]);
        allow(&released, modes[1]);
        let role = if target == &released { "released" } else { "refused" };
        let mut command = child_command(&program, role, target);
        // Nothing is read-only to the superuser.
        if fs::metadata(&path).unwrap().uid() == 0 {
            command.uid(65534).gid(65534);
        }
        assert_eq!(said(&mut command), "ReadOnly");
    }
    allow(folder.path(), 0o755);
    assert!(fs::read(&released).unwrap() == RELEASED);
    assert!(fs::read(&path).unwrap() == before && !new.exists());
}

#[test]
fn a_file_that_is_deleted_while_open_is_noticed_and_its_path_can_be_used_again() {
    let (_folder, path) = scratch();
    saved(&path, 10);
    let mut edit_log = open(&path);
    fs::remove_file(&path).unwrap();
    assert_eq!(refusal(&mut edit_log, &path), Cause::Gone);
    let mut fresh = open(&path);
    fresh.add(&digs(0..2));
    assert_eq!(fresh.save(), Some(Ok(())));
    assert!(edit_log.save().unwrap().is_err());
    drop((edit_log, fresh));
    assert_eq!(open(&path).played().unwrap(), digs(0..2));
}
