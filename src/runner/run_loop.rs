//! The loop that joins the CPU, the services, the guest and the typist.
//!
//! Where a caller cuts the time changes nothing: every decision here is taken at a trap, or at a time
//! that the PC itself chose.

use super::typist::Typing;
use super::{Error, Pc, State};
use crate::guests::{Services, Step};
use crate::machine::clock::{LAST_PS, NEVER};
use crate::machine::cpu::{Reg, Reg8, Seg, TRAP_LENGTH, flag};
use crate::machine::probes::{Place, QueryRegisters};
use crate::machine::{Exit, FarPointer, Machine, PollWatch, Wait};
use crate::{bios, dos};

/// Output that nobody takes is cut to its last half at this size.
const UNREAD_OUTPUT_LIMIT_BYTES: usize = 64 << 20;
const QUERY_VECTORS: [u8; 5] = [0x10, 0x11, 0x12, 0x15, 0x21];

/// Why [`Pc::advance`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    Time,
    /// The keys said `{STOP}`.
    Stopped,
    OutOfKeys,
    /// Answer with `feed_input` or `end_input`.
    NeedsInput,
    Exited(u8),
}

impl Pc {
    /// A `patient` caller has keys of its own, so a guest that lacks one just lets time pass.
    pub(crate) fn advance(&mut self, until_ps: u64, patient: bool) -> Result<Pause, Error> {
        if let Some(ended) = self.failure.clone().map(Err).or(self.state.exit_code.map(Ok)) {
            return ended.map(Pause::Exited);
        }
        let until_ps = until_ps.min(LAST_PS);
        let mut result = self.state.run(until_ps, patient);
        self.state.aimed_ps =
            if matches!(result, Ok(Pause::Time)) { until_ps } else { self.now_ps() };
        self.state.trim_output();
        match result {
            Ok(Pause::Exited(code)) => {
                let saved = self.state.shut_down(true);
                result = saved.and_then(|()| self.state.check_expectations(code)).and(result);
                self.state.exit_code = Some(code);
                self.failure = result.clone().err();
            }
            Ok(Pause::OutOfKeys) => self.state.flush_drives()?,
            Ok(_) => {}
            Err(ref error) => {
                self.failure = Some(error.clone());
                self.state.shut_down(false)?;
            }
        }
        result
    }

    /// Whether the guest can do nothing until a key comes.
    pub(crate) fn waits_for_key(&self) -> bool {
        self.state.wait == Some(Wait::Key)
    }
}

impl State {
    fn run(&mut self, until_ps: u64, patient: bool) -> Result<Pause, Error> {
        loop {
            let now_ps = self.machine.bus.clock.now_ps;
            if self.wake_at_ps() <= now_ps {
                self.wait = None;
                self.machine.cpu.set_halted(false);
            }
            let is_blocked = self.wait == Some(Wait::Key) && self.machine.cpu.is_halted();
            let demand = self.watcher.watch(&mut self.machine, is_blocked);
            match self.typist.work(&mut self.machine, &mut self.watcher, demand) {
                Typing::Stopped => return Ok(Pause::Stopped),
                Typing::Stuck if !patient && !self.type_piped_input() => {
                    return Ok(Pause::OutOfKeys);
                }
                _ => {}
            }
            if now_ps >= until_ps {
                return Ok(Pause::Time);
            }
            let planned_ps = [
                self.wake_at_ps(),
                self.watcher.next_look_ps(),
                self.typist.next_action_ps(now_ps),
            ];
            if let Some(pause) = self.run_cpu(planned_ps.into_iter().fold(until_ps, u64::min))? {
                return Ok(pause);
            }
        }
    }

    fn wake_at_ps(&self) -> u64 {
        match self.wait {
            Some(Wait::Until { at_ps } | Wait::KeyOrUntil { at_ps }) => at_ps,
            _ => NEVER,
        }
    }

    /// Runs to `until_ps`, or to a trap that changes what the guest waits for.
    fn run_cpu(&mut self, until_ps: u64) -> Result<Option<Pause>, Error> {
        let (mut watch, mut after_query) = (PollWatch::default(), false);
        loop {
            let exit = self.machine.run_watching(until_ps, &mut watch, after_query);
            after_query = matches!(exit, Exit::Trap(number) if only_asks(number, &self.machine));
            match exit {
                Exit::Time => return Ok(None),
                Exit::Halted => {
                    let bus = &mut self.machine.bus;
                    bus.clock.now_ps = bus.next_event_ps().min(until_ps).max(bus.clock.now_ps);
                }
                Exit::Fault(fault) => {
                    let place =
                        FarPointer::new(self.machine.cpu.segment(Seg::Cs), self.machine.cpu.ip());
                    return Err(Error::Program(format!("at {place}: {fault}")));
                }
                Exit::Trap(number) => match self.serve_and_record(number)? {
                    Step::Running => {}
                    Step::Waiting(wait) => return Ok(self.begin_wait(wait)),
                    Step::Done(code) => return Ok(Some(Pause::Exited(code))),
                },
            }
            if self.machine.bus.clock.now_ps >= until_ps {
                return Ok(None);
            }
        }
    }

    /// Makes the CPU meet the same trap again after the next interrupt.
    fn begin_wait(&mut self, wait: Wait) -> Option<Pause> {
        let cpu = &mut self.machine.cpu;
        cpu.set_ip(cpu.ip().wrapping_sub(TRAP_LENGTH));
        cpu.set_halted(wait != Wait::Input);
        self.wait = Some(wait);
        (wait == Wait::Input).then_some(Pause::NeedsInput)
    }

    fn serve_and_record(&mut self, number: u8) -> Result<Step, Error> {
        if !self.machine.bus.probes.is_on() || !QUERY_VECTORS.contains(&number) {
            return self.serve(number);
        }
        const INT_LENGTH: u16 = 2;
        let caller = self.machine.return_address().plus(INT_LENGTH.wrapping_neg());
        let before = query_registers(&self.machine);
        let step = self.serve(number)?;
        if step == Step::Running && caller.linear() < bios::FIRST_ROM_ADDRESS {
            let after = query_registers(&self.machine);
            let probes = &mut self.machine.bus.probes;
            probes.set_place(Place::Code(caller));
            probes.service(number, before, after);
        }
        Ok(step)
    }

    fn serve(&mut self, number: u8) -> Result<Step, Error> {
        if !bios::is_hardware_trap(&self.machine, number) {
            self.wait = None;
            self.watcher.note_service();
        }
        let machine = &mut self.machine;
        match &mut self.dos {
            Some(dos) if dos::TRAPS.contains(&number) => match dos.trap(machine, number) {
                dos::Trapped::Done => Ok(Step::Running),
                dos::Trapped::Retry(wait) => Ok(Step::Waiting(wait)),
                dos::Trapped::GuestTurn => Ok(self.guest.step(&mut Services::new(machine, dos))?),
                dos::Trapped::Fatal(message) => Err(Error::Program(message)),
            },
            dos => match bios::trap(machine, number) {
                bios::Trapped::Done => Ok(Step::Running),
                bios::Trapped::Retry(wait) => Ok(Step::Waiting(wait)),
                bios::Trapped::Restart { .. } if dos.is_some() => {
                    Err(Error::Program("the program restarted the PC, which ends the run".into()))
                }
                bios::Trapped::Restart { cold } => {
                    if cold {
                        bios::power_on(&mut machine.bus);
                        bios::start_bootstrap(machine);
                    }
                    Ok(Step::Running)
                }
                bios::Trapped::Fatal(message) => Err(Error::Program(message)),
            },
        }
    }

    /// A guest that failed says more with its own exit code.
    fn check_expectations(&mut self, code: u8) -> Result<(), Error> {
        match self.typist.unmet_expectation(&self.machine) {
            Some(text) if code == 0 => Err(Error::Expectation(text.into())),
            _ => Ok(()),
        }
    }

    fn trim_output(&mut self) {
        for stream in
            self.dos.iter_mut().flat_map(|dos| [&mut dos.streams.output, &mut dos.streams.errors])
        {
            if stream.len() > UNREAD_OUTPUT_LIMIT_BYTES {
                stream.drain(..stream.len() - UNREAD_OUTPUT_LIMIT_BYTES / 2);
            }
        }
    }
}

/// Whether a service gives the same answer until the next event, so that a loop around it can be skipped:
/// the state of the keyboard or the mouse, the tick count, or the date and time.
fn only_asks(trap: u8, machine: &Machine) -> bool {
    let (function, low) = (machine.cpu.byte(Reg8::Ah), machine.cpu.byte(Reg8::Al));
    matches!(
        (trap, function, low),
        (0x16, 0x01 | 0x02 | 0x11 | 0x12, _)
            | (0x1A, 0, _)
            | (0x21, 0x0B | 0x2A | 0x2C, _)
            | (0x33, 0, 3)
    )
}

/// The carry flag is the one that the handler's IRET will restore.
fn query_registers(machine: &Machine) -> QueryRegisters {
    let [ax, bx, cx, dx] =
        [Reg::Ax, Reg::Bx, Reg::Cx, Reg::Dx].map(|register| machine.cpu.word(register));
    let flags = machine.bus.read16(machine.pointer(Seg::Ss, Reg::Sp).plus(4).linear());
    QueryRegisters { ax, bx, cx, dx, carry: flags & flag::CARRY != 0 }
}
