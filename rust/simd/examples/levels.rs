// Every kernel gives the same bits on each of these.

use starloom_simd::simd_levels;

fn main() {
    for (name, _level) in simd_levels() {
        println!("this CPU has {name}");
    }
}
