// Reads the candidates that `opaedetect` attaches to buffers of raw audio, in the meta `OpaeCandidates`.
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/**
 * GstObjectAudioCandidate:
 *
 * The onset of a possible event at one microphone, as `opaedetect` found it.
 */
typedef struct GstObjectAudioCandidate GstObjectAudioCandidate;

#define GST_OBJECT_AUDIO_TYPE_CANDIDATE (gst_object_audio_candidate_get_type())
GType gst_object_audio_candidate_get_type(void);

/**
 * gst_object_audio_candidate_ref: (skip)
 * @candidate: a candidate
 *
 * Adds a reference.
 *
 * Returns: (transfer full): @candidate
 */
GstObjectAudioCandidate* gst_object_audio_candidate_ref(GstObjectAudioCandidate* candidate);

/**
 * gst_object_audio_candidate_unref: (skip)
 * @candidate: a candidate
 *
 * Drops a reference.
 */
void gst_object_audio_candidate_unref(GstObjectAudioCandidate* candidate);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(GstObjectAudioCandidate, gst_object_audio_candidate_unref)

/**
 * gst_object_audio_candidate_list_from_buffer:
 * @buffer: (transfer none): a buffer of raw audio
 *
 * Reads the meta `OpaeCandidates`. A buffer that has not come through `opaedetect` has no candidates.
 *
 * Returns: (transfer full) (element-type GstObjectAudioCandidate): the candidates, the weak ones too
 */
GList* gst_object_audio_candidate_list_from_buffer(GstBuffer* buffer);

/**
 * gst_object_audio_candidate_get_id:
 * @candidate: a candidate
 *
 * Returns: an id that tells a copy of the meta from a new candidate
 */
guint64 gst_object_audio_candidate_get_id(const GstObjectAudioCandidate* candidate);

/**
 * gst_object_audio_candidate_get_sound_type:
 * @candidate: a candidate
 *
 * Returns: the kind of sound, such as "kick" or "whistle"
 */
const gchar* gst_object_audio_candidate_get_sound_type(const GstObjectAudioCandidate* candidate);

/**
 * gst_object_audio_candidate_get_channel:
 * @candidate: a candidate
 *
 * Returns: the microphone that heard the sound, counted from 1
 */
guint gst_object_audio_candidate_get_channel(const GstObjectAudioCandidate* candidate);

/**
 * gst_object_audio_candidate_get_time:
 * @candidate: a candidate
 *
 * Returns: when the sound reached the microphone, in seconds of the stream
 */
gdouble gst_object_audio_candidate_get_time(const GstObjectAudioCandidate* candidate);

/**
 * gst_object_audio_candidate_get_known_at:
 * @candidate: a candidate
 *
 * Returns: when the detector found the candidate, in seconds of the stream
 */
gdouble gst_object_audio_candidate_get_known_at(const GstObjectAudioCandidate* candidate);

/**
 * gst_object_audio_candidate_get_strength:
 * @candidate: a candidate
 *
 * Returns: the sound's level above the background, in dB
 */
gdouble gst_object_audio_candidate_get_strength(const GstObjectAudioCandidate* candidate);

/**
 * gst_object_audio_candidate_get_confidence:
 * @candidate: a candidate
 *
 * Returns: the confidence, from 0 to 1. From 0.5 up, the detector accepts the candidate as an event by itself
 */
gdouble gst_object_audio_candidate_get_confidence(const GstObjectAudioCandidate* candidate);

/**
 * gst_object_audio_candidate_get_frequency:
 * @candidate: a candidate
 *
 * Returns: the frequency at which the sound stands out most, in Hz
 */
gdouble gst_object_audio_candidate_get_frequency(const GstObjectAudioCandidate* candidate);

/**
 * gst_object_audio_candidate_get_height:
 * @candidate: a candidate
 *
 * Returns: how far above the ground such a sound is usually made, in metres
 */
gdouble gst_object_audio_candidate_get_height(const GstObjectAudioCandidate* candidate);

/**
 * gst_object_audio_candidate_get_sensitivity:
 * @candidate: a candidate
 *
 * Returns: the detector's `sensitivity` when it found the candidate
 */
gdouble gst_object_audio_candidate_get_sensitivity(const GstObjectAudioCandidate* candidate);

G_END_DECLS
