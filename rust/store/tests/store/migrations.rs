//! Saves of older and newer releases.

use super::*;

#[test]
fn a_released_save_is_read_without_being_changed() {
    let (folder, path) = released_copy();
    let edit_log = open_released(Generator::V2, &path);
    assert_eq!(edit_log.played().unwrap().len(), RELEASED_EDITS);
    assert!(!edit_log.snapshot().within([DVec3::splat(-2e3), DVec3::splat(2e3)]).is_empty());
    assert!(Save::at(&path).value("clock").unwrap().is_some());
    assert_eq!(edit_log.save(), Some(Ok(())), "with nothing to save");
    drop(edit_log);
    assert!(fs::read(&path).unwrap() == RELEASED);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn the_first_write_migrates_a_released_save_and_keeps_all_that_it_had() {
    let (_folder, path) = released_copy();
    let edit_log = open_released(Generator::V1, &path);
    let (edits, clock) = (edit_log.played().unwrap(), Save::at(&path).value("clock").unwrap());
    let mut moon = EditLog::for_generator(Generator::V2, terrain(9), Some(&address(&path, "Moon")));
    for number in 0..2 {
        moon.add(&digs(number..number + 1));
        assert_eq!(moon.save(), Some(Ok(())));
    }
    drop((edit_log, moon));
    assert_eq!(column::<u32>(&path, "PRAGMA user_version"), [2]);
    assert_eq!(generators(&path), [1, 2]);
    let new = path.with_extension("new");
    saved(&new, 1);
    let tables = |path| column::<String>(path, "SELECT sql FROM sqlite_schema WHERE sql NOT NULL");
    assert_eq!(tables(&path), tables(&new));

    let moon = EditLog::for_generator(Generator::V2, terrain(9), Some(&address(&path, "Moon")));
    assert_eq!(moon.played().unwrap(), digs(0..2));
    assert_eq!(open_released(Generator::V1, &path).played().unwrap(), edits);
    assert_eq!(Save::at(&path).value("clock").unwrap(), clock);
}

#[test]
fn the_same_ground_keeps_its_edits_under_another_generator_and_the_last_to_save_is_recorded() {
    let (_folder, path) = scratch();
    saved(&path, 3);
    assert_eq!(generators(&path), [1]);
    let (mut edit_log, address) = (open(&path), address(&path, "Planet"));
    assert!(edit_log.follow_generator(Generator::V2, terrain(1), Some(&address)));
    assert!(!edit_log.follow_generator(Generator::V2, terrain(1), Some(&address)));
    edit_log.add(&digs(3..5));
    assert_eq!(edit_log.played().unwrap(), digs(0..5));
    drop(edit_log);
    assert_eq!(generators(&path), [2]);
    assert_eq!(open(&path).played().unwrap(), digs(0..5));
}

#[test]
fn other_ground_from_another_generator_is_refused_by_naming_both_versions() {
    let (_folder, path) = released_copy();
    for (generator, seed, difference) in [
        (Generator::V2, 7, "other terrain, with generator version 1, but this planet's is 2"),
        (Generator::V2, 8, "seed 7, but this planet's is 8"),
        (Generator::V1, 7, "other terrain settings than this planet's"),
    ] {
        let identity = Identity { seed, radius_m: 1000.0, ground: 5 };
        let (terrain, address) = (Terrain { identity, voxel_m: 1.0 }, address(&path, "Planet"));
        let mut edit_log = EditLog::for_generator(generator, terrain, Some(&address));
        edit_log.add(&digs_on(1000.0, 0..1));
        let cause = edit_log.save().unwrap().unwrap_err().cause;
        assert_eq!(cause, Cause::OtherPlanet(difference.into()));
    }
    assert!(fs::read(&path).unwrap() == RELEASED);
}

#[test]
fn a_newer_generator_is_refused_as_newer_and_an_impossible_one_as_damaged() {
    let newer = i64::from(Generator::NEWEST.number()) + 1;
    for (generator, node, words) in [
        (newer, "Planet", "newer generator version"),
        (i64::MAX, "Another planet", "newer generator version"),
        (0, "Planet", "is damaged: generator_version is 0"),
    ] {
        let (_folder, path) = scratch();
        saved(&path, 3);
        column::<i64>(&path, &format!("UPDATE planets SET generator = {generator}"));
        let before = fs::read(&path).unwrap();
        let seed = if node == "Planet" { 1 } else { 2 };
        let mut edit_log = EditLog::new(terrain(seed), Some(&address(&path, node)));
        let error = edit_log.failure().unwrap();
        assert!(error.to_string().contains(words), "{error}");
        assert_eq!(error.cause == Cause::Newer(FORMAT), generator > 0);
        Save::at(&path).set_value("clock", Some(b"noon")).unwrap();
        assert_eq!(refusal(&mut edit_log, &path), error.cause);
        drop(edit_log);
        assert!(fs::read(&path).unwrap() == before);
    }
}
