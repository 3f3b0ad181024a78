element_sources += files(
  'admdemux.cpp',
  'admmux.cpp',
  'bw64parse.cpp',
  'klvobjectdepay.cpp',
  'klvobjectpay.cpp',
  'reception.cpp',
  'rtpobjectdepay.cpp',
  'rtpobjectpay.cpp',
  'type_finders.cpp',
)
