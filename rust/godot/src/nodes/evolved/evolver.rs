//! The evolver as scripts see it.

use std::sync::Arc;

use godot::global::Error;
use godot::prelude::*;
use rayon::prelude::*;
use starloom_evolve::{Ending, Evolution, Fitness, Settings, Shape, Stats};
use starloom_settings::Limit;
use starloom_settings::godot_settings;

use super::run::{Members, News, Ratings, Run};
use super::shape::{Specimen, SplineShape};
use crate::properties::Holds;
use crate::schedule::workers;
use crate::values::{Call, scene_tree};

const THREADS: Limit = Limit::new("threads", 0.0, 256.0);
const FITNESSES: [Fitness; 2] = [Fitness::Strangeness, Fitness::SafeGround];

/// Breeds [SplineShape]s by differential evolution, on threads of its own.
///
/// The same settings give the same shapes on any number of threads. They are read, and checked, by
/// [method start]. Keep a reference to the evolver for as long as it runs.
/// [codeblock]
/// var evolver := ShapeEvolver.new()
/// evolver.start()
/// await evolver.finished
/// $EvolvedWorld.shape = evolver.get_population()[0]
/// [/codeblock]
#[godot_settings(unchecked, script_only)]
#[derive(GodotClass)]
#[class(tool, init, base = RefCounted)]
pub struct ShapeEvolver {
    #[settings]
    settings: Settings,
    /// One of the `FITNESS_` constants.
    #[var]
    fitness: i64,
    /// In place of [member fitness]: takes a [SplineShape], and returns a number that is lower for a
    /// better one. It is called on the main thread, for one epoch's shapes at a time.
    #[var]
    #[init(val = Callable::invalid())]
    fitness_function: Callable,
    /// At most 256. With 0, one for each core.
    #[var]
    threads: i64,

    run: Option<Run>,
    runs: u64,
    /// Of the latest run. `None` if a function rated it.
    rated_by: Option<Fitness>,
    rater: Option<Callable>,
    members: Members,
    /// The resources that have been handed out for them.
    shapes: Vec<Gd<SplineShape>>,
    base: Base<RefCounted>,
}

#[godot_api]
impl ShapeEvolver {
    /// [method SplineShape.get_fitness].
    #[constant]
    const FITNESS_STRANGENESS: i32 = 0;
    /// [method SplineShape.get_safe_share]: the less ground there is to land on, the better.
    #[constant]
    const FITNESS_SAFE_GROUND: i32 = 1;

    /// `stats` has the `epoch`, the `best` and `mean` rating, and the `diversity`: the mean distance of a
    /// shape from the one most like it. Ratings are quick estimates of the exact fitness.
    #[signal]
    fn epoch_finished(stats: VarDictionary);

    /// The random population is there. `stats` is as in [signal epoch_finished], for epoch 0.
    #[signal]
    fn started(stats: VarDictionary);

    /// `reason` is "epochs", "diversity", "stall", "stopped" or "error".
    #[signal]
    fn finished(reason: GString);

    /// Starts from a new random population. After an error, the last population is kept. Only the main thread may call it.
    #[func]
    fn start(&mut self) -> Error {
        let call = Call("ShapeEvolver.start");
        if !godot::init::is_main_thread() {
            crate::values::threads::report(call.0);
            return Error::ERR_UNAVAILABLE;
        }
        if self.run.is_some() {
            call.refuse::<()>("it is running, but must be stopped first");
            return Error::ERR_BUSY;
        }
        self.launch(call).map_or(Error::ERR_INVALID_PARAMETER, |()| Error::OK)
    }

    /// Ends the run at once, and keeps its population. [signal finished] follows within the frame,
    /// unless it is started again first.
    #[func]
    fn stop(&mut self) {
        let Some(mut run) = self.run.take() else { return };
        let run_number = self.runs;
        run.halt();
        for news in run.news.try_iter() {
            if let News::Epoch(_, members) = news {
                self.members = members;
            }
        }
        self.base_mut().call_deferred("_announce_stop", vslice![run_number as i64]);
    }

    #[func(gd_self)]
    fn _announce_stop(mut this: Gd<Self>, run_number: i64) {
        if this.bind().runs == run_number as u64 {
            this.emit_signal("finished", vslice!["stopped"]);
        }
    }

    /// True from [method start] until it ends or is stopped.
    #[func]
    fn is_running(&self) -> bool {
        self.run.is_some()
    }

    /// Best first, by their exact fitness or by [member fitness_function]. During a run, or after
    /// [method stop], working that out takes up to 0.2 s for each shape.
    #[func]
    fn get_population(&mut self) -> Array<Gd<SplineShape>> {
        let (rated_by, members) = (self.rated_by, &self.members);
        let rating = |(specimen, rating): &(Arc<Specimen>, f64)| match rated_by {
            Some(fitness) => specimen.survey().map_or(f64::INFINITY, |it| it.report.get(fitness)),
            None => *rating,
        };
        let ratings: Vec<f64> = match workers::compute_pool().pool() {
            Some(pool) => pool.install(|| members.par_iter().map(rating).collect()),
            None => members.iter().map(rating).collect(),
        };
        let mut ranked: Vec<_> =
            ratings.into_iter().zip(self.get_members().iter_shared()).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.into_iter().map(|(_, shape)| shape).collect()
    }

    /// The same at once, each in the place that it keeps throughout a run. A shape that has not changed
    /// is the same resource as before.
    #[func]
    fn get_members(&mut self) -> Array<Gd<SplineShape>> {
        let shape = |(place, (specimen, _)): (usize, &(Arc<Specimen>, f64))| {
            let known =
                self.shapes.get(place).filter(|it| Arc::ptr_eq(&it.bind().specimen, specimen));
            known.cloned().unwrap_or_else(|| SplineShape::of(Arc::clone(specimen)))
        };
        self.shapes = self.members.iter().enumerate().map(shape).collect();
        self.shapes.iter().cloned().collect()
    }

    /// Handlers and the fitness function may use the evolver, so it is not bound while they run.
    #[func(gd_self)]
    fn _take_news(mut this: Gd<Self>) {
        let outcome = this.bind_mut().run.as_mut().and_then(|run| run.outcome.try_take());
        // A handler may stop this run, and start another.
        let id = |this: &Gd<Self>| this.bind().run.as_ref().map(|_| this.bind().runs);
        let run = id(&this);
        let next = |this: &Gd<Self>| {
            this.bind().run.as_ref().filter(|_| id(this) == run)?.news.try_recv().ok()
        };
        while let Some(news) = next(&this) {
            match news {
                News::Epoch(stats, members) => {
                    this.bind_mut().members = members;
                    stats.into_iter().for_each(|stats| Self::emit_epoch(&mut this, stats));
                }
                News::Rate(shapes, answer) => {
                    let rater = this.bind().rater.clone().unwrap_or_else(Callable::invalid);
                    // It may have been stopped meanwhile.
                    _ = answer.send(rate(&rater, shapes));
                    break;
                }
            }
        }
        let Some(outcome) = outcome.filter(|_| id(&this) == run) else { return };
        this.bind_mut().run = None;
        let reason =
            match Call("ShapeEvolver").accept(outcome.unwrap_or_else(|it| Err(it.to_string()))) {
                Some(Some(Ending::Epochs)) => "epochs",
                Some(Some(Ending::Diversity)) => "diversity",
                Some(Some(Ending::Stall)) => "stall",
                Some(None) => "stopped",
                None => "error",
            };
        this.emit_signal("finished", vslice![reason]);
    }
}

fn rate(function: &Callable, shapes: Vec<Shape>) -> Ratings {
    let rate = |shape: Shape| {
        if !function.is_valid() {
            return Err("its object has been freed".to_owned());
        }
        let value = function.call(vslice![SplineShape::of(Specimen::new(shape))]);
        let number = value.try_to::<f64>().or_else(|_| value.try_to::<i64>().map(|it| it as f64));
        number.map_err(|_| format!("it returned {value}, but must return a number"))
    };
    shapes.into_iter().map(rate).collect()
}

impl ShapeEvolver {
    fn launch(&mut self, call: Call) -> Option<()> {
        let evolution = call.accept(Evolution::new(self.read()))?;
        call.choice("fitness", self.fitness, FITNESSES.len()).then_some(())?;
        let threads = match call.number(THREADS, self.threads as f64)? as usize {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            count => count,
        };
        let mut tree = scene_tree().or_else(|| {
            call.refuse("there is no SceneTree yet: start it in _initialize or later")
        })?;
        let rater = Some(self.fitness_function.clone()).filter(|function| !function.is_null());
        if rater.as_ref().is_some_and(|function| !function.is_valid()) {
            return call.refuse("fitness_function cannot be called: its object has been freed");
        }
        let fitness = rater.is_none().then(|| FITNESSES[self.fitness as usize]);
        self.run = Some(call.accept(Run::start(evolution, fitness, threads))?);
        (self.rated_by, self.rater, self.runs) = (fitness, rater, self.runs + 1);
        let poll = self.base().callable("_take_news");
        if !tree.is_connected("process_frame", &poll) {
            tree.connect("process_frame", &poll);
        }
        Some(())
    }

    fn emit_epoch(this: &mut Gd<Self>, Stats { epoch, best, mean, diversity }: Stats) {
        let stats: VarDictionary =
            vdict! { "epoch" => epoch, "best" => best, "mean" => mean, "diversity" => diversity };
        this.emit_signal(if epoch == 0 { "started" } else { "epoch_finished" }, vslice![stats]);
    }
}
