early_sources += files(
  'keys.cpp',
  'text.cpp',
  'text_file.cpp',
  'time_text.cpp',
)

lib_sources += files(
  'channel_list.cpp',
  'csv_rows.cpp',
  'json_object.cpp',
  'json_text.cpp',
  'quantity.cpp',
  'table.cpp',
  'table_cells.cpp',
  'table_header.cpp',
  'yaml_text.cpp',
)
