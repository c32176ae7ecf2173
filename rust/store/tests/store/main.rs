//! Saves, and all that can go wrong with one. Other processes are this program, running `child`.

mod handling;
mod migrations;
mod model;
#[cfg(unix)]
mod unix;

use std::fs;
use std::io::{BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant, UNIX_EPOCH};

use glam::DVec3;
use starloom_edits::{Action, Block, Brush, Edit, Identity};
use starloom_space::{Generator, Seed};
use starloom_store::{Address, Cause, EditLog, FORMAT, Save, Terrain};
use tempfile::TempDir;

const RADIUS_M: f64 = 20_000.0;

fn terrain(seed: i64) -> Terrain {
    Terrain { identity: Identity { seed, radius_m: RADIUS_M, ground: u64::MAX }, voxel_m: 1.0 }
}

fn address(path: &Path, node: &str) -> Address {
    Address { path: path.into(), key: String::new(), node: node.into() }
}

fn open(path: &Path) -> EditLog {
    EditLog::new(terrain(1), Some(&address(path, "Planet")))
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
    let mut edit_log = open(path);
    edit_log.add(&digs(0..count));
    assert_eq!(edit_log.save(), Some(Ok(())));
    drop(edit_log);
    fs::read(path).unwrap()
}

/// Checks that saving fails and names the file, and that the edits are still there.
fn refusal(edit_log: &mut EditLog, path: &Path) -> Cause {
    refusal_of(edit_log, path, digs(5000..5300))
}

fn refusal_of(edit_log: &mut EditLog, path: &Path, edits: Vec<Arc<Edit>>) -> Cause {
    edit_log.add(&edits);
    let error = edit_log.save().unwrap().unwrap_err();
    assert!(error.to_string().contains(path.to_str().unwrap()), "{error}");
    assert_eq!(edit_log.counts()[1], edits.len());
    assert!(edit_log.snapshot().within([edits[0].brush().centre(); 2]).contains(&edits[0]));
    error.cause
}

/// A save of format 1, as the released Starloom wrote it. It has one planet and one value.
const RELEASED: &[u8] = include_bytes!("../../../../godot_project/tests/fixtures/format_1.save");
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

fn open_released(generator: Generator, path: &Path) -> EditLog {
    EditLog::for_generator(generator, RELEASED_TERRAIN, Some(&address(path, "Planet")))
}

/// The first column of a query's rows, from a file that no log has open.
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
    let mut edit_log = open(&path);
    match std::env::var("ROLE").unwrap().as_str() {
        "refused" => println!("said {:?}", refusal(&mut edit_log, &path)),
        "released" => {
            drop(edit_log);
            let mut edit_log = open_released(Generator::V2, &path);
            let before = edit_log.played().unwrap();
            assert_eq!((before.len(), edit_log.failure()), (RELEASED_EDITS, None));
            let cause = refusal_of(&mut edit_log, &path, digs_on(1000.0, 0..300));
            assert_eq!(edit_log.played().unwrap()[..RELEASED_EDITS], before);
            // Finding the planet anew reads the table that the failed migration had changed.
            assert_eq!(open_released(Generator::V2, &path).counts()[0], RELEASED_EDITS + 300);
            println!("said {cause:?}");
        }
        "hold" => {
            println!("said {:?}", edit_log.failure());
            std::thread::sleep(Duration::from_secs(60));
        }
        _ => loop {
            let count = edit_log.counts()[0];
            println!("said {count}");
            edit_log.add(&digs(count..count + 1 + count % 7));
            Save::at(&path).set_value("count", Some(&edit_log.counts()[0].to_le_bytes())).unwrap();
            assert_eq!(edit_log.save(), Some(Ok(())));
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

        let edit_log = open(&path);
        assert_eq!(edit_log.failure(), None, "round {round}");
        let edits = edit_log.played().unwrap();
        assert!(edits.len() >= acknowledged && edits == digs(0..edits.len()), "round {round}");
        assert!(
            edits
                .last()
                .is_none_or(|it| edit_log.snapshot().within([it.brush().centre(); 2]).contains(it))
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
    // Windows forbids a question mark.
    let mark = if cfg!(windows) { '#' } else { '?' };
    let path = folder.path().join(format!("мои игры/世界 'x'; DROP{mark}mode=ro%41.save"));
    let planets = || [1, 2].map(|seed| EditLog::new(terrain(seed), Some(&address(&path, ""))));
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
    let (mut edit_log, start) = (open(&path), Instant::now());
    edit_log.add(&digs(0..3));
    while edit_log.counts()[1] > 0 {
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
    let mut in_memory = EditLog::new(terrain(1), None);
    in_memory.add(&digs(0..20_000));
    let (edit_log, mut found) = (open(&path), 0);
    assert_eq!(edit_log.counts(), [20_000, 0, 0]);
    let here = digs(7..8)[0].brush().centre();
    for level in 0..12 {
        let min = (here / f64::from(1 << level)).as_i64vec3() - 16;
        let edits = edit_log.snapshot().on_block(Block::padded(level, min, 32));
        assert_eq!(edits, in_memory.snapshot().on_block(Block::padded(level, min, 32)));
        found += edits.len();
    }
    assert!(found > 0 && edit_log.counts()[2] < 100, "{:?}", edit_log.counts());

    let mut finer = EditLog::new(Terrain { voxel_m: 0.3, ..terrain(1) }, Some(&address(&path, "")));
    assert_eq!(finer.snapshot().within([here; 2]), digs(7..8));
    finer.add(&digs(30_000..30_001));
    drop((finer, edit_log));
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
        let mut edit_log = open(&path);
        assert_eq!(edit_log.failure().map(|error| error.cause), Some(cause.clone()));
        assert_eq!(refusal(&mut edit_log, &path), cause);
        drop(edit_log);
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
        let mut edit_log = open(&path);
        let found = edit_log.snapshot().within([DVec3::splat(-1e5), DVec3::splat(1e5)]);
        if edit_log.failure().is_some() {
            seen += 1;
            refusal(&mut edit_log, &path);
            drop(edit_log);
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
        let mut edit_log = EditLog::new(terrain, Some(&address(&path, "Planet")));
        assert!(edit_log.snapshot().is_empty());
        assert_eq!(refusal(&mut edit_log, &path), Cause::OtherPlanet(difference.into()));
    }
    assert!(fs::read(&path).unwrap() == before);
    let mut moon = EditLog::new(terrain(9), Some(&address(&path, "Moon")));
    moon.add(&digs(0..1));
    assert_eq!(moon.save(), Some(Ok(())));
}

#[test]
fn a_held_file_is_refused_and_gets_the_edits_once_it_is_let_go() {
    let (_folder, path) = scratch();
    let before = saved(&path, 10);
    let (mut holder, mut said) = spawn("hold", &path);
    assert_eq!(said.next().as_deref(), Some("None"));
    let mut edit_log = open(&path);
    assert_eq!(refusal(&mut edit_log, &path), Cause::Held);
    drop(edit_log);
    assert!(fs::read(&path).unwrap() == before);
    let mut edit_log = open(&path);
    assert_eq!(edit_log.counts(), [300, 300, 0], "they outlive their planet");
    holder.kill().unwrap();
    holder.wait().unwrap();
    assert_eq!(edit_log.save(), Some(Ok(())));
    edit_log.follow(terrain(1), Some(&address(&path, "Planet")));
    assert_eq!(edit_log.played().unwrap(), [digs(0..10), digs(5000..5300)].concat());
}

#[test]
fn unsaved_edits_follow_the_planet_to_another_path_and_wait_for_their_seed() {
    let (folder, path) = scratch();
    let mut edit_log = EditLog::new(terrain(1), None);
    assert_eq!(edit_log.save(), None);
    edit_log.add(&digs(0..4));
    edit_log.follow(terrain(2), None);
    assert!(edit_log.snapshot().is_empty());
    edit_log.follow(terrain(1), Some(&address(folder.path(), "Planet")));
    assert_eq!(
        edit_log.save().unwrap().unwrap_err().cause,
        Cause::Unusable("it is a folder".into())
    );
    let before = edit_log.snapshot();
    edit_log.follow(terrain(1), Some(&address(&path, "Planet")));
    assert!(edit_log.snapshot() == before, "nothing needs building again");
    edit_log.follow(terrain(1), None);
    assert!(edit_log.snapshot().is_empty());
    assert_eq!(open(&path).played().unwrap(), digs(0..4));
}
