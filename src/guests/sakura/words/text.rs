//! Text boxes.

use super::Parameter::*;
use super::{Arguments, Word, inert, word};
use crate::guests::novel::{Outcome, excerpt, fail};
use crate::guests::sakura::boxes::TextBox;
use crate::guests::sakura::engine::Engine;
use crate::guests::sakura::escapes::ink_of;

/// Settings that change only how a box is painted.
const PAINTING_SETTINGS: &str = "viewport fontheight marginleft marginright margintop marginbottom \
    basecolor basecolor0 basecolor1 basecolor2 basecolor3 basefill texleftedge texrightedge \
    textopedge texbottomedge blendmode bevel poptype poptime hidable negatebkg";
const FEWEST_BOXES: i32 = 3;

pub const WORDS: &[Word] = &[
    word("tbox.print print", &[Box, Text], print),
    word("tbox.clear", &[Box], clear),
    word("tbox.setdefault", &[Box], set_default_box),
    word("tbox.setdiatitlebox tbox.settitlebox", &[Box], set_title_box),
    word("tbox.setnumboxes", &[Index], set_box_count),
    word("tbox.popin", &[Box], |e, a| chosen_box(e, a).map(|text_box| text_box.is_shown = true)),
    word("tbox.popout", &[Box], |e, a| chosen_box(e, a).map(|text_box| text_box.is_shown = false)),
    word("tbox.setloc tbox.move", &[Box, LocX, LocY, AnchorX, AnchorY, Time, Style], move_box),
    word("tbox.setsize", &[Box, SizeX, SizeY, Time, Style], resize),
    word("tbox.setparam", &[Box, Name, Value], set_parameter),
    inert("tbox.setlanguage tbox.setlang", &[Box, Name]),
    inert("tbox.settexture", &[Box, Gob, Type, Style, Frame]),
    word("tbox.decorate", &[Box, Gob, LocX, LocY, SizeX, SizeY, AnchorX, AnchorY], |_, a| {
        a.text(Gob).map(drop)
    }),
    inert("tbox.outline tbox.addoutline", &[Box, Color, Thickness, LocX, LocY, Alpha]),
    inert("tbox.removedecor", &[Box, Gob]),
    inert("tbox.removeoutlines", &[Box]),
];

fn box_number(e: &Engine, arguments: &Arguments) -> i32 {
    arguments.number_or(Box, e.state.game.boxes.default_box)
}

fn chosen_box<'a>(e: &'a mut Engine, arguments: &Arguments) -> Outcome<&'a mut TextBox> {
    let number = box_number(e, arguments);
    e.state.must_redraw = true;
    e.state.game.boxes.get(number)
}

fn print(e: &mut Engine, arguments: &Arguments) -> Outcome {
    arguments.optional_text(Text).map_or(Ok(()), |text| e.print(box_number(e, arguments), &text))
}

fn clear(e: &mut Engine, arguments: &Arguments) -> Outcome {
    e.state.must_redraw = true;
    let boxes = &mut e.state.game.boxes;
    boxes.last_page = None;
    match arguments.optional_number(Box) {
        Some(number) => boxes.get(number)?.clear(),
        None => boxes.clear_all(),
    }
    Ok(())
}

fn set_default_box(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let (boxes, number) = (&mut e.state.game.boxes, arguments.number_or(Box, 1));
    boxes.get(number)?;
    boxes.default_box = number;
    Ok(())
}

fn set_title_box(e: &mut Engine, arguments: &Arguments) -> Outcome {
    chosen_box(e, arguments)?;
    e.state.game.boxes.title_box = box_number(e, arguments);
    Ok(())
}

fn set_box_count(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let count = arguments.number_or(Index, FEWEST_BOXES).max(FEWEST_BOXES);
    e.state.game.boxes.by_number.retain(|&number, _| number < count);
    e.state.must_redraw = true;
    Ok(())
}

fn move_box(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let TextBox { across, down, .. } = chosen_box(e, arguments)?;
    for (extent, location, anchor) in [(across, LocX, AnchorX), (down, LocY, AnchorY)] {
        extent.location = arguments.number_or(location, extent.location);
        extent.anchor = arguments.number_or(anchor, extent.anchor);
    }
    e.start_motion(arguments, true)
}

fn resize(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let TextBox { across, down, .. } = chosen_box(e, arguments)?;
    for (extent, parameter) in [(across, SizeX), (down, SizeY)] {
        if let Some(size) = arguments.optional_number(parameter) {
            (extent.min_size, extent.max_size) = (size.max(1), size.max(1));
            (extent.min_count, extent.max_count) = (0, 0);
        }
    }
    e.start_motion(arguments, true)
}

/// With no value, a setting is cleared.
fn set_parameter(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let (name, given) =
        (arguments.text(Name)?.to_ascii_lowercase(), arguments.optional_number(Value));
    let (value, fresh) = (given.unwrap_or(0), TextBox::new(0));
    e.state.must_redraw = true;
    let text_box = e.state.game.boxes.get(arguments.number_or(Box, 1))?;
    match name.as_str() {
        "mincols" => text_box.across.min_count = value,
        "maxcols" => text_box.across.max_count = value,
        "minrows" => text_box.down.min_count = value,
        "maxrows" => text_box.down.max_count = value,
        "minsizex" => text_box.across.min_size = value,
        "maxsizex" => text_box.across.max_size = value,
        "minsizey" => text_box.down.min_size = value,
        "maxsizey" => text_box.down.max_size = value,
        "lx" | "locx" | "x" => text_box.across.location = value,
        "ly" | "locy" | "y" => text_box.down.location = value,
        "ax" | "anchorx" => text_box.across.anchor = value,
        "ay" | "anchory" => text_box.down.anchor = value,
        "snaptobox" => text_box.snaps_to = value,
        "exportcontentto" => text_box.exports_to = value,
        "textcolor" => text_box.ink = given.map_or(fresh.ink, ink_of),
        "textalign" => text_box.alignment = value.clamp(0, 2) as u8,
        "freescrollable" => text_box.scrolls_freely = value != 0,
        "autowaitkey" => text_box.is_paged = value != 0,
        "autovanish" => text_box.vanishes = given != Some(0),
        other if PAINTING_SETTINGS.split_whitespace().any(|setting| setting == other) => {}
        other => return fail(format!("a box has no setting `{}`", excerpt(other))),
    }
    Ok(())
}
