//! Time, files, saved games and the engine's menus.

use std::sync::Arc;

use super::{Command, command};
use crate::bios::video::{self, Position};
use crate::drives::Name;
use crate::formats::calendar::DateTime;
use crate::formats::cp437;
use crate::formats::text::Encoding;
use crate::guests::novel::{
    COLUMNS, Fault, Key, Outcome, STAGE_ROWS, excerpt, fail, find_file, set,
};
use crate::guests::onslaught::engine::Engine;
use crate::guests::onslaught::files;
use crate::guests::onslaught::prompt::Pause;
use crate::guests::onslaught::state::Setup;

/// What `getversion` answers: NScripter 2.96.
const ENGINE_VERSION: i32 = 296;
/// Charged for a look at a folder.
const LOOKUP_BYTES: usize = 1_000;

pub const COMMANDS: &[Command] = &[
    command("wait", "n", |e| e.duration_ms(0).and_then(|ms| e.pause(ms, Pause::Fixed))),
    command("delay", "n", |e| e.duration_ms(0).and_then(|ms| e.pause(ms, Pause::Clickable))),
    command("resettimer", "", |e| set(&mut e.state.timer_zero_ms, e.services.now_ms())),
    command("gettimer", "%", |e| e.set_number(0, timer_ms(e) as i32)),
    command("waittimer", "n", |e| {
        e.duration_ms(0).and_then(|ms| e.pause(ms.saturating_sub(timer_ms(e)), Pause::Fixed))
    }),
    command("date", "%%%", |e| store_now(e, |[year, month, day, ..]| [year % 100, month, day])),
    command("date2", "%%%", |e| store_now(e, |[year, month, day, ..]| [year, month, day])),
    command("time", "%%%", |e| store_now(e, |[.., hour, minute, second]| [hour, minute, second])),
    command("caption", "s", set_title),
    command("getversion", "%", |e| e.set_number(0, ENGINE_VERSION)),
    command("isskip", "%", |e| e.set_number(0, e.state.is_skipping)),
    command("isdown", "%", is_button_down),
    command("fileexist", "%s", file_exists),
    command("getini", "$sss", read_ini),
    command("savescreenshot", "s", save_screen),
    command("savescreenshot2", "s", save_screen),
    command("shell", "s", |_| fail("`shell` opens nothing on the host")),
    command("rmenu", "sx", set_menu),
    command("rmode", "n", |e| {
        e.number(0).and_then(|mode| set(&mut e.state.setup.is_menu_off, mode == 0))
    }),
    command("roff", "", |e| set(&mut e.state.setup.is_menu_off, true)),
    command("rgosub", "s", |e| {
        e.optional_label(0).and_then(|label| set(&mut e.state.setup.menu_routine, label))
    }),
    command("systemcall", "x", |e| e.keyword(0).and_then(|function| e.system_call(&function))),
    command("savenumber", "n", |e| {
        e.number(0).and_then(|count| set(&mut e.state.setup.slot_count, Some(count)))
    }),
    command("savegame", "n", |e| e.number(0).and_then(|slot| e.save_game(slot, ""))),
    command("savegame2", "ns", |e| {
        e.number(0).and_then(|slot| e.text(1).and_then(|note| e.save_game(slot, &note)))
    }),
    command("getsavestr", "$n", |e| {
        e.number(1).map(|slot| e.note_of_save(slot)).and_then(|note| e.set_text(0, note))
    }),
    command("loadgame", "n", |e| e.number(0).and_then(|slot| e.load_game(slot))),
    command("loadgosub", "s", |e| {
        e.optional_label(0).and_then(|label| set(&mut e.state.setup.load_routine, label))
    }),
    command("savefileexist", "%n", |e| {
        e.number(1).map(|slot| e.time_of_save(slot)).and_then(|at| e.set_number(0, at.is_some()))
    }),
    command("savefileremove", "n", |e| e.number(0).and_then(|slot| e.remove_save(slot))),
    command("savetime", "n%%%%", |e| {
        save_time(e).and_then(|fields| e.set_numbers(1, &fields[1..5]))
    }),
    command("savetime2", "n%%%%%%", |e| save_time(e).and_then(|fields| e.set_numbers(1, &fields))),
    command("globalon", "", |e| keep(e, |setup| &mut setup.keeps_globals)),
    command("filelog", "", |e| keep(e, |setup| &mut setup.keeps_file_log)),
    command("labellog", "", |e| keep(e, |setup| &mut setup.keeps_label_log)),
];

fn timer_ms(e: &Engine) -> u32 {
    e.services.now_ms().saturating_sub(e.state.timer_zero_ms).min(i32::MAX as u64) as u32
}

fn fields(DateTime { year, month, day, hour, minute, second }: DateTime) -> [i32; 6] {
    [year.into(), month.into(), day.into(), hour.into(), minute.into(), second.into()]
}

fn store_now(e: &mut Engine, choose: fn([i32; 6]) -> [i32; 3]) -> Outcome {
    let now = e.services.dos.now(e.services.machine);
    e.set_numbers(0, &choose(fields(now)))
}

/// All zeros for an empty slot.
fn save_time(e: &mut Engine) -> Outcome<[i32; 6]> {
    let slot = e.number(0)?;
    Ok(e.time_of_save(slot).map_or([0; 6], fields))
}

fn set_title(e: &mut Engine) -> Outcome {
    e.state.setup.title = excerpt(&e.text(0)?).replace('`', "");
    set(&mut e.state.must_redraw, true)
}

fn is_button_down(e: &mut Engine) -> Outcome {
    let is_down = e.services.bus().mouse.buttons & 1 != 0
        || e.waiting_key(false) == Some(Key::Confirm) && e.take_key().is_some();
    e.set_number(0, is_down)
}

fn file_exists(e: &mut Engine) -> Outcome {
    let name = e.text(1)?;
    e.services.spend_on_bytes(LOOKUP_BYTES);
    let (drives, folder) = (e.services.drives(), &e.state.folder);
    let exists = find_file(drives, folder, &name).is_some() || {
        let archived = &mut e.state.archived_names;
        let archived =
            archived.get_or_insert_with(|| Arc::new(files::archived_names(drives, folder)));
        archived.contains(&files::normal_name(&name))
    };
    e.set_number(0, exists)
}

/// `getini $v,file,section,key`. A key that is not there gives the empty string.
fn read_ini(e: &mut Engine) -> Outcome {
    let (name, section, key) = (e.text(1)?, e.text(2)?, e.text(3)?);
    let refuse =
        |problem: &str| Fault::Failed(format!("cannot read {}: {problem}", excerpt(&name)));
    let drives = e.services.drives();
    let path = find_file(drives, &e.state.folder, &name).ok_or_else(|| refuse("file not found"))?;
    let bytes = drives.read(&path).map_err(|error| refuse(&error.to_string()))?;
    e.services.spend_on_bytes(LOOKUP_BYTES + bytes.len());
    let (ini, _) =
        files::decode(&name, &bytes, Encoding::Auto).map_err(|error| refuse(error.message()))?;
    let header = format!("[{section}]");
    let lines =
        ini.text().lines().map(str::trim).skip_while(|line| !line.eq_ignore_ascii_case(&header));
    let mut pairs = lines
        .skip(1)
        .take_while(|line| !line.starts_with('['))
        .filter_map(|line| line.split_once('='));
    let pair = pairs.find(|(other, _)| other.trim().eq_ignore_ascii_case(&key));
    e.set_text(0, pair.map_or("", |(_, value)| value.trim().trim_matches('"')))
}

/// The screen is text, and so is the file: code page 437, a line a row.
fn save_screen(e: &mut Engine) -> Outcome {
    let file = e.text(0)?;
    let refuse = |error| Fault::Failed(format!("cannot write {}: {error}", excerpt(&file)));
    let (mut path, now) = (e.state.folder.clone(), e.services.timestamp());
    for part in file.split(['\\', '/']).filter(|part| !matches!(*part, "" | ".")) {
        if e.services.drives().entry(&path).is_err() {
            e.services.drives().make_folder(&path, now).map_err(refuse)?;
        }
        path = path.join(Name::parse(&cp437::encode_lossy(part)).map_err(refuse)?);
    }
    e.redraw(false);
    let mut bytes = Vec::new();
    for row in 0..=STAGE_ROWS.end as u8 {
        let code_at = |column| video::read_cell(e.services.bus(), Position { row, column }).0;
        let codes: Vec<u8> = (0..COLUMNS as u8).map(code_at).collect();
        bytes.extend(codes.trim_ascii_end().iter().chain(b"\r\n"));
    }
    e.write_file(&path, bytes)
}

fn set_menu(e: &mut Engine) -> Outcome {
    let mut menu = Vec::new();
    for first in (0..e.operands.len() - 1).step_by(2) {
        let text = e.text(first)?;
        menu.push((e.caption_cells(&text)?, e.keyword(first + 1)?));
    }
    set(&mut e.state.setup.menu, menu)
}

fn keep(e: &mut Engine, flag: fn(&mut Setup) -> &mut bool) -> Outcome {
    let kept_variables = e.state.setup.keeps_globals;
    *flag(&mut e.state.setup) = true;
    let outcome = e.restore_globals(e.state.setup.keeps_globals && !kept_variables);
    e.state.setup.are_globals_unreadable = outcome.is_err();
    outcome
}
