// Replays commands with Direct2D.
//
// A layer is a surface of its own, and a clip fills its path with that layer. PushLayer would do
// the same for plain drawing, but the other composite operations need the layer as an image.
#include "canvas/backend.h"
#include "canvas/blur.h"
#include "canvas/direct2d/drawing.h"

namespace airchain {
namespace {

// In the order of ac_composite: Porter and Duff's operations, and then the blend modes.
constexpr D2D1_COMPOSITE_MODE kModes[] = {
    D2D1_COMPOSITE_MODE_SOURCE_OVER,
    D2D1_COMPOSITE_MODE_SOURCE_IN,
    D2D1_COMPOSITE_MODE_SOURCE_OUT,
    D2D1_COMPOSITE_MODE_SOURCE_ATOP,
    D2D1_COMPOSITE_MODE_DESTINATION_OVER,
    D2D1_COMPOSITE_MODE_DESTINATION_IN,
    D2D1_COMPOSITE_MODE_DESTINATION_OUT,
    D2D1_COMPOSITE_MODE_DESTINATION_ATOP,
    D2D1_COMPOSITE_MODE_PLUS,
    D2D1_COMPOSITE_MODE_SOURCE_COPY,
    D2D1_COMPOSITE_MODE_XOR,
};
constexpr D2D1_BLEND_MODE kBlends[] = {
    D2D1_BLEND_MODE_MULTIPLY,   D2D1_BLEND_MODE_SCREEN,     D2D1_BLEND_MODE_OVERLAY,
    D2D1_BLEND_MODE_DARKEN,     D2D1_BLEND_MODE_LIGHTEN,    D2D1_BLEND_MODE_COLOR_DODGE,
    D2D1_BLEND_MODE_COLOR_BURN, D2D1_BLEND_MODE_HARD_LIGHT, D2D1_BLEND_MODE_SOFT_LIGHT,
    D2D1_BLEND_MODE_DIFFERENCE, D2D1_BLEND_MODE_EXCLUSION,  D2D1_BLEND_MODE_HUE,
    D2D1_BLEND_MODE_SATURATION, D2D1_BLEND_MODE_COLOR,      D2D1_BLEND_MODE_LUMINOSITY,
};
static_assert(std::size(kModes) == AC_COMPOSITE_MULTIPLY &&
              std::size(kModes) + std::size(kBlends) == AC_COMPOSITE_LUMINOSITY + 1);

// A command's area already lies inside its clips' bounds, which is all that a whole box asks.
std::vector<const Clip*> ShapedClips(const Clip* clip, const Box& area) {
  std::vector<const Clip*> shaped;
  for (; clip; clip = clip->parent) {
    const auto box = clip->mask ? std::nullopt : WholeBoxOf(clip->path);
    const Box both = box ? Intersection(*box, area) : Box{};
    if (both.width() != area.width() || both.height() != area.height()) shaped.push_back(clip);
  }
  return shaped;
}

// Whether the command is clearRect of whole pixels.
bool Erases(const Command& command) {
  return command.op == AC_OP_FILL && command.composite == AC_COMPOSITE_DESTINATION_OUT &&
         command.paint.kind == AC_PAINT_COLOUR && command.paint.colour.alpha * command.alpha == 1 &&
         !command.shadow && WholeBoxOf(command.path);
}

// One try at a patch, on one device.
class Replay {
 public:
  Replay(Device& device, const Surface& target) : device_(device), target_(target) {}

  void Draw(const Command& command, const Box& area) {
    const auto clips = ShapedClips(command.clip, area);
    if (clips.empty() && Erases(command)) {
      const Box box = Intersection(*WholeBoxOf(command.path), area);
      return device_.Draw(target_, box, [&] { device_.context()->Clear(nullptr); });
    }
    if (command.shadow) DrawShadow(command, area, clips);
    Apply(command.composite, area, clips, [&] { DrawShape(device_, command); });
  }

 private:
  using Clips = std::vector<const Clip*>;

  // Direct2D's blur is the same in every direction, and shadows are to match on every system.
  void DrawShadow(const Command& command, const Box& area, const Clips& clips) {
    const Shadow& shadow = *command.shadow;
    const int x = BlurRadius(shadow.sigma.x) + 1, y = BlurRadius(shadow.sigma.y) + 1;
    const Box box =
        Intersection(area.Moved(-int(shadow.offset.x), -int(shadow.offset.y)).Grown(x, y),
                     command.shape.Grown(x, y));
    if (box.empty()) return Apply(command.composite, area, clips, [] {});
    Scratch cast(box.width(), box.height());
    device_.Read(device_.MakeLayer(box, [&] { DrawShape(device_, command); }), cast.pixels);
    std::vector<uint8_t> alpha(cast.words.size());
    for (size_t i = 0; i < alpha.size(); ++i) alpha[i] = uint8_t(cast.words[i] >> 24);
    Blur(alpha.data(), box.width(), box.height(), box.width(), shadow.sigma.x, shadow.sigma.y);
    uint32_t shades[256];
    for (int level = 0; level < 256; ++level) {
      Colour shade = shadow.colour;
      shade.alpha *= level / 255.0;
      shades[level] = Premultiplied(shade);
    }
    for (size_t i = 0; i < alpha.size(); ++i) cast.words[i] = shades[alpha[i]];
    Apply(command.composite, area, clips, [&] {
      device_.SetSpace(Translation(shadow.offset.x, shadow.offset.y));
      device_.context()->DrawBitmap(device_.Upload(cast.pixels).Get(), ToD2D(box), 1.f,
                                    D2D1_BITMAP_INTERPOLATION_MODE_LINEAR);
    });
  }

  // Puts what `draw` draws on the target, through the clips.
  void Apply(ac_composite composite, const Box& area, const Clips& clips,
             const std::function<void()>& draw) {
    const bool copies = composite == AC_COMPOSITE_COPY;
    if (clips.empty() && (copies || composite == AC_COMPOSITE_SOURCE_OVER)) {
      return device_.Draw(target_, area, [&] {
        if (copies) device_.context()->Clear(nullptr);
        draw();
      });
    }
    const Surface layer = device_.MakeLayer(area, draw);
    if (clips.empty() || !IsUnbounded(composite)) {
      return Combine(target_, Clipped(layer, clips), composite);
    }
    // These would clear what the clips shut out. So they work on a copy, which is mixed back.
    const Surface result = CopyOf(target_, area);
    Combine(result, layer, composite);
    const Surface opaque = device_.MakeLayer(area, [&] {
      device_.context()->Clear(ToD2D(Colour{0, 0, 0, 1}));
    });
    Combine(target_, Clipped(opaque, clips), AC_COMPOSITE_DESTINATION_OUT);
    Combine(target_, Clipped(result, clips), AC_COMPOSITE_LIGHTER);
  }

  Surface CopyOf(const Surface& surface, const Box& area) {
    return device_.MakeLayer(area, [&] { device_.Lay(surface); });
  }

  Surface Clipped(Surface layer, const Clips& clips) {
    for (const Clip* const clip : clips) {
      layer = device_.MakeLayer(layer.box, [&] {
        const auto brush = MakeBrush(device_, layer);
        if (clip->mask) return FillMasked(brush.Get(), *clip->mask);
        device_.SetAntialias(clip->antialias);
        device_.context()->FillGeometry(MakeGeometry(device_, clip->path, clip->even_odd).Get(),
                                        brush.Get());
      });
    }
    return layer;
  }

  void FillMasked(ID2D1Brush* brush, Paint mask) {
    // A small mask that is stretched would otherwise fade towards its edges.
    if (mask.matrix.b == 0 && mask.matrix.c == 0) mask.extend_x = mask.extend_y = AC_EXTEND_EDGE;
    ComPtr<ID2D1RectangleGeometry> all;
    AC_CALL(device_.factory(), CreateRectangleGeometry, ToD2D(device_.area()), &all);
    device_.context()->FillGeometry(all.Get(), brush, MakeBrush(device_, mask, 1).Get());
  }

  // Changes only the part of `below` that the layer lies on.
  void Combine(const Surface& below, const Surface& layer, ac_composite composite) {
    ID2D1DeviceContext* const context = device_.context();
    ComPtr<ID2D1Image> image = layer.bitmap;
    ComPtr<ID2D1Effect> blend;
    if (composite >= AC_COMPOSITE_MULTIPLY) {
      const HRESULT made = context->CreateEffect(CLSID_D2D1Blend, &blend);
      // Every Windows has this effect. Wine has not, and there the layer is laid on plainly.
      if (made != HRESULT_FROM_WIN32(ERROR_NOT_FOUND) && made != kEffectIsNotRegistered) {
        Check(made, "CreateEffect");
        const D2D1_BLEND_MODE mode = kBlends[composite - AC_COMPOSITE_MULTIPLY];
        AC_CALL(blend, SetValue, D2D1_BLEND_PROP_MODE, D2D1_PROPERTY_TYPE_ENUM,
                reinterpret_cast<const BYTE*>(&mode), sizeof mode);
        blend->SetInput(0, CopyOf(below, layer.box).bitmap.Get());
        blend->SetInput(1, layer.bitmap.Get());
        blend->GetOutput(&image);
      }
      composite = blend ? AC_COMPOSITE_COPY : AC_COMPOSITE_SOURCE_OVER;
    }
    device_.Draw(below, layer.box, [&] {
      if (composite == AC_COMPOSITE_SOURCE_OVER) return device_.Lay(layer);
      const D2D1_POINT_2F corner = ToD2D(Point{double(layer.box.left), double(layer.box.top)});
      context->DrawImage(image.Get(), &corner, nullptr, D2D1_INTERPOLATION_MODE_NEAREST_NEIGHBOR,
                         kModes[composite]);
    });
  }

  static constexpr HRESULT kEffectIsNotRegistered = HRESULT(0x88990028);

  Device& device_;
  const Surface target_;
};

// Each painting thread has a device to itself, so that none waits for another.
class Devices {
 public:
  std::unique_ptr<Device> Take(bool software) {
    std::unique_lock lock(mutex_);
    if (idle_.empty()) {
      lock.unlock();
      return std::make_unique<Device>(software);
    }
    auto device = std::move(idle_.back());
    idle_.pop_back();
    return device;
  }
  void Keep(std::unique_ptr<Device> device) {
    device->Forget();
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(device));
  }
  void DropAll() {
    const std::lock_guard lock(mutex_);
    idle_.clear();
  }

 private:
  std::mutex mutex_;
  std::vector<std::unique_ptr<Device>> idle_;
};

// Nothing is drawn before Finish, and the patch is written last. So if the device is lost, the
// same commands are drawn again on a new one, and at last in software: no frame goes without.
class Direct2dPainter final : public Painter {
 public:
  Direct2dPainter(const Pixels& target, const Box& view) : target_(target), view_(view) {}

  void Draw(const Command& command, const Box& area) override {
    steps_.push_back({&command, area});
    touched_ = Union(touched_, area);
  }

  void Finish() override {
    if (steps_.empty()) return;
    // Never destroyed: a worker may still be painting while the process exits.
    static Devices* const devices = new Devices;
    constexpr int kTries = 3;
    for (int tried = 1;; ++tried) {
      try {
        auto device = devices->Take(tried == kTries);
        PaintWith(*device);
        return devices->Keep(std::move(device));
      } catch (const DeviceLost&) {
        devices->DropAll();  // they were on the same card
        if (tried == kTries) throw;
      }
    }
  }

 private:
  void PaintWith(Device& device) const {
    const Pixels pixels = target_.Part(touched_.Moved(-view_.left, -view_.top));
    const Surface surface = device.MakeSurface(touched_, pixels);
    Replay replay(device, surface);
    for (const auto& [command, area] : steps_) replay.Draw(*command, area);
    device.Read(surface, pixels);
  }

  const Pixels target_;
  const Box view_;
  std::vector<std::pair<const Command*, Box>> steps_;
  Box touched_;
};

}  // namespace

std::unique_ptr<Painter> MakePainter(const Pixels& target, const Box& view) {
  return std::make_unique<Direct2dPainter>(target, view);
}

}  // namespace airchain
