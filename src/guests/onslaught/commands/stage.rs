//! Pictures and sounds, which change the scene.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Command, command};
use crate::guests::novel::{Cell, Outcome, attribute, cells, check_limit, excerpt, fail, set};
use crate::guests::onslaught::engine::Engine;
use crate::guests::onslaught::files::normal_name;
use crate::guests::onslaught::limits;
use crate::guests::onslaught::prompt::Button;
use crate::guests::onslaught::scene::{
    LAYER_SIZE, Look, Pictures, Sound, Sprite, picture_file, rgb, short_name,
};
use crate::guests::onslaught::syntax::Cursor;

/// The first number of each layer: `lsp`, `lsp2` and `prnum`.
const PLAIN: i32 = 0;
const SCALED: i32 = LAYER_SIZE;
const NUMBERS: i32 = 2 * LAYER_SIZE;
/// Where `wave` and `loopbgm` play, beside the channels of `dwave`.
const WAVE_CHANNEL: i32 = -1;
const LOOP_CHANNEL: i32 = -2;
const OPAQUE: i32 = 255;

pub const COMMANDS: &[Command] = &[
    command("bg", "x", set_background),
    command("ld", "xs", place_figure),
    command("cl", "x", remove_figure),
    command("tal", "xn", |e| effect(e, 2)),
    command("print", "n", |e| effect(e, 0)),
    command("repaint", "", |e| effect(e, 0)),
    command("monocro", "x", tint),
    command("nega", "n", |e| {
        e.number(0)
            .and_then(|n| set(&mut change(e).tint, if n == 0 { "" } else { "negative" }.into()))
    }),
    command("lsp", "nsnn", |e| load_sprite(e, PLAIN, true)),
    command("lsph", "nsnn", |e| load_sprite(e, PLAIN, false)),
    command("lsp2", "nsnn", |e| load_sprite(e, SCALED, true)),
    command("lsp2add", "nsnn", |e| load_sprite(e, SCALED, true)),
    command("lsp2sub", "nsnn", |e| load_sprite(e, SCALED, true)),
    command("lsph2", "nsnn", |e| load_sprite(e, SCALED, false)),
    command("lsph2add", "nsnn", |e| load_sprite(e, SCALED, false)),
    command("lsph2sub", "nsnn", |e| load_sprite(e, SCALED, false)),
    command("strsp", "nsnn", |e| load_text_sprite(e, true)),
    command("strsph", "nsnn", |e| load_text_sprite(e, false)),
    command("logsp", "nsnn", |e| load_text_sprite(e, true)),
    command("logsp2", "nsnn", |e| load_text_sprite(e, true)),
    command("logsp2utf", "nsnn", |e| load_text_sprite(e, true)),
    command("prnum", "nnnn", show_number),
    command("prnumclear", "", |e| remove_layer(e, NUMBERS)),
    command("csp", "n", |e| remove_sprite(e, PLAIN)),
    command("csp2", "n", |e| remove_sprite(e, SCALED)),
    command("vsp", "nn", |e| show_sprites(e, PLAIN)),
    command("vsp2", "nn", |e| show_sprites(e, SCALED)),
    command("cell", "nn", choose_cell),
    command("msp", "nn", |e| move_sprite(e, PLAIN, i32::saturating_add)),
    command("msp2", "nnn", |e| move_sprite(e, SCALED, i32::saturating_add)),
    command("amsp", "nn", |e| move_sprite(e, PLAIN, |_, new| new)),
    command("amsp2", "nnn", |e| move_sprite(e, SCALED, |_, new| new)),
    command("allsphide", "", |e| set(&mut change(e).are_sprites_hidden, true)),
    command("allsp2hide", "", |e| set(&mut change(e).are_sprites_hidden, true)),
    command("allspresume", "", |e| set(&mut change(e).are_sprites_hidden, false)),
    command("allsp2resume", "", |e| set(&mut change(e).are_sprites_hidden, false)),
    command("spstr", "s", |e| e.text(0).map(|script| e.run_sprite_script(&script))),
    command("getspmode", "%n", |e| {
        sprite(e, 1).and_then(|s| e.set_number(0, s.is_some_and(|s| s.is_visible)))
    }),
    command("getsppos", "n%%", |e| {
        sprite(e, 0).and_then(|s| e.set_numbers(1, &s.map_or([0; 2], |s| [s.x, s.y])))
    }),
    command("getspsize", "n%%", sprite_size),
    command("bgm", "s", play_music),
    command("bgmonce", "s", play_music),
    command("mp3", "s", play_music),
    command("mp3loop", "s", play_music),
    command("mp3save", "s", play_music),
    command("play", "s", play_music),
    command("playonce", "s", play_music),
    command("bgmstop", "", stop_music),
    command("mp3stop", "", stop_music),
    command("playstop", "", stop_music),
    command("stop", "", |e| stop_music(e).map(|()| e.state.game.scene.sounds.clear())),
    command("loopbgm", "s", |e| play_sound(e, LOOP_CHANNEL, 0, true)),
    command("loopbgmstop", "", |e| stop_sound(e, LOOP_CHANNEL)),
    command("wave", "s", |e| play_sound(e, WAVE_CHANNEL, 0, false)),
    command("waveloop", "s", |e| play_sound(e, WAVE_CHANNEL, 0, true)),
    command("wavestop", "", |e| stop_sound(e, WAVE_CHANNEL)),
    command("dwave", "ns", |e| channel(e).and_then(|channel| play_sound(e, channel, 1, false))),
    command("dwaveloop", "ns", |e| channel(e).and_then(|channel| play_sound(e, channel, 1, true))),
    command("dwavestop", "n", |e| e.number(0).and_then(|channel| stop_sound(e, channel))),
];

impl Engine<'_, '_> {
    /// Notes a picture for `fchk`, and returns what the caption calls it.
    pub fn log_picture(&mut self, picture: &str) -> Outcome<String> {
        const LONGEST_PATH_BYTES: usize = 260;
        let (file, state) = (picture_file(picture), &mut *self.state);
        if file.len() > LONGEST_PATH_BYTES {
            return fail(format!("`{}...` is too long for a file's name", excerpt(file)));
        }
        if !file.is_empty() && state.file_log.insert(normal_name(file)) {
            state.have_globals_changed |= state.setup.keeps_file_log;
        }
        check_limit(state.file_log.len(), limits::PICTURES, "different pictures")?;
        Ok(short_name(file))
    }

    /// What `exbtn` and `exbtn_d` ask for as the highlight comes to a button.
    pub fn hover(&mut self, button: Option<&Button>) {
        let own_script = button.map_or("", |button| &button.hover_script);
        let script = self.state.game.idle_button_script.clone() + own_script;
        if !script.is_empty() {
            self.run_sprite_script(&script);
            self.state.game.scene.show_changes();
        }
    }

    /// `C5` hides sprite 5, `P5,1` shows its cell 1, and `M5,x,y` moves it.
    fn run_sprite_script(&mut self, script: &str) {
        let mut cursor = Cursor::new(script);
        self.services.spend_on_bytes(script.len());
        while !cursor.rest().is_empty() {
            let letter = cursor.take().to_ascii_uppercase();
            let number = cursor.peek().is_ascii_digit().then(|| cursor.decimal());
            let [first, second] = [(); 2].map(|()| cursor.eat(',').then(|| cursor.decimal()));
            match (letter, number.and_then(|number| change(self).sprites.get_mut(&number))) {
                ('C', Some(sprite)) => sprite.is_visible = false,
                ('P', Some(sprite)) => {
                    (sprite.is_visible, sprite.cell) = (true, first.unwrap_or(0))
                }
                ('M', Some(sprite)) => {
                    (sprite.x, sprite.y) = (first.unwrap_or(0), second.unwrap_or(0));
                    sprite.is_visible = true;
                }
                _ => {}
            }
        }
    }
}

fn change<'a>(e: &'a mut Engine) -> &'a mut Pictures {
    e.state.game.scene.change()
}

/// Any effect but 0 shows the changes, and takes no time.
fn effect(e: &mut Engine, operand: usize) -> Outcome {
    let effect = e.number_or(operand, 1);
    if effect != Ok(0) {
        e.state.game.scene.show_changes();
        e.state.must_redraw = true;
        // The next change copies the sprites.
        e.services.spend_on_bytes(16 * e.state.game.scene.shown().sprites.len());
    }
    effect.map(drop)
}

fn parse_colour(text: &str) -> Option<i32> {
    match text.to_ascii_lowercase().as_str() {
        "black" => Some(0),
        "white" => Some(0xFF_FFFF),
        other => Cursor::new(other.strip_prefix('#')?).hex_digits(6).map(|colour| colour as i32),
    }
}

fn set_background(e: &mut Engine) -> Outcome {
    let picture =
        e.text(0).or_else(|_| e.number(0).map(|colour| format!("#{colour:06x}").into()))?;
    let colour = parse_colour(&picture);
    let name = if colour.is_some() { short_name(&picture) } else { e.log_picture(&picture)? };
    let pictures = change(e);
    (pictures.background, pictures.background_colour) = (name, colour.unwrap_or(0));
    pictures.standing = Default::default();
    effect(e, 1)
}

fn standing_places(e: &mut Engine) -> Outcome<std::ops::Range<usize>> {
    Ok(match e.keyword(0)?.chars().next() {
        Some('l') => 0..1,
        Some('c') => 1..2,
        Some('r') => 2..3,
        Some('a') => 0..3,
        _ => return fail("the place must be `l`, `c`, `r` or `a`"),
    })
}

fn place_figure(e: &mut Engine) -> Outcome {
    let (places, name) =
        (standing_places(e)?, e.text(1).and_then(|picture| e.log_picture(&picture))?);
    change(e).standing[places].fill(name);
    effect(e, 2)
}

fn remove_figure(e: &mut Engine) -> Outcome {
    let places = standing_places(e)?;
    change(e).standing[places].fill(String::new());
    effect(e, 1)
}

fn tint(e: &mut Engine) -> Outcome {
    let colour = e.keyword(0)?;
    change(e).tint = if colour == "off" { String::new() } else { short_name(&e.text(0)?) };
    Ok(())
}

fn sprite_number(e: &mut Engine, operand: usize, layer: i32) -> Outcome<i32> {
    match e.number(operand)? {
        number @ 0..LAYER_SIZE => Ok(layer + number),
        number => fail(format!("sprite {number} is outside 0 to {}", LAYER_SIZE - 1)),
    }
}

fn sprite(e: &mut Engine, operand: usize) -> Outcome<Option<Sprite>> {
    let number = sprite_number(e, operand, PLAIN)?;
    Ok(e.state.game.scene.pending().sprites.get(&number).cloned())
}

fn add_sprite(e: &mut Engine, layer: i32, look: Look, alpha: i32, is_visible: bool) -> Outcome {
    let (number, x, y) = (sprite_number(e, 0, layer)?, e.number(2)?, e.number(3)?);
    change(e)
        .sprites
        .insert(number, Sprite { look: Arc::new(look), x, y, alpha, cell: 0, is_visible });
    Ok(())
}

/// Scaled sprites have a size and an angle before their opacity.
fn alpha_operand(first: usize, layer: i32) -> usize {
    if layer == SCALED { first + 3 } else { first }
}

fn load_sprite(e: &mut Engine, layer: i32, is_visible: bool) -> Outcome {
    let picture = e.text(1)?;
    let look = match picture.strip_prefix(":s").or(picture.strip_prefix(":S")) {
        Some(tag) => text_look(e, tag)?,
        None => Look::Picture(e.log_picture(&picture)?),
    };
    let alpha = e.number_or(alpha_operand(4, layer), OPAQUE)?;
    add_sprite(e, layer, look, alpha, is_visible)
}

/// `[/w,h,gap][;]#rrggbb[#rrggbb...]text`. The first colour is that of the sprite at rest.
fn text_look(e: &mut Engine, tag: &str) -> Outcome<Look> {
    const COLOUR_LENGTH: usize = "#rrggbb".len();
    let colours = tag.trim_start_matches(|c: char| c.is_ascii_digit() || "/,;- ".contains(c));
    let mut text = colours;
    while text.starts_with('#') && parse_colour(excerpt(text)).is_some() {
        text = text.get(COLOUR_LENGTH..).unwrap_or_default();
    }
    let first = colours.get(..COLOUR_LENGTH).filter(|_| text.len() < colours.len());
    e.caption_rows(&[first.unwrap_or_default(), text].concat()).map(Look::Text)
}

fn load_text_sprite(e: &mut Engine, is_visible: bool) -> Outcome {
    let rows = e.text(1).and_then(|text| e.caption_rows(&text.replace('\\', "\n")))?;
    add_sprite(e, PLAIN, Look::Text(rows), OPAQUE, is_visible)
}

fn show_number(e: &mut Engine) -> Outcome {
    let ink = attribute::ink(rgb(e.number_or(6, 0xFF_FFFF)?));
    let digits: Vec<Cell> = cells(&format!("{:3}", e.number(1)?), ink);
    add_sprite(e, NUMBERS, Look::Text(vec![digits]), OPAQUE, true)
}

fn remove_layer(e: &mut Engine, layer: i32) -> Outcome {
    change(e).sprites.retain(|number, _| !(layer..layer + LAYER_SIZE).contains(number));
    Ok(())
}

fn remove_sprite(e: &mut Engine, layer: i32) -> Outcome {
    if e.number(0)? == -1 {
        return remove_layer(e, layer);
    }
    let numbers = sprite_range(e, layer, 1)?;
    change(e).sprites.extract_if(numbers, |_, _| true).for_each(drop);
    Ok(())
}

/// One sprite, or Ponscripter's `first,last` when there are more operands than `usual_count`.
fn sprite_range(e: &mut Engine, layer: i32, usual_count: usize) -> Outcome<RangeInclusive<i32>> {
    let one_end = sprite_number(e, 0, layer)?;
    let other_end = sprite_number(e, usize::from(e.operands.len() > usual_count), layer)?;
    e.services.spend_on_bytes(one_end.abs_diff(other_end) as usize);
    Ok(one_end.min(other_end)..=one_end.max(other_end))
}

fn show_sprites(e: &mut Engine, layer: i32) -> Outcome {
    let (numbers, flag) = (sprite_range(e, layer, 2)?, e.number(e.operands.len().min(3) - 1)?);
    change(e).sprites.range_mut(numbers).for_each(|(_, sprite)| sprite.is_visible = flag != 0);
    Ok(())
}

/// `cell n,k`, or Ponscripter's `cell first,last,chosen[,k,k of the others]`.
fn choose_cell(e: &mut Engine) -> Outcome {
    let numbers = sprite_range(e, PLAIN, 2)?;
    let (chosen, cell) = match e.operands.len() {
        2 => (e.number(0)?, e.number(1)?),
        _ => (e.number(2)?, e.number_or(3, 1)?),
    };
    let other_cell = e.number_or(4, 0)?;
    for (&number, sprite) in change(e).sprites.range_mut(numbers) {
        sprite.cell = if number == chosen { cell } else { other_cell };
    }
    Ok(())
}

fn move_sprite(e: &mut Engine, layer: i32, combine: fn(i32, i32) -> i32) -> Outcome {
    let number = sprite_number(e, 0, layer)?;
    // In Ponscripter an opacity can stand alone.
    let (place, alpha) = match e.operands {
        [_, alpha] => (None, Some(alpha)),
        all => (Some((e.number(1)?, e.number(2)?)), all.get(alpha_operand(3, layer))),
    };
    let alpha = alpha.map(|alpha| e.number_of(alpha)).transpose()?;
    change(e).sprites.entry(number).and_modify(|sprite| {
        if let Some((x, y)) = place {
            (sprite.x, sprite.y) = (combine(sprite.x, x), combine(sprite.y, y));
        }
        sprite.alpha =
            alpha.map_or(sprite.alpha, |alpha| combine(sprite.alpha, alpha).clamp(0, OPAQUE));
    });
    Ok(())
}

/// Pictures are never opened, and count as one cell.
fn sprite_size(e: &mut Engine) -> Outcome {
    let window = e.state.game.page.window;
    let (columns, rows) = match sprite(e, 0)?.as_ref().map(|sprite| &*sprite.look) {
        Some(Look::Text(rows)) => {
            (rows.iter().map(Vec::len).max().unwrap_or(0) as i32, rows.len() as i32)
        }
        Some(Look::Picture(_)) => (1, 1),
        None => (0, 0),
    };
    let (width, height) =
        (window.letter_pixels.wrapping_mul(columns) / 2, window.row_pixels.wrapping_mul(rows));
    e.set_numbers(1, &[width, height, 1])
}

fn play_music(e: &mut Engine) -> Outcome {
    let music = e.text(0)?;
    e.state.must_redraw = true;
    let name = music
        .strip_prefix('*')
        .map_or(short_name(&music), |track| format!("track {}", excerpt(track)));
    set(&mut e.state.game.scene.music, name)
}

fn stop_music(e: &mut Engine) -> Outcome {
    e.state.must_redraw = true;
    set(&mut e.state.game.scene.music, String::new())
}

fn channel(e: &mut Engine) -> Outcome<i32> {
    match e.number(0)? {
        channel @ 0..limits::SOUND_CHANNELS => Ok(channel),
        channel => {
            fail(format!("channel {channel} is outside 0 to {}", limits::SOUND_CHANNELS - 1))
        }
    }
}

fn play_sound(e: &mut Engine, channel: i32, operand: usize, is_looped: bool) -> Outcome {
    let file = short_name(&e.text(operand)?);
    e.state.game.scene.sounds.insert(channel, Sound { file, is_looped });
    set(&mut e.state.must_redraw, true)
}

fn stop_sound(e: &mut Engine, channel: i32) -> Outcome {
    e.state.game.scene.sounds.remove(&channel);
    set(&mut e.state.must_redraw, true)
}
