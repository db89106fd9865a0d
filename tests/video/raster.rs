//! The beam: its rates, and registers that change while it crosses the screen.

use beige::{Model, Picture};

use crate::modes::hercules_graphics;
use crate::program::*;

/// Each run of lines with one colour at the left edge, and its length.
fn bands(picture: &Picture) -> Vec<(u32, usize)> {
    let column: Vec<u32> = (0..picture.height).map(|y| picture.at(0, y)).collect();
    column.chunk_by(|a, b| a == b).map(|band| (band[0], band.len())).collect()
}

#[test]
fn each_card_retraces_at_its_own_rate() {
    let cases = [
        (Model::Hercules, Program::default(), 0x3BA, 49.03),
        (Model::Hercules, hercules_graphics(), 0x3BA, 50.05),
        (Model::Cga, Program::default(), 0x3DA, 59.92),
        (Model::Tandy, Program::in_mode(9), 0x3DA, 59.92),
        (Model::Amstrad, Program::in_mode(6), 0x3DA, 59.92),
        (Model::Ega, Program::in_mode(0x0D), 0x3DA, 59.92),
        (Model::Ega, Program::default(), 0x3DA, 60.03),
        (Model::Mcga, Program::in_mode(0x13), 0x3DA, 70.09),
        (Model::Vga, Program::default(), 0x3DA, 70.09),
        (Model::Vga, Program::in_mode(0x12), 0x3DA, 59.94),
    ];
    for (model, start, port, hertz) in cases {
        let mask = if port == 0x3BA { 0x80 } else { 0x08 };
        let after = |frames| start.clone().await_rises(port, mask, frames).run(model).pc.elapsed();
        let measured = 10.0 / (after(11) - after(1)).as_secs_f64();
        assert!((measured - hertz).abs() < 0.03, "{model:?}: {measured} Hz");
    }
}

#[test]
fn the_mda_has_18432_lines_a_second() {
    let after = |lines| {
        Program::default().bytes(&[0xFA]).await_rises(0x3BA, 1, lines).run(Model::Mda).pc.elapsed()
    };
    let measured = 2000.0 / (after(2001) - after(1)).as_secs_f64();
    assert!((measured - 18_432.0).abs() < 5.0, "{measured} Hz");
}

#[test]
fn cga_raster_bars() {
    let program = Program::in_mode(4).repeat(|frame| {
        frame
            .await_retrace()
            .out(0x3D9, 1)
            .await_lines(50)
            .out(0x3D9, 4)
            .await_lines(30)
            .out(0x3D9, 2)
    });
    // Wherever the beam is when the run stops.
    for milliseconds in [150, 155, 160, 165] {
        let picture = program.picture_after(Model::Cga, milliseconds);
        assert_eq!(bands(&picture), [(RGBI[1], 50), (RGBI[4], 30), (RGBI[2], 120)]);
    }
}

#[test]
fn dac_raster_bars() {
    for mode in [3, 0x13] {
        let program = Program::in_mode(mode).hide_cursor().repeat(|frame| {
            frame.await_retrace().set_dac(0, [0, 0, 63]).await_lines(101).set_dac(0, [63, 0, 0])
        });
        assert_eq!(
            bands(&program.picture_after(Model::Vga, 80)),
            [(0x0000FF, 101), (0xFF0000, 299)]
        );
    }
}

#[test]
fn a_row_that_is_shown_on_every_line_looks_as_it_did_when_the_beam_passed() {
    let program = Program::in_mode(0x13).set(CRTC, &[(0x13, 0)]).repeat(|frame| {
        let top = frame.await_retrace().write(0xA000, 0, &[1]).await_lines(101);
        top.write(0xA000, 0, &[4]).await_lines(50).write(0xA000, 0, &[2])
    });
    for milliseconds in [80, 85, 90] {
        let picture = program.picture_after(Model::Vga, milliseconds);
        assert_eq!(bands(&picture), [(RGBI[1], 101), (RGBI[4], 50), (RGBI[2], 249)]);
    }
}

#[test]
fn a_cga_changes_mode_in_mid_frame() {
    let program = Program::in_mode(4).fill(0xB800, 0, 0x4000, 0x80);
    let program =
        program.repeat(|it| it.await_retrace().out(0x3D8, 0x0A).await_lines(60).out(0x3D8, 0x02));
    assert_eq!(bands(&program.picture_after(Model::Cga, 200)), [(RGBI[13], 60), (BLACK, 140)]);
}

#[test]
fn panning_changes_at_once_but_the_start_address_waits_for_retrace() {
    let program = Program::in_mode(0x12).fill(0xA000, 0, 80 * 480, 0x40).repeat(|frame| {
        let top = frame.await_retrace().set_attribute(0x13, 0).await_lines(100);
        let elsewhere = top.set_attribute(0x13, 1).set(CRTC, &[(0x0C, 0xA0)]);
        elsewhere.await_lines(100).set(CRTC, &[(0x0C, 0)])
    });
    assert_eq!(bands(&program.picture_after(Model::Vga, 120)), [(BLACK, 100), (WHITE, 380)]);
}

#[test]
fn a_start_address_written_after_retrace_began_misses_the_next_frame() {
    // Each frame, the lit page is chosen just too late, and the dark one in good time.
    let program = Program::in_mode(0x0E).fill(0xA000, 0, 16000, 0xFF).repeat(|frame| {
        frame.await_retrace().set(CRTC, &[(0x0C, 0)]).await_lines(300).set(CRTC, &[(0x0C, 0x40)])
    });
    assert_eq!(bands(&program.picture_after(Model::Vga, 120)), [(BLACK, 400)]);
}

#[test]
fn a_saved_state_keeps_the_frame_in_progress() {
    let program = Program::in_mode(4)
        .repeat(|frame| frame.await_retrace().out(0x3D9, 1).await_lines(50).out(0x3D9, 4));
    let mut pc = program.builder(Model::Cga).build().unwrap();
    pc.run_for(std::time::Duration::from_millis(150)).unwrap();
    let loaded = beige::Pc::load_state(&pc.save_state().unwrap()).unwrap();
    assert_eq!(bands(&loaded.picture()), [(RGBI[1], 50), (RGBI[4], 150)]);
}
