//! Starting and ending processes.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::loader::{Arguments, Loaded};
use super::psp::{self, Psp};
use super::shell::{Shell, ShellStep};
use super::{Dos, DosError, Result, Trapped, arena, cost, environment, resident};
use crate::drives::{DosPath, DriveError};
use crate::machine::cpu::{Reg, Seg, flag};
use crate::machine::{FarPointer, Machine};

/// Where the built-in shell seems to be, when no file is there.
pub const COMSPEC: &[u8] = b"C:\\COMMAND.COM";
const SHELL_NAME: [u8; 11] = *b"COMMAND COM";
/// `PROCESS_BYTES` in `dos.asm`.
const ROOT_PARAGRAPHS: u16 = 0x40;
/// Programs that edit the master environment expect spare room in it.
const ROOT_ENVIRONMENT_BYTES: usize = 512;
/// What MS-DOS pushes on entry, from the top of the stack up, below DS and ES.
const SAVED_REGISTERS: [Reg; 7] = [Reg::Ax, Reg::Bx, Reg::Cx, Reg::Dx, Reg::Si, Reg::Di, Reg::Bp];
pub const SAVED_BYTES: u16 = 18;

/// How a process ended, numbered as AH=4Dh tells it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ending {
    #[default]
    Normal,
    Break,
    CriticalError,
    Resident,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exit {
    pub ending: Ending,
    pub code: u8,
}

pub fn push_registers(machine: &mut Machine) {
    machine.push(machine.cpu.segment(Seg::Es));
    machine.push(machine.cpu.segment(Seg::Ds));
    for register in SAVED_REGISTERS.into_iter().rev() {
        machine.push(machine.cpu.word(register));
    }
}

pub fn pop_registers(machine: &mut Machine) {
    for register in SAVED_REGISTERS {
        let value = machine.pop();
        machine.cpu.set_word(register, value);
    }
    for segment in [Seg::Ds, Seg::Es] {
        let value = machine.pop();
        machine.cpu.set_segment(segment, value);
    }
}

/// Leaves the parent's registers on its stack, and starts the child with those that MS-DOS gives.
pub fn enter(machine: &mut Machine, child: &Loaded) {
    push_registers(machine);
    let parent = Psp(child.psp.word(&machine.bus, psp::PARENT));
    let stack = machine.pointer(Seg::Ss, Reg::Sp);
    machine.bus.write_pointer(parent.at(psp::SAVED_STACK).linear(), stack);

    let Loaded { psp, entry, stack, bad_drives } = *child;
    let values = [bad_drives, bad_drives, 0x00FF, psp.0, entry.offset, stack.offset, 0x091C];
    for (register, value) in SAVED_REGISTERS.into_iter().zip(values) {
        machine.cpu.set_dword(register, value.into());
    }
    machine.cpu.set_segment(Seg::Ds, psp.0);
    machine.cpu.set_segment(Seg::Es, psp.0);
    machine.set_pointer(Seg::Ss, Reg::Sp, stack);
    machine.cpu.set_flags(flag::INTERRUPT);
    machine.jump(entry);
}

fn is_shell_name(path: &DosPath) -> bool {
    path.name().is_some_and(|name| name.padded() == SHELL_NAME)
}

impl Dos {
    pub(super) fn start_root(&mut self, machine: &mut Machine) {
        let bus = &mut machine.bus;
        let variables =
            [[b"COMSPEC=", COMSPEC].concat(), b"PATH=C:\\".to_vec(), b"PROMPT=$P$G".to_vec()];
        let mut block = environment::to_block(&variables, COMSPEC);
        block.resize(ROOT_ENVIRONMENT_BYTES, 0);
        // The smallest machine has room for both.
        let root = Psp(self.arena.allocate(bus, ROOT_PARAGRAPHS, arena::SYSTEM).unwrap_or(0));
        let environment = self.place_environment(bus, &block, root.0).unwrap_or(0);
        arena::set_owner(bus, root.0, root.0).ok();
        arena::set_name(bus, root.0, &SHELL_NAME);

        root.make_current(bus);
        bus.set_vector(0x22, root.at(psp::CODE));
        root.format(bus, root.0 + ROOT_PARAGRAPHS, self.version);
        root.set_word(bus, psp::ENVIRONMENT, environment);
        root.set_bytes(bus, psp::HANDLES, &super::files::STANDARD_HANDLES);
        root.set_bytes(bus, psp::CODE, resident::root_program());
        resident::set_transfer_area(bus, root.at(psp::TAIL));
        self.root = root;
        machine.set_pointer(Seg::Ss, Reg::Sp, root.at(ROOT_PARAGRAPHS * 16));
        machine.cpu.set_flags(flag::INTERRUPT);
        machine.jump(root.at(psp::CODE));
    }

    /// The .COM, .EXE or .BAT file that a command names. With no folder in the name, it is sought
    /// in the current folder and then along PATH.
    pub fn find_program(&mut self, machine: &mut Machine, name: &[u8]) -> Result<DosPath> {
        let typed = machine.bus.drives.resolve(name)?;
        let has_extension = typed.name().is_some_and(|name| !name.extension().is_empty());
        let extensions: &[&[u8]] =
            if has_extension { &[b""] } else { &[b".COM", b".EXE", b".BAT"] };
        let mut prefixes = vec![Vec::new()];
        if !name.iter().any(|byte| b":\\/".contains(byte)) {
            let path = self.variable(machine, b"PATH").unwrap_or_default();
            for folder in path.split(|&byte| byte == b';').map(<[u8]>::trim_ascii) {
                let is_complete = matches!(folder, [] | [.., b'\\' | b':']);
                prefixes.push([folder, if is_complete { b"" } else { b"\\" }].concat());
            }
        }
        let drives = &machine.bus.drives;
        let in_folder = |prefix: &Vec<u8>| -> Vec<DosPath> {
            let texts = extensions.iter().map(|extension| [prefix, name, extension].concat());
            texts.filter_map(|text| drives.resolve(&text).ok()).collect()
        };
        let candidates: Vec<DosPath> = prefixes.iter().flat_map(in_folder).collect();
        for path in &candidates {
            if self.is_taken(&mut machine.bus, path)
                && self.entry(machine, path).is_ok_and(|entry| !entry.is_folder())
            {
                return Ok(path.clone());
            }
        }
        // Only now has it been missed, which may bring the disk that has it.
        for path in candidates.iter().take(extensions.len()) {
            self.entry(machine, path).ok();
        }
        match typed.name().map(|name| name.padded()) {
            Some(SHELL_NAME) => Ok(typed),
            Some(name) if name == *b"COMMAND    " => Ok(machine.bus.drives.resolve(COMSPEC)?),
            _ => Err(DriveError::FileNotFound.into()),
        }
    }

    /// A COMMAND.COM that is not on a disk is the built-in one.
    pub(super) fn read_program(
        &mut self,
        machine: &mut Machine,
        path: &DosPath,
    ) -> Result<Arc<Vec<u8>>> {
        self.files.buffers.contents(&mut machine.bus, path).or_else(|error| {
            is_shell_name(path).then(|| Arc::new(resident::shell_program().to_vec())).ok_or(error)
        })
    }

    /// Starts a .COM, .EXE or .BAT as a child. A name without extension or folder is looked up as
    /// the shell would. `tail` is the command line after the name, with its leading space.
    pub fn start_program(&mut self, machine: &mut Machine, name: &[u8], tail: &[u8]) -> Result<()> {
        let path = self.find_program(machine, name)?;
        if path.name().is_some_and(|name| name.extension() == b"BAT") {
            return self.start_shell(machine, Some(&[&path.to_bytes(), tail].concat()));
        }
        self.start_child(machine, &path, tail)
    }

    /// Starts a .COM or .EXE from the root or a shell, whose next turn comes when it has ended.
    pub fn start_child(
        &mut self,
        machine: &mut Machine,
        path: &DosPath,
        tail: &[u8],
    ) -> Result<()> {
        let file = self.read_program(machine, path)?;
        self.spawn(machine, (path, &file), tail)?;
        Ok(())
    }

    /// Starts a shell as a child: for one command, or with a prompt.
    pub fn start_shell(&mut self, machine: &mut Machine, command: Option<&[u8]>) -> Result<()> {
        let tail = command.map(|command| [b" /C ", command].concat()).unwrap_or_default();
        let path = machine.bus.drives.resolve(COMSPEC)?;
        // The shell gets its command directly, as it may be too long for the PSP.
        let psp = self.spawn(machine, (&path, resident::shell_program()), b"")?;
        self.shells.insert(psp.0, Shell::new(&tail));
        Ok(())
    }

    /// Runs a child as if an `INT 21h` just before CS:IP had asked for it.
    fn spawn(
        &mut self,
        machine: &mut Machine,
        program: (&DosPath, &[u8]),
        tail: &[u8],
    ) -> Result<Psp> {
        let here = FarPointer::new(machine.cpu.segment(Seg::Cs), machine.cpu.ip());
        let child = self.load(&mut machine.bus, program, &Arguments::from_tail(tail)?, here)?;
        for word in [machine.cpu.flags(), here.segment, here.offset] {
            machine.push(word);
        }
        enter(machine, &child);
        Ok(child.psp)
    }

    /// Of the child that ended last.
    pub fn child_exit_code(&self) -> u8 {
        self.last_exit.code
    }

    pub(super) fn run_shell(&mut self, machine: &mut Machine) -> Trapped {
        let psp = Psp(machine.cpu.segment(Seg::Cs));
        psp.make_current(&mut machine.bus);
        let known = self.shells.remove(&psp.0);
        let mut shell = known.unwrap_or_else(|| Shell::new(&psp.tail(&machine.bus)));
        let step = shell.step(self, machine);
        self.shells.insert(psp.0, shell);
        match step {
            ShellStep::Running => Trapped::Done,
            ShellStep::Waiting(wait) => Trapped::Retry(wait),
            ShellStep::Exit(code) => self.terminate(machine, Ending::Normal, code),
        }
    }

    pub(super) fn stay_resident(
        &mut self,
        machine: &mut Machine,
        paragraphs: u16,
        code: u8,
    ) -> Trapped {
        const LEAST_PARAGRAPHS: u16 = 6;
        let (psp, paragraphs) = (Psp::current(&machine.bus), paragraphs.max(LEAST_PARAGRAPHS));
        if arena::resize(&mut machine.bus, psp.0, paragraphs).is_ok() {
            psp.set_word(&mut machine.bus, psp::MEMORY_END, psp.0.wrapping_add(paragraphs));
        }
        self.terminate(machine, Ending::Resident, code)
    }

    /// INT 20h and AH=00h end the program whose PSP is at CS. A debugger may have made that PSP
    /// with AH=26h, so that it is no process and only leads back to its maker.
    pub(super) fn terminate_caller(&mut self, machine: &mut Machine) -> Trapped {
        let (caller, current) = (Psp(machine.return_address().segment), Psp::current(&machine.bus));
        if caller == current || !caller.is_child_of(&machine.bus, current) {
            return self.terminate(machine, Ending::Normal, 0);
        }
        caller.restore_vectors(&mut machine.bus);
        resume(machine, current);
        Trapped::Done
    }

    /// Ends the current process, and goes on in its parent at the address in vector 22h.
    pub(super) fn terminate(&mut self, machine: &mut Machine, ending: Ending, code: u8) -> Trapped {
        let bus = &mut machine.bus;
        let psp = Psp::current(bus);
        let parent = Psp(psp.word(bus, psp::PARENT));
        self.last_exit = Exit { ending, code };
        self.console.abandon_line();
        self.shells.remove(&psp.0);
        psp.restore_vectors(bus);
        bus.write8(resident::IN_CRITICAL_ERROR.linear(), 0);
        cost::spend_on_disk(bus);

        // A process that is its own parent, as a command interpreter is, keeps all that it has.
        if parent != psp {
            self.files.end_process(bus, psp, ending == Ending::Resident);
            if ending != Ending::Resident
                && let Err(error) = self.free_memory_of(machine, psp)
            {
                let text = format!("the program at segment {:04X} has ended, and {error}", psp.0);
                if self.shells.contains_key(&parent.0) {
                    return Trapped::Fatal(text);
                }
                machine.bus.log.notice(text);
            }
        }
        resume(machine, parent);
        Trapped::Done
    }

    fn free_memory_of(&mut self, machine: &mut Machine, psp: Psp) -> Result<(), DosError> {
        self.mouse.forget_handler_in(psp.0..psp.word(&machine.bus, psp::MEMORY_END));
        self.arena.free_all_of(&mut machine.bus, psp.0)
    }
}

fn resume(machine: &mut Machine, parent: Psp) {
    parent.make_current(&mut machine.bus);
    resident::set_transfer_area(&mut machine.bus, parent.at(psp::TAIL));
    let stack = machine.bus.read_pointer(parent.at(psp::SAVED_STACK).linear());
    machine.set_pointer(Seg::Ss, Reg::Sp, stack);
    pop_registers(machine);
    // The frame of the parent's INT 21h gives way to vector 22h and a clear carry.
    machine.cpu.set_word(Reg::Sp, machine.cpu.word(Reg::Sp).wrapping_add(6));
    machine.cpu.set_flags(flag::INTERRUPT);
    machine.jump(machine.bus.vector(0x22));
}
