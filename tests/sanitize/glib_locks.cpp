// GLib locks with futexes and counts references with atomics, where ThreadSanitizer cannot see. These stand in front of
// its functions, and say what each one orders.

#include <dlfcn.h>
#include <gst/gst.h>
#include <sanitizer/tsan_interface.h>

namespace {

template <class Function>
Function* next_named(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

extern "C" {

void g_mutex_lock(GMutex* mutex) {
  static auto* const next = next_named<decltype(g_mutex_lock)>("g_mutex_lock");
  next(mutex);
  __tsan_acquire(mutex);
}

gboolean g_mutex_trylock(GMutex* mutex) {
  static auto* const next = next_named<decltype(g_mutex_trylock)>("g_mutex_trylock");
  const gboolean locked = next(mutex);
  if (locked != FALSE) {
    __tsan_acquire(mutex);
  }
  return locked;
}

void g_mutex_unlock(GMutex* mutex) {
  static auto* const next = next_named<decltype(g_mutex_unlock)>("g_mutex_unlock");
  __tsan_release(mutex);
  next(mutex);
}

void g_cond_wait(GCond* cond, GMutex* mutex) {
  static auto* const next = next_named<decltype(g_cond_wait)>("g_cond_wait");
  __tsan_release(mutex);
  next(cond, mutex);
  __tsan_acquire(mutex);
}

gboolean g_cond_wait_until(GCond* cond, GMutex* mutex, gint64 end_time) {
  static auto* const next = next_named<decltype(g_cond_wait_until)>("g_cond_wait_until");
  __tsan_release(mutex);
  const gboolean signalled = next(cond, mutex, end_time);
  __tsan_acquire(mutex);
  return signalled;
}

/// Whoever drops the last reference comes after all who have dropped one.
void gst_mini_object_unref(GstMiniObject* mini_object) {
  static auto* const next = next_named<decltype(gst_mini_object_unref)>("gst_mini_object_unref");
  __tsan_release(mini_object);
  __tsan_acquire(mini_object);
  next(mini_object);
}

void g_object_unref(gpointer object) {
  static auto* const next = next_named<decltype(g_object_unref)>("g_object_unref");
  __tsan_release(object);
  if (g_atomic_int_get(&G_OBJECT(object)->ref_count) == 1) {
    __tsan_acquire(object);
  }
  next(object);
}
}
