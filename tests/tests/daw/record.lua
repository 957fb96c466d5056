-- Records the notes and the sound of a new Tactus in Ardour, in a session at $SESSION.
AudioEngine:set_backend("None (Dummy)", "", "")
local session = assert(create_session(os.getenv("SESSION"), "test", 48000))
local order, mode = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
local from_user = ARDOUR.TransportRequestSource.TRS_UI

local function add_midi_track(name)
  local input = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1)
  local output = ARDOUR.ChanCount(ARDOUR.DataType("audio"), 2)
  local no_instrument = ARDOUR.PluginInfo()
  return session:new_midi_track(input, output, false, no_instrument, nil, nil, 1, name, order, mode, false):front()
end

local function wait_until(has_happened)
  for _ = 1, 1200 do
    if has_happened() then return end
    ARDOUR.LuaAPI.usleep(50000)
  end
  error("Ardour's transport is stuck")
end

local player = add_midi_track("player")
local tactus = ARDOUR.LuaAPI.new_plugin(session, "Tactus", ARDOUR.PluginType.VST3, "")
assert(not tactus:isnil(), "Ardour has not found Tactus")
player:add_processor_by_index(tactus, 0, nil, true)

local notes = add_midi_track("notes")
notes:input():midi(0):connect(player:output():midi(0):name())
local sound = session:new_audio_track(1, 2, nil, 1, "sound", order, mode, false):front()
sound:input():audio(0):connect(player:output():audio(0):name())
for _, track in ipairs({ notes, sound }) do
  track:rec_enable_control():set_value(1, PBD.GroupControlDisposition.NoGroup)
end
wait_until(function() return sound:rec_enable_control():get_value() == 1 end)

session:maybe_enable_record()
session:request_roll(from_user)
wait_until(function() return session:transport_sample() > 5 * 48000 end)
session:request_stop(false, false, from_user)
wait_until(function() return not sound:playlist():region_list():empty() and not notes:playlist():region_list():empty() end)
session:save_state("", false, false, false, false, false)
close_session()
