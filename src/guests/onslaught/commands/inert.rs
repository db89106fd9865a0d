//! Commands that are known, and have nothing to do or to tell in text mode.

use super::{Command, command};
use crate::guests::onslaught::syntax::Expr;

/// Those that ONSlaught leaves out or makes do nothing.
const LEFT_OUT: &str = "arc avi getreg kidokumode kidokuskip killmenu linepage nsa skipoff \
    soundpressplgin spi versionstr zenkakko";

const LOOKS: &str = "abssetcursor addkinsoku btnarea btndown btnnowindowerase defaultfont \
    defaultspeed english erasetextbtn erasetextwindow language linepage2 linkcolor lookbackbutton \
    lookbackcolor lookbacksp lookbackvoice maxkaisoupage menuselectcolor menusetwindow mousecursor \
    mousemode movemousecursor savename selectcolor setcursor setkinsoku shadedistance tateyoko \
    transbtn windowback windowchip";

const PICTURES: &str = "bar barclear bgcopy bgcpy blt deletescreenshot draw drawbg drawbg2 \
    drawclear drawfill drawsp drawsp2 drawsp3 drawtext effect effectblank effectcut effectskip \
    flushout getscreenshot humanorder humanpos humanz layermessage movie mpegplay ofscopy ofscpy \
    quake quakex quakey seteffectspeed setlayer sp_rgb_gradation spclclk spreload transmode underline \
    windoweffect";

const SOUNDS: &str = "bgmdownmode bgmfadein bgmfadeout bgmvol cdfadeout chvol clickvoice \
    defbgmvol defmp3vol defsevol defvoicevol dsound dwaveload dwaveplay dwaveplayloop \
    menuselectvoice mode_wave_demo mp3fadein mp3fadeout mp3vol selectvoice sevol voicevol";

const SYSTEM: &str = "addnsadir automode automode_time autosaveoff clickskippage deletemenu \
    errorsave getcursor getenter getfunction getinsert getmclick getmouseover getpage getpageup \
    getskipoff gettab getzxc insertmenu menu_automode menu_click_def menu_click_page menu_full \
    menu_waveoff menu_waveon menu_window minimizewindow mode_ext mode_saya ns2 ns3 nsadir pagetag \
    resetmenu sar savedir saveoff saveon savepoint skipspeed useescspc";

const PONSCRIPTER: &str = "h_breakstr h_centreline h_defwindow h_fontstyle h_indentstr h_ligate \
    h_mapfont h_rendering h_speedpercent pbreakstr pindentstr say steamsetachieve vsp2_when \
    vsp_when watch_var";

/// Questions whose answer is always 0 or the empty string.
const QUESTIONS: &str = "checkkey getbtntimer getmousepos getret isfull";
const VOLUMES: &str = "getbgmvol getmp3vol getsevol getvoicevol";

static NOTHING: Command = command("", "", |_| Ok(()));
static FULL_VOLUME: Command = command("getbgmvol", "%", |e| e.set_number(0, 100));
static NO_ANSWER: Command = command("", "", |e| {
    let is_variable = |operand: &&Expr| {
        matches!(operand, Expr::NumberVariable(_) | Expr::StringVariable(_) | Expr::Element(_))
    };
    e.operands.iter().filter(is_variable).try_for_each(|variable| e.store_converted(variable, ""))
});

pub fn commands() -> impl Iterator<Item = (&'static str, &'static Command)> {
    let silent =
        [LEFT_OUT, LOOKS, PICTURES, SOUNDS, SYSTEM, PONSCRIPTER].map(|names| (names, &NOTHING));
    let groups = silent.into_iter().chain([(QUESTIONS, &NO_ANSWER), (VOLUMES, &FULL_VOLUME)]);
    groups.flat_map(|(names, command)| names.split_whitespace().map(move |name| (name, command)))
}
