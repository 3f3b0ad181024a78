#include "recording/decoded_tags.hpp"

#include <objectaudio/text/text.hpp>

namespace oa::gst {

void describe_by_tags(const GstTagList* tags, AudioFileInfo& info) {
  for (const char* tag : {GST_TAG_CONTAINER_FORMAT, GST_TAG_AUDIO_CODEC}) {
    if (const gchar* name = nullptr; gst_tag_list_peek_string_index(tags, tag, 0, &name) != FALSE) {
      info.format += (info.format.empty() ? "" : " with ") + printable(name);
    }
  }
  for (const char* tag : {GST_TAG_COMMENT, GST_TAG_DESCRIPTION}) {
    if (const gchar* text = nullptr; gst_tag_list_peek_string_index(tags, tag, 0, &text) != FALSE) {
      add_remarks(text, info.metadata.remarks);
    }
  }
  for (const char* tag : {GST_TAG_TITLE, GST_TAG_ARTIST, GST_TAG_ALBUM, GST_TAG_ALBUM_ARTIST, GST_TAG_COMPOSER,
                          GST_TAG_PERFORMER, GST_TAG_ORGANIZATION, GST_TAG_COPYRIGHT, GST_TAG_LICENSE, GST_TAG_ISRC,
                          GST_TAG_GENRE, GST_TAG_COMMENT, GST_TAG_DESCRIPTION, GST_TAG_KEYWORDS}) {
    if (const gchar* text = nullptr; gst_tag_list_peek_string_index(tags, tag, 0, &text) != FALSE) {
      info.metadata.info[tag] = printable(text);
    }
  }
}

}  // namespace oa::gst
