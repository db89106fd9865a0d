//! Choices, buttons and questions. All but typed answers become a numbered list.

use std::sync::Arc;

use super::{Command, command};
use crate::guests::novel::{
    COLUMNS, Cell, Menu, Outcome, attribute, cells, check_limit, excerpt, fail, set,
};
use crate::guests::onslaught::engine::Engine;
use crate::guests::onslaught::limits;
use crate::guests::onslaught::prompt::{
    Answer, Button, ButtonWait, Choice, Input, InputResult, Prompt,
};
use crate::guests::onslaught::scene::Look;
use crate::guests::onslaught::syntax::{Action, Expr, Operator, Place};
use crate::guests::text_window::LineEditor;

/// How far after a wait for buttons we look for the `if` that says where one leads.
const LOOKAHEAD_STATEMENTS: usize = 120;

pub const COMMANDS: &[Command] = &[
    command("select", "ss", |e| select(e, Answer::Goto)),
    command("selgosub", "ss", |e| select(e, Answer::Gosub)),
    command("selnum", "%s", select_number),
    command("csel", "ss", start_custom_choice),
    command("cselbtn", "nn", add_choice_button),
    command("cselgoto", "n", go_to_choice),
    command("getcselnum", "%", |e| e.set_number(0, e.state.game.choices.len() as i32)),
    command("getcselstr", "$n", |e| {
        custom_choice(e, 1).and_then(|choice| e.set_text(0, choice.unwrap_or_default().0))
    }),
    command("btndef", "", forget_buttons),
    command("btn", "nnn", |e| e.number(0).and_then(|id| add_button(e, id, Vec::new(), None, ""))),
    command("spbtn", "nn", add_sprite_buttons),
    command("cellcheckspbtn", "nn", add_sprite_buttons),
    command("existspbtn", "nn", add_sprite_buttons),
    command("exbtn", "nns", add_hover_button),
    command("cellcheckexbtn", "nns", add_hover_button),
    command("exbtn_d", "s", |e| {
        e.text(0).and_then(|s| set(&mut e.state.game.idle_button_script, s.to_string()))
    }),
    command("btntime", "n", set_button_time),
    command("btntime2", "n", set_button_time),
    command("btnwait", "%", |e| wait_for_button(e, false, false)),
    command("btnwait2", "%", |e| wait_for_button(e, true, false)),
    command("selectbtnwait", "%", |e| wait_for_button(e, true, false)),
    command("textbtnwait", "%", |e| wait_for_button(e, true, true)),
    command("usewheel", "", |e| set(&mut e.state.setup.uses_wheel, true)),
    command("yesnobox", "%s", |e| confirm(e, ["Yes", "No"])),
    command("okcancelbox", "%s", |e| confirm(e, ["OK", "Cancel"])),
    command("mesbox", "s", show_message),
    command("input", "$ssn", |e| ask_text(e, Some(1), Some(2), 3)),
    command("inputstr", "$sn", |e| ask_text(e, Some(1), None, 2)),
    command("inputnum", "%s", |e| ask_text(e, Some(1), None, usize::MAX)),
    command("textfield", "$", |e| ask_text(e, None, Some(0), usize::MAX)),
];

fn ask_choice(e: &mut Engine, heading: Vec<Cell>, menu: Menu, answers: Vec<Answer>) {
    // A question with a heading is a box of its own, and leaves the page alone.
    let turns_page = heading.is_empty();
    let menu = e.open_list(menu);
    e.ask(Prompt::Choice(Box::new(Choice { heading, menu, answers, turns_page, buttons: None })));
}

/// An empty string is not shown.
fn offer(e: &mut Engine, entries: Vec<(Arc<str>, Answer)>) -> Outcome {
    let (texts, answers): (Vec<_>, Vec<_>) =
        entries.into_iter().filter(|(text, _)| !text.is_empty()).unzip();
    if texts.is_empty() {
        return fail("there is nothing to choose from");
    }
    let labels = texts.iter().map(|text| e.caption_cells(text)).collect::<Outcome<Vec<_>>>()?;
    ask_choice(e, Vec::new(), Menu::new(labels), answers);
    Ok(())
}

/// A choice whose label is missing is reported and left out, so that the others can be played.
fn texts_and_targets(e: &mut Engine) -> Outcome<Vec<(Arc<str>, Place)>> {
    let mut entries = Vec::new();
    for pair in e.operands.chunks_exact(2) {
        let text = e.text_of(&pair[0])?;
        match e.label_of(&pair[1]) {
            Ok(target) => entries.push((text, target)),
            Err(_) if text.is_empty() => entries.push((text, e.state.game.next)),
            Err(fault) => e.report(&fault, e.state.game.next.previous()),
        }
    }
    Ok(entries)
}

fn select(e: &mut Engine, answer: fn(Place) -> Answer) -> Outcome {
    let entries = texts_and_targets(e)?.into_iter().map(|(text, target)| (text, answer(target)));
    offer(e, entries.collect())
}

fn select_number(e: &mut Engine) -> Outcome {
    let result = e.slot(0)?;
    let texts = (0..).zip(e.operands_from(1));
    let entries =
        texts.map(|(position, text)| Ok((e.text_of(text)?, Answer::Store(result, position))));
    entries.collect::<Outcome<_>>().and_then(|entries| offer(e, entries))
}

fn start_custom_choice(e: &mut Engine) -> Outcome {
    let Some(layout) = e.program.find_label("customsel") else {
        return fail("`csel` needs a `*customsel` label");
    };
    e.state.game.choices = texts_and_targets(e)?;
    set(&mut e.state.game.next, layout)
}

fn custom_choice(e: &mut Engine, operand: usize) -> Outcome<Option<(Arc<str>, Place)>> {
    let index = usize::try_from(e.number(operand)?).ok();
    Ok(index.and_then(|index| e.state.game.choices.get(index)).cloned())
}

fn add_choice_button(e: &mut Engine) -> Outcome {
    let Some((text, _)) = custom_choice(e, 0)?.filter(|(text, _)| !text.is_empty()) else {
        return Ok(());
    };
    let (id, label) = (e.number(1)?, e.caption_cells(&text)?);
    add_button(e, id, label, None, "")
}

fn go_to_choice(e: &mut Engine) -> Outcome {
    let Some((_, target)) = custom_choice(e, 0)? else { return fail("`csel` had no such choice") };
    e.turn_page();
    set(&mut e.state.game.next, target)
}

fn forget_buttons(e: &mut Engine) -> Outcome {
    let game = &mut e.state.game;
    game.buttons.clear();
    game.idle_button_script.clear();
    game.button_time_ms = 0;
    if !e.operands.is_empty() && e.keyword(0)? != "clear" {
        e.text(0).and_then(|picture| e.log_picture(&picture))?;
    }
    Ok(())
}

/// `spbtn sprite,id`, or Ponscripter's `spbtn first,last,id`, which counts the ids up.
fn add_sprite_buttons(e: &mut Engine) -> Outcome {
    let id_operand = e.operands.len().min(3) - 1;
    let (first, last, first_id) = (e.number(0)?, e.number(id_operand - 1)?, e.number(id_operand)?);
    (0..limits::SPRITES).zip(first..=last).try_for_each(|(count, sprite)| {
        add_button(e, first_id.wrapping_add(count), Vec::new(), Some(sprite), "")
    })
}

fn add_hover_button(e: &mut Engine) -> Outcome {
    let (sprite, id, hover_script) = (e.number(0)?, e.number(1)?, e.text(2)?);
    add_button(e, id, Vec::new(), Some(sprite), &hover_script)
}

/// Areas with one id are one entry, which a text describes better than a picture.
fn add_button(
    e: &mut Engine,
    id: i32,
    label: Vec<Cell>,
    sprite: Option<i32>,
    script: &str,
) -> Outcome {
    let button = Button { id, label, sprite, hover_script: script.chars().take(1_024).collect() };
    let is_described = !sprite_label(e, &button).is_empty() || !button.label.is_empty();
    let buttons = &mut e.state.game.buttons;
    match buttons.iter_mut().find(|other| other.id == id) {
        Some(other) if is_described && other.label.is_empty() => *other = button,
        Some(_) => {}
        None => buttons.push(button),
    }
    e.services.spend_on_bytes(buttons.len());
    check_limit(buttons.len(), limits::BUTTONS, "buttons")
}

fn set_button_time(e: &mut Engine) -> Outcome {
    e.duration_ms(0).and_then(|ms| set(&mut e.state.game.button_time_ms, ms))
}

fn sprite_label(e: &Engine, button: &Button) -> Vec<Cell> {
    let sprite = button.sprite.and_then(|number| e.state.game.scene.pending().sprites.get(&number));
    match sprite.map(|sprite| &*sprite.look) {
        Some(Look::Text(rows)) => rows.join(&Cell::BLANK),
        Some(Look::Picture(file)) => cells(file, attribute::WHITE),
        None => Vec::new(),
    }
}

/// A sprite that was never loaded cannot be clicked, so it is listed only when there is no other.
fn listed_buttons(e: &mut Engine) -> Vec<Button> {
    let game = &e.state.game;
    let is_loaded = |button: &&Button| {
        button.sprite.is_none_or(|n| game.scene.pending().sprites.contains_key(&n))
    };
    let has_loaded = game.buttons.iter().any(|button| is_loaded(&button));
    let mut listed: Vec<_> =
        game.buttons.iter().filter(|b| !has_loaded || is_loaded(b)).cloned().collect();
    for button in listed.iter_mut().filter(|button| button.label.is_empty()) {
        button.label = sprite_label(e, button);
        if button.label.is_empty() {
            button.label = cells(&format!("Button {}", button.id), attribute::WHITE);
            let destination = destination(e, button.id).map(|place| format!(" ({place})"));
            button.label.extend(cells(&destination.unwrap_or_default(), attribute::PLAIN));
        }
    }
    e.services.spend_on_bytes(listed.len() * LOOKAHEAD_STATEMENTS);
    listed
}

/// An area of a picture has no name, but `if %1==2 goto *load` further on says what it is for.
fn destination(e: &Engine, id: i32) -> Option<String> {
    let statements = &e.program.statements;
    let ahead = statements.get(e.state.game.next.0 as usize..)?.iter().take(LOOKAHEAD_STATEMENTS);
    // What follows another wait is about other buttons.
    let ahead = ahead.take_while(|statement| {
        !matches!(statement.action, Action::Builtin(command, _) if command.name.contains("btnwait"))
    });
    let guarded =
        (e.state.game.next.0 as usize + 1..).zip(ahead).filter_map(|(after, statement)| {
            let Action::If { condition, is_notif: false, line_end } = &statement.action else {
                return None;
            };
            asks_for_id(condition, e.operands.first()?, id)
                .then(|| statements.get(after..line_end.0 as usize))?
        });
    guarded.flatten().take(LOOKAHEAD_STATEMENTS).find_map(|statement| match &statement.action {
        Action::Builtin(command, operands) => match (command.name, &operands[..]) {
            ("goto" | "gosub", [Expr::Label(name), ..]) | ("systemcall", [Expr::Name(name)]) => {
                Some(e.spelling(*name).to_owned())
            }
            ("end" | "reset" | "return", _) => Some(command.name.to_owned()),
            _ => None,
        },
        _ => None,
    })
}

/// Whether the condition, or a term of its `&&` chain, is `result == id`.
fn asks_for_id(condition: &Expr, result: &Expr, id: i32) -> bool {
    match condition {
        Expr::Binary(Operator::And, terms) => {
            terms.iter().any(|term| asks_for_id(term, result, id))
        }
        Expr::Binary(Operator::Equal, sides) => sides[0] == *result && sides[1] == Expr::Number(id),
        _ => false,
    }
}

fn wait_for_button(e: &mut Engine, keeps_buttons: bool, is_for_text: bool) -> Outcome {
    let (result, listed) = (e.slot(0)?, listed_buttons(e));
    let game = &e.state.game;
    // A routine may also wait for its click with `btnwait`, but not in a menu that it calls.
    let is_text_routine =
        game.calls.last().and_then(|call| call.interrupted.as_ref()?.text_wait).is_some();
    let is_folded = is_for_text || is_text_routine && listed.is_empty();
    let time_ms = if game.button_time_ms == 0 && is_for_text {
        game.autoclick_ms
    } else {
        game.button_time_ms
    };
    let is_autoclick = time_ms != game.button_time_ms;
    let asks_for_key =
        time_ms == 0 || is_folded || !listed.is_empty() || Engine::is_long_enough_to_ask(time_ms);
    let mut menu = e.open_list(Menu::new(listed.iter().map(|button| button.label.clone())));
    if e.state.game.lit_button != 0 {
        menu.set_highlight(e.state.game.lit_button);
    }
    let answers = listed.iter().map(|button| Answer::Store(result, button.id)).collect();
    e.hover(listed.get(menu.highlight()).filter(|_| !is_folded));
    let until_ps = e.deadline(time_ms);
    let buttons = Some(ButtonWait {
        result,
        listed,
        keeps_buttons,
        until_ps,
        is_autoclick,
        asks_for_key,
        is_folded,
    });
    e.ask(Prompt::Choice(Box::new(Choice {
        heading: Vec::new(),
        menu,
        answers,
        turns_page: false,
        buttons,
    })));
    Ok(())
}

fn heading(e: &mut Engine, operand: usize) -> Outcome<Vec<Cell>> {
    let mut heading = e.text(operand).and_then(|text| e.caption_cells(&text))?;
    heading.push(Cell::BLANK);
    Ok(heading)
}

fn confirm(e: &mut Engine, texts: [&str; 2]) -> Outcome {
    let (result, heading) = (e.slot(0)?, heading(e, 1)?);
    ask_choice(
        e,
        heading,
        Menu::of_texts(texts),
        vec![Answer::Store(result, 1), Answer::Store(result, 0)],
    );
    Ok(())
}

fn show_message(e: &mut Engine) -> Outcome {
    let heading = heading(e, 0)?;
    ask_choice(e, heading, Menu::of_texts(["OK"]), vec![Answer::Goto(e.state.game.next)]);
    Ok(())
}

/// The numbers are those of the operands that hold each part.
fn ask_text(
    e: &mut Engine,
    question: Option<usize>,
    default: Option<usize>,
    length: usize,
) -> Outcome {
    let result = match e.operand(0)? {
        variable @ Expr::StringVariable(_) => InputResult::String(e.string_index_of(variable)?),
        variable => InputResult::Number(e.slot_of(variable)?),
    };
    let mut question = question.map_or(Ok(Vec::new()), |operand| heading(e, operand))?;
    let default = default.map_or(Ok(Arc::default()), |operand| e.text(operand))?.to_string();
    if !default.is_empty() {
        question.extend(cells(&format!("[{}]", excerpt(&default)), attribute::PLAIN));
    }
    let longest = COLUMNS as i32 - 2;
    let editor = LineEditor::new(e.number_or(length, longest)?.clamp(1, longest) as usize);
    e.ask(Prompt::Input(Box::new(Input { question, default, result, editor, window: None })));
    Ok(())
}
