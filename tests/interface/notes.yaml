# What docs/elements.md says that the plugin cannot. Each element's purpose and launch lines come from the comment that
# its file opens with. The text is Markdown, and links start from docs/.

diagram: |
  MAKE                                                    CARRY                                                       PLAY

  microphones ─ opaedetect ─ tdoalocate ─┐             ┌─ a .oas file ─ objectdemux ─────┐                         ┌─ vbapdecode
  a room's microphones ─ ambitrack ──────┤             ├─ rtpobjectpay ─ rtpobjectdepay ─┤                         ├─ binauraldecode
  A-format, probes ─ ambiconvert ────────┼─ objectmux ─┼─ klvobjectpay ─ klvobjectdepay ─┼─ sceneview ─ clipguard ─┼─ ambiencode
  commentary, beds, Ambisonics ──────────┘             └─ admmux ─ admdemux ─────────────┘                         ├─ oarsdecode
                                                                                                                   ├─ wfsdecode
  With no scene:  WAV ─ bw64parse ─ raw audio          microphones ─ poimix ─ a mix, or a desk's faders            └─ scenescope
                  Ambisonics ─ ambimeter ─ messages    any audio ─ venueid ─ messages

groups:
  Read recordings: [bw64parse]
  Find, locate and mix what happens on a pitch: [opaedetect, tdoalocate, poimix]
  Capture and measure rooms: [ambiconvert, ambimeter, ambitrack, venueid]
  Make, read and change scenes: [objectmux, objectdemux, sceneview, clipguard]
  Render them: [vbapdecode, binauraldecode, ambiencode, oarsdecode, wfsdecode, scenescope]
  Send and archive them: [rtpobjectpay, rtpobjectdepay, klvobjectpay, klvobjectdepay, admmux, admdemux]

conventions: |
  [The gst-launch guide](guides/gst-launch.md) puts them together, and [Choosing a renderer](renderers.md) compares the renderers.

  ## Conventions

  - Metres, degrees, seconds and dB. x is right, y is front and z is up, as in ADM. Azimuth and yaw are 0 to the front
    and positive to the left; pitch is positive up, and roll to the right. Channels count from 1.
  - Raw audio may have any channel mask or none. It is never reordered on the way in. Output is F32 unless downstream asks
    otherwise.
  - Output does not depend on the size of the input's buffers, and has exactly the input's length.
  - Timestamps that are out by less than 40 ms are taken for jitter. A longer gap is filled with silence; after 10 s, the
    analysis elements start afresh, as they do after a seek.
  - Properties marked • may change while playing. Their numbers and switches can follow a controller, once a frame. The
    rest are read when the element starts.
  - Where a meaning says what holds "unless set", the default is only what the property reads as until it is set.
  - Messages are element messages on the bus, which `gst-launch-1.0 -m` prints. `list[].name` is a field of each
    structure in the array `list`.
  - Playing backwards is not supported.

# Short names for the usual caps.
caps:
  "audio/x-raw, format={ F32LE, S32LE, S24LE, S16LE, F64LE, U8 }, layout=interleaved, rate=[ 8000, 192000 ]": Raw audio
  "audio/x-object-scene, framed=true, rate=[ 8000, 192000 ], encoding=f32": A scene
  "audio/x-object-scene, framed=true, rate=[ 8000, 192000 ], encoding={ f32, s24, s16, opus }": A scene in any encoding

elements:
  bw64parse:
    text: |
      It reads from a file or a pipe, and seeks. Channels are positioned only if the file's mask says so, or if there are
      two. A file that is cut short plays with a warning. `decodebin` chooses it for BW64 only.

      GStreamer's own `wavparse` fails past 2 GiB, and `wavenc` writes wrong sizes past 4 GiB unless `audio/x-rf64` follows
      it. `bw64parse` and `objectaudio render` have no such limit.

  opaedetect:
    properties:
      sport: See [the presets](detecting.md#sports-and-types).
      sensitivity: See [the trade-off](accuracy.md#sensitivity).
      inhibit: Drive it from the public address.
      rig: See [rigs](files.md#rigs).
      events-location: The [log](files.md#event-logs) has what it believes by itself, at the time of arrival.
    text: |
      It judges each channel by itself ([method](detecting.md)). Audio passes through untouched, with no delay.

  tdoalocate:
    properties:
      rig: See [rigs](files.md#rigs).
      events-location: See [event logs](files.md#event-logs).
      enhance: The attack is raised by up to 6 dB.
      calibrate: Without it, what is learnt is still told, and widens each event's `error`.
      marks: See [marks](files.md#marks). A bad text is an error at the start, and a warning after that.
      survey-location: It may not be the `rig` file. If the stream had breaks, it has the stretch with the most sounds.
      trace-location: See [traces](files.md#traces).
      hint-radius: It should hold play 95 times in 100.
      osc-port: See [OSC](osc.md#the-hint-on-tdoalocate).
    text: |
      It confirms or drops the candidates, and locates them ([method](locating.md#from-a-candidate-to-an-event)). Each event becomes an object
      in the group `pitch`, labelled with its type. It plays at the time when the sound was made, and at the level that it
      would have at the rig's viewpoint, but at most 12 dB above that at the microphone.

      Its latency follows from the size of the rig, and `objectaudio info RIG` prints it: 660 ms for the simulator's twelve
      microphones. A sound gets the hint that came with its own audio or, if there was none then, the latest. A hint
      settles weak fixes, and neither moves a strong one nor decides what is an event.

      It learns the microphones' places, delays and gains from the play, and starts again from the rig after a seek or
      a break in the stream. A mark that it cannot use is named in one warning: at once if no sound was located then,
      and otherwise at the end of a file, or live when the last mark has passed.

      If upstream is live and locating takes over 70 % of real time, it sheds its weakest candidates, though none that
      is 30 dB above the background. It warns when that starts, and an info message gives their number when it ends.
      Nothing is ever shed from a file.

  poimix:
    properties:
      rig: It needs one. Microphones that are `off` in the [rig](files.md#rigs), or `behind` another, start off; the crowd's start manual.
      pair-width: The two lie along x.
      look-ahead: It holds back 0.75 s on a football pitch. Without it, the point comes after its event.
      trajectory: See [trajectories](files.md#trajectories).
      microphones: The rest make up for one that is `off`, but not for one that is `manual`. A level in dB is manual too.
      bypass: Nothing goes to a desk.
      osc-port: See [OSC](osc.md#the-point-of-interest-on-poimix).
      desk: Touches are taken from there, and on `osc-port`.
    text: |
      [Assisted mixing](mixing.md) has its law, and how to set up a desk. With `follow=events`, it needs `opaedetect`
      upstream, and each event is located as by `tdoalocate`. Its point fades in over the 0.1 s before the sound is made,
      and stays until the next has come and its own sound has arrived. Dead microphones are left out.
      Overloaded live, it sheds candidates as `tdoalocate` does.

  ambiconvert:
    text: |
      [Capturing sound fields](capture.md) has the channels of each input, and what the filters do.

  ambimeter:
    text: Audio passes through.

  ambitrack:
    properties:
      rig: It needs a [rig](files.md#rigs) with a `format`.
      trajectory-location: It is a [trajectory](files.md#trajectories), with track ids for channels.
      events-location: See [event logs](files.md#event-logs).
    text: The objects are in the group `sources` ([method](capture.md#tracking)).

  venueid:
    text: Audio passes through. [Venues](venues.md) has the method, and how to make a database.

  objectmux:
    properties:
      encoding: Only `objectdemux` and the payloaders read any but `f32`. See [Opus](transport.md#opus).
      osc-port: See [OSC](osc.md#objects-on-objectmux).
      label: Several objects get their channel number after it.
      trajectory: Its [rows](files.md#trajectories) are on the output's clock. While playing, a bad one is only a warning.
      radius: For a crowd, give the distance to the stands.
    text: |
      `kind=auto` takes mono as an object, marked Ambisonics as a field, and positioned channels as a bed. It stops and asks
      for `kind` if the channels have no positions, or if there are 4, 9 or 16 of them, since parsers invent positions for
      those. A scene takes only `gain`, `mute` and, if set, `label` and `group`. Of a direction and a place, the kind of
      coordinate that was set last wins.

      - The output's rate is the highest among the inputs when it starts, unless downstream asks for another. Other inputs
        are resampled with libsoxr. It ends with the longest input.
      - The lowest-numbered input with a viewpoint gives the scene's, and other scenes' levels are made right for it. Ids
        are made unique.
      - Give each live input a `queue`. One that is late or stalls is silent until it is back, and the others go on;
        `latency` buys it more time, and a warning says by how much it is late. Pads may be requested and released while
        playing. A file that joins then needs the pipeline's running time as its pad's offset.
      - It takes flushing seeks, at any forward rate. To loop an input, send segment seeks to that input's parser.
      - Its own latency is one frame, or two in Opus, and more while it resamples.

  objectdemux:
    text: |
      It seeks, and knows the duration of a file. [Damage](scene-format.md#reading-a-file) costs only the frames that it
      hits, with one warning. `decodebin` recognises a scene by a good packet in its first 256 KiB, so `playbin` and
      `gst-play-1.0` play one.

      A request pad `stem_GROUP` gives the sum of that group's tracks, at their gains and unpanned. It has the channels of
      the group's widest track in the first frame, or one if there is none, unless downstream asks for more.

  sceneview:
    properties:
      relative: A head tracker needs it.
      trajectory: See [view paths](files.md#view-paths).
      gains: A group that never turns up gets a warning at the end.
      doppler: See [Doppler](renderers.md#doppler).
      osc-port: See [OSC](osc.md#the-listener-on-sceneview), for head trackers too.
    text: |
      What is not set stays as the scene has it ([method](rendering.md#the-viewpoint)). It has no latency, and a change
      takes one frame, or 20 ms if that is longer. A bad `gains` or `trajectory` is an error at the start, and only a
      warning while playing.

  clipguard:
    properties:
      layouts: Write `\,` for a comma in a path.
      release: It holds for 0.1 s first.
    text: |
      [Clipping](clipping.md) says what it guarantees, and how. `detect` changes nothing and has no latency. `limit` has a
      latency of one frame, and at most 25 ms with shorter ones.

  vbapdecode:
    properties:
      layout: If downstream takes anything, it is `stereo`. See the table below, and [layout files](files.md#layouts).
      channel-order: A file always gives its own order, unpositioned.
      compensate-distance: Turn it off if the room's processor does that.
    text: |
      Raw input is always Ambisonics, of any order to 7, whatever its mask ([method](rendering.md#loudspeakers)). Its
      latency is 319 samples for a scene, for the decorrelators, and none for raw input.

      | Layout | Channels in GStreamer's order |
      |---|---|
      | `mono` | M+000 |
      | `stereo`, `0+2+0` | M±030 |
      | `quad` | M±045 M±135 |
      | `5.1`, `0+5+0` | M±030 M+000 LFE1 M±110 |
      | `5.1.2`, `2+5+0` | 5.1, U±030 |
      | `5.1.4`, `4+5+0` | 5.1.2, U±110 |
      | `4+5+1` | 5.1.4, B+000 |
      | `7.1`, `0+7+0` | M±030 M+000 LFE1 M±135 M±090 |
      | `7.1.4`, `4+7+0` | 7.1, U±045 U±135 |
      | `4+9+0` | M±030 M+000 LFE1 M±135 M±SC M±090 U±045 U±135 |
      | `3+7+0` | M±030 M+000 LFE1 M±135 LFE2 M±090 U±045 UH+180 |
      | `22.2`, `9+10+3` | M±060 M+000 LFE1 M±135 M±030 M+180 LFE2 M±090 U±045 U+000 T+000 U±135 U±090 U+180 B+000 B±045 |

  binauraldecode:
    properties:
      sofa: The responses may have any rate, and be up to 10 s long.
      order: Higher is sharper, and costs more.
      equalize: "KEMAR needs it to sound neutral: its ear canals ring at 2.5 kHz."
    text: |
      On [headphones](rendering.md#headphones), its latency is at most 8.5 ms. [Transaural](renderers.md#transaural) has more.

  ambiencode:
    text: Its latency is that of `vbapdecode`. See [the method](rendering.md#ambisonics).

  oarsdecode:
    text: See [the parametric renderer](renderers.md#the-parametric-renderer).

  wfsdecode:
    properties:
      layout: It needs one. See [layout files](files.md#layouts).
    text: See [wave field synthesis](renderers.md#wave-field-synthesis).

  scenescope:
    text: |
      Its alpha is straight. It has the size and the frame rate that downstream asks for, or else 960 × 540 at 25 frames a
      second, and no latency of its own.

      An object glows by its peak level, from −66 to 0 dBFS. Those with only a direction lie on a ring round the listener,
      whose wedge narrows with the zoom. An event stays for 4 s with its error circle, and a line joins the kicks. Fields,
      beds and whatever else has no label on the map get a meter. Labels are plain text, in the system's sans-serif font.

  rtpobjectpay:
    text: See [the RTP guide](guides/rtp.md), and [the payload format](transport.md#the-payload-format).

  rtpobjectdepay:
    text: |
      Its latency is one frame, or 40 ms with no jitter buffer. See [what it does about loss](transport.md#loss-and-restarts).

  klvobjectpay:
    text: See [MPEG-TS](transport.md#in-mpeg-ts).

  klvobjectdepay:
    text: Its latency is one frame.

  admmux:
    text: |
      It needs a file that can seek, since the metadata is at the end; stop a live recording with an EOS. See
      [writing ADM](archives.md#writing-adm).

  admdemux:
    properties:
      adm-only: It then has no events and no world coordinates.
    text: |
      It needs a file that can seek. It has no rank, so `playbin` plays such a file as plain channels. See
      [reading ADM](archives.md#reading-adm).

# They mean the same in every message that has them.
common fields:
  timestamp: "`time` as a buffer's timestamp, in nanoseconds"
  running-time: And as a running time

messages:
  bw64parse-caps:
    when: of an `.amb` file is marked in its caps.
    fields:
      ambisonic-convention: "`fuma`"

  ambiconvert-caps: &marked
    when: is unpositioned, and is marked in its caps.
    fields:
      ambisonic-convention: "`ambix`, `n3d` or `fuma`. Our elements go by it, unless their `convention` is set"

  ambiencode-caps: *marked

  opaedetect:
    when: comes as each event that it believes by itself begins, and again as it ends.
    fields:
      id: The same in both
      phase: "`begin` or `end`"
      type: What it is, as in [the log](files.md#event-logs)
      time: When it arrived, in seconds of the stream
      duration: In seconds; only at the end
      confidence: From 0.5 to 1
      channel: The microphone that heard it

  OpaeCandidates:
    when: |
      is a `GstCustomMeta` with all candidates, the weak ones too. It is on the buffer in which they become known, 0.1 to
      0.2 s after they begin, and survives `audioconvert` and `audioresample`. Those found at the end of the stream come on
      one more buffer, with no samples.
    fields:
      count: How many there are
      candidate-N: Each of them, from `candidate-0`
      candidate-N.id: It tells a copy of the meta from a new candidate
      candidate-N.type: As in the message
      candidate-N.channel: The microphone that heard it
      candidate-N.time: When it arrived, in seconds of the stream
      candidate-N.known-at: When it was found, likewise
      candidate-N.strength: In dB over the background
      candidate-N.confidence: From 0.5 up, the detector believes it by itself
      candidate-N.frequency: Where it stands out most, in Hz
      candidate-N.height: How far above the ground such a sound is usually made, in metres
      candidate-N.sensitivity: That it was found with

  tdoalocate:
    when: |
      comes as each event begins, and again as it ends. Its `time` is when the sound was made, and its `channel` the
      microphone that heard it best.
    like: opaedetect
    fields:
      x: Its place, in metres to the right
      y: To the front
      z: And upwards
      error: The radius on the ground that holds the true place 95 times in 100, in metres
      fix: How it was placed, as in [the log](files.md#event-logs)
      microphones: How many the fix rests on

  tdoalocate-air:
    when: comes when a sure event has taught it something.
    fields:
      speed-of-sound: In m/s
      wind-x: How fast the wind blows to the right, in m/s
      wind-y: And to the front

  tdoalocate-survey:
    when: |
      comes when more has been learnt of the array, at most once for each second of audio, and at the end of the stream
      or of a stretch of it. Each deviation is a standard deviation.
    fields:
      time: How far the audio has got, in seconds of the stream
      final: Whether the stream, or this stretch of it, has ended
      sounds: How many it has learnt from
      known: How many microphones are known
      speed-of-sound: In m/s
      wind-x: How fast the wind blows to the right, in m/s
      wind-y: And to the front
      gust: The deviation of one sound's wind from that mean, in m/s
      turbulence: The deviation of a time of flight, as a share of it
      plan-deviation: Of the rig's own positions, in metres
      shape-deviation: Of the known microphones' places within the array, in metres
      registration: The deviation of where the array as a whole puts a sound, in metres
      incoherent-share: The share of clear arrivals whose waveform is unlike that at the best microphone
      cues: The ways in which a time of arrival is measured
      cues[].name: "`waveform`, `phase`, `envelope`, `first-arrival` or `tone`"
      cues[].scatter: Its deviation beyond what noise explains, as a share of the width of what it times. Lower is better
      marks: Those of the property, in its order
      marks[].time: In seconds of the stream
      marks[].x: In metres to the right
      marks[].y: And to the front
      marks[].status: "[What became of it](files.md#marks)"
      microphones: All of the rig's
      microphones[].channel: From 1
      microphones[].name: As in the rig
      microphones[].known: Whether it has heard enough sounds, from enough directions. If not, it is as the rig has it
      microphones[].sounds: How many of the sounds in memory it heard
      microphones[].x: Its place, in metres to the right
      microphones[].y: To the front
      microphones[].z: And upwards
      microphones[].shift: How far that is from its place in the rig, in metres on the ground
      microphones[].deviation: Of its place on the pitch, along any horizontal line, in metres
      microphones[].delay: How late its channel is, in seconds
      microphones[].delay-deviation: Of that, in seconds
      microphones[].gain: How hot its channel is, in dB
      microphones[].moved-at: When it was last moved, in seconds of the stream; −1 if it has not been
      rig: The [rig](files.md#rigs) with all this, as the JSON text that `survey-location` gets

  tdoalocate-fault:
    when: comes once for each [fault](locating.md#faulty-microphones), and at every move.
    fields:
      channel: Of the microphone
      microphone: Its name
      fault: "`dead`, `inverted`, `humming`, `hot`, `clipping`, `misplaced`, `moved` or `delayed`"

  tdoalocate-unfit-rig:
    when: comes once, if [most sounds fit no place](locating.md#faulty-microphones).
    fields:
      rig: The file

  tdoalocate-other-datum:
    when: comes once, if the sounds show that the rig's heights are not from the pitch.
    fields:
      rig: The file
      ground: The z at which the pitch lies, in metres

  poimix:
    when: comes every `interval`. With no audio, it has only the first five fields.
    fields:
      time: The interval's start, in seconds of the stream; with no audio, the running time
      x: The point with the most weight, in metres to the right
      y: And to the front
      gains: Each microphone's, as a factor
      driven: For each microphone, 1 if the law moves it, and 0 if the engineer has it
      duration: Of the interval, in seconds
      peaks: Each microphone's, in dBFS
      peak: The mix's, in dBFS

  poimix-event:
    when: comes at each event's beginning, whenever a detector is upstream.
    like: tdoalocate

  poimix-learnt:
    when: comes when `learn` has found its control.
    fields:
      channel: Of the microphone
      midi: The control, as [a rig](mixing.md#a-real-desk) gives it

  poimix-fault:
    when: comes once for each fault and at every move, whenever a detector is upstream.
    like: tdoalocate-fault

  poimix-unfit-rig:
    when: comes likewise.
    like: tdoalocate-unfit-rig

  poimix-other-datum:
    when: comes likewise.
    like: tdoalocate-other-datum

  ambimeter:
    when: comes every `interval`.
    fields:
      time: The interval's start, in seconds of the stream
      duration: Its length, in seconds
      azimuth: Where the sound comes from, in degrees to the left
      elevation: And upwards
      radiation-index: 1 for a plane wave; 0 for a diffuse field or a standing wave
      level: Of the field's energy, in dBFS
      energy-density: In J/m³, by `full-scale`
      intensity: The active intensity, in W/m²
      intensity-x: Its flow to the right
      intensity-y: To the front
      intensity-z: And upwards
      bands: Each band; the fields above are broadband
      bands[].frequency: Its centre, in Hz
      bands[].azimuth: &in-band As above, in this band
      bands[].elevation: *in-band
      bands[].radiation-index: *in-band
      bands[].level: *in-band
      bands[].energy-density: *in-band
      bands[].intensity: *in-band
      bands[].intensity-x: *in-band
      bands[].intensity-y: *in-band
      bands[].intensity-z: *in-band

  ambitrack:
    when: |
      comes as each source's life begins, and again as it ends. Its `type` is always `source`, its `fix` `bearings`
      and its `confidence` 1. Its `id` is the source's track, its place is where it began, and its `channel` is the rig's
      nearest microphone.
    like: tdoalocate

  venueid:
    when: comes every `interval`, and at the end.
    fields:
      time: How far it has listened, in seconds of the stream
      final: Whether the stream has ended
      venue: Its name, if it is one of the database's
      confidence: The chance that this answer is right, be it a venue or none
      rt60: The reverberation time in seconds, if there is an estimate
      edt: The early decay time, likewise
      rt60-confidence: The chance that `rt60` is within 15 %
      room: The [kind of room](venues.md#what-identify-reports), if it is known
      reason: Why there is no estimate, if there is none

  venueid-tags:
    when: go downstream at the end, as far as they are known.
    fields:
      reverberation-time: As `rt60`
      room-kind: As `room`
      geo-location-name: As `venue`

  objectdemux:
    when: |
      comes as each of the scene's events begins, and again as it ends. To get those of a received scene, put it after the
      depayloader.
    like: tdoalocate

  clipguard:
    when: comes every `interval`.
    fields:
      time: The start, in seconds of the stream
      duration: The length, in seconds
      peak: In dBFS, before limiting, over all layouts. It is −300 for silence, and infinite if a sample is no number
      peak-time: When that is, in seconds of the stream
      overloaded: Whether it is above the ceiling
      layout: The layout that the peak is on
      loudspeaker: Its loudspeaker's name
      channel: That one's channel, as `vbapdecode` counts by default; 0 in the worst case
      azimuth: Of that loudspeaker, in degrees
      elevation: Likewise
      tracks: Those to blame, the most first. Shares under 1 % are left out
      tracks[].id: The track's id
      tracks[].label: Its label
      tracks[].group: Its group
      tracks[].share: Its share of all that pushes the same way at the peak, from 0 to 1
      label: Of the first of those
      share: Likewise
      layouts: Each layout that is not silent or, in an overload, that is over
      layouts[].name: Its name
      layouts[].index: Its place among those that are checked, from 0
      layouts[].dbfs: Its peak
      reduction: The most that any track is turned down, in dB
      limited: The tracks that are turned down
      limited[].id: The track's id
      limited[].label: Its label
      limited[].group: Its group
      limited[].reduction: By how much, in dB

  clipguard-overload:
    when: |
      comes as each overload ends. Excesses less than 0.1 s apart are one overload, which starts at its first sample and
      ends with the frame of its last.
    like: clipguard

  admdemux:
    when: comes as each event of a file from `admmux` begins, and again as it ends.
    like: tdoalocate

  admdemux-programmes:
    when: comes for a file with several programmes.
    fields:
      programmes: Each of them
      programmes[].id: Its `audioProgrammeID`
      programmes[].name: Its name
      programmes[].chosen: Whether it is the one that plays
