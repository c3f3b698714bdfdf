#include <memory>

#include "desktop/sdl.h"
#include "include/desktop.h"

using namespace airchain;

struct ac_speaker {
  ~ac_speaker() {
    if (device) SDL_CloseAudioDevice(device);
  }
  SDL_AudioDeviceID device = 0;
};

const char* ac_speaker_name(int32_t index, ac_status* status) {
  return Guard(status, [&] {
    StartSdl(SDL_INIT_AUDIO);
    return index < SDL_GetNumAudioDevices(0) ? SDL_GetAudioDeviceName(index, 0) : nullptr;
  });
}

ac_speaker* ac_speaker_open(const char* name, int32_t rate, int32_t channels, ac_status* status) {
  return Guard(status, [&] {
    StartSdl(SDL_INIT_AUDIO);
    SDL_AudioSpec wanted{};
    wanted.freq = rate;
    wanted.format = AUDIO_F32SYS;
    wanted.channels = Uint8(channels);
    wanted.samples = 512;
    auto speaker = std::make_unique<ac_speaker>();
    speaker->device = SDL_OpenAudioDevice(*name ? name : nullptr, 0, &wanted, nullptr, 0);
    CheckSdl(speaker->device != 0);
    return speaker.release();
  });
}

void ac_speaker_queue(ac_speaker* speaker, const float* samples, int32_t count, ac_status* status) {
  Guard(status,
        [&] { CheckSdl(SDL_QueueAudio(speaker->device, samples, count * sizeof(float)) == 0); });
}

int32_t ac_speaker_waiting(ac_speaker* speaker) {
  return int32_t(SDL_GetQueuedAudioSize(speaker->device) / sizeof(float));
}

void ac_speaker_pause(ac_speaker* speaker, bool paused) {
  SDL_PauseAudioDevice(speaker->device, paused);
}

void ac_speaker_free(ac_speaker* speaker) { delete speaker; }
