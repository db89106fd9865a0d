//! Addresses in the BIOS data area. The video fields are in `video`.

pub const SERIAL_PORTS: u32 = 0x400;
pub const PARALLEL_PORTS: u32 = 0x408;
pub const EQUIPMENT: u32 = 0x410;
pub const MEMORY_KB: u32 = 0x413;
pub const SHIFT_STATE: u32 = 0x417;
pub const HELD_KEYS: u32 = 0x418;
pub const ALT_NUMBER: u32 = 0x419;
pub const KEY_HEAD: u32 = 0x41A;
pub const KEY_TAIL: u32 = 0x41C;
pub const DISK_STATUS: u32 = 0x441;
pub const TICKS: u32 = 0x46C;
pub const MIDNIGHT: u32 = 0x470;
pub const BREAK_PRESSED: u32 = 0x471;
pub const KEY_BUFFER_START: u32 = 0x480;
pub const KEY_BUFFER_END: u32 = 0x482;
pub const KEYBOARD_TYPE: u32 = 0x496;
/// Where an AT keeps the track of drive A:. We keep the count of disk changes that were reported.
pub const DISK_CHANGES_SEEN: u32 = 0x494;
/// Points at the byte that INT 15h AH=83h is to mark.
pub const EVENT_FLAG: u32 = 0x498;
/// When the running BIOS wait ends: the low 32 bits of the time in microseconds.
pub const WAIT_ENDS_US: u32 = 0x49C;
pub const WAIT_ACTIVE: u32 = 0x4A0;
/// The time until that byte is marked; 0 if none is to be.
pub const EVENT_LEFT_US: u32 = 0x4A1;
