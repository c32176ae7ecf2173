//! An Earth's maps at two sizes, and the life around its dry site.

use std::sync::Arc;
use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use starloom_geology::Geology;
use starloom_life::garden::{Eye, Garden, View};
use starloom_life::{Ecology, Life};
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
        b.iter(|| Garden::new(Arc::clone(&life)).tend(&view, Duration::MAX))
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(3));
    targets = nature
}
criterion_main!(benches);
