//! Messages in Python's terms, with keywords where the terminal has flags.

use tstar::commands::{Message, Setting, Usage};

pub fn in_python(message: &Message) -> String {
    message.respelled(&|setting| Some(as_keyword(setting))).to_string()
}

fn as_keyword(setting: &Setting) -> String {
    // The flag is repeated for each event, where the keyword takes them all.
    let name = if setting.name == "penalty" { "penalties" } else { setting.name };
    match &setting.usage {
        Usage::Named => format!("`{name}`"),
        Usage::On => format!("{name}=True"),
        Usage::Word(word) => format!("{name}=\"{word}\""),
        // JSON's escapes are Python's too.
        Usage::ForEvent(event) => format!("{name}={{{}: X}}", serde_json::json!(event)),
        Usage::FileFor(command) => format!("`tstar.{command}(model, {name}=FILE)`"),
    }
}
