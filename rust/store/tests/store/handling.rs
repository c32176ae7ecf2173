//! What games do to a save while they play.

use super::*;

#[test]
fn reading_the_file_does_not_end_its_lock() {
    let (_folder, path) = scratch();
    saved(&path, 10);
    let _ledger = open(&path);
    fs::read(&path).unwrap();
    let (mut other, mut said) = spawn("refused", &path);
    assert_eq!(said.next().as_deref(), Some("Held"));
    other.wait().unwrap();
}

#[test]
fn a_file_that_is_overwritten_while_open_is_left_alone_and_one_that_is_touched_is_used() {
    let (_folder, path) = scratch();
    let backup = saved(&path, 10);
    let mut edit_log = open(&path);
    fs::File::options().write(true).open(&path).unwrap().set_modified(UNIX_EPOCH).unwrap();
    edit_log.add(&digs(10..11));
    assert_eq!(edit_log.save(), Some(Ok(())));
    assert_eq!(fs::read(&path).unwrap().len(), backup.len(), "only the contents differ");
    fs::write(&path, &backup).unwrap();
    assert_eq!(refusal(&mut edit_log, &path), Cause::Gone);
    edit_log.leave_save();
    edit_log.follow(terrain(1), Some(&address(&path, "Planet")));
    assert_eq!(edit_log.played().unwrap(), digs(0..10));
    drop(edit_log);
    assert!(fs::read(&path).unwrap() == backup);
}

#[test]
fn a_restore_or_a_deletion_that_fails_changes_nothing() {
    let (folder, path) = scratch();
    let good = saved(&path, 2000);
    let (mut edit_log, other) = (open(&path), folder.path().join("other"));
    edit_log.add(&digs(2000..2001));
    let save = Save::at(&path);
    assert_eq!(save.restore_from(&other).unwrap_err().cause, Cause::missing());
    let mut damaged = good.clone();
    damaged[good.len() / 2..].fill(7);
    for bytes in [&damaged[..], &good[..5000], b"Dear diary"] {
        fs::write(&other, bytes).unwrap();
        assert_eq!(save.restore_from(&other).unwrap_err().path, other);
    }
    assert_eq!(save.copy_to(&other).unwrap_err().cause, Cause::Foreign);
    assert_eq!(Save::at(&other).delete().unwrap_err().cause, Cause::Foreign);
    assert_eq!(fs::read(&other).unwrap(), b"Dear diary");

    fs::write(&other, &good).unwrap();
    let (mut holder, mut said) = spawn("hold", &other);
    assert_eq!(said.next().as_deref(), Some("None"));
    assert_eq!(save.copy_to(&other).unwrap_err().cause, Cause::Held);
    assert_eq!(Save::at(&other).delete().unwrap_err().cause, Cause::Held);
    holder.kill().unwrap();
    holder.wait().unwrap();

    fs::write(&other, &good[..5000]).unwrap();
    assert_eq!(save.copy_to(&other), Ok(()), "a damaged save may be replaced");
    assert_eq!(open(&other).played().unwrap(), digs(0..2001));
    assert!(!edit_log.follow(terrain(1), Some(&address(&path, "Planet"))));
    drop((edit_log, save));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2, "a draft is left");
}

#[test]
fn twins_store_an_edit_that_they_pass_on_once_and_their_own_ones_each() {
    let (_folder, path) = scratch();
    let (mut first, mut second) = (open(&path), open(&path));
    for edits in [digs(0..2), digs(0..1)] {
        first.add(&edits);
        second.receive(&edits);
    }
    first.add(&digs(2..3));
    // This one comes between an edit and its delivery.
    let mut third = open(&path);
    [&mut second, &mut third].into_iter().for_each(|it| it.receive(&digs(2..3)));
    [&mut third, &mut first, &mut second].into_iter().for_each(|it| it.receive(&digs(3..4)));
    let all = [digs(0..2), digs(0..1), digs(2..4)].concat();
    assert_eq!(
        [&first, &second, &third].map(|it| it.played().unwrap()),
        [(); 3].map(|()| all.clone())
    );
    [&mut first, &mut second].into_iter().for_each(|it| it.add(&digs(4..5)));
    drop((first, second, third));
    assert_eq!(open(&path).counts()[0], all.len() + 2);
}

#[test]
fn planets_with_no_name_take_turns_on_one_file() {
    let (_folder, path) = scratch();
    let visit = |seed| EditLog::new(terrain(seed), Some(&address(&path, "")));
    for seed in 0..3 {
        let mut edit_log = visit(seed);
        edit_log.add(&digs(0..1 + seed as usize));
        assert_eq!(edit_log.save(), Some(Ok(())));
    }
    assert_eq!([0, 1, 2].map(|seed| visit(seed).counts()[0]), [1, 2, 3]);
}

#[test]
fn edits_can_be_kept_on_other_ground_but_not_on_another_seed() {
    let (_folder, path) = scratch();
    saved(&path, 3);
    let keeping = |seed, ground| {
        let identity = Identity { ground, ..terrain(seed).identity };
        let terrain = Terrain { identity, voxel_m: 1.0 };
        let mut edit_log = EditLog::new(terrain, None);
        edit_log.keep_edits_on_any_ground(true);
        edit_log.follow(terrain, Some(&address(&path, "Planet")));
        edit_log
    };
    for (ground, count) in [(5, 3), (6, 4), (u64::MAX, 5)] {
        let mut edit_log = keeping(1, ground);
        assert_eq!(edit_log.played().unwrap(), digs(0..count));
        edit_log.add(&digs(count..count + 1));
        assert_eq!(edit_log.save(), Some(Ok(())));
    }
    assert!(matches!(keeping(2, 5).failure().unwrap().cause, Cause::OtherPlanet(_)));
    assert_eq!(generators(&path).len(), 1);
}

#[test]
fn what_could_not_be_read_appears_by_itself_once_it_can() {
    let (_folder, path) = scratch();
    let good = saved(&path, 2000);
    let wait_until_read_again = |edit_log: &mut EditLog| {
        let start = Instant::now();
        while !edit_log.follow(terrain(1), Some(&address(&path, "Planet"))) {
            assert!(start.elapsed() < Duration::from_secs(60));
            std::thread::sleep(Duration::from_millis(10));
        }
    };
    let found = |it: &EditLog| it.snapshot().within([DVec3::splat(-1e5), DVec3::splat(1e5)]).len();
    let (mut holder, mut said) = spawn("hold", &path);
    assert_eq!(said.next().as_deref(), Some("None"));
    let mut edit_log = open(&path);
    assert_eq!(found(&edit_log), 0);
    holder.kill().unwrap();
    holder.wait().unwrap();
    wait_until_read_again(&mut edit_log);

    // A disk that gives nonsense for a while.
    let put = |bytes: &[u8]| {
        let mut file = fs::File::options().write(true).open(&path).unwrap();
        file.seek(SeekFrom::Start(65_536)).unwrap();
        file.write_all(bytes).unwrap();
    };
    put(&vec![7; good.len() - 65_536]);
    assert!(found(&edit_log) < 2000 && edit_log.failure().is_some());
    put(&good[65_536..]);
    wait_until_read_again(&mut edit_log);
    edit_log.add(&digs(2000..2001));
    assert_eq!((edit_log.save(), found(&edit_log)), (Some(Ok(())), 2001));
}

#[test]
fn whoever_still_has_a_replaced_file_is_told_and_the_next_user_gets_the_new_one() {
    for replaces in [true, false] {
        let (_folder, path) = scratch();
        let backup = saved(&path, 3);
        let mut old = open(&path);
        old.add(&digs(3..5));
        old.close_file();
        assert!(!old.is_file_gone());
        if replaces { fs::write(&path, &backup) } else { fs::remove_file(&path) }.unwrap();
        let (mut new, kept) = (open(&path), if replaces { 3 } else { 0 });
        assert!(old.is_file_gone() && old.failure().is_some_and(|it| it.cause == Cause::Gone));
        old.add(&digs(9..10));
        new.add(&digs(kept..kept + 1));
        assert_eq!(new.save(), Some(Ok(())));
        drop((old, new));
        assert_eq!(open(&path).played().unwrap(), digs(0..kept + 1));
    }
}

#[test]
fn a_save_that_threads_take_and_drop_in_any_order_stores_each_edit_once() {
    let (_folder, path) = scratch();
    std::thread::scope(|scope| {
        for seed in 1..=3 {
            let path = &path;
            scope.spawn(move || {
                for number in 0..20 {
                    let mut edit_log = EditLog::new(terrain(seed), Some(&address(path, "")));
                    assert_eq!((edit_log.failure(), edit_log.counts()[0]), (None, number));
                    edit_log.add(&digs(number..number + 1));
                }
            });
        }
    });
}

#[test]
fn every_spelling_of_a_path_is_one_save_before_and_after_it_exists() {
    let (folder, path) = scratch();
    fs::create_dir(folder.path().join("slots")).unwrap();
    let text = path.to_str().unwrap();
    let mut spellings = vec![path.clone(), folder.path().join("slots/../game.save")];
    if cfg!(windows) {
        assert!(text.as_bytes()[1] == b':' && text.contains('\\'), "{text} has no drive");
        let others = [text.replace('\\', "/"), text.to_uppercase(), format!(r"\\?\{text}")];
        spellings.extend(others.map(PathBuf::from));
    }
    for round in 0..2 {
        let saves = Vec::from_iter(spellings.iter().map(|path| Save::at(path)));
        saves[0].set_value("round", Some(&[round])).unwrap();
        for (save, path) in saves.iter().zip(&spellings) {
            assert_eq!(save.value("round").unwrap().as_deref(), Some(&[round][..]), "{path:?}");
        }
        assert_eq!(saves[1].flush(), Ok(()));
    }
}

#[test]
fn planets_of_one_seed_that_keep_their_edits_never_take_each_others() {
    for names in [["Earth", "Moon"], ["", ""]] {
        let (_folder, path) = scratch();
        let both = |grounds: [u64; 2]| {
            [0, 1].map(|index| {
                let identity = Identity { ground: grounds[index], ..terrain(1).identity };
                let terrain = Terrain { identity, voxel_m: 1.0 };
                let mut edit_log = EditLog::new(terrain, None);
                edit_log.keep_edits_on_any_ground(true);
                edit_log.follow(terrain, Some(&address(&path, names[index])));
                edit_log.add(&digs(index..index + 1));
                edit_log
            })
        };
        drop(both([1, 2]));
        let earths =
            if names[0].is_empty() { digs(0..1) } else { [digs(0..1), digs(0..1)].concat() };
        let moons = [digs(1..2), digs(1..2)].concat();
        assert_eq!(both([3, 2]).map(|it| it.played().unwrap()), [earths, moons]);
    }
}

#[test]
fn a_twin_that_digs_before_an_earlier_edit_reaches_it_stores_that_one_once() {
    let (_folder, path) = scratch();
    let mut first = open(&path);
    first.add(&digs(0..1));
    let mut second = open(&path);
    second.add(&digs(1..2));
    second.receive(&digs(0..1));
    first.receive(&digs(1..2));
    drop((first, second));
    assert_eq!(open(&path).played().unwrap(), digs(0..2));
}
