//! Tests `examples/demo.c` and its reader of key files.

use std::process::Command;

use crate::support::*;

struct Demo(TempDir);

impl Demo {
    fn build() -> Self {
        let temp_dir = TempDir::new();
        let sources = ["examples/demo.c", "examples/key_file.c"].map(in_checkout);
        build_program(Language::C99, &sources, Linkage::Shared, &temp_dir.join("demo"));
        Self(temp_dir)
    }

    fn command(&self) -> Command {
        let mut command = Command::new(self.0.join("demo"));
        command.current_dir(&*self.0);
        command
    }

    fn with_key_file(&self, content: impl AsRef<[u8]>) -> Command {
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

/// Asserts that the command fails, and that its last line of standard error starts with `message`.
/// Returns that line.
#[track_caller]
fn assert_refuses(command: &mut Command, message: &str) -> String {
    let output = command.output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(matches!(output.status.code(), Some(1 | 2)) && output.stdout.is_empty(), "{output:?}");
    let last = stderr.lines().last().unwrap_or_default();
    assert!(last.starts_with(message), "expected `{message}`, got `{stderr}`");
    last.to_owned()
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
    assert!(demo.command().run().contains("worst-case tree: the same answers to 4000000 queries"));
    assert_shows(
        demo.with_key_file("40,10,30,20,10").arg("25"),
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
    assert_shows(
        &mut demo.with_key_file(""),
        &["length = 0", "pred(1000000) = none", "succ(1000000) = none"],
    );
}

#[test]
fn accepts_common_separators_and_line_endings() {
    let demo = Demo::build();
    for layout in [
        "0,7,MAX",
        "0 7\tMAX\n",
        "\u{feff}0\r\n7\r\nMAX\r\n",
        "\u{feff}\r\n0\r007\rMAX",
        "\n\n0, 7,\n\n  MAX,\n\n",
        "\u{feff}0,7\n\u{feff}MAX\n",
        "0;7;MAX;\n;;\n",
        "\"0\",\"7\"\r\n\"\"\r\n\"MAX\"",
    ] {
        assert_shows(
            &mut demo.with_key_file(layout.replace("MAX", &u64::MAX.to_string())),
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
            assert_refuses(&mut demo.with_key_file(content), &format!("keys:3: {message}"));
        };
        for token in ["-1", "+1", "1.5", "1e3", "0x10", "12abc", "1\"", "id"] {
            refuses(token, &format!("\"{token}\" is not an unsigned decimal integer"));
        }
        refuses("18446744073709551616", "\"18446744073709551616\" does not fit in 64 bits");
        refuses(&"9".repeat(999), &format!("\"{}\" is too long", "9".repeat(63)));
        refuses("1\u{a0}000", "\"1\\xC2\\xA0000\" is not");
    }
}

#[test]
fn reads_utf16() {
    let demo = Demo::build();
    for text in ["\u{feff}1,2\r\n", "1,2\r\n", "\u{feff}\u{7f16}\u{53f7}\r\n\"1\"\r\n\"2\""] {
        for encode in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(encode).collect();
            assert_shows(&mut demo.with_key_file(&bytes), &["length = 2", "min = 1", "max = 2"]);
            assert_refuses(
                &mut demo.with_key_file(&bytes[..bytes.len() - 1]),
                "keys: this is not text",
            );
        }
    }
    for binary in [&b"\xFF\xFE\0\x001\0\0\0"[..], b"1,2\n\x003"] {
        assert_refuses(&mut demo.with_key_file(binary), "keys: this is not text");
    }
}

#[test]
fn skips_a_header_and_says_so() {
    let demo = Demo::build();
    let clean = demo.with_key_file("10\n20\n").run();
    for header in ["id", "\"user id\"", "# 2 ids", "id1,", "\"Last, first\"", "Scores, May"] {
        let output = demo.with_key_file(format!("Top 100\n\n{header}\n10\n20\n")).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout), clean, "{header}");
        let note = |line, text| format!("keys:{line}: \"{text}\" is skipped as a header\n");
        assert_eq!(String::from_utf8_lossy(&output.stderr), note(1, "Top 100") + &note(3, header));
    }
}

#[test]
fn does_not_skip_a_malformed_key_as_a_header() {
    let demo = Demo::build();
    for token in ["-1", "+1", "1.5", ".5", "1e3", "0x10", "12abc", "$5"] {
        assert_refuses(
            &mut demo.with_key_file(format!("{token}\n2\n")),
            &format!("keys:1: \"{token}\" is not"),
        );
    }
    assert_refuses(&mut demo.with_key_file("1,x,3\n4\n"), "keys:1: \"x\" is not");
    assert_refuses(&mut demo.with_key_file("id\n1\nid\n2\n"), "keys:3: \"id\" is not");
    assert_refuses(&mut demo.with_key_file("one\ntwo\n"), "keys: no line starts with a key");
    for table in ["id,score\n1,50\n", ",id\n1,50\n", "id\tscore\n1\t50\n", "id score\n1 50\n"] {
        assert_refuses(&mut demo.with_key_file(table), "keys:2: \"1");
    }
}

#[test]
fn says_that_a_table_has_several_columns() {
    let demo = Demo::build();
    for (table, line, row) in [
        ("id,score\n1,50\n", 2, "1,50"),
        ("id,state\n1,checked\n", 2, "1,checked"),
        ("id;state\r\n1;\r\n2;not checked\r\n", 3, "2;not checked"),
        ("id\tday\n1\t2024-05-01\n", 2, "1\\x092024-05-01"),
        ("id price\n1 2.5\n", 2, "1 2.5"),
        ("id,name\n\"1\",\"Doe, Jo\"\n", 2, "\"1\",\"Doe, Jo\""),
        ("1,checked\n2,\n3,open\n", 1, "1,checked"),
        ("Orders\n1 checked\r2 open", 2, "1 checked"),
        ("state,id\nchecked,1\nopen,2\n", 3, "open,2"),
    ] {
        let message = format!("keys:{line}: \"{row}\" has several columns");
        assert_refuses(&mut demo.with_key_file(table), &message);
    }
    assert_refuses(&mut demo.with_key_file("1,x,3\n4,5,y\n"), "keys:1: \"x\" is not");
    assert_refuses(&mut demo.with_key_file("user id\n1\nnone\n"), "keys:3: \"none\" is not");
}

#[test]
fn tells_thousands_separators_from_lists() {
    let demo = Demo::build();
    for (content, line, text) in [
        ("1,000\n2,500\n", 1, "1,000"),
        ("7\n2,500\n1,234,567\n", 2, "2,500"),
        ("123,456\n654,321\n", 1, "123,456"),
        ("1,234,567", 1, "1,234"),
        ("1,2,3\n1,00,000\n", 2, "1,00"),
        ("1,000,2,500", 1, "1,000"),
        ("1,500; 2,500", 1, "1,500"),
        ("1 500\n2 500\n", 1, "1 500"),
        ("\"2,500\"\n", 1, "2,500"),
        ("2.500\n", 1, "2.500"),
    ] {
        let message =
            assert_refuses(&mut demo.with_key_file(content), &format!("keys:{line}: \"{text}\" "));
        assert!(message.contains("thousands separators"), "{message}");
    }
    for list in
        ["100,200,300", "1,100,2000", "1, 200, 300", "1;200;300", "001,002,003", "1,2\n1,500"]
    {
        assert_shows(&mut demo.with_key_file(list), &["length = 3"]);
    }
}

#[test]
fn refuses_bad_arguments() {
    let demo = Demo::build();
    assert_refuses(demo.command().arg("missing"), "missing: No such file");
    assert_refuses(demo.command().arg("."), ".: Is a directory");
    assert_refuses(demo.with_key_file("1").arg("-5"), "the probe \"-5\" is not");
    assert_refuses(demo.with_key_file("1").args(["1", "2"]), "usage:");
}
