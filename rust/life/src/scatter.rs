//! Which plant stands where. It depends on the field alone, and never on a level of detail.

use std::sync::{Arc, Mutex, PoisonError};

use glam::{DVec3, I64Vec3, Mat3, Vec3};
use rustc_hash::FxHashMap;
use starloom_space::Seed;
use starloom_terrain::colliders::Solids;
use starloom_terrain::field::Land;
use starloom_terrain::{Field, Lattice, RecipeError};

use crate::alias::Alias;
use crate::hulls::Hulls;
use crate::spacing::{Place, Spacing, cells_on_shell};
use crate::{Ecology, Plant, Shape, Stratum};

/// On a smaller planet, all life shrinks with the radius.
const FULL_SIZE_RADIUS_M: f64 = 500.0;
/// A place whose species breaks a rule there draws again, this many times in all.
const DRAWS: u64 = 4;
/// At full size, each stratum keeps this far from the dry site, where players start.
const GLADES_M: [f64; 3] = [16.0, 3.0, 6.0];
/// A foot is this close to the ground, at full size.
const FOOTING_M: f64 = 0.02;
/// A plot is this many spacings wide.
const PLOT_SPACINGS: f64 = 8.0;
const REMEMBERED_PLOTS: usize = 2048;
/// A plant goes when the ground at its foot moves this far, at full size.
const UPROOTING_M: f64 = 0.15;
/// The sea's edge is taken to be as far as this slope would put it, or nearer.
const GENTLEST_SHORE: f64 = 0.03;

/// One plant or rock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Item {
    /// Its foot, in the planet's frame.
    pub position: DVec3,
    /// Its own up.
    pub axis: Vec3,
    /// Its height.
    pub size_m: f32,
    pub seed: Seed,
    /// An index of the recipe's biomes.
    pub biome: u8,
    /// In its biome's list.
    pub plant: u8,
    /// In its stratum's list.
    pub shape: u8,
}

impl Item {
    /// From a model's frame, in which it is 1 tall.
    pub fn basis(&self) -> Mat3 {
        let (sin, cos) = libm::sincosf(std::f32::consts::TAU * self.seed.child(7).unit() as f32);
        let (a, b) = self.axis.any_orthonormal_pair();
        let x = a * cos + b * sin;
        Mat3::from_cols(x, self.axis, x.cross(self.axis)) * self.size_m
    }
}

/// Says what grows where on one planet. It is safe to share between threads.
#[derive(Debug)]
pub struct Life {
    pub(crate) lattice: Arc<Lattice>,
    pub(crate) ecology: Ecology,
    /// For each stratum.
    shapes: [Vec<Shape>; 3],
    pub(crate) hulls: [Hulls; 3],
    /// For each stratum and biome.
    choices: [Vec<Option<Alias>>; 3],
    /// For each biome and plant.
    shape_indices: Vec<Vec<u8>>,
    /// Those that were last asked about. Many colliders lie over each, and every edit asks again.
    plots: Mutex<FxHashMap<(Stratum, I64Vec3), Plot>>,
}

type Plot = Arc<[Item]>;

/// A place that has passed its biome's cover.
struct Taken {
    place: Place,
    biome: usize,
    land: Land,
    elevation_m: f64,
}

impl Life {
    /// `ecology` has a flora for each of the lattice's biomes.
    pub fn new(lattice: Arc<Lattice>, ecology: Ecology) -> Result<Self, RecipeError> {
        ecology.check()?;
        let (floras, biomes) = (ecology.floras.len(), lattice.field().recipe().biomes.len());
        if floras != biomes {
            return Err(RecipeError::Floras { floras, biomes });
        }
        let shapes = Stratum::ALL.map(|stratum| ecology.shapes(stratum));
        let floras = || ecology.floras.iter();
        let choices = Stratum::ALL.map(|stratum| {
            floras().map(|flora| Alias::new(&flora.weights(stratum).collect::<Vec<_>>())).collect()
        });
        let index_of = |Plant { shape, .. }: &Plant| {
            shapes[shape.form.stratum() as usize].iter().take_while(|&s| s != shape).count() as u8
        };
        let shape_indices =
            floras().map(|flora| flora.plants.iter().map(index_of).collect()).collect();
        let hulls = shapes.each_ref().map(|shapes| Hulls::new(&ecology, shapes));
        Ok(Self {
            lattice,
            ecology,
            shapes,
            hulls,
            choices,
            shape_indices,
            plots: Mutex::default(),
        })
    }

    /// The one that it was made with, which later edits leave as it is.
    pub fn lattice(&self) -> &Arc<Lattice> {
        &self.lattice
    }

    /// The ground without caves and edits, from which all places follow.
    pub fn field(&self) -> &Field {
        self.lattice.field()
    }

    pub fn ecology(&self) -> &Ecology {
        &self.ecology
    }

    /// Each that the stratum uses, once. [`Item::shape`] is an index of these.
    pub fn shapes(&self, stratum: Stratum) -> &[Shape] {
        &self.shapes[stratum as usize]
    }

    /// The species that it is of.
    pub fn plant(&self, item: &Item) -> &Plant {
        &self.ecology.floras[usize::from(item.biome)].plants[usize::from(item.plant)]
    }

    /// What all sizes and distances are multiplied by on this planet.
    pub fn scale(&self) -> f64 {
        (self.field().radius_m() / FULL_SIZE_RADIUS_M).min(1.0)
    }

    /// About how far it is to water, or to the top of a beach; negative beyond that.
    pub(crate) fn water_m(&self, land: &Land, elevation_m: f64, slope: f64) -> f64 {
        let beach_m = (0.02 * self.lattice.survey().peak_elevation_m).clamp(0.0, 1.6);
        let sea_m = (elevation_m - beach_m) / slope.max(GENTLEST_SHORE);
        let sea_m = if self.field().recipe().has_sea { sea_m } else { f64::INFINITY };
        land.shore.map_or(sea_m, |shore| shore.distance_m.min(sea_m))
    }

    /// Those whose feet lie over or under a box on the sphere of the planet's radius.
    pub fn items(&self, stratum: Stratum, bounds: [DVec3; 2]) -> Vec<Item> {
        if self.shapes(stratum).is_empty() {
            return Vec::new();
        }
        let (field, index) = (self.field(), stratum as usize);
        let spacing = Spacing {
            seed: field.seed().named("life").child(index as u64),
            radius_m: field.radius_m(),
            spacing_m: self.ecology.rules.spacings_m[index] * self.scale(),
        };
        let mut places = spacing.within(bounds);
        let start = field.dry_site() * field.radius_m();
        places.retain(|place| place.point.distance(start) > GLADES_M[index] * self.scale());
        let ups: Vec<DVec3> = places.iter().map(|place| place.point / field.radius_m()).collect();
        let take = |(place, (elevation_m, land)): (Place, (f64, Land))| {
            let biome = self.biome_for(stratum, place.seed, &land)?;
            Some(Taken { place, biome, land, elevation_m })
        };
        let mut taken: Vec<Taken> =
            places.into_iter().zip(field.lands_towards(&ups)).filter_map(take).collect();
        let normals = self.find_footing(&mut taken);
        let grow = |(taken, normal)| self.grow(stratum, taken, normal?);
        taken.iter().zip(normals).filter_map(grow).collect()
    }

    /// Those whose feet lie within `reach_m` of the line from the centre through `point`.
    pub fn items_around(&self, stratum: Stratum, point: DVec3, reach_m: f64) -> Vec<Item> {
        let (up, radius_m) = (point.normalize_or(DVec3::Y), self.field().radius_m());
        let half_m = 1.2 * reach_m * (radius_m / point.length()).clamp(1.0, 4.0);
        // So wide a patch curves out of its box, and is picked from the whole planet by its distance.
        let (aside_m, is_wide) = (half_m, half_m > 0.5 * radius_m);
        let half_m = if is_wide { 2.1 * radius_m } else { half_m };
        let plot_m = PLOT_SPACINGS * self.ecology.rules.spacings_m[stratum as usize] * self.scale();
        let is_near =
            |item: &&Item| item.position.distance(up * item.position.dot(up).max(0.0)) <= reach_m;
        let mut items = Vec::new();
        cells_on_shell(
            [up * radius_m - half_m, up * radius_m + half_m],
            plot_m,
            [radius_m; 2],
            |index| {
                let middle = (index.as_dvec3() + 0.5) * plot_m;
                if !is_wide || middle.distance(up * middle.dot(up).max(0.0)) < aside_m + plot_m {
                    items.extend(self.plot(stratum, index, plot_m).iter().filter(is_near));
                }
            },
        );
        items
    }

    fn plot(&self, stratum: Stratum, index: I64Vec3, width_m: f64) -> Plot {
        let plots = || self.plots.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = plots().get(&(stratum, index)) {
            return Arc::clone(known);
        }
        let plot = self.items(stratum, [index, index + 1].map(|it| it.as_dvec3() * width_m)).into();
        let mut plots = plots();
        if plots.len() >= REMEMBERED_PLOTS {
            plots.clear();
        }
        Arc::clone(plots.entry((stratum, index)).or_insert(plot))
    }

    /// Those that have not been felled, and whose ground no cave or edit of `lattice` has moved.
    pub fn standing(&self, lattice: &Lattice, items: &[Item]) -> Vec<Item> {
        let feet: Vec<DVec3> = items.iter().map(|item| item.position).collect();
        let mut moved_m = vec![0.0; feet.len()];
        lattice.carve(&feet, &mut moved_m);
        let fates = moved_m.into_iter().zip(lattice.edits().felled(&feet));
        let stands = |(item, (moved_m, is_felled)): (&Item, (f32, bool))| {
            (!is_felled && f64::from(moved_m.abs()) < UPROOTING_M * self.scale()).then_some(*item)
        };
        items.iter().zip(fates).filter_map(stands).collect()
    }

    /// The standing one that is nearest to `point`, from its foot up to its top, within `reach_m`.
    pub fn nearest(&self, lattice: &Lattice, point: DVec3, reach_m: f64) -> Option<Item> {
        let around = |stratum| self.items_around(stratum, point, reach_m + self.reach_m());
        let items = self.standing(lattice, &Stratum::ALL.map(around).concat());
        let gap_m = |item: &Item| {
            let hulls = &self.hulls[self.plant(item).shape.form.stratum() as usize];
            let (axis, size_m) = (item.axis.as_dvec3(), f64::from(item.size_m));
            let rise_m = (point - item.position).dot(axis).clamp(0.0, size_m);
            point.distance(item.position + axis * rise_m) - hulls.radius(item.shape) * size_m
        };
        items
            .into_iter()
            .filter(|item| gap_m(item) <= reach_m)
            .min_by(|a, b| gap_m(a).total_cmp(&gap_m(b)))
    }

    /// `None` if the place stays empty.
    fn biome_for(&self, stratum: Stratum, seed: Seed, land: &Land) -> Option<usize> {
        let choices = &self.choices[stratum as usize];
        let share = |biome: usize, share: f32| {
            let cover = self.ecology.floras[biome].covers[stratum as usize];
            f64::from(share) * cover * f64::from(choices[biome].is_some())
        };
        let shares = || land.biomes.iter().map(|(biome, part)| (biome, share(biome, part)));
        let cover: f64 = shares().map(|(_, share)| share).sum();
        let trees = self.tree_cover(land);
        let chance = match stratum {
            Stratum::Trees => land.woods(cover),
            // Undergrowth keeps to the woods, where there are any.
            Stratum::Bushes => cover * (1.0 + land.woods(trees) - trees).max(0.0).powi(2),
            Stratum::Rocks => cover,
        };
        let mut left = cover * seed.child(4).unit();
        let reached = shares().find(|(_, share)| {
            left -= share;
            left < 0.0
        });
        reached.filter(|_| seed.child(3).unit() < chance).map(|(biome, _)| biome)
    }

    pub(crate) fn tree_cover(&self, land: &Land) -> f64 {
        let biomes = &self.field().recipe().biomes;
        land.biomes.iter().map(|(biome, share)| f64::from(share) * biomes[biome].tree_cover).sum()
    }

    /// Moves each onto any overhang that is there. Returns the ground's normals; `None` where no
    /// ground was found.
    fn find_footing(&self, taken: &mut [Taken]) -> Vec<Option<DVec3>> {
        let (field, scale) = (self.field(), self.scale());
        let foot = |taken: &Taken| taken.place.point * (1.0 + taken.elevation_m / field.radius_m());
        let mut gaps = vec![f64::MAX; taken.len()];
        for round in 0..8 {
            let open: Vec<usize> =
                (0..taken.len()).filter(|&i| gaps[i].abs() > FOOTING_M * scale).collect();
            if round > 0 {
                open.iter().for_each(|&i| taken[i].elevation_m -= gaps[i]);
            }
            let densities = field.densities_at(open.iter().map(|&i| foot(&taken[i])));
            open.iter().zip(densities).for_each(|(&i, density)| gaps[i] = density.into());
        }
        let steps = [0.5, -0.5].map(|side| DVec3::AXES.map(|axis| axis * side * scale));
        let steps = steps.as_flattened();
        let probes = taken.iter().map(foot).flat_map(|foot| steps.iter().map(move |to| foot + to));
        let normal = |(probes, gap): (&[f32], f64)| {
            let rise = (Vec3::from_slice(probes) - Vec3::from_slice(&probes[3..])).as_dvec3();
            rise.try_normalize().filter(|_| gap.abs() <= FOOTING_M * scale)
        };
        field.densities_at(probes).chunks(6).zip(gaps).map(normal).collect()
    }

    fn grow(&self, stratum: Stratum, taken: &Taken, normal: DVec3) -> Option<Item> {
        let Taken { place: Place { point, seed }, biome, ref land, elevation_m } = *taken;
        let (field, plants) = (self.field(), &self.ecology.floras[biome].plants);
        let up = point / field.radius_m();
        let slope = libm::acos(normal.dot(up).clamp(-1.0, 1.0));
        let water_m = self.water_m(land, elevation_m, slope) / self.scale();
        let water_m = water_m.clamp(-Plant::ANY_WATER_M, Plant::ANY_WATER_M);
        let suits = |&index: &usize| {
            let holds = |[low, high]: [f64; 2], value: f64| (low..=high).contains(&value);
            holds(plants[index].slope_deg, slope.to_degrees())
                && holds(plants[index].height_m, elevation_m / field.recipe().shrink())
                && holds(plants[index].water_m, water_m)
        };
        let choice = self.choices[stratum as usize][biome].as_ref()?;
        let plant = (0..DRAWS).map(|i| choice.pick(seed.child(5).child(i).unit())).find(suits)?;
        // Trees reach for the light, and the rest follows the ground.
        let (bend, lean) = [(0.0, 0.04), (0.4, 0.06), (1.0, 0.22)][stratum as usize];
        let axis = up.lerp(normal, bend) + lean * seed.child(8).direction();
        Some(Item {
            position: up * (field.radius_m() + elevation_m),
            axis: axis.normalize().as_vec3(),
            size_m: (plants[plant].size_at(seed.child(6).signed()) * self.scale()) as f32,
            seed,
            biome: biome as u8,
            plant: plant as u8,
            shape: self.shape_indices[biome][plant],
        })
    }
}
