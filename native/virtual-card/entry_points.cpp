#include "virtual-card/entry_points.h"

#include <cstdio>

#include "common/status.h"
#include "virtual-card/frame.h"
#include "virtual-card/panel.h"
#include "virtual-card/settings.h"

namespace airchain::card {
namespace {

class Information : public Part<IAPIInformation> {
 public:
  using Part::Part;
  Result GetFlag(uint32_t, Bool*) override { return kInvalidArgument; }
  Result GetInt(uint32_t id, int64_t* value) override {
    return id == Code("vers") ? Give(value, unit_->driver) : kInvalidArgument;
  }
  Result GetFloat(uint32_t, double*) override { return kInvalidArgument; }
  Result GetString(uint32_t id, String* value) override {
    if (id != Code("vers")) return kInvalidArgument;
    const uint32_t version = unit_->driver;
    return GiveText(value,
                    std::to_string(version >> 24) + "." + std::to_string(version >> 16 & 255));
  }
};

class Conversion : public Part<IVideoConversion<Current>, IVideoConversion<Legacy>> {
 public:
  using Part::Part;
  Result ConvertFrame(IVideoFrame<Current>* from, IVideoFrame<Current>* to) override {
    return Convert(from, to);
  }
  Result ConvertFrame(IVideoFrame<Legacy>* from, IVideoFrame<Legacy>* to) override {
    return Convert(from, to);
  }
  Result ConvertNewFrame(IVideoFrame<Current>*, uint32_t, uint32_t, IVideoBuffer*,
                         IVideoFrame<Current>**) override {
    return kNotImplemented;
  }
  Result ConvertNewFrame(IVideoFrame<Legacy>*, uint32_t, uint32_t, IVideoBuffer*,
                         IVideoFrame<Legacy>**) override {
    return kNotImplemented;
  }

 private:
  static Result Convert(const AnyFrame& from, const AnyFrame& to) {
    if (!from || !to) return kInvalidArgument;
    const Shape source = ReadShape(from), target = ReadShape(to);
    for (const Shape& shape : {source, target}) {
      const int32_t least = RowBytes(shape.format, shape.width);
      if (least <= 0 || shape.row_bytes < least) return kNotImplemented;
    }
    if (source.width != target.width || source.height != target.height) return kInvalidArgument;
    const PixelAccess read(from, kRead), write(to, kWrite);
    if (!read.bytes() || !write.bytes()) return kFail;
    // The mode only gives the matrix.
    const Mode& mode = *FindMode(source.height <= 576 ? Code("palp") : Code("Hp25"));
    ConvertPicture(mode, source, read.bytes(), target, write.bytes());
    return kOk;
  }
};

// Another program has no way to hear why the driver gave it nothing, so the reason is printed.
template <class Create>
Ref<Unknown> OnChosenRack(Create create) {
  ac_status status = {};
  auto made = Guard(&status, [&]() -> Ref<Unknown> { return create(TakeChosenRack()); });
  if (!made) std::fprintf(stderr, "airchain's virtual card: %s.\n", status.message);
  return made;
}

template <class T>
Ref<Unknown> NewPart() {
  return OnChosenRack([](const auto& rack) -> Ref<Unknown> {
    return Make<T>(std::make_shared<Unit>(rack, 0))->unknown();
  });
}

}  // namespace

Ref<Unknown> NewIterator() {
  return OnChosenRack([](const auto& rack) -> Ref<Unknown> { return MakeIterator(rack).get(); });
}
Ref<Unknown> NewDiscovery() {
  return OnChosenRack([](const auto& rack) -> Ref<Unknown> { return MakeDiscovery(rack).get(); });
}
Ref<Unknown> NewInformation() { return NewPart<Information>(); }
Ref<Unknown> NewConversion() { return NewPart<Conversion>(); }
Ref<Unknown> NewPackets() { return NewPart<Packets>(); }

}  // namespace airchain::card
