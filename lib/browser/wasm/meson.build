# Builds ViewerRenderer as renderer.wasm, for the page of a published site. Meson has one C++ compiler for the host, so
# Clang is run directly.
fs = import('fs')
browser_renderer = []
wasm_option = get_option('browser').require(opus_dep.found(), error_message: 'The page needs the scene in Opus.')
wasm_clang = find_program('clang++-16', 'clang++', required: wasm_option, native: true)
if not wasm_clang.found()
  subdir_done()
endif

# WebAssembly's SIMD is in every browser that has an audio decoder in WebCodecs.
wasm_target = ['--target=wasm32-wasi', '-msimd128', '-mbulk-memory', '-mnontrapping-fptoint', '-msign-ext']
wasm_compile = [
  '-std=c++20', '-O2', '-DNDEBUG', '-DFMT_HEADER_ONLY', '-DFMT_STATIC_THOUSANDS_SEPARATOR', '-DXXH_INLINE_ALL',
  '-DHWY_COMPILE_ONLY_STATIC', '-fvisibility=hidden', '-fmacro-prefix-map=@0@/='.format(meson.project_source_root()),
  # Debian's Clang does not look for its own libc++.
  '-isystem', '/usr/include/wasm32-wasi/c++/v1',
  '-I', fs.parent(fs.parent(meson.current_build_dir())),
]
wasm_link = ['-mexec-model=reactor', '-Wl,--strip-all', '-Wl,--stack-first', '-Wl,-z,stack-size=262144']

wasm_probe = run_command(wasm_clang, wasm_target, wasm_compile, wasm_link, '-fno-exceptions', files('probe.cpp'),
  '-o', meson.current_build_dir() / 'probe.wasm',
  check: false,
)
if not wasm_option.require(wasm_probe.returncode() == 0,
  error_message: 'Clang cannot build WebAssembly. docs/installing.md lists the packages.\n' + wasm_probe.stderr(),
).allowed()
  message('Clang cannot build WebAssembly, so published pages will not render the scene.')
  subdir_done()
endif

# Each part is compiled as one piece, without the folders and the files named here. Those need a library that
# WebAssembly lacks, or would only take time. The linker drops whatever else is not used.
wasm_left_out = [
  'mux', 'oars', 'timing', 'wfs',
  'ball_tracker', 'band_filter', 'concealer', 'description_writer', 'diffuse_field_equaliser', 'director', 'fft',
  'harmonic_fit', 'held_scene', 'hrir_grid', 'hull_triangles', 'magls', 'opus_scene_encoder', 'packet_writer', 'qmf',
  'resampler', 'scene_scanner', 'scene_search', 'shot_planner', 'transaural_renderer', 'view_steering',
]
wasm_units = {
  'dsp': sources_of_part['dsp'],
  'space': sources_of_part['space'],
  'scene': sources_of_part['scene'],
  'render': sources_of_part['render'],
  'browser': sources_of_part['browser'] + files('../../guard/delivery/peak_limiter.cpp', 'exports.cpp'),
  'extent_kernels': files('../../render/extent/extent_kernels.cpp'),
  'stand-ins': files('stand_ins.cpp'),
}
foreach kernel : ['pcm/pcm_kernels', 'simd/farrow_kernel', 'simd/kernels', 'simd/matrix_kernel', 'simd/mixing']
  wasm_units += {fs.name(kernel): files('../../dsp' / kernel + '.cpp')}
endforeach
wasm_ccache = find_program('ccache', required: false, native: true)
wasm_objects = []
foreach name, sources : wasm_units
  includes = []
  foreach source : sources
    path = '@0@'.format(source)
    folder = fs.name(fs.parent(path))
    if folder not in wasm_left_out and fs.stem(path) not in wasm_left_out
      includes += ['-include', source]
    endif
  endforeach
  wasm_objects += custom_target(
    command: [
      wasm_ccache.found() ? wasm_ccache : [], wasm_clang, wasm_target, wasm_compile,
      # Without this, each of the FFT's complex products is checked for NaN.
      name == 'stand-ins' ? '-ffast-math' : [],
      includes, '-MD', '-MF', '@DEPFILE@', '-c', '@INPUT@', '-o', '@OUTPUT@',
    ],
    input: 'unit.cpp',
    depfile: name + '.d',
    output: name + '.o',
  )
endforeach
browser_renderer += custom_target(
  command: [wasm_clang, wasm_target, wasm_link, '@INPUT@', '-o', '@OUTPUT@'],
  input: wasm_objects,
  output: 'renderer.wasm',
)
