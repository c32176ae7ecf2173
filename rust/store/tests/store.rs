//! Saves, and all that can go wrong with one. Other processes are this program, running `child`.

use std::fs;
use std::io::{BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant, UNIX_EPOCH};

use glam::DVec3;
use starloom_edits::{Action, Block, Brush, Edit, Identity};
use starloom_space::{Generator, Seed};
use starloom_store::{Address, Cause, FORMAT, Ledger, Save, Terrain};
use tempfile::TempDir;

const RADIUS_M: f64 = 20_000.0;

fn terrain(seed: i64) -> Terrain {
    Terrain { identity: Identity { seed, radius_m: RADIUS_M, ground: u64::MAX }, voxel_m: 1.0 }
}

fn address(path: &Path, node: &str) -> Address {
    Address { path: path.into(), key: String::new(), node: node.into() }
}

fn open(path: &Path) -> Ledger {
    Ledger::new(terrain(1), Some(&address(path, "Planet")))
}

/// Each number has its own edit.
fn digs(numbers: std::ops::Range<usize>) -> Vec<Arc<Edit>> {
    digs_on(RADIUS_M, numbers)
}

fn digs_on(radius_m: f64, numbers: std::ops::Range<usize>) -> Vec<Arc<Edit>> {
    let dig = |number: usize| {
        let brush = Brush::sphere(Seed::new(number as i64).direction() * radius_m, 2.0).unwrap();
        Arc::new(Edit::new(brush, Action::Dig))
    };
    numbers.map(dig).collect()
}

fn scratch() -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("game.save");
    (folder, path)
}

fn saved(path: &Path, count: usize) -> Vec<u8> {
    let mut ledger = open(path);
    ledger.add(&digs(0..count));
    assert_eq!(ledger.save(), Some(Ok(())));
    drop(ledger);
    fs::read(path).unwrap()
}

/// Checks that saving fails and names the file, and that the edits are still there.
fn refusal(ledger: &mut Ledger, path: &Path) -> Cause {
    refusal_of(ledger, path, digs(5000..5300))
}

fn refusal_of(ledger: &mut Ledger, path: &Path, edits: Vec<Arc<Edit>>) -> Cause {
    ledger.add(&edits);
    let error = ledger.save().unwrap().unwrap_err();
    assert!(error.to_string().contains(path.to_str().unwrap()), "{error}");
    assert_eq!(ledger.counts()[1], edits.len());
    assert!(ledger.snapshot().within([edits[0].brush().centre(); 2]).contains(&edits[0]));
    error.cause
}

/// A save of format 1, as the released Starloom wrote it. It has one planet and one value.
const RELEASED: &[u8] = include_bytes!("../../../godot_project/tests/fixtures/format_1.save");
const RELEASED_EDITS: usize = 9;
const RELEASED_TERRAIN: Terrain = Terrain {
    identity: Identity { seed: 7, radius_m: 1000.0, ground: -849_622_247_060_635_888_i64 as u64 },
    voxel_m: 1.0,
};

fn released_copy() -> (TempDir, PathBuf) {
    let (folder, path) = scratch();
    fs::write(&path, RELEASED).unwrap();
    (folder, path)
}

fn open_released(generator: Generator, path: &Path) -> Ledger {
    Ledger::for_generator(generator, RELEASED_TERRAIN, Some(&address(path, "Planet")))
}

/// The first column of a query's rows, from a file that no ledger has open.
fn column<T: rusqlite::types::FromSql>(path: &Path, sql: &str) -> Vec<T> {
    let db = rusqlite::Connection::open(path).unwrap();
    let mut query = db.prepare(sql).unwrap();
    query.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
}

fn generators(path: &Path) -> Vec<i64> {
    column(path, "SELECT generator FROM planets ORDER BY id")
}

fn child_command(program: &Path, role: &str, path: &Path) -> Command {
    let mut command = Command::new(program);
    command.env("ROLE", role).env("SAVE", path).stdout(Stdio::piped());
    command
}

const CHILD: [&str; 4] = ["--exact", "child", "--ignored", "--nocapture"];

fn spawn(role: &str, path: &Path) -> (Child, impl Iterator<Item = String> + use<>) {
    let program = std::env::current_exe().unwrap();
    let mut child = child_command(&program, role, path).args(CHILD).spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map_while(Result::ok);
    (child, lines.filter_map(|line| Some(line.split_once("said ")?.1.to_owned())))
}

#[test]
#[ignore = "the other tests run it, as another process"]
fn child() {
    let path = PathBuf::from(std::env::var_os("SAVE").unwrap());
    let mut ledger = open(&path);
    match std::env::var("ROLE").unwrap().as_str() {
        "refused" => println!("said {:?}", refusal(&mut ledger, &path)),
        "released" => {
            drop(ledger);
            let mut ledger = open_released(Generator::V2, &path);
            let before = ledger.played().unwrap();
            assert_eq!((before.len(), ledger.failure()), (RELEASED_EDITS, None));
            let cause = refusal_of(&mut ledger, &path, digs_on(1000.0, 0..300));
            assert_eq!(ledger.played().unwrap()[..RELEASED_EDITS], before);
            // Finding the planet anew reads the table that the failed migration had changed.
            assert_eq!(open_released(Generator::V2, &path).counts()[0], RELEASED_EDITS + 300);
            println!("said {cause:?}");
        }
        "hold" => {
            println!("said {:?}", ledger.failure());
            std::thread::sleep(Duration::from_secs(60));
        }
        _ => loop {
            let count = ledger.counts()[0];
            println!("said {count}");
            ledger.add(&digs(count..count + 1 + count % 7));
            Save::at(&path).set_value("count", Some(&ledger.counts()[0].to_le_bytes())).unwrap();
            assert_eq!(ledger.save(), Some(Ok(())));
        },
    }
}

#[test]
fn killed_at_200_random_moments_it_always_opens_with_every_acknowledged_edit() {
    let (folder, mut random, mut cut_short) =
        (TempDir::new().unwrap(), fastrand::Rng::with_seed(1), 0);
    for round in 0..200 {
        // A new file every few rounds, so that its making is interrupted too.
        let path = folder.path().join(format!("{}/game.save", round / 8));
        let (mut child, mut said) = spawn("dig", &path);
        let first = said.next().unwrap();
        std::thread::sleep(Duration::from_micros(random.u64(..1 << random.clone().u8(7..16))));
        child.kill().unwrap();
        child.wait().unwrap();
        let acknowledged: usize = said.last().unwrap_or(first).parse().unwrap();
        let journal = fs::read(path.with_extension("save-journal")).unwrap_or_default();
        cut_short += usize::from(journal.iter().take(28).any(|&byte| byte != 0));

        let ledger = open(&path);
        assert_eq!(ledger.failure(), None, "round {round}");
        let edits = ledger.played().unwrap();
        assert!(edits.len() >= acknowledged && edits == digs(0..edits.len()), "round {round}");
        assert!(
            edits
                .last()
                .is_none_or(|it| ledger.snapshot().within([it.brush().centre(); 2]).contains(it))
        );
        let count = Save::at(&path).value("count").unwrap();
        assert!(
            count.map_or(0, |it| usize::from_le_bytes(it[..].try_into().unwrap())) >= acknowledged
        );
    }
    assert!(cut_short > 20, "only {cut_short} kills fell within a write");
}

#[test]
fn planets_and_values_share_a_file_with_any_name_in_a_folder_that_is_made() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("мои игры/世界 'x'; DROP?mode=ro%41.save");
    let planets = || [1, 2].map(|seed| Ledger::new(terrain(seed), Some(&address(&path, ""))));
    let mut both = planets();
    assert!(!path.parent().unwrap().exists(), "nothing is made until there is something to save");
    both[0].add(&digs(0..5));
    both[1].add(&digs(5..7));
    Save::at(&path).set_value("it's'); --", Some(b"noon")).unwrap();
    Save::at(&path).set_value("erased", Some(b"")).unwrap();
    Save::at(&path).flush().unwrap();
    assert!(Save::at(&path).set_value("huge", Some(&vec![0; (1 << 20) + 1])).is_err());
    Save::at(&path).set_value("erased", None).unwrap();
    drop(both);
    assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
    assert_eq!(planets().map(|it| it.played().unwrap()), [digs(0..5), digs(5..7)]);
    assert_eq!(Save::at(&path).value("it's'); --").unwrap().as_deref(), Some(&b"noon"[..]));
    assert_eq!(Save::at(&path).value("erased"), Ok(None));
}

#[test]
fn edits_are_saved_in_the_background() {
    let (_folder, path) = scratch();
    let (mut ledger, start) = (open(&path), Instant::now());
    ledger.add(&digs(0..3));
    while ledger.counts()[1] > 0 {
        assert!(start.elapsed() < Duration::from_secs(60));
        std::thread::sleep(Duration::from_millis(10));
    }
    let copy = path.with_extension("copy");
    fs::copy(&path, &copy).unwrap();
    assert_eq!(open(&copy).played().unwrap(), digs(0..3));
}

#[test]
fn a_planet_that_is_made_before_its_forerunner_has_gone_has_all_its_edits_once() {
    let (_folder, path) = scratch();
    saved(&path, 2);
    let mut old = open(&path);
    old.add(&digs(2..4));
    let mut new = open(&path);
    drop(old);
    new.add(&digs(4..5));
    assert_eq!(new.played().unwrap(), digs(0..5));
    drop(new);
    assert_eq!(open(&path).played().unwrap(), digs(0..5));
}

#[test]
fn only_what_is_near_is_read_and_it_is_what_was_in_memory() {
    let (_folder, path) = scratch();
    saved(&path, 20_000);
    let mut in_memory = Ledger::new(terrain(1), None);
    in_memory.add(&digs(0..20_000));
    let (ledger, mut found) = (open(&path), 0);
    assert_eq!(ledger.counts(), [20_000, 0, 0]);
    let here = digs(7..8)[0].brush().centre();
    for level in 0..12 {
        let min = (here / f64::from(1 << level)).as_i64vec3() - 16;
        let edits = ledger.snapshot().on_block(Block::padded(level, min, 32));
        assert_eq!(edits, in_memory.snapshot().on_block(Block::padded(level, min, 32)));
        found += edits.len();
    }
    assert!(found > 0 && ledger.counts()[2] < 100, "{:?}", ledger.counts());

    let mut finer = Ledger::new(Terrain { voxel_m: 0.3, ..terrain(1) }, Some(&address(&path, "")));
    assert_eq!(finer.snapshot().within([here; 2]), digs(7..8));
    finer.add(&digs(30_000..30_001));
    drop((finer, ledger));
    let there = digs(30_000..30_001);
    assert_eq!(open(&path).snapshot().within([there[0].brush().centre(); 2]), there);
}

#[test]
fn a_truncated_foreign_or_newer_file_is_named_and_left_as_it_was() {
    let (_folder, path) = scratch();
    let good = saved(&path, 2000);
    let patched = |at: usize, byte: u8| [&good[..at], &[byte], &good[at + 1..]].concat();
    let cut = |length: usize| (good[..length].to_vec(), Cause::Truncated(length as u64));
    let cases = [
        cut(good.len() - 1),
        cut(good.len() - 4096),
        cut(50),
        cut(3),
        (b"Dear diary".repeat(900), Cause::Foreign),
        (vec![0; 8192], Cause::Foreign),
        (patched(71, 0), Cause::Foreign),
        (patched(63, 0), Cause::Foreign),
        (patched(63, FORMAT as u8 + 1), Cause::Newer(FORMAT + 1)),
    ];
    for (index, (bytes, cause)) in cases.into_iter().enumerate() {
        let path = path.with_extension(index.to_string());
        fs::write(&path, &bytes).unwrap();
        let mut ledger = open(&path);
        assert_eq!(ledger.failure().map(|error| error.cause), Some(cause.clone()));
        assert_eq!(refusal(&mut ledger, &path), cause);
        drop(ledger);
        assert!(fs::read(&path).unwrap() == bytes);
    }
}

#[test]
fn damage_anywhere_in_a_file_never_panics_and_stops_all_writing_once_it_is_seen() {
    let (_folder, path) = scratch();
    let (good, mut random, mut seen) = (saved(&path, 300), fastrand::Rng::with_seed(2), 0);
    for round in 0..150 {
        let (path, mut bytes) = (path.with_extension(round.to_string()), good.clone());
        (0..20).for_each(|_| bytes[random.usize(100..good.len())] = random.u8(..));
        fs::write(&path, &bytes).unwrap();
        let mut ledger = open(&path);
        let found = ledger.snapshot().within([DVec3::splat(-1e5), DVec3::splat(1e5)]);
        if ledger.failure().is_some() {
            seen += 1;
            refusal(&mut ledger, &path);
            drop(ledger);
            assert!(fs::read(&path).unwrap() == bytes);
        } else {
            assert!(found.len() <= 300);
        }
    }
    assert!(seen > 75, "{seen}");
}

#[test]
fn edits_of_another_seed_radius_or_ground_are_not_used_and_not_touched() {
    let (_folder, path) = scratch();
    let before = saved(&path, 10);
    let Identity { seed, radius_m, ground } = terrain(1).identity;
    let others = [
        ((2, radius_m, ground), "seed 1, but this planet's is 2"),
        ((seed, 20_001.0, ground), "radius 20000 m, but this planet's is 20001 m"),
        ((seed, radius_m, 5), "other terrain settings than this planet's"),
    ];
    for ((seed, radius_m, ground), difference) in others {
        let terrain = Terrain { identity: Identity { seed, radius_m, ground }, voxel_m: 1.0 };
        let mut ledger = Ledger::new(terrain, Some(&address(&path, "Planet")));
        assert!(ledger.snapshot().is_empty());
        assert_eq!(refusal(&mut ledger, &path), Cause::OtherPlanet(difference.into()));
    }
    assert!(fs::read(&path).unwrap() == before);
    let mut moon = Ledger::new(terrain(9), Some(&address(&path, "Moon")));
    moon.add(&digs(0..1));
    assert_eq!(moon.save(), Some(Ok(())));
}

#[test]
fn a_held_file_is_refused_and_gets_the_edits_once_it_is_let_go() {
    let (_folder, path) = scratch();
    let before = saved(&path, 10);
    let (mut holder, mut said) = spawn("hold", &path);
    assert_eq!(said.next().as_deref(), Some("None"));
    let mut ledger = open(&path);
    assert_eq!(refusal(&mut ledger, &path), Cause::Held);
    drop(ledger);
    assert!(fs::read(&path).unwrap() == before);
    let mut ledger = open(&path);
    assert_eq!(ledger.counts(), [300, 300, 0], "they outlive their planet");
    holder.kill().unwrap();
    holder.wait().unwrap();
    assert_eq!(ledger.save(), Some(Ok(())));
    ledger.follow(terrain(1), Some(&address(&path, "Planet")));
    assert_eq!(ledger.played().unwrap(), [digs(0..10), digs(5000..5300)].concat());
}

#[test]
fn unsaved_edits_follow_the_planet_to_another_path_and_wait_for_their_seed() {
    let (folder, path) = scratch();
    let mut ledger = Ledger::new(terrain(1), None);
    assert_eq!(ledger.save(), None);
    ledger.add(&digs(0..4));
    ledger.follow(terrain(2), None);
    assert!(ledger.snapshot().is_empty());
    ledger.follow(terrain(1), Some(&address(folder.path(), "Planet")));
    assert_eq!(ledger.save().unwrap().unwrap_err().cause, Cause::Unusable("it is a folder".into()));
    let before = ledger.snapshot();
    ledger.follow(terrain(1), Some(&address(&path, "Planet")));
    assert!(ledger.snapshot() == before, "nothing needs building again");
    ledger.follow(terrain(1), None);
    assert!(ledger.snapshot().is_empty());
    assert_eq!(open(&path).played().unwrap(), digs(0..4));
}

#[test]
fn a_released_save_is_read_without_being_changed() {
    let (folder, path) = released_copy();
    let ledger = open_released(Generator::V2, &path);
    assert_eq!(ledger.played().unwrap().len(), RELEASED_EDITS);
    assert!(!ledger.snapshot().within([DVec3::splat(-2e3), DVec3::splat(2e3)]).is_empty());
    assert!(Save::at(&path).value("clock").unwrap().is_some());
    assert_eq!(ledger.save(), Some(Ok(())), "with nothing to save");
    drop(ledger);
    assert!(fs::read(&path).unwrap() == RELEASED);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn the_first_write_migrates_a_released_save_and_keeps_all_that_it_had() {
    let (_folder, path) = released_copy();
    let ledger = open_released(Generator::V1, &path);
    let (edits, clock) = (ledger.played().unwrap(), Save::at(&path).value("clock").unwrap());
    let mut moon = Ledger::for_generator(Generator::V2, terrain(9), Some(&address(&path, "Moon")));
    for number in 0..2 {
        moon.add(&digs(number..number + 1));
        assert_eq!(moon.save(), Some(Ok(())));
    }
    drop((ledger, moon));
    assert_eq!(column::<u32>(&path, "PRAGMA user_version"), [2]);
    assert_eq!(generators(&path), [1, 2]);
    let new = path.with_extension("new");
    saved(&new, 1);
    let tables = |path| column::<String>(path, "SELECT sql FROM sqlite_schema WHERE sql NOT NULL");
    assert_eq!(tables(&path), tables(&new));

    let moon = Ledger::for_generator(Generator::V2, terrain(9), Some(&address(&path, "Moon")));
    assert_eq!(moon.played().unwrap(), digs(0..2));
    assert_eq!(open_released(Generator::V1, &path).played().unwrap(), edits);
    assert_eq!(Save::at(&path).value("clock").unwrap(), clock);
}

#[test]
fn the_same_ground_keeps_its_edits_under_another_generator_and_the_last_to_save_is_recorded() {
    let (_folder, path) = scratch();
    saved(&path, 3);
    assert_eq!(generators(&path), [1]);
    let (mut ledger, address) = (open(&path), address(&path, "Planet"));
    assert!(ledger.follow_generator(Generator::V2, terrain(1), Some(&address)));
    assert!(!ledger.follow_generator(Generator::V2, terrain(1), Some(&address)));
    ledger.add(&digs(3..5));
    assert_eq!(ledger.played().unwrap(), digs(0..5));
    drop(ledger);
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
        let mut ledger = Ledger::for_generator(generator, terrain, Some(&address));
        ledger.add(&digs_on(1000.0, 0..1));
        let cause = ledger.save().unwrap().unwrap_err().cause;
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
        let mut ledger = Ledger::new(terrain(seed), Some(&address(&path, node)));
        let error = ledger.failure().unwrap();
        assert!(error.to_string().contains(words), "{error}");
        assert_eq!(error.cause == Cause::Newer(FORMAT), generator > 0);
        Save::at(&path).set_value("clock", Some(b"noon")).unwrap();
        assert_eq!(refusal(&mut ledger, &path), error.cause);
        drop(ledger);
        assert!(fs::read(&path).unwrap() == before);
    }
}

fn count_of(path: &Path) -> Option<Vec<u8>> {
    Save::at(path).value("count").unwrap().map(|value| value.to_vec())
}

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
    let mut ledger = open(&path);
    fs::File::options().write(true).open(&path).unwrap().set_modified(UNIX_EPOCH).unwrap();
    ledger.add(&digs(10..11));
    assert_eq!(ledger.save(), Some(Ok(())));
    assert_eq!(fs::read(&path).unwrap().len(), backup.len(), "only the contents differ");
    fs::write(&path, &backup).unwrap();
    assert_eq!(refusal(&mut ledger, &path), Cause::Gone);
    ledger.leave_save();
    ledger.follow(terrain(1), Some(&address(&path, "Planet")));
    assert_eq!(ledger.played().unwrap(), digs(0..10));
    drop(ledger);
    assert!(fs::read(&path).unwrap() == backup);
}

#[test]
fn a_restore_or_a_deletion_that_fails_changes_nothing() {
    let (folder, path) = scratch();
    let good = saved(&path, 2000);
    let (mut ledger, other) = (open(&path), folder.path().join("other"));
    ledger.add(&digs(2000..2001));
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
    assert!(!ledger.follow(terrain(1), Some(&address(&path, "Planet"))));
    drop((ledger, save));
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
    let visit = |seed| Ledger::new(terrain(seed), Some(&address(&path, "")));
    for seed in 0..3 {
        let mut ledger = visit(seed);
        ledger.add(&digs(0..1 + seed as usize));
        assert_eq!(ledger.save(), Some(Ok(())));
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
        let mut ledger = Ledger::new(terrain, None);
        ledger.keep_edits_on_any_ground(true);
        ledger.follow(terrain, Some(&address(&path, "Planet")));
        ledger
    };
    for (ground, count) in [(5, 3), (6, 4), (u64::MAX, 5)] {
        let mut ledger = keeping(1, ground);
        assert_eq!(ledger.played().unwrap(), digs(0..count));
        ledger.add(&digs(count..count + 1));
        assert_eq!(ledger.save(), Some(Ok(())));
    }
    assert!(matches!(keeping(2, 5).failure().unwrap().cause, Cause::OtherPlanet(_)));
    assert_eq!(generators(&path).len(), 1);
}

#[test]
fn what_could_not_be_read_appears_by_itself_once_it_can() {
    let (_folder, path) = scratch();
    let good = saved(&path, 2000);
    let wait_until_read_again = |ledger: &mut Ledger| {
        let start = Instant::now();
        while !ledger.follow(terrain(1), Some(&address(&path, "Planet"))) {
            assert!(start.elapsed() < Duration::from_secs(60));
            std::thread::sleep(Duration::from_millis(10));
        }
    };
    let found = |it: &Ledger| it.snapshot().within([DVec3::splat(-1e5), DVec3::splat(1e5)]).len();
    let (mut holder, mut said) = spawn("hold", &path);
    assert_eq!(said.next().as_deref(), Some("None"));
    let mut ledger = open(&path);
    assert_eq!(found(&ledger), 0);
    holder.kill().unwrap();
    holder.wait().unwrap();
    wait_until_read_again(&mut ledger);

    // A disk that gives nonsense for a while.
    let put = |bytes: &[u8]| {
        let mut file = fs::File::options().write(true).open(&path).unwrap();
        file.seek(SeekFrom::Start(65_536)).unwrap();
        file.write_all(bytes).unwrap();
    };
    put(&vec![7; good.len() - 65_536]);
    assert!(found(&ledger) < 2000 && ledger.failure().is_some());
    put(&good[65_536..]);
    wait_until_read_again(&mut ledger);
    ledger.add(&digs(2000..2001));
    assert_eq!((ledger.save(), found(&ledger)), (Some(Ok(())), 2001));
}

/// The model is a list of edits and a value for each file, and those that are in no file.
#[test]
fn any_sequence_of_what_games_do_to_saves_keeps_what_a_plain_model_does() {
    type Model = (Vec<Arc<Edit>>, Option<Vec<u8>>);
    for seed in 0..12 {
        let (folder, mut random) = (TempDir::new().unwrap(), fastrand::Rng::with_seed(seed));
        let paths = [0, 1, 2].map(|slot| folder.path().join(format!("{slot}.save")));
        let (mut files, mut loose): ([Model; 3], Vec<Arc<Edit>>) = Default::default();
        let (mut ledger, mut slot, mut history) = (Ledger::new(terrain(1), None), None, Vec::new());
        for step in 0..80 {
            let (action, from, to) = (random.u8(..12), random.usize(..3), random.usize(..3));
            history.push((action, from, to));
            let is_free = slot != Some(from) && slot != Some(to) && from != to;
            match action {
                0..=2 => {
                    ledger.add(&digs(step..step + 1));
                    slot.map_or(&mut loose, |at: usize| &mut files[at].0)
                        .extend(digs(step..step + 1));
                }
                3 => assert_eq!(ledger.save(), slot.map(|_| Ok(()))),
                4 => {
                    ledger.leave_save();
                    slot = (from > 0).then_some(to);
                }
                5 => {
                    Save::at(&paths[from]).copy_to(&paths[to]).unwrap();
                    files[to] = files[from].clone();
                }
                6 => {
                    Save::at(&paths[to]).delete().unwrap();
                    files[to] = Model::default();
                }
                7 => {
                    Save::at(&paths[to]).set_value("count", Some(&[step as u8])).unwrap();
                    files[to].1 = Some(vec![step as u8]);
                }
                8 => (ledger, loose) = (Ledger::new(terrain(1), None), Vec::new()),
                9 if is_free && paths[from].exists() => {
                    fs::rename(&paths[from], &paths[to]).unwrap();
                    files[to] = std::mem::take(&mut files[from]);
                }
                // A quick load or save by the file system, straight after letting go.
                10 if from != to && paths[from].exists() => {
                    ledger.leave_save();
                    fs::copy(&paths[from], &paths[to]).unwrap();
                    files[to] = files[from].clone();
                }
                _ => ledger.close_file(),
            }
            ledger.follow(terrain(1), slot.map(|at| address(&paths[at], "Planet")).as_ref());
            slot.into_iter().for_each(|at| files[at].0.append(&mut loose));
            let wanted = slot.map_or(&loose, |at| &files[at].0);
            assert!(ledger.played().unwrap() == *wanted, "seed {seed}: {history:?}");
            assert_eq!(count_of(&paths[to]), files[to].1, "seed {seed}: {history:?}");
        }
        drop(ledger);
        for (path, (edits, value)) in paths.iter().zip(files) {
            assert!(
                open(path).played().unwrap() == edits && count_of(path) == value,
                "seed {seed}"
            );
        }
    }
}

#[cfg(unix)]
mod unix {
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
            let mut shell = child_command(Path::new("sh"), role, path);
            assert_eq!(
                said(shell.args(["-c", &script]).arg(std::env::current_exe().unwrap())),
                "Full"
            );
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
        let allow = |path: &Path, mode| {
            fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap()
        };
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
        let mut ledger = open(&path);
        fs::remove_file(&path).unwrap();
        assert_eq!(refusal(&mut ledger, &path), Cause::Gone);
        let mut fresh = open(&path);
        fresh.add(&digs(0..2));
        assert_eq!(fresh.save(), Some(Ok(())));
        assert!(ledger.save().unwrap().is_err());
        drop((ledger, fresh));
        assert_eq!(open(&path).played().unwrap(), digs(0..2));
    }
}
