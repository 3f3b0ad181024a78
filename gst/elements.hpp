// The list of all elements. The plugin and the `objectaudio` command both register them through `register_all`.

#pragma once

#include <algorithm>
#include <array>

#include <gst/gst.h>

namespace oa::gst {

bool register_admdemux(GstPlugin* plugin);
bool register_admmux(GstPlugin* plugin);
bool register_aes67sink(GstPlugin* plugin);
bool register_aes67src(GstPlugin* plugin);
bool register_ambiconvert(GstPlugin* plugin);
bool register_ambiencode(GstPlugin* plugin);
bool register_ambimeter(GstPlugin* plugin);
bool register_ambitrack(GstPlugin* plugin);
bool register_binauraldecode(GstPlugin* plugin);
bool register_bw64parse(GstPlugin* plugin);
bool register_channelpick(GstPlugin* plugin);
bool register_clipguard(GstPlugin* plugin);
bool register_iamfdec(GstPlugin* plugin);
bool register_iamfdemux(GstPlugin* plugin);
bool register_iamfenc(GstPlugin* plugin);
bool register_iamfparse(GstPlugin* plugin);
bool register_iamfmux(GstPlugin* plugin);
bool register_klvobjectdepay(GstPlugin* plugin);
bool register_klvobjectparse(GstPlugin* plugin);
bool register_klvobjectpay(GstPlugin* plugin);
bool register_oarsdecode(GstPlugin* plugin);
bool register_objectdemux(GstPlugin* plugin);
bool register_objectmux(GstPlugin* plugin);
bool register_opaedetect(GstPlugin* plugin);
bool register_poimix(GstPlugin* plugin);
bool register_recordingsrc(GstPlugin* plugin);
bool register_rtpobjectdepay(GstPlugin* plugin);
bool register_rtpobjectpay(GstPlugin* plugin);
bool register_sadmdec(GstPlugin* plugin);
bool register_sadmenc(GstPlugin* plugin);
bool register_scenelevel(GstPlugin* plugin);
bool register_scenescope(GstPlugin* plugin);
bool register_sceneview(GstPlugin* plugin);
bool register_sitesink(GstPlugin* plugin);
bool register_tdoalocate(GstPlugin* plugin);
bool register_vbapdecode(GstPlugin* plugin);
bool register_venueid(GstPlugin* plugin);
bool register_viewcrop(GstPlugin* plugin);
bool register_wfsdecode(GstPlugin* plugin);

bool register_iamf_type_finders(GstPlugin* plugin);
bool register_type_finders(GstPlugin* plugin);

inline constexpr const char* plugin_description = "Object-based broadcast audio";

inline gboolean register_all(GstPlugin* plugin) noexcept {
  constexpr std::array parts = {
      register_admdemux,
      register_admmux,
      register_ambiconvert,
      register_ambiencode,
      register_ambimeter,
      register_ambitrack,
      register_bw64parse,
      register_clipguard,
      register_klvobjectdepay,
      register_klvobjectpay,
      register_oarsdecode,
      register_objectdemux,
      register_objectmux,
      register_opaedetect,
      register_poimix,
      register_rtpobjectdepay,
      register_rtpobjectpay,
      register_sceneview,
      register_tdoalocate,
      register_vbapdecode,
      register_venueid,
      register_wfsdecode,
      register_type_finders,
      register_klvobjectparse,
      register_recordingsrc,
      register_channelpick,
      register_viewcrop,
      register_aes67sink,
      register_sadmdec,
      register_aes67src,
      register_scenelevel,
      register_iamfdec,
      register_iamfdemux,
      register_iamfparse,
      register_iamf_type_finders,
      register_iamfenc,
      register_iamfmux,
      register_sitesink,
      register_sadmenc,
#ifdef OBJECTAUDIO_HAVE_NETCDF
      register_binauraldecode,
#endif
#ifdef OBJECTAUDIO_HAVE_CAIRO
      register_scenescope,
#endif
  };
  return std::ranges::all_of(parts, [plugin](auto register_part) { return register_part(plugin); });
}

}  // namespace oa::gst
