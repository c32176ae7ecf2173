//! Every test, with one count at the end.

mod exports;
mod plays;
mod projects;
mod queue;
mod rust;
mod shipped;
mod suites;
mod tally;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, anyhow};

use crate::godot::{Display, Godot};
use crate::{demo, package, paths};
use projects::Projects;
use tally::Tally;

/// Long tests read this variable, and then run at their full size.
const THOROUGH: &str = "STARLOOM_THOROUGH";

#[derive(clap::Args)]
pub struct Options {
    /// Run only the groups whose name contains one of these, such as "rust", "jolt" or "player".
    /// "windows" runs the core crates' tests under Wine.
    filters: Vec<String>,
    /// Run every test at its full size, and the long ones too.
    #[arg(long)]
    thorough: bool,
    /// Test this zip of the addon, and build no library.
    #[arg(long, value_name = "ZIP")]
    addon: Option<PathBuf>,
    /// Test in this official release of Godot, such as 4.5.1.
    #[arg(long, value_name = "VERSION")]
    godot: Option<String>,
}

impl Options {
    fn wants(&self, group: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| group.contains(filter))
    }

    /// For the groups that are no part of a whole run.
    fn names(&self, group: &str) -> bool {
        self.filters.iter().any(|filter| filter == group)
    }

    fn is_thorough(&self) -> bool {
        self.thorough || std::env::var_os(THOROUGH).is_some()
    }

    /// The variables for a test's process.
    fn variables(&self) -> Option<(&str, &str)> {
        self.is_thorough().then_some((THOROUGH, "1"))
    }
}

pub fn run(options: &Options) -> ExitCode {
    let tally = Tally::default();
    if let Err(error) = run_all(options, &tally) {
        tally.record_error("preparation", error);
    }
    if tally.is_empty() {
        let filters = options.filters.join(" or ");
        tally.record_error("filter", anyhow!("no group's name contains {filters}"));
    }
    tally.finish()
}

fn run_all(options: &Options, tally: &Tally) -> Result<()> {
    let suites = suites::wanted(options)?;
    let needs_godot = !suites.is_empty()
        || [plays::GROUPS.as_slice(), &[shipped::GROUP]]
            .concat()
            .iter()
            .any(|it| options.wants(it));
    let projects;
    let mut jobs = Vec::new();
    if needs_godot {
        let find = || options.godot.as_deref().map_or_else(Godot::find_or_install, Godot::official);
        let zip = options.addon.clone().unwrap_or(paths::dist().join("test/starloom-addon.zip"));
        let build = || if options.addon.is_none() { package::for_tests(&zip) } else { Ok(()) };
        let draws = suites.iter().any(|run| run.display() == Display::Any);
        let display = if draws { Display::Any } else { Display::None };
        projects = Projects::new(demo::build_and_find_godot(display, build, find)?, zip);
        jobs.extend(plays::jobs(options, &projects));
        jobs.extend(shipped::jobs(options, &projects));
        jobs.extend(suites::jobs(options, suites, &projects));
    }
    // The long ones come first, so that no core is left waiting for one at the end.
    jobs.splice(0..0, rust::jobs(options, tally));
    queue::run(jobs, tally);
    Ok(())
}
