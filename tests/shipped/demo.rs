//! `examples/demo.c`, and the key files that it reads.

use std::process::Command;

use crate::support::*;

struct Demo(Scratch);

impl Demo {
    fn build() -> Self {
        let scratch = Scratch::new();
        let sources = ["examples/demo.c", "examples/key_file.c"].map(in_checkout);
        build_program(Language::C99, &sources, Linkage::Shared, &scratch.join("demo"));
        Self(scratch)
    }

    fn command(&self) -> Command {
        let mut command = Command::new(self.0.join("demo"));
        command.current_dir(&*self.0);
        command
    }

    fn on(&self, content: impl AsRef<[u8]>) -> Command {
        self.0.write("keys", content);
        let mut command = self.command();
        command.arg("keys");
        command
    }
}

#[track_caller]
fn assert_shows(command: &mut Command, lines: &[&str]) {
    let output = command.run();
    for line in lines {
        assert!(output.lines().any(|shown| shown == *line), "no `{line}` in:\n{output}");
    }
}

#[track_caller]
fn assert_refuses(command: &mut Command, message: &str) {
    let output = command.output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(matches!(output.status.code(), Some(1 | 2)) && output.stdout.is_empty(), "{output:?}");
    assert!(stderr.starts_with(message), "expected `{message}`, got `{stderr}`");
}

#[test]
fn answers_queries() {
    let demo = Demo::build();
    assert_shows(
        &mut demo.command(),
        &[
            "length = 1000000",
            "rank(1000000) = 999",
            "pred(1000000) = 998001",
            "succ(1000000) = 1000000",
        ],
    );
    assert_shows(
        demo.on("40,10,30,20,10").arg("25"),
        &[
            "length = 4",
            "min = 10",
            "max = 40",
            "p50 = select(2) = 30",
            "rank(25) = 2",
            "pred(25) = 20",
            "succ(25) = 30",
        ],
    );
    assert_shows(&mut demo.on(""), &["length = 0", "pred(1000000) = none", "succ(1000000) = none"]);
}

#[test]
fn reads_files_as_people_save_them() {
    let demo = Demo::build();
    for layout in [
        "0,7,MAX",
        "0 7\tMAX\n",
        "\u{feff}0\r\n7\r\nMAX\r\n",
        "\u{feff}\r\n0\r007\rMAX",
        "\n\n0, 7,\n\n  MAX,\n\n",
        "\u{feff}0,7\n\u{feff}MAX\n",
    ] {
        assert_shows(
            &mut demo.on(layout.replace("MAX", &u64::MAX.to_string())),
            &["length = 3", "min = 0", "p50 = select(1) = 7", "max = 18446744073709551615"],
        );
    }
}

#[test]
fn names_the_line_of_a_bad_token() {
    let demo = Demo::build();
    for end in ["\n", "\r\n", "\r"] {
        let refuses = |token: &str, message: &str| {
            let content = format!("1,2{end}{end}3 {token}{end}4");
            assert_refuses(&mut demo.on(content), &format!("keys:3: {message}"));
        };
        for token in ["-1", "+1", "1.5", "1e3", "0x10", "12abc", "1;2", "id"] {
            refuses(token, &format!("\"{token}\" is not an unsigned decimal integer"));
        }
        refuses("18446744073709551616", "\"18446744073709551616\" does not fit in 64 bits");
        refuses(&"9".repeat(999), &format!("\"{}\" is too long", "9".repeat(63)));
        refuses("1\u{a0}000", "\"1\\xC2\\xA0000\" is not");
    }
}

#[test]
fn names_utf16() {
    let demo = Demo::build();
    for text in ["\u{feff}1,2\r\n", "1,2\r\n"] {
        for encode in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(encode).collect();
            assert_refuses(&mut demo.on(bytes), "keys:1: the file is UTF-16");
        }
    }
}

#[test]
fn refuses_bad_arguments() {
    let demo = Demo::build();
    assert_refuses(demo.command().arg("missing"), "missing: No such file");
    assert_refuses(demo.command().arg("."), ".: Is a directory");
    assert_refuses(demo.on("1").arg("-5"), "the probe \"-5\" is not");
    assert_refuses(demo.on("1").args(["1", "2"]), "usage:");
}
