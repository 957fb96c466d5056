//! Saving and loading, as a host does with a project.

use clack_extensions::state::PluginState;
use serde_json::{Value, json};

use super::Host;

impl Host {
    /// Replaces the score, and leaves the parameters. To the player, this is an edit.
    pub fn load_text(&mut self, text: &str) {
        self.load_field(&json!({"format": 1, "language": "tactus", "text": text}).to_string());
    }

    /// Loads a state that has only the persisted field `score`.
    pub fn load_field(&mut self, score: &str) {
        let state = json!({"version": "0.1.0", "params": {}, "fields": {"score": score}});
        assert!(self.load(&state.to_string()), "the plugin refused the state");
    }

    /// Gives the plugin the framework's JSON, and tells whether it took it.
    pub fn load(&mut self, state: &str) -> bool {
        let bytes = [&(state.len() as u64).to_le_bytes(), state.as_bytes()].concat();
        self.state().load(&self.instance.plugin_handle(), &mut &bytes[..]).is_ok()
    }

    /// The framework's JSON.
    pub fn save(&mut self) -> String {
        let mut bytes = Vec::new();
        self.state().save(&self.instance.plugin_handle(), &mut bytes).expect("a saved state");
        String::from_utf8(bytes.split_off(size_of::<u64>())).expect("UTF-8")
    }

    /// The persisted field `score`.
    pub fn save_field(&mut self) -> String {
        let state: Value = serde_json::from_str(&self.save()).expect("JSON");
        state["fields"]["score"].as_str().expect("a field `score`").into()
    }

    fn state(&self) -> PluginState {
        self.instance.plugin_shared_handle().get_extension().expect("the state extension")
    }
}
