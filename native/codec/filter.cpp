#include "include/filter.h"

#include "codec/describe.h"

extern "C" {
#include <libavfilter/avfilter.h>
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
}

using namespace airchain;

struct ac_filter {
  ac_media_format format;
  Owned<AVFilterGraph, avfilter_graph_free> graph;
  AVFilterContext* source = nullptr;  // these two are the graph's
  AVFilterContext* sink = nullptr;
  std::deque<Frame> frames;
  int64_t sent = 0;
};

ac_filter* ac_filter_new(const ac_media_format* format, const char* graph, ac_status* status) {
  return Guard(status, [&] {
    auto filter = std::make_unique<ac_filter>();
    filter->format = *format;
    filter->graph.reset(Allocated(avfilter_graph_alloc()));
    const std::string name = format->format;
    const std::string text = "buffer@in=video_size=" + std::to_string(format->width) + "x" +
                             std::to_string(format->height) + ":pix_fmt=" + name +
                             ":time_base=1/25," + graph + ",format=" + name + ",buffersink@out";
    Check(avfilter_graph_parse_ptr(filter->graph.get(), text.c_str(), nullptr, nullptr, nullptr),
          graph);
    Check(avfilter_graph_config(filter->graph.get(), nullptr), graph);
    filter->source = Allocated(avfilter_graph_get_filter(filter->graph.get(), "buffer@in"));
    filter->sink = Allocated(avfilter_graph_get_filter(filter->graph.get(), "buffersink@out"));
    return filter.release();
  });
}

void ac_filter_free(ac_filter* filter) { delete filter; }

void ac_filter_send(ac_filter* filter, const ac_picture* picture, ac_status* status) {
  Guard(status, [&] {
    const Frame given = picture ? Borrow(*picture, filter->format) : nullptr;
    if (given) given->pts = filter->sent++;
    Check(av_buffersrc_write_frame(filter->source, given.get()), "can't filter the picture");
    for (;;) {
      Frame frame = NewFrame();
      const int result = av_buffersink_get_frame(filter->sink, frame.get());
      if (result == AVERROR(EAGAIN) || result == AVERROR_EOF) return;
      Check(result, "can't filter the picture");
      // vflip works by a negative stride, which the kernels don't take.
      if (frame->linesize[0] < 0) {
        Frame upright = NewFrame();
        upright->format = frame->format;
        upright->width = frame->width;
        upright->height = frame->height;
        Check(av_frame_get_buffer(upright.get(), 0), "can't hold the picture");
        Check(av_frame_copy(upright.get(), frame.get()), "can't hold the picture");
        frame = std::move(upright);
      }
      filter->frames.push_back(std::move(frame));
    }
  });
}

bool ac_filter_take(ac_filter* filter, ac_frame_info* frame, ac_media_format* format) {
  return HandOverNext(filter->frames, frame, format);
}
