# What docs/elements.md says that the plugin cannot. Each element's purpose and launch lines come from the comment that
# its file opens with. The text is Markdown, and links start from docs/.

diagram: |
  MAKE A SCENE
    microphones ─ opaedetect ─ tdoalocate ─┐
    a room's microphones ─ ambitrack ──────┤
    A-format, probes ─ ambiconvert ────────┼─ objectmux ─ scenelevel ─ clipguard ─ a scene
    commentary, beds, Ambisonics ──────────┘

  CARRY IT
             ┌─ filesink ────────── a .oas file ───────── objectdemux ────────────────────┐
             ├─ rtpobjectpay ────── RTP ───────────────── rtpobjectdepay ─────────────────┤
             ├─ klvobjectpay ────── MPEG-TS ───────────── klvobjectdepay, klvobjectparse ─┤
    a scene ─┼─ admmux ──────────── an ADM file ───────── admdemux ───────────────────────┼─ a scene
             ├─ sadmenc ─────────── PCM with serial ADM ─ sadmdec ────────────────────────┤
             ├─ iamfenc ─────────── a .iamf file ──────── iamfparse ─ iamfdec ────────────┤
             ├─ iamfenc ─ iamfmux ─ MP4 ───────────────── iamfdemux ─ iamfdec ────────────┘
             └─ sitesink, with IAMF, stereo and video ─ a folder of DASH and HLS

  PLAY IT
                         ┌─ vbapdecode, oarsdecode, wfsdecode ─ loudspeakers
                         ├─ binauraldecode ─ headphones
    a scene ─ sceneview ─┼─ ambiencode ─ Ambisonics
                         ├─ viewcrop, with a panorama ─ the view, as video
                         └─ scenescope ─ a map of the scene, as video

  RAW AUDIO
    a WAV file ─ bw64parse ─────────────────┐             ┌─ channelpick ─ some of its channels
    mono files, parts, MXF ─ recordingsrc ──┼─ raw audio ─┼─ aes67sink ─ AES67
    AES67 ─ aes67src ───────────────────────┘             ├─ poimix ─ a mix, or a desk's faders
                                                          └─ ambimeter, venueid ─ measurements

groups:
  Read recordings: [bw64parse, recordingsrc, channelpick]
  Find, locate and mix what happens on a pitch: [opaedetect, tdoalocate, poimix]
  Capture and measure rooms: [ambiconvert, ambimeter, ambitrack, venueid]
  Make, read and change scenes: [objectmux, objectdemux, sceneview, scenelevel, clipguard]
  Render them: [vbapdecode, binauraldecode, ambiencode, oarsdecode, wfsdecode, scenescope, viewcrop]
  Send and archive them: [rtpobjectpay, rtpobjectdepay, klvobjectpay, klvobjectdepay, klvobjectparse, admmux, admdemux]
  Plug into a broadcast plant: [aes67src, aes67sink, sadmenc, sadmdec]
  Deliver them as IAMF: [iamfenc, iamfmux, iamfdec, iamfdemux, iamfparse, sitesink]

conventions: |
  [The gst-launch guide](guides/gst-launch.md) puts the elements together, and
  [Choosing a renderer](choosing-a-renderer.md) compares the renderers.

  ## Conventions

  - Units are metres, degrees, seconds and dB, apart from AES67's milliseconds. x is right, y is front and z is up, as in
    ADM. Azimuth and yaw are 0 to the front and positive to the left. Pitch is positive up, and roll to the right. Channels
    count from 1.
  - Raw audio may have any channel mask or none. Input channels are never reordered. Output is F32 unless downstream
    asks otherwise.
  - Output does not depend on the size of the input's buffers, and has exactly the input's length.
  - Timestamps that jitter or drift [move no sample](on-air.md#timestamps). A gap is filled with silence. After a gap of
    over 10 s, the analysis elements start afresh, as they do after a seek.
  - Properties marked • may change while playing. Those that are numbers or switches can follow a GStreamer controller,
    which is read once a frame. Other properties are read when the element starts.
  - Where a property's meaning says what happens "unless set", that is what happens until you set the property. The
    default in the table is then only the value that reading the property returns.
  - Messages are element messages on the bus, which `gst-launch-1.0 -m` prints. `list[].name` is a field of each
    structure in the array `list`.
  - Playing backwards is not supported.
  - Each element has a [debug category](architecture.md#logging) of its own name. Level 4 logs set-up and state, and
    level 5 logs each decision, as in `GST_DEBUG=tdoalocate:5`.
  - [The glossary](glossary.md) explains terms such as scene, track, bed, field and rig.

health: |
  ## Health

  The elements [report their health](on-air.md) in the same way, with these properties and messages. The exceptions are
  `admmux` and the readers of files: `bw64parse`, `recordingsrc`, `objectdemux`, `admdemux`, `iamfdec`, `iamfdemux` and
  `iamfparse`. `ELEMENT` stands for the element's name, as in `objectmux-status`. The sections below list only the
  fields that an element adds.

# Short names for the usual caps.
caps:
  "audio/x-raw, format={ F32LE, S32LE, S24LE, S16LE, F64LE, U8 }, layout=interleaved, rate=[ 8000, 192000 ]": Raw audio
  "audio/x-object-scene, framed=true, rate=[ 8000, 192000 ], encoding=f32": A scene
  "audio/x-object-scene, framed=true, rate=[ 8000, 192000 ], encoding={ f32, s24, s16, opus }": A scene in any encoding

elements:
  bw64parse:
    text: |
      `bw64parse` reads from a file or a pipe, and can seek. Its caps carry
      [what the file says of its channels](channels.md#on-a-launch-line), and two channels are stereo unless it says
      otherwise. A file with [a wrong size](channels.md#sizes-that-are-wrong) plays with a warning. `decodebin` chooses
      this element for BW64 only.

      GStreamer's own `wavparse` fails past 2 GiB, and `wavenc` writes wrong sizes past 4 GiB unless `audio/x-rf64`
      follows it. `bw64parse` and `objectaudio render` have no such limit.

      [Recordings](recordings.md#tags) lists the tags. From a pipe, only the chunks before the audio are read.

  recordingsrc:
    text: |
      [Recordings](recordings.md) gives the formats, the rules for order and time, the messages and the tags.
    properties:
      location: Write a comma in a listed name as `\,`.

  opaedetect:
    properties:
      sport: See [the presets](detecting.md#sports-and-types).
      sensitivity: See [the trade-off](accuracy.md#sensitivity).
      inhibit: Set it while the public address system is in use.
      rig: See [rigs](files.md#rigs). It can be [changed while playing](files.md#changing-the-rig-while-playing).
      events-location: The [log](files.md#event-logs) has the events that the detector accepts by itself, each at its time of arrival.
    text: |
      The detector analyses each channel separately ([method](detecting.md)). Audio passes through unchanged, with no
      latency.

  tdoalocate:
    properties:
      rig: See [rigs](files.md#rigs). It can be [changed while playing](files.md#changing-the-rig-while-playing).
      events-location: See [event logs](files.md#event-logs).
      enhance: The attack is raised by up to 6 dB.
      calibrate: If this is off, what is learnt is still reported, and widens each event's `error`.
      marks: See [marks](files.md#marks). Invalid text is an error at the start, and a warning while playing.
      survey-location: It must not be the `rig` file. If the stream had breaks, the file describes the stretch with the most sounds.
      trace-location: See [traces](files.md#traces).
      hint-radius: Play should lie within this radius 95 times in 100.
      osc-port: See [OSC](osc.md#the-hint-on-tdoalocate).
    text: |
      The locator confirms or drops the detector's candidates, and locates them
      ([method](locating.md#from-a-candidate-to-an-event)). Each event becomes an object in the group `pitch`, labelled
      with its type. The object plays at the time when the sound was made. It has the level that the sound would have at
      the rig's viewpoint, but at most 12 dB above the level at the microphone.

      The element's latency follows from the size of the rig, and `objectaudio info RIG` prints it: 660 ms for the
      simulator's twelve microphones. A sound is located with the hint that was current when its audio arrived or, if
      there was none then, with the latest hint. A hint helps to place a sound that few microphones heard. It neither
      moves a well-located sound nor decides what is an event.

      The locator learns the microphones' positions, delays and gains from the play, and starts again from the rig file
      after a seek or a break in the stream. A mark that it cannot use is named in one warning. That warning comes at
      once if no sound was located at the mark's time. Otherwise it comes at the end of a file or, in a live stream,
      after the last mark.

      If upstream is live and locating takes over 70 % of real time, the locator *sheds* load by skipping its weakest
      candidates, though never one that is 30 dB above the background. It warns when shedding starts. When shedding
      ends, an info message gives the number of candidates skipped. Nothing is ever shed from a file.

  poimix:
    properties:
      rig: Required. Microphones that are `off` in the [rig](files.md#rigs), or `behind` another, start off. Crowd microphones start manual. It can be [changed while playing](files.md#changing-the-rig-while-playing).
      pair-width: The two points lie along x.
      look-ahead: The delay is 0.75 s on a football pitch. Without look-ahead, the point reaches an event after its sound.
      trajectory: See [trajectories](files.md#trajectories).
      microphones: The other microphones are raised to make up for one that is `off`, but not for one that is `manual`. One with a level in dB counts as manual.
      bypass: Nothing is sent to a desk, except to close the fader of a microphone that is switched off meanwhile, or to open it again.
      osc-port: See [OSC](osc.md#the-point-of-interest-on-poimix).
      desk: The engineer's fader moves are received from that address, and on `osc-port`.
    text: |
      [Assisted mixing](mixing.md) gives the gain law, and says how to set up a desk. With `follow=events`, `poimix`
      needs `opaedetect` upstream, and locates each event as `tdoalocate` does. An event's point of interest fades in
      over the 0.1 s before the sound is made. The point stays until that sound has reached the microphones and the next
      event has come. If a live pipeline is overloaded, `poimix` sheds candidates as `tdoalocate` does. The neighbours
      of a [dead microphone](locating.md#faulty-microphones) take over its share, whatever moves the point.

  ambiconvert:
    text: |
      [Capturing sound fields](capture.md) lists the channels of each input, and says what the filters do.

  ambimeter:
    text: Audio passes through.

  ambitrack:
    properties:
      rig: Required. The [rig](files.md#rigs) must have a `format`.
      trajectory-location: The file is a [trajectory](files.md#trajectories), with track ids in its `channel` column. A dormant source has no rows.
      max-pause: A source is remembered for at most 100 times as long as it has been heard. See [One talker, one track](capture.md#one-talker-one-track).
      events-location: See [event logs](files.md#event-logs).
    text: The objects are in the group `sources`, and the one with id 3 is labelled `source 3` ([method](capture.md#tracking)).

  venueid:
    text: Audio passes through. [Venues](venues.md) has the method, and how to make a database.

  objectmux:
    properties:
      encoding: Only `objectdemux`, the payloaders and `sitesink` accept an encoding other than `f32`. See [Opus](transport.md#opus).
      osc-port: See [OSC](osc.md#objects-on-objectmux).
      label: If the pad has several objects, each label ends with its channel number.
      trajectory: The times of its [rows](files.md#trajectories) are on the output's timeline. While playing, an invalid file gives only a warning.
      presets: See [Presets and languages](presets.md).
      delay: See [Delaying an input](presets.md#delaying-an-input).
      start: See [Cues](cues.md).
      fade: See [Fades](cues.md#fades).
      radius: For a crowd, give the distance to the stands.
    text: |
      `kind=auto` takes mono as an object, audio whose caps mark it as Ambisonics as a field, and channels with
      loudspeaker positions as a bed. It follows any [`channel-roles`](channels.md#on-a-launch-line) in the caps. If the
      channels have no positions, the element stops with an error that asks for
      `kind`. It does the same if there are 4, 9 or 16 channels, since parsers invent positions for those. A pad whose
      input is a scene uses only `gain`, `mute`, `delay`, `start`, `fade` and, if they are set, `label`, `group` and `language`. If a pad is given both a
      direction and a position, the one set last applies.

      - The output's sample rate is the highest among the inputs at the start, unless downstream asks for another. Other
        inputs are resampled with libsoxr. The output ends with the longest input.
      - The output takes its viewpoint from the lowest-numbered input that has one. The levels of other input scenes are
        corrected for that viewpoint. Ids are made unique.
      - Give each live input a `queue`. An input that is late, stalls or ends is silent until it is back, and the others go
        on. [A message says so](on-air.md), and raising `latency` gives a late input more time. An input may change its
        format or rate at any time, and one whose clock drifts is resampled. Pads may be requested and released
        while playing. A file that joins then needs [a `start`](cues.md), and 0 means at once.
      - The element accepts flushing seeks, at any forward rate. To loop an input, send segment seeks to that input's
        parser.
      - The element's own latency is one frame, or two in Opus, and more while it resamples. Following a drifting
        clock adds 10 ms.

  objectdemux:
    text: |
      `objectdemux` can seek, and reports the duration of a file. [Damage](scene-format.md#reading-a-file) loses only
      the damaged frames, and gives one warning. A seek that is refused leaves the stream as it was. `decodebin`
      recognises a scene by a good packet in its first 256 KiB, so `playbin` and `gst-play-1.0` play one.

      A request pad `stem_GROUP` gives the sum of that group's tracks, at their gains and unpanned. The stem has as many
      channels as the group's largest track in the first frame, or one channel if the group has no track there, unless
      downstream asks for more.

  sceneview:
    properties:
      relative: Set it when using a head tracker.
      trajectory: See [view paths](files.md#view-paths).
      fov: See [sound and picture](viewing.md#sound-that-keeps-to-the-picture).
      follow: See [following the play](viewing.md#following-the-play).
      cameras: See [cameras](viewing.md#cameras).
      freed-port: See [tracked cameras](viewing.md#tracked-cameras).
      gains: A group that never appears in the scene gets a warning at the end.
      doppler: See [Doppler](choosing-a-renderer.md#doppler).
      osc-port: See [OSC](osc.md#the-listener-on-sceneview), for head trackers too.
    text: |
      Any part of the viewpoint that you do not set keeps the scene's own value ([method](panning.md#the-viewpoint)).
      [Choosing the view](viewing.md) says which setting wins. An invalid `gains`, `trajectory`, `cameras` or `camera` is
      an error at the start, and only a warning while playing.

  iamfenc:
    text: |
      [Writing IAMF](iamf-encoding.md) gives the profiles, and says what becomes of presets, gaps and late tracks.

  iamfmux:
    text: |
      [Publishing](publishing.md#mp4-files) compares whole and fragmented files, and says what becomes of odd input.

  aes67src:
    text: |
      [Receiving AES67](aes67.md) describes the SDP files, alignment, clocks, loss and the faults.
    properties:
      sdp: Write a comma in a listed name as `\,`.

  sadmenc:
    text: |
      [Serial ADM](serial-adm.md) describes the frames, says what gives way when they are full, and who can read them.

  aes67sink:
    text: |
      [Sending AES67](aes67-sending.md) describes the streams, their SDP files and their timing.

  sitesink:
    text: |
      [Publishing](publishing.md) describes the folder, and how a live one behaves.

  scenelevel:
    properties:
      balance: A group that is listed as `off` is silenced.
    text: |
      [Levelling](levelling.md) says what it does to each group, and how it holds the loudness.

  clipguard:
    properties:
      layouts: Write `\,` for a comma in a path.
      release: The gain is held for 0.1 s before the release starts.
    text: |
      [Clipping](clipping.md) says what `clipguard` guarantees, and how. The mode `detect` changes nothing and has no
      latency. `limit` has a latency of one frame, and at most 25 ms with shorter frames.
      [Below 48 kHz](clipping.md#the-limiter), it can have more.

  vbapdecode:
    properties:
      layout: If downstream accepts any layout, `stereo` is used. See the table below, and [layout files](files.md#layouts).
      channel-order: A layout file always gives its own order, with no channel positions in the caps.
      compensate-distance: Turn it off if the room's loudspeaker processor already compensates.
    text: |
      Raw input is always treated as Ambisonics, of any order up to 7, whatever its channel mask
      ([method](panning.md#loudspeakers)). For a scene, the decorrelation filters give a latency of 319 samples. Raw
      input has no latency.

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

      [The layouts of Dolby Atmos and Auro-3D](channels.md#layouts-of-atmos-and-auro-3d) have names too.

  binauraldecode:
    properties:
      sofa: The head-related impulse responses (HRIRs) may have any sample rate, and be up to 10 s long.
      order: A higher order gives sharper directions, and takes more processing.
      equalize: "The KEMAR dummy head needs this to sound neutral, since its ear canals resonate at 2.5 kHz."
    text: |
      On [headphones](panning.md#headphones), the latency is at most 8.5 ms.
      [Transaural](choosing-a-renderer.md#transaural) playback has more.

  ambiencode:
    text: The latency is the same as that of `vbapdecode`. See [the method](panning.md#ambisonics).

  oarsdecode:
    text: See [the parametric renderer](choosing-a-renderer.md#the-parametric-renderer).

  wfsdecode:
    properties:
      layout: Required. See [layout files](files.md#layouts).
    text: See [wave field synthesis](choosing-a-renderer.md#wave-field-synthesis).

  scenescope:
    text: |
      The video has straight alpha, not premultiplied. It has the size and the frame rate that downstream asks for, or
      else 960 × 540 at 25 frames a second. The element adds no latency.

      An object glows according to its peak level, from −66 to 0 dBFS. Objects with only a direction lie on a ring round
      the listener. A wedge shows the listener's field of view, and narrows with the zoom. An event stays for 4 s with
      its error circle, and a line joins the kicks. Fields, beds and any other track with no label on the map get a
      level meter along the bottom. Labels are plain text, in the system's sans-serif font.

  viewcrop:
    text: See [Panoramas](panorama.md#cutting-out-the-view).

  rtpobjectpay:
    text: See [the RTP guide](guides/rtp.md), and [the payload format](transport.md#the-payload-format).

  rtpobjectdepay:
    text: |
      The latency is one frame, or 40 ms with no jitter buffer. See [loss concealment](transport.md#loss-and-restarts),
      [outages](transport.md#outages) and [clocks](transport.md#clocks). `max-reorder` is 0 unless set.

  klvobjectpay:
    text: See [MPEG-TS](transport.md#in-mpeg-ts).

  klvobjectdepay:
    text: The latency is one frame.

  klvobjectparse:
    text: See [MPEG-TS in a stock player](transport.md#in-a-stock-player). On a launch line, use `klvobjectdepay`.

  admmux:
    text: |
      `admmux` needs a seekable output file, since the metadata is at the end. Stop a live recording with an EOS. See
      [writing ADM](archives.md#writing-adm), and [what a conversion keeps](metadata.md).

  sadmdec:
    text: |
      [Reading serial ADM](serial-adm-reading.md) lists the bursts and frames that it reads, its latency and its faults.

  admdemux:
    properties:
      adm-only: The scene then has no events and no world coordinates.
    text: |
      `admdemux` needs a seekable input file. It has no rank, so `playbin` never chooses it, and plays an ADM file as
      plain channels. See [reading ADM](archives.md#reading-adm), and [its choices](adm-choices.md).

# These fields mean the same in every message that has them.
common fields:
  timestamp: "`time` as a buffer's timestamp, in nanoseconds"
  running-time: "`time` as a running time, in nanoseconds"
  subject: The pad, property or microphone that the fault affects, or empty for the whole element
  phase: "`begin` or `end`"

messages:
  ELEMENT-status:
    when: comes after every `status-interval` of the stream, and goes on by the clock while a live input has stalled.
    fields:
      time: How far the stream has been processed, in seconds
      state: "`waiting` before any data, `fault` while a fault that began with a warning is open, and otherwise `ok`"
      faults: The faults that are open
      faults[].fault: The [kind of fault](on-air.md#what-can-go-wrong)
      faults[].subject: What the fault affects
      faults-begun: How many faults have begun since the element started
      timestamps-corrected: How many [impossible timestamps](on-air.md#timestamps) have been corrected. The RTP elements lack it
      gaps: How many gaps in raw input have been filled with silence. Only elements that can take raw audio have it, apart from `objectmux`
      drift: How much faster the input's clock runs than its timestamps, in ppm. Those elements, the depayloaders, `aes67src` and `aes67sink` have it

  ELEMENT-fault:
    when: begins a fault. If nothing is lost, it is an info message instead. An info message with the same details ends the fault.
    fields:
      fault: The [kind of fault](on-air.md#what-can-go-wrong)

  scene-contents:
    heading: "## Contents"
    when: |
      comes from `objectdemux`, `admdemux`, `sadmdec`, `iamfdec`, the depayloaders and `objectmux`: with the first frame, after a
      seek, and whenever one of its lists changes. See [What is in a scene](contents.md).
    fields:
      time: From when the lists hold, in seconds of the scene
      tracks: The lasting tracks, in the order in which they came
      tracks[].id: The track's id in the element's output
      tracks[].label: Its label, or empty
      tracks[].group: Its group, or empty
      tracks[].language: The only language in which it plays, or empty
      tracks[].kind: "`object`, `field` or `bed`"
      tracks[].channels: How many channels it has
      groups: The groups of those tracks and of the short sounds so far, sorted by name
      groups[].name: The name, for `gains` on `sceneview`
      presets: The presets, with `main` first
      presets[].name: The name, for `preset` on `sceneview`
      languages: The languages, with the default first
      languages[].name: The BCP 47 tag, for `language` on `sceneview`

  objectmux-cue:
    when: comes as the input of a pad with [a `start` or a `fade`](cues.md) begins to play, and again as it ends.
    fields:
      pad: The pad's name
      time: The time of the input's first sample, or just after its last, in seconds of the output

  objectmux-status:
    when: comes every `status-interval`.
    fields:
      inputs: The sink pads, in the order of their numbers
      inputs[].pad: The pad's name
      inputs[].state: "`waiting` for data or for its cue, `ok`, `stalled`, `late` or `ended`"
      inputs[].missing: For how many seconds of output the input was not there in time
      inputs[].dropped: How many seconds of its audio came too late to be played
      inputs[].drift: How much faster its clock runs than its timestamps, in ppm

  sceneview-status:
    when: comes every `status-interval`. The counts of FreeD are there only with a `freed-port`.
    fields:
      freed-poses: How many good FreeD messages have come, from any camera
      freed-bad-checksums: How many were dropped for a bad checksum
      freed-ignored: How many packets held something other than D1 messages
      trajectory-location-lost: How many lines [could not be written](files.md#side-outputs) to `trajectory-location`

  sceneview-fault:
    when: comes when a [fault](on-air.md) begins.
    fields:
      fault: "`mix-missing`, `camera-missing`, `freed-dropped`, `freed-lost`, or [another fault](on-air.md)"
      problem: For `output-failed`, the cause and the remedy

  viewcrop-status:
    when: comes every `status-interval` of the video.
    fields:
      held: How many pictures had a view that was [held inside the panorama](panorama.md#at-the-edge)

  rtpobjectpay-status:
    when: comes every `status-interval`. `stats` also keeps the fields of the base class.
    fields:
      frames-sent: How many frames have been sent
      packets-sent: How many RTP packets they made

  rtpobjectdepay-status:
    when: comes every `status-interval`, also during an outage. `stats` also keeps the fields of the base class.
    fields:
      packets-dropped: The same as the property
      packets-late: The same as the property
      frames-concealed: The same as the property. The frames that fill an outage count too
      outages: How many [outages](transport.md#outages) there have been
      sender-changes: How many times the sender has restarted or been replaced

  klvobjectdepay-status:
    when: comes every `status-interval`.
    like: rtpobjectdepay-status

  bw64parse-caps:
    when: of an `.amb` file has caps that mark it as Ambisonics.
    fields:
      ambisonic-convention: "`fuma`"

  ambiconvert-caps: &marked
    when: has no channel positions, and its caps mark it as Ambisonics.
    fields:
      ambisonic-convention: "`ambix`, `n3d` or `fuma`. Our elements follow this field, unless their `convention` is set"

  ambiencode-caps: *marked

  opaedetect:
    when: comes as each event that the detector accepts by itself begins, and again as it ends.
    fields:
      id: The event's id, which is the same in its `begin` and `end` messages
      phase: "`begin` or `end`"
      type: The kind of sound, as in [the event log](files.md#event-logs)
      time: When the sound reached the microphone, in seconds of the stream
      duration: The event's length in seconds; only in the `end` message
      confidence: From 0.5 to 1
      channel: The microphone that heard the sound

  OpaeCandidates:
    when: |
      is a `GstCustomMeta` with all candidates, the weak ones too. It is attached to the buffer in which they are
      detected, at most 0.15 s after they begin, and survives `audioconvert` and `audioresample`. Candidates found at the
      end of the stream come on one more buffer, with no samples.
    fields:
      count: The number of candidates
      candidate-N: One candidate, counting from `candidate-0`
      candidate-N.id: An id that tells a copy of the meta from a new candidate
      candidate-N.type: The kind of sound, as in the message
      candidate-N.channel: The microphone that heard the sound
      candidate-N.time: When the sound reached the microphone, in seconds of the stream
      candidate-N.known-at: When the detector found the candidate, in seconds of the stream
      candidate-N.strength: The sound's level above the background, in dB
      candidate-N.confidence: From 0.5 up, the detector accepts the candidate as an event by itself
      candidate-N.frequency: The frequency at which the sound stands out most, in Hz
      candidate-N.height: How far above the ground such a sound is usually made, in metres
      candidate-N.sensitivity: The `sensitivity` with which the candidate was found

  tdoalocate:
    when: |
      comes as each event begins, and again as it ends. Its `time` is when the sound was made, and its `channel` the
      microphone that heard it best.
    like: opaedetect
    fields:
      x: The sound's position, in metres to the right
      y: The position in metres to the front
      z: The position in metres upwards
      error: The radius on the ground that holds the true position 95 times in 100, in metres
      fix: How the position was found, as in [the event log](files.md#event-logs)
      microphones: How many microphones the position rests on

  tdoalocate-air:
    when: comes when a confidently located event has updated the estimates of the air.
    fields:
      speed-of-sound: In m/s
      wind-x: How fast the wind blows to the right, in m/s
      wind-y: How fast the wind blows to the front, in m/s

  tdoalocate-survey:
    when: |
      comes when self-calibration has learnt more about the microphones, at most once for each second of audio. It also
      comes at the end of the stream, and at a break in it.
    fields:
      time: How far the audio has got, in seconds of the stream
      final: Whether the stream, or this stretch of it, has ended
      sounds: How many sounds the survey rests on
      known: How many microphones have been surveyed
      speed-of-sound: In m/s
      wind-x: How fast the wind blows to the right, in m/s
      wind-y: How fast the wind blows to the front, in m/s
      gust: The standard deviation of the wind from one sound to another, in m/s
      turbulence: The standard deviation of a propagation delay, as a fraction of that delay
      plan-deviation: The standard deviation of the positions in the rig file, in metres
      shape-deviation: The standard deviation of the surveyed microphones' positions within the array, in metres
      registration: The standard deviation of the position error that all located sounds share, in metres
      incoherent-share: The fraction of clear arrivals whose waveform is unlike that at the best microphone
      cues: The ways in which a time of arrival is measured
      cues[].name: "`waveform`, `phase`, `envelope`, `first-arrival` or `tone`"
      cues[].scatter: The cue's standard deviation beyond what noise explains, as a fraction of the width of the feature that it times. Lower is better
      marks: The marks of the `marks` property, in its order
      marks[].time: The mark's time, in seconds of the stream
      marks[].x: The mark's position, in metres to the right
      marks[].y: The position in metres to the front
      marks[].status: "[Whether the mark was used, or why not](files.md#marks)"
      microphones: All the microphones of the rig
      microphones[].channel: The microphone's channel, from 1
      microphones[].name: The microphone's name in the rig
      microphones[].known: Whether the microphone has heard enough sounds, from enough directions, to be surveyed. If not, it keeps the rig file's values
      microphones[].sounds: How many of the survey's sounds the microphone heard
      microphones[].x: The microphone's position, in metres to the right
      microphones[].y: The position in metres to the front
      microphones[].z: The position in metres upwards
      microphones[].shift: The distance on the ground from its position in the rig file, in metres
      microphones[].deviation: The standard deviation of its position on the pitch, along any horizontal line, in metres
      microphones[].delay: How late its channel is, in seconds
      microphones[].delay-deviation: The standard deviation of that delay, in seconds
      microphones[].gain: How much too loud its channel is, in dB
      microphones[].moved-at: When it was last moved, in seconds of the stream; −1 if it has not been
      rig: The surveyed [rig](files.md#rigs), as the JSON text that is written to `survey-location`

  tdoalocate-status:
    when: comes every `status-interval`.
    fields:
      candidates: How many of the detector's candidates have come
      events: How many events have been located
      events-location-lost: How many lines [could not be written](files.md#side-outputs) to `events-location`
      trace-location-lost: How many lines [could not be written](files.md#side-outputs) to `trace-location`
      survey-location-lost: How many surveys [could not be written](files.md#side-outputs) to `survey-location`
      microphones: All the microphones of the rig
      microphones[].channel: The microphone's place in the rig, from 1
      microphones[].name: The microphone's name in the rig
      microphones[].level: Its RMS level over the interval, in dBFS; −300 for digital silence
      microphones[].state: "`ok`, `off`, or its gravest [fault](locating.md#faulty-microphones). `dead` shows here before it is announced"
      microphones[].known: Whether the microphone has been surveyed. If not, it has the rig file's values
      microphones[].x: The microphone's position, in metres to the right
      microphones[].y: The position in metres to the front
      microphones[].z: The position in metres upwards
      microphones[].shift: The distance on the ground from its position in the rig file, in metres
      microphones[].delay: How late its channel is, in seconds
      microphones[].gain: How much too loud its channel is, in dB

  tdoalocate-fault:
    when: comes when a [fault](locating.md#faulty-microphones) begins. An info message with the same details ends it.
    fields:
      channel: For a microphone's fault, its channel; otherwise 0
      microphone: For a microphone's fault, its name; otherwise empty
      fault: "Of a microphone: `dead`, `inverted`, `humming`, `hot`, `clipping`, `misplaced`, `moved` or `delayed`. Otherwise `all-dead`, or [another fault](on-air.md)"
      problem: For `output-failed`, the cause and the remedy

  tdoalocate-unfit-rig:
    when: comes once, if [most sounds fit no position](locating.md#faulty-microphones).
    fields:
      rig: The rig file

  tdoalocate-other-datum:
    when: comes once, if the sounds show that the rig's heights are not measured from the pitch.
    fields:
      rig: The rig file
      ground: The z at which the pitch lies, in metres

  poimix:
    when: comes every `interval`. With no audio, it has only the first five fields.
    fields:
      time: The interval's start, in seconds of the stream; with no audio, the running time
      x: The position of the point of interest with the most weight, in metres to the right
      y: The position in metres to the front
      gains: Each microphone's gain, as a linear factor
      driven: For each microphone, 1 if the gain law moves its fader, and 0 if the engineer controls it
      duration: The interval's length, in seconds
      peaks: Each microphone's peak level, in dBFS
      peak: The mix's peak level, in dBFS

  poimix-event:
    when: comes at each event's beginning, whenever a detector is upstream.
    like: tdoalocate

  poimix-learnt:
    when: comes when `learn` has found its control.
    fields:
      channel: The microphone's channel
      midi: The MIDI control, in the form that [a rig](mixing.md#a-real-desk) uses

  poimix-status:
    when: comes every `status-interval`.
    fields:
      candidates: How many of the detector's candidates have come
      events: How many events have been located
      trajectory-location-lost: How many lines [could not be written](files.md#side-outputs) to `trajectory-location`
      microphones: All the microphones of the rig
      microphones[].channel: The microphone's place in the rig, from 1
      microphones[].name: The microphone's name in the rig
      microphones[].level: Its RMS level over the interval, in dBFS; −300 for digital silence
      microphones[].state: "`ok`, `off` or `dead`; if a detector is upstream, also its gravest [fault](locating.md#faulty-microphones)"

  poimix-fault:
    when: comes when a fault begins. The faults of single microphones are found only if a detector is upstream.
    like: tdoalocate-fault

  poimix-unfit-rig:
    when: comes once, if a detector is upstream and most sounds fit no position.
    like: tdoalocate-unfit-rig

  poimix-other-datum:
    when: comes once, if a detector is upstream and the rig's heights prove not to be measured from the pitch.
    like: tdoalocate-other-datum

  opaedetect-status:
    when: comes every `status-interval`.
    fields:
      events-location-lost: How many lines [could not be written](files.md#side-outputs) to `events-location`

  ambitrack-status:
    when: comes every `status-interval`.
    fields:
      events-location-lost: How many lines [could not be written](files.md#side-outputs) to `events-location`
      trajectory-location-lost: How many lines [could not be written](files.md#side-outputs) to `trajectory-location`
      microphones: All the microphones of the rig
      microphones[].channel: The microphone's place in the rig, from 1
      microphones[].name: The microphone's name in the rig
      microphones[].level: Its RMS level over the interval and over its four channels, in dBFS; −300 for digital silence
      microphones[].state: "`ok`, `off`, or `dead` if it is silent or 30 dB under the median microphone"

  ambimeter:
    when: comes every `interval`.
    fields:
      time: The interval's start, in seconds of the stream
      duration: The interval's length, in seconds
      azimuth: Where the sound comes from, in degrees to the left
      elevation: Where the sound comes from, in degrees upwards
      radiation-index: 1 for a plane wave; 0 for a diffuse field or a standing wave
      level: The level of the field's energy, in dBFS
      energy-density: The energy density in J/m³, calibrated by `full-scale`
      intensity: The active intensity, in W/m²
      intensity-x: The active intensity's component to the right
      intensity-y: The component to the front
      intensity-z: The component upwards
      bands: The same measures for each frequency band. The fields above are broadband
      bands[].frequency: The band's centre frequency, in Hz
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
      comes as each source's track begins, and again as it ends, which a pause does not cause. Its `type` is always `source`, its `fix` `bearings` and
      its `confidence` 1. Its `id` is the source's track, its position is where the source began, and its `channel` is
      the rig's nearest microphone.
    like: tdoalocate

  venueid:
    when: comes every `interval`, and at the end.
    fields:
      time: How much audio has been analysed, in seconds of the stream
      final: Whether the stream has ended
      venue: The venue's name, if it is one in the database
      confidence: The probability that this answer is right, whether it is a venue or none
      rt60: The reverberation time in seconds, if there is an estimate
      edt: The early decay time in seconds, if there is an estimate
      rt60-confidence: The probability that `rt60` is within 15 % of the true value
      room: The [kind of room](venues.md#what-identify-reports), if it is known
      reason: Why there is no estimate, if there is none

  venueid-tags:
    when: go downstream at the end, as far as they are known.
    fields:
      reverberation-time: The same as the message's `rt60`
      room-kind: The same as the message's `room`
      geo-location-name: The same as the message's `venue`

  objectdemux:
    when: |
      comes as each of the scene's events begins, and again as it ends. To get the events of a received scene, put
      `objectdemux` after the depayloader.
    like: tdoalocate

  aes67src-status:
    when: comes every `status-interval`, whether or not packets come. The totals are of all streams and legs.
    fields:
      packets-received: The packets that came in time
      packets-lost: The packets that never came, by their sequence numbers. Another leg may have made up for them
      packets-late: The packets that came after their audio was due
      packets-repeated: The packets that had come before on the same leg
      packets-foreign: The packets of another sender or payload type, or with a stray timestamp
      packets-damaged: The datagrams that were not RTP, or ended within a sample
      packets-overflowed: The datagrams that this machine dropped because a socket was full
      samples-concealed: The length of the gaps that were concealed, in samples of one channel. Outages do not count
      samples-dropped: The samples of each channel that were dropped because downstream was blocked
      outages: How often a stream has been silent for 0.5 s or more
      sender-changes: How often a sender has restarted or been replaced, or its timestamps have jumped
      pace: "`clock` or `sender`: [whose time](aes67.md#clocks) the output keeps at present"
      streams: The streams, in the order of their channels
      streams[].subject: Its SDP file, as its faults name it
      streams[].label: Its name in that file, or empty
      streams[].state: "`waiting` at the start, and then `receiving`, `missing`, `late` or `wrong-format`"
      streams[].first-channel: Which of the output's channels it begins with
      streams[].channels: How many it has
      streams[].channel-names: Their names, with commas between them, or empty
      streams[].aligned: False if it is [lined up by arrival](aes67.md#alignment), and not by its timestamps
      streams[].samples-concealed: Its share of that total
      streams[].legs: Its one leg, or its redundant legs
      streams[].legs[].address: Where its packets are sent
      streams[].legs[].port: The port there
      streams[].legs[].state: As for a stream
      streams[].legs[].delay: Lately the least time from the end of a packet's audio to its arrival, in seconds
      streams[].legs[].packet-time: The length of its latest packet, in seconds
      streams[].legs[].packets-received: Its share of that total
      streams[].legs[].packets-lost: Its share of that total
      streams[].legs[].packets-late: Its share of that total

  aes67sink:
    when: comes once the SDP files are written, before the first packet, and again if the streams change.
    fields:
      reference-clock: The value of `a=ts-refclk`
      streams: The streams, in the order of their channels
      streams[].first-channel: Which of the input's channels it begins with
      streams[].channels: How many it has
      streams[].host: Where its first leg goes
      streams[].port: The port there
      streams[].sdp: The file that describes it alone, or nothing

  aes67sink-status:
    when: comes every `status-interval` while packets are sent. `stats` also keeps the fields of the base class.
    fields:
      packets-sent: The packets of all streams and legs
      packets-failed: The packets that the system would not send
      packets-late: The packets that left over 1 ms after their timestamps
      latency: How long after its timestamp in the pipeline a sample is sent, in seconds
      worst-lateness: The longest that a packet has left after its timestamp, in seconds
      samples-dropped: The samples of each channel that came too late to be sent
      extra-delay: How much later than its latency says the audio is sent, in seconds, because [the input is late](aes67-sending.md#late-audio-gaps-and-pauses)

  sitesink:
    when: comes each time that the manifests are replaced, which on demand is once, at the end.
    fields:
      live: Whether more segments are to come
      start: The earliest time that can be played, in seconds of running time
      end: The latest, likewise
      renditions: The renditions that the manifests list
      renditions[].name: Its folder's name, such as `stereo-en`
      renditions[].codecs: Its codecs parameter, as in RFC 6381, or `opus` for the scene
      renditions[].bitrate: The bitrate of its largest segment, in bit/s
      renditions[].end: When its last segment ends, in seconds of running time
      renditions[].longest-segment: The length of its longest segment, in seconds
      renditions[].longest-filled: The same, but without the dropouts of a live video

  scenelevel:
    when: comes every `interval`, and at the end. Its own readings are those of `main` in the first language, in stereo.
    fields:
      time: The end of what has been measured, in seconds of the stream
      final: Whether the stream has ended
      language: The first language, or nothing if the scene has none
      momentary: The loudness of the last 0.4 s, in LUFS; −300 for silence
      short-term: The loudness of the last 3 s, in LUFS
      integrated: The gated loudness so far, in LUFS
      range: The loudness range so far, in LU
      true-peak: The highest true peak so far, in dBTP
      peak: The highest true peak since the last message, in dBTP
      max-momentary: The highest momentary loudness so far, in LUFS
      max-short-term: The highest short-term loudness so far, in LUFS
      mixes: Each preset in each language
      mixes[].preset: The preset's name
      mixes[].language: The language's tag
      mixes[].gain: The gain that brings the balanced groups to `loudness`, in dB
      mixes[].ducking: Whether the mix has speech, under which its background is ducked
      mixes[].momentary: The mix's `momentary`
      mixes[].short-term: The mix's `short-term`
      mixes[].integrated: The mix's `integrated`
      mixes[].range: The mix's `range`
      mixes[].true-peak: The mix's `true-peak`
      mixes[].peak: The mix's `peak`
      mixes[].max-momentary: The mix's `max-momentary`
      mixes[].max-short-term: The mix's `max-short-term`
      groups: Each group in each of its languages, as `main` plays it
      groups[].group: The group's name
      groups[].language: The language's tag
      groups[].gain: All that the element now adds to the group's level, in dB
      groups[].momentary: The group's `momentary`
      groups[].short-term: The group's `short-term`
      groups[].integrated: The group's `integrated`
      groups[].range: The group's `range`
      groups[].true-peak: The group's `true-peak`
      groups[].peak: The group's `peak`
      groups[].max-momentary: The group's `max-momentary`
      groups[].max-short-term: The group's `max-short-term`

  clipguard:
    when: comes every `interval`.
    fields:
      time: The interval's start, in seconds of the stream
      duration: The interval's length, in seconds
      peak: The highest peak on any layout before limiting, in dBFS. It is −300 for silence, and infinite if a sample is not a number
      peak-time: The time of the peak, in seconds of the stream
      overloaded: Whether the peak is above the ceiling
      layout: The layout that the peak is on
      loudspeaker: The name of the loudspeaker that the peak is on
      channel: That loudspeaker's channel, in the default order of `vbapdecode`; 0 if the layout is the worst case
      azimuth: That loudspeaker's azimuth, in degrees
      elevation: That loudspeaker's elevation, in degrees
      preset: The [preset](presets.md) in which the peak is. If several have it, the first
      language: The language in which the peak is, or empty if the scene has none
      tracks: The tracks that contribute to the peak, the largest share first. Shares under 1 % are left out
      tracks[].id: The track's id
      tracks[].label: The track's label
      tracks[].group: The track's group
      tracks[].share: The track's share of all the contributions that have the peak's polarity, from 0 to 1
      label: The label of the first of `tracks`
      share: The share of the first of `tracks`
      layouts: Each layout that is not silent or, in an overload's message, each that is above the ceiling
      layouts[].name: The layout's name
      layouts[].index: The layout's index among those that are checked, from 0
      layouts[].dbfs: The layout's peak, in dBFS
      reduction: The largest gain reduction of any track, in dB
      limited: The tracks that are turned down
      limited[].id: The track's id
      limited[].label: The track's label
      limited[].group: The track's group
      limited[].reduction: The track's gain reduction, in dB

  clipguard-overload:
    when: |
      comes as each overload ends. Peaks above the ceiling that are less than 0.1 s apart are one overload, which starts
      at its first sample and ends with the frame of its last sample.
    like: clipguard

  admdemux:
    when: comes as each event of a file from `admmux` begins, and again as it ends.
    like: tdoalocate

  sadmdec:
    when: comes as each event of a scene from `sadmenc` begins, and again as it ends.
    like: tdoalocate

  sadmenc-status:
    when: comes every `status-interval`.
    fields:
      burst-fill: The part of the latest burst's room that is used, from 0 to 1
      frames-without-burst: How many frames have had too much metadata for any burst

  sadmdec-status:
    when: comes every `status-interval`.
    fields:
      frames: How many frames of serial ADM have been played
      frames-damaged: How many frames or bursts could not be read
      frames-missing: How many frames were due and were not played, whether they were damaged or never came
      data-channel: The channel that has the bursts, counted from 1, or 0 before the first frame. Of a pair, the second

  admdemux-programmes:
    when: comes for a file with several programmes.
    fields:
      programmes: All the programmes in the file
      programmes[].id: The programme's `audioProgrammeID`
      programmes[].name: The programme's name
      programmes[].chosen: Whether this programme is the one that plays
