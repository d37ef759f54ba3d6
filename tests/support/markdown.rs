//! Extracts the code blocks of the README and the docs.

use super::files::{files_in, in_checkout, read};

pub struct CodeBlock {
    /// The page and the line, such as `install_42`.
    pub name: String,
    pub code: String,
}

/// Returns the fenced blocks whose tag is exactly `language`. A block tagged `c,ignore` is left
/// out.
pub fn code_blocks_in_docs(language: &str) -> Vec<CodeBlock> {
    let mut blocks = Vec::new();
    for page in [in_checkout("README.md")].into_iter().chain(files_in("docs", "md")) {
        let text = read(&page);
        let mut lines = text.lines().zip(1..);
        while let Some((line, number)) = lines.next() {
            let Some(tag) = line.trim().strip_prefix("```") else { continue };
            let body = lines.by_ref().map(|(line, _)| line).take_while(|line| line.trim() != "```");
            let code = body.flat_map(|line| [line, "\n"]).collect();
            if tag == language {
                let name = format!("{}_{number}", page.file_stem().unwrap().display());
                blocks.push(CodeBlock { name: name.to_lowercase(), code });
            }
        }
    }
    blocks
}
