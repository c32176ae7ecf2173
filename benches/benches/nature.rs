//! An Earth's maps at two sizes, the life around its dry site, and a crowd there.

use std::sync::Arc;
use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use starloom_geology::Geology;
use starloom_jobs::Pool;
use starloom_life::crowd::{Crowd, Gait, Goal, Ground, Thickets, Walker};
use starloom_life::garden::{Eye, PlantTiles, View};
use starloom_life::{Ecology, Life, Stratum};
use starloom_terrain::{Field, Lattice, Preset, Recipe};

fn nature(criterion: &mut Criterion) {
    let (recipe, ecology) = Ecology::of(Preset::Earthlike, 1, 6.371e6);
    for times in [1, 10] {
        let Geology { cell_count, ridge_particles, .. } = Geology::EARTH;
        let (cell_count, ridge_particles) = (times * cell_count, times * ridge_particles);
        let geology = Some(Geology { cell_count, ridge_particles, ..Geology::EARTH });
        let recipe = Recipe { geology, ..recipe.clone() };
        criterion.bench_function(&format!("maps/{cell_count}"), |b| {
            b.iter(|| Field::new(&recipe).expect("a preset").maps().grid.cells())
        });
    }
    let field = Field::new(&recipe).expect("a preset");
    let position = field.dry_site() * (field.surface_radius_m(field.dry_site()) + 1.7);
    let lattice = Arc::new(Lattice::new(field, 1.0).expect("the default voxel"));
    let life = Arc::new(Life::new(lattice, ecology).expect("a preset"));
    let view = View { eyes: vec![Eye { position, cell_m: 1.0 }], detail: 1.5, ..View::default() };
    criterion.bench_function("life/arrival", |b| {
        b.iter(|| PlantTiles::new(Arc::clone(&life)).tend(&view, Duration::MAX))
    });

    // Per plant, a wide search must cost what a narrow one does, on a planet that it half covers too.
    let (recipe, ecology) = Ecology::of(Preset::Earthlike, 3, 1000.0);
    let small = Lattice::new(Field::new(&recipe).expect("a preset"), 1.0).expect("the default");
    let (site, small) = (small.field().dry_site() * 1000.0, Arc::new(small));
    for reach_m in [170.0, 540.0] {
        let search = || {
            let life = Life::new(Arc::clone(&small), ecology.clone()).expect("a preset");
            Stratum::ALL.map(|stratum| life.items_around(stratum, site, reach_m).len())
        };
        let plants: usize = search().iter().sum();
        criterion.bench_function(&format!("life/search_for_{plants}"), |b| b.iter(search));
    }

    // They chase a goal that circles through the wood, so that none ever rests.
    let gait = Gait { speed: 9.0, radius_m: 0.3, steepest: 1.43, gravity: 9.81 };
    let (mut crowd, mut thickets, mut angle) = (Crowd::default(), Thickets::default(), 0.0_f64);
    let (pool, lattice) = (Pool::new(1).expect("a thread"), life.lattice());
    let (east, north) = position.normalize().any_orthonormal_pair();
    crowd.walkers = vec![Walker::new(position); 100];
    criterion.bench_function("crowd/100", |b| {
        b.iter(|| {
            angle += 0.004;
            let point = position + (east * angle.cos() + north * angle.sin()) * 50.0;
            crowd.walkers.iter_mut().for_each(|it| it.goal = Some(Goal { point, within_m: 0.0 }));
            thickets.follow(
                (&life, lattice),
                crowd.walkers.iter().map(|it| it.position),
                &pool.spawner(),
            );
            crowd.advance(&Ground { lattice, thickets: &thickets, posts: &[] }, &gait, 1.0 / 60.0)
        })
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(3));
    targets = nature
}
criterion_main!(benches);
