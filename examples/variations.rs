//! Saves the first six variations of a design: `cargo run --example variations --
//! samples/sapling.cfdg`.

use std::time::Duration;

use cfdg::{Chance, Design, Options, Variation};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("name a design")?;
    // The alternate form marks the mistake in its source line.
    let design = Design::load(path).inspect_err(|error| eprintln!("{error:#}"))?;

    let mut options = Options::default();
    options.timeout = Some(Duration::from_secs(10));
    for step in 0..6 {
        options.chance = Chance::from(Variation::A).offset(step);
        let (drawing, name) = (design.draw(&options)?, format!("variation-{}.png", options.chance));
        drawing.save(&name)?;
        println!("{name}: {} shapes", drawing.shapes());
    }
    Ok(())
}
