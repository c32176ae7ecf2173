//! Random sequences of what games do to saves.

use super::*;

fn count_of(path: &Path) -> Option<Vec<u8>> {
    Save::at(path).value("count").unwrap().map(|value| value.to_vec())
}

/// The model is a list of edits and a value for each file, and those that are in no file.
#[test]
fn any_sequence_of_what_games_do_to_saves_keeps_what_a_plain_model_does() {
    type Model = (Vec<Arc<Edit>>, Option<Vec<u8>>);
    for seed in 0..12 {
        let (folder, mut random) = (TempDir::new().unwrap(), fastrand::Rng::with_seed(seed));
        let paths = [0, 1, 2].map(|slot| folder.path().join(format!("{slot}.save")));
        let (mut files, mut loose): ([Model; 3], Vec<Arc<Edit>>) = Default::default();
        let (mut edit_log, mut slot, mut history) =
            (EditLog::new(terrain(1), None), None, Vec::new());
        for step in 0..80 {
            let (action, from, to) = (random.u8(..13), random.usize(..3), random.usize(..3));
            history.push((action, from, to));
            let is_free = slot != Some(from) && slot != Some(to) && from != to;
            match action {
                0..=2 => {
                    edit_log.add(&digs(step..step + 1));
                    slot.map_or(&mut loose, |at: usize| &mut files[at].0)
                        .extend(digs(step..step + 1));
                }
                3 => assert_eq!(edit_log.save(), slot.map(|_| Ok(()))),
                4 => {
                    edit_log.leave_save();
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
                8 => (edit_log, loose) = (EditLog::new(terrain(1), None), Vec::new()),
                9 if is_free && paths[from].exists() => {
                    fs::rename(&paths[from], &paths[to]).unwrap();
                    files[to] = std::mem::take(&mut files[from]);
                }
                // A quick load or save by the file system, straight after letting go.
                10 if from != to && paths[from].exists() => {
                    edit_log.leave_save();
                    fs::copy(&paths[from], &paths[to]).unwrap();
                    files[to] = files[from].clone();
                }
                // The same, with a new planet whose forerunner is only queued to be freed.
                11 if from != to && slot == Some(to) && paths[from].exists() => {
                    edit_log.close_file();
                    fs::copy(&paths[from], &paths[to]).unwrap();
                    files[to] = files[from].clone();
                    edit_log = open(&paths[to]);
                }
                _ => edit_log.close_file(),
            }
            edit_log.follow(terrain(1), slot.map(|at| address(&paths[at], "Planet")).as_ref());
            slot.into_iter().for_each(|at| files[at].0.append(&mut loose));
            let wanted = slot.map_or(&loose, |at| &files[at].0);
            assert!(edit_log.played().unwrap() == *wanted, "seed {seed}: {history:?}");
            assert_eq!(count_of(&paths[to]), files[to].1, "seed {seed}: {history:?}");
        }
        drop(edit_log);
        for (path, (edits, value)) in paths.iter().zip(files) {
            assert!(
                open(path).played().unwrap() == edits && count_of(path) == value,
                "seed {seed}"
            );
        }
    }
}
