//! Times each stage on its own, on the samples: `cargo bench --bench stages`.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use cfdg::{Design, Error, Format, Options};

/// Small shapes, paths, a tile and blend modes.
const SAMPLES: [&str; 5] = ["sapling", "coral", "silk", "truchet", "lanterns"];
const RUNS: usize = 11;

/// The milliseconds of loading, expanding, painting and encoding a design once.
fn time_stages(path: &Path, options: &Options) -> Result<[f64; 4], Error> {
    let mut start = Instant::now();
    let mut lap = || std::mem::replace(&mut start, Instant::now()).elapsed().as_secs_f64() * 1e3;
    let design = Design::load(path)?;
    let load = lap();
    let drawing = design.draw(options)?;
    let expand = lap();
    black_box(drawing.pixels()?);
    let paint = lap();
    // A drawing keeps its pixels once they are asked for, so writing it paints nothing.
    drawing.write(Format::Png, std::io::sink())?;
    Ok([load, expand, paint, lap()])
}

fn main() -> Result<(), Error> {
    let mut options = Options::default();
    (options.width, options.height) = (2000, 2000);
    println!("Milliseconds, as the median of {RUNS} runs");
    println!("{:10}{:>9}{:>9}{:>9}{:>9}", "", "load", "expand", "paint", "encode");
    for sample in SAMPLES {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("samples/{sample}.cfdg"));
        let mut runs: Vec<[f64; 4]> =
            (0..RUNS).map(|_| time_stages(&path, &options)).collect::<Result<_, _>>()?;
        print!("{sample:10}");
        for stage in 0..4 {
            runs.sort_by(|first, second| first[stage].total_cmp(&second[stage]));
            print!("{:9.2}", runs[RUNS / 2][stage]);
        }
        println!();
    }
    Ok(())
}
