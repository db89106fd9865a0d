//! The language of batch files.

use std::time::Duration;

use beige::{Disk, Encoding};

use super::*;

#[test]
fn lines_are_echoed_after_the_prompt_until_echo_is_off() {
    let pc = batch_with("set a=1\n@echo %a%\n:label\n\necho off\necho\necho.\necho  two", &[]);
    finish(pc.build().unwrap()).prints("\nA:\\>set a=1\n1\n\nA:\\>echo off\nECHO is off\n\n two\n");
}

#[test]
fn parameters_and_variables_are_replaced() {
    let lines = "set Name=a b\ncall show one,\"t w o\" 3\necho %NAME%%unset% 100%% 5%";
    run_with(lines, &[("SHOW.BAT", ":next\necho [%0]\nshift\nif not x%0==x goto next")])
        .prints("[show]\n[one]\n[\"t w o\"]\n[3]\na b 100% 5\n");
}

#[test]
fn conditions() {
    run("code 3
         if errorlevel 3 if not errorlevel 4 echo three
         if errorlevel==2 echo at least two
         if exist *.com echo programs
         md d
         if not exist d if exist d\\nul if not exist e\\nul if not exist b:\\nul echo folder
         if a == A echo wrong
         if \"a b\"==\"a b\" echo same
         if a=b echo wrong")
    .prints_and_complains("three\nat least two\nprograms\nfolder\nsame\n", "Syntax error\n");
}

#[test]
fn for_expands_wildcards_and_ends_at_a_goto() {
    run("for %%x in (a \\*.com no*.*;b) do echo %%x%%X>>list
         for %%x in (1 2 3) do if %%x==2 goto done%%x
         :done3
         echo wrong
         :DONE2 and a remark
         for %%x in (1 2) do for %%y in (3) do echo wrong")
    .prints_and_complains("", "FOR cannot be nested\n")
    .leaves("LIST", "a%X\r\n\\CODE.COM%X\r\n\\UPPER.COM%X\r\nb%X\r\n");
}

#[test]
fn a_batch_file_comes_back_only_from_call() {
    let files = [("A.BAT", "echo a\nb\necho wrong"), ("B.BAT", "echo b\ngoto nowhere\necho wrong")];
    run_with("call a\necho back\nb\necho wrong", &files)
        .prints_and_complains("a\nb\nback\nb\n", &"Label not found - nowhere\n".repeat(2));
}

#[test]
fn the_exit_code_is_the_last_error_level() {
    assert_eq!(run("code 7\necho done\nnosuch").code, 7);
    assert_eq!(run("command /c code 4").code, 4);
    assert_eq!(
        run_with("call a\nif errorlevel 9 exit 2\nexit 1", &[("A.BAT", "exit /b 9")]).code,
        2
    );
}

#[test]
fn a_redirection_leaves_no_blank_in_a_program_s_arguments() {
    let files = [("MAIN.BAT", &b"tail a b > nul"[..]), ("TAIL.COM", include_bytes!("tail.com"))];
    assert_eq!(usize::from(finish(common::pc_with(&files).build().unwrap()).code), " a b".len());
}

#[test]
fn exit_loses_no_output() {
    let scratch = common::Scratch::new();
    scratch.write("a/go.bat", "@call inner > c:\\log.txt\n@echo wrong");
    scratch.write("a/inner.bat", "@echo installed\n@exit");
    scratch.beige(&["run", "a/go.bat", "--ui", "none", "--drive", "C=out"]).exits(0);
    assert_eq!(scratch.read_text("out/LOG.TXT"), "installed\r\n");
}

#[test]
fn a_second_shell_has_its_own_variables() {
    run("set a=1\ncommand /e:512 /c set a=2\n%comspec% /c echo %a%\necho %a%").prints("1\n1\n");
}

#[test]
fn programs_are_sought_along_the_path() {
    let files = [("bin/tool.bat", "echo tool %1")];
    run_with("call tool\npath c:\\;a:\\bin\npath\nc:\ncall tool/x\na:main.txt", &files)
        .prints_and_complains(
            "PATH=C:\\;A:\\BIN\ntool /x\n",
            &"Bad command or file name\n".repeat(2),
        );
}

#[test]
fn pipes_and_redirections_leave_only_the_files_named() {
    let outcome = run_with(
        "echo one|upper|upper >out\n>>old upper<out\nif a==b echo x|upper\nrem a > b\nrem >empty
         upper <nope\necho x >no\\where",
        &[("OLD", "zero\r\n\x1A")],
    );
    assert_eq!(outcome.pc.written_files(), ["A:\\EMPTY", "A:\\OLD", "A:\\OUT"]);
    outcome
        .prints_and_complains("", "File not found\nFile creation error\n")
        .leaves("OLD", "zero\r\nONE\r\n");
}

#[test]
fn a_batch_file_may_be_rewritten_or_deleted_as_it_runs() {
    run("echo echo added>>main.bat\n").prints("added\n");
    run("del main.bat\necho still here").prints("still here\n");
}

#[test]
fn any_encoding_line_end_and_trailing_space_gives_the_same_run() {
    let text = "@echo off \r\n\tset a=é╔\t\r\nif %a%x==é╔x echo %a%";
    let wide: Vec<u8> =
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let narrow = b"@echo off\rset a=\x82\xC9\recho %a%\r\x1A\x1A";
    for bytes in [text.as_bytes(), &wide, narrow] {
        let mut pc = batch_with(bytes, &[]).build().unwrap();
        assert_eq!(
            (pc.run().unwrap(), pc.take_output()),
            (Stop::Exited(0), b"\x82\xC9\r\n".into())
        );
    }
    let mut pc = batch_with(b"@echo \xE9", &[]).encoding(Encoding::Windows1252).build().unwrap();
    assert_eq!((pc.run().unwrap(), pc.take_output()), (Stop::Exited(0), b"\x82\r\n".into()));
}

#[test]
fn an_installer_gets_its_second_disk() {
    let install =
        "@echo off\n:ask\nif exist a:two.dat goto copy\npause\ngoto ask\n:copy\ncopy a:two.dat c:";
    let second = Disk::from_files([("TWO.DAT", "2")]).unwrap();
    let mut pc = batch_with(install, &[]).disk(second).build().unwrap();
    pc.type_keys("x").unwrap();
    finish(pc)
        .prints("Press any key to continue . . .\n        1 file(s) copied\n")
        .leaves("C:\\TWO.DAT", "2");
}

#[test]
fn ctrl_c_asks_whether_to_end_the_batch_file() {
    for (answer, rest) in [("y", ""), ("n", "more\n")] {
        let mut pc = batch_with("@pause >nul\n@echo more", &[]).build().unwrap();
        pc.type_keys(&format!("{{CTRL+C}}{answer}")).unwrap();
        finish(pc)
            .prints_and_complains(&format!("^C\n{answer}\n{rest}"), "\nTerminate batch job (Y/N)?");
    }
}

#[test]
fn an_endless_loop_spends_time_and_survives_saving() {
    let mut pc = batch_with("@echo off\n:a\nfor %%a in (1 2) do echo %%a|upper\ngoto a", &[])
        .build()
        .unwrap();
    assert_eq!(pc.run_for(Duration::from_millis(105)).unwrap(), Stop::TimeUp);
    let mut loaded = Pc::load_state(&pc.save_state().unwrap()).unwrap();
    pc.take_output();
    for pc in [&mut pc, &mut loaded] {
        pc.run_for(Duration::from_millis(100)).unwrap();
    }
    assert_eq!(loaded.take_output(), pc.take_output());
    assert!(pc.screen().contains("1\n2\n1\n2"));
}

#[test]
fn limits_end_in_a_clear_message() {
    let deep = run("echo x\ncall main");
    assert_eq!((deep.code, deep.output.lines().count()), (255, 100));
    assert_eq!(deep.errors, "Batch files nested more than 100 deep - A:\\MAIN.BAT\n");
    let line = |length: usize| format!("rem {}\n", "x".repeat(length - 4));
    run(&(line(8192) + &line(8193))).prints_and_complains("", "Line too long: the limit is 8192\n");
    let large = run_with("large", &[("LARGE.BAT", &"\n".repeat((1 << 20) + 1))]);
    assert_eq!(large.errors, "A:\\LARGE.BAT: a batch file is limited to 1 MB\n");
    let variables = format!("for %%v in (a b c d e) do set %%v={}", "x".repeat(8000));
    run(&variables).prints_and_complains("", "Out of environment space\n");
}
