//! `abcd completions`, and the examples in `--help`.

use crate::sandbox::Sandbox;

#[test]
fn scripts_know_the_flags_and_help_has_examples() {
    let here = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = here.succeed(&format!("completions {shell}")).stdout;
        assert!(["repeats", "plot", "max-degree"].iter().all(|flag| script.contains(flag)), "{shell}");
    }
    here.run("completions csh").assert_ends(2, "bash");
    for command in ["", "check", "sweep"] {
        assert!(here.succeed(&format!("{command} --help")).stdout.contains("Examples:"));
    }
}
