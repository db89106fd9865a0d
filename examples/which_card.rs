//! Asks each of the eight PCs which video card it has: `cargo run --example which_card`.

use beige::{Model, Pc};

fn main() -> Result<(), beige::Error> {
    for &model in Model::ALL {
        let mut pc = Pc::builder()
            .model(model)
            .script("ASK.TXT", "say \"ColorCard = \" + ColorCard")
            .build()?;
        pc.run()?;
        println!("{:<10}{}", model.name(), pc.screen().trim());
    }
    Ok(())
}
