"""Renders a VST3 in DawDreamer: render.py FOLDER.

FOLDER holds `job.json`, and the `state` to load, if any. The left channel is written to `left` as
32-bit floats, and the plugin's state afterwards to `saved`.
"""

import json
import sys
from pathlib import Path

import dawdreamer
import numpy


def render(folder: Path) -> None:
    job = json.loads((folder / "job.json").read_text())
    engine = dawdreamer.RenderEngine(48_000, job["block"])
    engine.set_bpm(numpy.array(job["tempos"], dtype=numpy.float32), ppqn=1)
    plugin = engine.make_plugin_processor("tactus", job["bundle"])
    if (folder / "state").exists():
        plugin.load_state(str(folder / "state"))
    for key, start, seconds in job["keys"]:
        plugin.add_midi_note(key, 100, start, seconds)
    engine.load_graph([(plugin, [])])
    engine.render(job["seconds"])
    engine.get_audio()[0].astype("<f4").tofile(folder / "left")
    plugin.save_state(str(folder / "saved"))


if __name__ == "__main__":
    render(Path(sys.argv[1]))
