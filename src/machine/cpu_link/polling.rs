//! Skips the rounds of a loop that only asks services whether a key or a tick has come.

use super::{Exit, cycles_to_cover};
use crate::machine::Machine;
use crate::machine::cpu::{CpuBus, Patience, Round};
use crate::machine::log::Channel;

const BIOS_DATA_ADDRESS: u32 = 0x400;
const BIOS_DATA_BYTES: usize = 0x100;

/// What [`Machine::run_watching`] knows of the loop that the guest may be in. It is good only
/// while nothing but the CPU and its traps acts on the machine.
#[derive(Default)]
pub struct PollWatch {
    lap: Option<Lap>,
    patience: Patience,
}

struct Lap {
    round: Round,
    started_ps: u64,
    bios_data: Vec<u8>,
}

impl Machine {
    /// As [`Self::run`], with the same results.
    ///
    /// `after_query` says that the last exit was a trap whose service only answered a question: up
    /// to the next event, the same registers and memory would make it do just the same again.
    pub fn run_watching(
        &mut self,
        until_ps: u64,
        watch: &mut PollWatch,
        after_query: bool,
    ) -> Exit {
        let lap = watch.lap.take();
        if after_query && (lap.is_some() || watch.patience.is_time_to_look()) {
            match self.follow_lap(until_ps, lap) {
                Ok((exit, lap)) => {
                    watch.lap = Some(lap);
                    return exit;
                }
                Err(was_idle) => watch.patience.note(was_idle),
            }
        } else if lap.is_some() {
            watch.patience.note(false);
        }
        self.run(until_ps)
    }

    /// Runs to the next trap. An error ends the lap, and says whether it was an idle one.
    fn follow_lap(&mut self, until_ps: u64, lap: Option<Lap>) -> Result<(Exit, Lap), bool> {
        let Self { cpu, bus } = self;
        let now_ps = bus.clock.now_ps;
        let free_ps = bus.next_event_ps().min(until_ps).saturating_sub(now_ps);
        if free_ps == 0 || bus.has_interrupt() || bus.is_observed() || bus.log.is_on(Channel::Cpu) {
            return Err(false);
        }
        let bios_data = bus.memory.ram(BIOS_DATA_ADDRESS, BIOS_DATA_BYTES).unwrap_or_default();
        let mut lap = match lap {
            Some(lap) if lap.bios_data != bios_data => return Err(false),
            Some(lap) if cpu.has_completed(&lap.round, bus) => {
                bus.clock.now_ps += free_ps - free_ps % (now_ps - lap.started_ps);
                return Err(true);
            }
            Some(lap) => lap,
            None => {
                Lap { round: cpu.begin_round(), started_ps: now_ps, bios_data: bios_data.to_vec() }
            }
        };
        let mut code = bus.memory.take_code_cache();
        let stop = cpu.follow(bus, &mut code, cycles_to_cover(bus, free_ps), &mut lap.round);
        bus.memory.return_code_cache(code);
        Ok((stop.ok_or(false)?.into(), lap))
    }
}
