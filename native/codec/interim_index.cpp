#include "codec/interim_index.h"

#include <algorithm>

extern "C" {
#include <libavutil/intreadwrite.h>
}

namespace airchain {
namespace {

constexpr double kSecondsApart = 0.25;
// A fragment reaches its samples by signed 32-bit offsets.
constexpr int64_t kWidestFragment = int64_t{1} << 30;

// Bytes gathered in memory.
class Scratch {
 public:
  Scratch() { Check(avio_open_dyn_buf(&io), ""); }
  explicit Scratch(AVIOContext* taken) : io(taken) {}
  Scratch(const Scratch&) = delete;
  ~Scratch() {
    uint8_t* bytes = nullptr;
    avio_close_dyn_buf(io, &bytes);
    av_free(bytes);
  }

  AVIOContext* io = nullptr;
};

void WriteHead(AVIOContext* out, uint32_t size, const char* type) {
  avio_wb32(out, size);
  avio_write(out, reinterpret_cast<const uint8_t*>(type), 4);
}

template <typename Fill>
void WriteBox(AVIOContext* out, const char* type, Fill fill) {
  const Scratch body;
  fill(body.io);
  uint8_t* bytes = nullptr;
  const int size = avio_get_dyn_buf(body.io, &bytes);
  WriteHead(out, size + 8, type);
  avio_write(out, bytes, size);
}

}  // namespace

InterimIndex::Opening::~Opening() {
  if (context && context->pb) Scratch{context->pb};
  avformat_free_context(context);
}

InterimIndex::InterimIndex(AVFormatContext& file, int64_t data_box)
    : file_(file),
      first_box_(data_box),
      open_box_(data_box),
      opening_(std::make_unique<Opening>()),
      first_dts_(file.nb_streams, AV_NOPTS_VALUE) {
  Check(avformat_alloc_output_context2(&opening_->context, file.oformat, nullptr, nullptr), "");
  AVFormatContext* const opening = opening_->context;
  Check(avio_open_dyn_buf(&opening->pb), "");
  Check(av_dict_copy(&opening->metadata, file.metadata, 0), "");
  for (unsigned i = 0; i < file.nb_streams; ++i) {
    const AVStream& from = *file.streams[i];
    AVStream& to = *Allocated(avformat_new_stream(opening, nullptr));
    Check(avcodec_parameters_copy(to.codecpar, from.codecpar), "");
    Check(av_dict_copy(&to.metadata, from.metadata, 0), "");
    to.time_base = from.time_base;
    to.avg_frame_rate = from.avg_frame_rate;
    to.sample_aspect_ratio = from.sample_aspect_ratio;
  }
  Options options("movflags=frag_custom+empty_moov+delay_moov+default_base_moof+skip_trailer");
  Check(avformat_write_header(opening, options.get()), "");
}

void InterimIndex::Write(AVPacket& packet) {
  const int stream = packet.stream_index;
  const bool first = first_dts_[stream] == AV_NOPTS_VALUE;
  if (first) {
    first_dts_[stream] = packet.dts;
    Check(av_write_frame(opening_->context, &packet), "");
  }
  // The muxer may rewrite a packet, so its size is measured.
  const int64_t position = avio_tell(file_.pb);
  Check(av_write_frame(&file_, &packet), "");
  const int64_t size = avio_tell(file_.pb) - position;
  if (first || size == 0) return;
  waiting_.push_back({stream, position, size, packet.dts, packet.pts, packet.duration,
                      bool(packet.flags & AV_PKT_FLAG_KEY)});

  const auto seconds = [&](const Sample& sample) {
    return double(sample.dts) * av_q2d(file_.streams[sample.stream]->time_base);
  };
  if (seconds(waiting_.back()) - seconds(waiting_.front()) < kSecondsApart) return;
  if (std::count(first_dts_.begin(), first_dts_.end(), AV_NOPTS_VALUE) > 0) return;

  const int64_t data_end = avio_tell(file_.pb);
  if (opening_) WriteOpening();
  for (Samples from = waiting_.begin(), to; from != waiting_.end(); from = to) {
    to = std::find_if(from, waiting_.cend(), [&](const Sample& sample) {
      return sample.position - from->position > kWidestFragment;
    });
    WriteFragment(from, to);
  }
  waiting_.clear();
  const int64_t next_box = avio_tell(file_.pb);
  WriteHead(file_.pb, 8, "free");  // room for a 64-bit size
  WriteHead(file_.pb, 0, "mdat");
  CloseData(open_box_, data_end);
  open_box_ = next_box;
}

void InterimIndex::Retire(int64_t trailer) { CloseData(first_box_, trailer); }

void InterimIndex::WriteOpening() {
  Check(av_write_trailer(opening_->context), "");
  uint8_t* bytes = nullptr;
  const int size = avio_get_dyn_buf(opening_->context->pb, &bytes);
  Require(size > 8 && AV_RB32(bytes) < uint32_t(size), "the tracks could not be described");
  const int file_type = int(AV_RB32(bytes));  // the file has that box already
  avio_write(file_.pb, bytes + file_type, size - file_type);
  opening_.reset();
}

void InterimIndex::WriteFragment(Samples from, Samples to) {
  WriteBox(file_.pb, "moof", [&](AVIOContext* out) {
    WriteHead(out, 16, "mfhd");
    avio_wb32(out, 0);
    avio_wb32(out, ++fragments_);
    for (int stream = 0; stream < int(file_.nb_streams); ++stream) {
      const auto first = std::find_if(from, to, [&](auto& one) { return one.stream == stream; });
      if (first == to) continue;
      WriteBox(out, "traf", [&](AVIOContext* track) { WriteTrack(track, stream, first, to); });
    }
  });
}

// Streams are interleaved, so each sample is a run of its own.
void InterimIndex::WriteTrack(AVIOContext* out, int stream, Samples from, Samples to) const {
  constexpr uint32_t kHasBaseOffset = 0x1, kWideTime = 0x1000000, kHasOffsetAndAllFields = 0xf01;
  constexpr uint32_t kKeySample = 0x2000000, kOtherSample = 0x1010000;
  const int64_t base = from->position;
  WriteHead(out, 24, "tfhd");
  avio_wb32(out, kHasBaseOffset);
  avio_wb32(out, stream + 1);
  avio_wb64(out, base);
  WriteHead(out, 20, "tfdt");
  avio_wb32(out, kWideTime);
  avio_wb64(out, from->dts - first_dts_[stream]);
  for (Samples next; from != to; from = next) {
    next = std::find_if(from + 1, to, [&](auto& one) { return one.stream == stream; });
    WriteHead(out, 36, "trun");
    avio_wb32(out, kHasOffsetAndAllFields);
    avio_wb32(out, 1);
    avio_wb32(out, uint32_t(from->position - base));
    avio_wb32(out, uint32_t(next == to ? from->duration : next->dts - from->dts));
    avio_wb32(out, uint32_t(from->size));
    avio_wb32(out, from->key ? kKeySample : kOtherSample);
    avio_wb32(out, uint32_t(from->pts - from->dts));
  }
}

void InterimIndex::CloseData(int64_t box, int64_t end) {
  AVIOContext* const out = file_.pb;
  const int64_t resume = avio_tell(out);
  avio_flush(out);  // what it shows must be written first
  avio_seek(out, box, SEEK_SET);
  WriteHead(out, 1, "mdat");
  avio_wb64(out, end - box);
  avio_flush(out);
  avio_seek(out, resume, SEEK_SET);
  Check(out->error, "");
}

}  // namespace airchain
