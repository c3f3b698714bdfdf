// As much of ID2D1SpriteBatch and ID2D1DeviceContext3 as is called. MinGW has no d2d1_3.h.
#pragma once

#include "canvas/direct2d/system.h"

namespace airchain {

struct ISpriteBatch : ID2D1Resource {
  // Each array's stride is in bytes.
  virtual HRESULT AddSprites(UINT32 count, const D2D1_RECT_F* to, const D2D1_RECT_U* from,
                             const D2D1_COLOR_F* tints, const D2D1_MATRIX_3X2_F* matrices,
                             UINT32 to_stride, UINT32 from_stride, UINT32 tint_stride,
                             UINT32 matrix_stride) = 0;
};

// The methods are called by their slots, which come after 106 others.
class SpriteContext {
 public:
  explicit SpriteContext(ID2D1DeviceContext* context) {
    constexpr GUID kId = {
        0x235a7496, 0x8351, 0x414c, {0xbc, 0xd4, 0x66, 0x72, 0xab, 0x2d, 0x8e, 0x00}};
    context->QueryInterface(kId, reinterpret_cast<void**>(object_.GetAddressOf()));
  }

  // Whether the system has sprite batches.
  explicit operator bool() const { return object_ != nullptr; }

  HRESULT CreateSpriteBatch(ISpriteBatch** batch) const { return Call<HRESULT>(106, batch); }

  // The context must not be antialiasing.
  void DrawSpriteBatch(ISpriteBatch* batch, UINT32 count, ID2D1Bitmap* atlas,
                       D2D1_BITMAP_INTERPOLATION_MODE filter) const {
    constexpr UINT32 kFirst = 0, kClampToSource = 1;
    Call<void>(107, batch, kFirst, count, atlas, filter, kClampToSource);
  }

 private:
  template <class Result, class... Arguments>
  Result Call(int slot, Arguments... arguments) const {
    using Method = Result (*)(IUnknown*, Arguments...);
    return (*reinterpret_cast<Method**>(object_.Get()))[slot](object_.Get(), arguments...);
  }

  ComPtr<IUnknown> object_;
};

}  // namespace airchain
