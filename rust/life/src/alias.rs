//! A weighted choice in constant time, by the alias method (Walker, 1977; Vose, 1991).

/// Equal columns, each shared by two choices: how much of it is its own, and who has the rest.
#[derive(Clone, Debug)]
pub struct Alias(Vec<(f64, usize)>);

impl Alias {
    /// `None` if no weight is above 0.
    pub fn new(weights: &[f64]) -> Option<Self> {
        let total: f64 = weights.iter().sum();
        let heaviest = (0..weights.len()).max_by(|&a, &b| weights[a].total_cmp(&weights[b]));
        let heaviest = heaviest.filter(|_| total > 0.0)?;
        let column = |weight: &f64| (weight / total * weights.len() as f64, heaviest);
        let mut columns: Vec<(f64, usize)> = weights.iter().map(column).collect();
        let (mut short, mut tall): (Vec<usize>, Vec<usize>) =
            (0..columns.len()).partition(|&index| columns[index].0 < 1.0);
        while let Some((taker, &giver)) = short.pop().zip(tall.last()) {
            columns[taker].1 = giver;
            columns[giver].0 -= 1.0 - columns[taker].0;
            if columns[giver].0 < 1.0 {
                short.extend(tall.pop());
            }
        }
        Some(Self(columns))
    }

    /// Each choice for its share of the numbers from 0 to 1.
    pub fn pick(&self, unit: f64) -> usize {
        let place = unit * self.0.len() as f64;
        let column = (place as usize).min(self.0.len() - 1);
        let (own, other) = self.0[column];
        if place - (column as f64) < own { column } else { other }
    }
}
