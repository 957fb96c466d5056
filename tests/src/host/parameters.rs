//! The plugin's parameters, by the names and the values that a user sees.

use std::ffi::CString;

use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_host::events::event_types::ParamValueEvent;
use clack_host::prelude::{ClapId, Pckn};

use super::Host;

#[derive(Clone, Debug)]
pub struct Parameter {
    pub id: ClapId,
    pub name: String,
    /// As the host shows it.
    pub value: String,
    pub is_hidden: bool,
}

impl Host {
    pub fn parameters(&mut self) -> Vec<Parameter> {
        let (extension, plugin) = (self.params(), self.instance.plugin_handle());
        let describe = |index| {
            let (mut info, mut text) = (ParamInfoBuffer::new(), [0; 64]);
            let info = extension.get_info(&plugin, index, &mut info).expect("a parameter");
            let value = extension.get_value(&plugin, info.id).expect("a value");
            let value = extension.value_to_text(&plugin, info.id, value, &mut text);
            Parameter {
                id: info.id,
                name: String::from_utf8_lossy(info.name).into(),
                value: String::from_utf8_lossy(value.expect("a text")).into(),
                is_hidden: info.flags.contains(ParamInfoFlags::IS_HIDDEN),
            }
        };
        (0..extension.count(&plugin)).map(describe).collect()
    }

    /// Changes a parameter at the start of the next block: `set("Output", "MIDI")`.
    #[track_caller]
    pub fn set(&mut self, name: &str, value: &str) {
        let parameter = self.parameters().into_iter().find(|parameter| parameter.name == name);
        let id = parameter.expect("a parameter of this name").id;
        let text = CString::new(value).expect("no zero byte");
        let value = self.params().text_to_value(&self.instance.plugin_handle(), id, &text);
        let value = value.expect("a value that the parameter has");
        self.incoming.push(&ParamValueEvent::new(0, id, Pckn::match_all(), value));
    }

    fn params(&self) -> PluginParams {
        self.instance.plugin_shared_handle().get_extension().expect("the params extension")
    }
}
