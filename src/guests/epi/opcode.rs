//! The instruction set: one table that the compiler, the verifier and the listing all follow.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opcode {
    Add = 0,
    Sub,
    Mul,
    Div,
    Mod,
    Call,
    Shell,
    Jump,
    Loop,
    EndLoop,
    Assign,
    Set,
    Concat,
    Compare,
    Find,
    Output,
    Filter,
    Trim,
    Clip,
    Extend,
    OutLang,
    Random,
    /// Our extension.
    If = 22,
    /// Our extension.
    Input,
    SetTime = 100,
    AddTime,
    SubTime,
    SetSec,
    SetHandle,
    CardInit = 500,
    CardShuffle,
    CardDeal,
    CardDiscard,
    CardRemove,
    CardReset,
    CardClose,
    CardNames,
}

/// RETURN is a JUMP to this code index.
pub const RETURN_INDEX: u32 = u32::MAX;

/// The word in front of an operand that may be a variable or a value.
pub mod tag {
    pub const VARIABLE: u16 = 0;
    pub const SHORT: u16 = 1;
    pub const LONG: u16 = 2;
    pub const TEXT: u16 = 1;
}

/// The names of the values of a [`Kind::Choice`], from 0.
pub type Choices = &'static [&'static str];

pub const DESTINATIONS: Choices = &["SCREEN", "LOCAL", "STRING", "STRINGNF", "EMULATE"];
pub const COMPARISONS: Choices = &["=", "<>", "<", "<=", ">", ">="];
pub const INPUT_MODES: Choices = &["LINE", "KEY"];
pub const TRIM_METHODS: Choices = &["TRIM_ALL", "TRIM_RIGHT", "TRIM_LEFT"];

pub const TO_STRING: u32 = 2;
pub const TO_STRING_UNFILTERED: u32 = 3;
pub const TO_EMULATOR: u32 = 4;
pub const INPUT_KEY: u32 = 1;
pub const TRIM_RIGHT: u32 = 1;
pub const TRIM_LEFT: u32 = 2;
pub const PARAMETER_LIMIT: usize = 9;

pub fn is_string_destination(destination: u32) -> bool {
    matches!(destination, TO_STRING | TO_STRING_UNFILTERED)
}

/// How an operand is written and compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The bare index of a variable that is written.
    NumberOut,
    StringOut,
    AnyOut,
    /// The bare index of a variable that is only read.
    NumberIn,
    StringIn,
    /// A tag, then a variable's index or a value.
    Amount,
    Text,
    /// A code index, in two words.
    Label,
    /// A bare constant.
    Choice(Choices),
    /// One of [`DESTINATIONS`], and a `StringOut` if that is a string.
    Destination,
    /// A count, then as many `Text`, whose variables may also be numbers.
    Parameters,
}

#[derive(Debug)]
pub struct Form {
    pub opcode: Opcode,
    pub name: &'static str,
    pub operands: &'static [Kind],
    /// What to write, for messages.
    pub usage: &'static str,
}

const fn form(
    opcode: Opcode,
    name: &'static str,
    operands: &'static [Kind],
    usage: &'static str,
) -> Form {
    Form { opcode, name, operands, usage }
}

#[rustfmt::skip]
pub static FORMS: [Form; 37] = {
    use Kind::*;
    use Opcode::*;
    const PRINTED: &[Kind] = &[Text, Destination, Parameters];
    [
        form(Add, "ADD", &[NumberOut, Amount], "variable [amount]"),
        form(Sub, "SUB", &[NumberOut, Amount], "variable [amount]"),
        form(Mul, "MUL", &[NumberOut, Amount], "variable amount"),
        form(Div, "DIV", &[NumberOut, Amount], "variable amount"),
        form(Mod, "MOD", &[NumberOut, NumberIn, Amount], "result variable amount"),
        form(Call, "CALL", &[Label], "label"),
        form(Shell, "SHELL", &[Text], "command"),
        form(Jump, "JUMP", &[Label], "label"),
        form(Loop, "LOOP", &[NumberOut, Amount, Amount, Amount], "variable first last [step]"),
        form(EndLoop, "ENDLOOP", &[], ""),
        form(Assign, "ASSIGN", &[NumberOut, Amount], "variable [amount]"),
        form(Set, "SET", &[StringOut, Text], "variable [text]"),
        form(Concat, "CONCAT", &[StringOut, Text], "variable text"),
        form(Compare, "COMPARE", &[NumberOut, StringIn, Text], "result variable text"),
        form(Find, "FIND", &[NumberOut, StringIn, Text], "result variable text"),
        form(Output, "OUTPUT", PRINTED, "text [destination [variable]] [parameters]"),
        form(Filter, "FILTER", &[Text, StringOut], "text [variable]"),
        form(Trim, "TRIM", &[Amount, Text, StringOut], "method text [variable]"),
        form(Clip, "CLIP", &[StringOut, Amount], "variable length"),
        form(Extend, "EXTEND", &[StringOut, Amount, Amount], "variable length [code]"),
        form(OutLang, "OUTLANG", PRINTED, "item [destination [variable]] [parameters]"),
        form(Random, "RANDOM", &[NumberOut, Amount], "variable bound"),
        form(If, "IF", &[Amount, Choice(COMPARISONS), Amount, Label], "amount [comparison amount] label"),
        form(Input, "INPUT", &[AnyOut, Choice(INPUT_MODES)], "variable [LINE or KEY]"),
        form(SetTime, "SETTIME", &[Amount], "minutes"),
        form(AddTime, "ADDTIME", &[Amount], "minutes"),
        form(SubTime, "SUBTIME", &[Amount], "minutes"),
        form(SetSec, "SETSEC", &[Amount], "level"),
        form(SetHandle, "SETHANDLE", &[StringIn], "variable"),
        form(CardInit, "CARDINIT", &[NumberOut, Amount, Amount], "set decks jokers"),
        form(CardShuffle, "CARDSHUFFLE", &[NumberIn], "set"),
        form(CardDeal, "CARDDEAL", &[NumberOut, NumberIn, Amount], "result set [card]"),
        form(CardDiscard, "CARDDISCARD", &[NumberIn, NumberIn], "card set"),
        form(CardRemove, "CARDREMOVE", &[NumberIn, NumberIn], "card set"),
        form(CardReset, "CARDRESET", &[NumberIn], "set"),
        form(CardClose, "CARDCLOSE", &[NumberIn], "set"),
        form(CardNames, "CARDNAMES", &[StringOut], "variable"),
    ]
};

impl Form {
    pub fn named(name: &str) -> Option<&'static Self> {
        FORMS.iter().find(|form| form.name.eq_ignore_ascii_case(name))
    }

    pub fn numbered(number: u16) -> Option<&'static Self> {
        FORMS.iter().find(|form| form.opcode as u16 == number)
    }
}
