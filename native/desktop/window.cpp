#include <chrono>
#include <condition_variable>
#include <deque>
#include <future>
#include <map>
#include <thread>

#include "desktop/sdl.h"
#include "include/desktop.h"

using namespace airchain;

struct ac_window {
  std::unique_ptr<SDL_Window, void (*)(SDL_Window*)> window{nullptr, SDL_DestroyWindow};
  std::mutex mutex;
  std::deque<ac_window_event> events;
};

namespace {

constexpr size_t kMostEvents = 1024;
constexpr std::chrono::milliseconds kPollInterval{10};

void Report(ac_window& window, ac_window_action action, int x = 0, int y = 0, int button = 0,
            const char* key = "") {
  ac_window_event event{action, x, y, button, {}};
  CopyText(event.key, key);
  const std::lock_guard lock(window.mutex);
  if (window.events.size() == kMostEvents) window.events.pop_front();
  window.events.push_back(event);
}

void ReportSize(ac_window& window) {
  int width = 0, height = 0;
  SDL_GetWindowSize(window.window.get(), &width, &height);
  Report(window, AC_WINDOW_DAMAGED, width, height);
}

void Translate(const SDL_Event& event, ac_window& window) {
  switch (event.type) {
    case SDL_WINDOWEVENT:
      if (event.window.event == SDL_WINDOWEVENT_CLOSE) Report(window, AC_WINDOW_CLOSED);
      if (event.window.event == SDL_WINDOWEVENT_EXPOSED ||
          event.window.event == SDL_WINDOWEVENT_SIZE_CHANGED)
        ReportSize(window);
      break;
    case SDL_MOUSEMOTION:
      Report(window, AC_WINDOW_POINTER_MOVE, event.motion.x, event.motion.y);
      break;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
      Report(window, event.button.state ? AC_WINDOW_POINTER_DOWN : AC_WINDOW_POINTER_UP,
             event.button.x, event.button.y, event.button.button - 1);
      break;
    case SDL_KEYDOWN:
    case SDL_KEYUP:
      Report(window, event.key.state ? AC_WINDOW_KEY_DOWN : AC_WINDOW_KEY_UP, 0, 0, 0,
             SDL_GetKeyName(event.key.keysym.sym));
      break;
  }
}

// The thread that makes every call to SDL's video.
class WindowThread {
 public:
  // Never destroyed: a window may still be open while the process exits.
  static WindowThread& Get() {
    static WindowThread* const thread = new WindowThread;
    return *thread;
  }

  template <typename Work>
  std::future<void> Post(Work work) {
    const std::lock_guard lock(mutex_);
    posted_.notify_one();
    return tasks_.emplace_back(std::move(work)).get_future();
  }

  std::map<Uint32, ac_window*> windows;  // by SDL's ID, for this thread alone

 private:
  void Serve() {
    for (;;) {
      std::unique_lock lock(mutex_);
      const auto has_task = [&] { return !tasks_.empty(); };
      if (windows.empty())
        posted_.wait(lock, has_task);
      else
        posted_.wait_for(lock, kPollInterval, has_task);
      std::deque<std::packaged_task<void()>> tasks;
      tasks.swap(tasks_);
      lock.unlock();
      for (auto& task : tasks) task();
      // Every kind of event that is used has its window's ID in the same place.
      for (SDL_Event event; !windows.empty() && SDL_PollEvent(&event);) {
        const auto found = windows.find(event.window.windowID);
        if (found != windows.end()) Translate(event, *found->second);
      }
    }
  }

  std::mutex mutex_;
  std::condition_variable posted_;
  std::deque<std::packaged_task<void()>> tasks_;
  std::thread thread_{[this] { Serve(); }};
};

void Open(ac_window& window, const char* title, int width, int height, uint64_t foreign) {
  StartSdl(SDL_INIT_VIDEO);
  // With no display, SDL falls back to a driver that shows nothing.
  const std::string_view driver = SDL_GetCurrentVideoDriver();
  if ((driver == "offscreen" || driver == "dummy") && !SDL_getenv("SDL_VIDEODRIVER")) {
    throw Error(AC_ERROR_NOT_FOUND, "there is no display");
  }
  SDL_Rect room;
  if (SDL_GetDisplayUsableBounds(0, &room) == 0) {
    for (; width > room.w || height > room.h; width /= 2) height /= 2;
  }
  window.window.reset(foreign
                          ? SDL_CreateWindowFrom(reinterpret_cast<void*>(foreign))
                          : SDL_CreateWindow(title, SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                             width, height, SDL_WINDOW_RESIZABLE));
  CheckSdl(window.window != nullptr);
  WindowThread::Get().windows[SDL_GetWindowID(window.window.get())] = &window;
  ReportSize(window);
}

void Show(ac_window& window, const ac_picture& picture, int x, int y) {
  const std::unique_ptr<SDL_Surface, void (*)(SDL_Surface*)> source(
      SDL_CreateRGBSurfaceWithFormatFrom(picture.planes[0], picture.width, picture.height, 32,
                                         picture.strides[0], SDL_PIXELFORMAT_XRGB8888),
      SDL_FreeSurface);
  SDL_Surface* const surface = SDL_GetWindowSurface(window.window.get());
  CheckSdl(source && surface);
  SDL_Rect place{x, y, picture.width, picture.height};  // the blit clips it to the window
  CheckSdl(SDL_BlitSurface(source.get(), nullptr, surface, &place) == 0);
  if (!SDL_RectEmpty(&place))
    CheckSdl(SDL_UpdateWindowSurfaceRects(window.window.get(), &place, 1) == 0);
}

}  // namespace

ac_window* ac_window_open(const char* title, int32_t width, int32_t height, uint64_t foreign,
                          ac_status* status) {
  return Guard(status, [&] {
    auto window = std::make_unique<ac_window>();
    WindowThread::Get().Post([&] { Open(*window, title, width, height, foreign); }).get();
    return window.release();
  });
}

void ac_window_show(ac_window* window, const ac_picture* picture, int32_t x, int32_t y,
                    ac_status* status) {
  Guard(status, [&] {
    Require(picture->format == AC_FORMAT_BGRA || picture->format == AC_FORMAT_BGRA_PREMULTIPLIED,
            "a window shows BGRA");
    WindowThread::Get().Post([&] { Show(*window, *picture, x, y); }).get();
  });
}

bool ac_window_take(ac_window* window, ac_window_event* event) {
  const std::lock_guard lock(window->mutex);
  if (window->events.empty()) return false;
  *event = window->events.front();
  window->events.pop_front();
  return true;
}

void ac_window_free(ac_window* window) {
  ac_status ignored{};
  Guard(&ignored, [&] {
    WindowThread::Get().Post([window] {
      WindowThread::Get().windows.erase(SDL_GetWindowID(window->window.get()));
      delete window;
    });
  });
}
